//! Runs axe-core, which `npm ci` puts in the workspace's `node_modules`.

use std::path::Path;

use serde_json::json;

use crate::Chromium;

const RUN: &str = r"
    axe.run({ resultTypes: ['violations'] }).then(({ violations }) => violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, impact, nodes }) => nodes.map((node) => `${id} (${impact}) at ${node.html}: ${node.failureSummary}`)))";

impl Chromium {
    /// The serious and critical violations that axe-core finds in the page as it stands, one for
    /// each element, with the rule and the remedy. The browser must be one that runs scripts.
    pub fn accessibility_violations(&self) -> Vec<String> {
        if self.evaluate("typeof axe") == "undefined" {
            let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../node_modules/axe-core/axe.min.js");
            let script = std::fs::read_to_string(&file);
            let script = script.unwrap_or_else(|error| panic!("{}: {error}; run `npm ci`", file.display()));
            // The page's content security policy does not apply to what DevTools evaluates.
            self.devtools("Runtime.evaluate", &json!({ "expression": script }));
        }
        serde_json::from_value(self.evaluate(RUN)).unwrap()
    }
}
