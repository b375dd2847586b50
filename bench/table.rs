//! Times a page with a table of 1,000 rows, each of which calls a component, with and without
//! `bypass_interceptors`. Run it with `cargo bench --bench table`.

use std::time::Instant;

use seam::prelude::*;
use seam::testing::{Request, TestApp};

const ROWS: u32 = 1000;
const WARM_UP: usize = 20;
const REQUESTS: usize = 200;

#[component(name = "prices", scope = application)]
#[derive(Default)]
struct Prices;

#[methods]
impl Prices {
    #[factory(scope = application)]
    fn rows(&self) -> Vec<u32> {
        (1..=ROWS).collect()
    }

    pub fn intercepted(&self, net: u32) -> u32 {
        net * 2
    }

    #[bypass_interceptors]
    pub fn bypassed(&self, net: u32) -> u32 {
        net * 2
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    // `cargo test --all-targets` runs benchmarks too, but without this argument.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let cells = [
        ("no-call", "{{ row * 2 }}"),
        ("intercepted", r##"<s:out value="#{prices.intercepted(row)}"/>"##),
        ("bypassed", r##"<s:out value="#{prices.bypassed(row)}"/>"##),
    ];
    let mut site = App::new(Module::new(module_path!())).set("home-view", "/no-call");
    for (name, cell) in cells {
        let table = format!("<table>{{% for row in rows %}}<tr><td>{cell}</td></tr>{{% endfor %}}</table>");
        site = site.file(format!("templates/{name}.html"), table);
    }
    let app = TestApp::start(site).await;
    let browser = app.browser();
    for (name, _) in cells {
        let path = format!("/{name}");
        browser.open(&path).await.assert_text(&(2 * ROWS).to_string());
        let mut times = Vec::new();
        for _ in 0..WARM_UP + REQUESTS {
            let started = Instant::now();
            assert_eq!(browser.send(Request::get(&path)).await.status(), 200);
            times.push(started.elapsed());
        }
        let times = &mut times[WARM_UP..];
        times.sort();
        println!("{name:<12} median {:?} of {REQUESTS} requests", times[REQUESTS / 2]);
    }
}
