//! Flow files, each line of which names a process and its groups of rules: `pricing: base, discounts`.

use seam::{Problem, Source};

use super::Mistake;
use crate::rule::Flow;

const FORM: &str = "write one line for each process, as in `pricing: base, discounts`";

pub(crate) fn read(source: &Source) -> Result<Vec<Flow>, Problem> {
    let (mut flows, mut start) = (Vec::new(), 0);
    for line in source.text().split_inclusive('\n') {
        let at = start + line.len() - line.trim_start().len();
        start += line.len();
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        if line.starts_with('<') {
            return Err(Mistake::refused(at, "a flow in XML", FORM).in_file(source));
        }
        let (id, groups) = line.split_once(':').unwrap_or_default();
        let groups: Vec<String> = groups.split(',').map(|group| group.trim().to_owned()).collect();
        if id.trim().is_empty() || groups.iter().any(String::is_empty) {
            return Err(Mistake::new(at, "this is not a process with its groups", FORM).in_file(source));
        }
        flows.push(Flow { id: id.trim().to_owned(), place: source.place(at), groups });
    }
    Ok(flows)
}
