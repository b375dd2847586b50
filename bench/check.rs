//! Times `check` on a generated application: `cargo bench --bench check [-- PAGES]`.

use std::fmt::Write;
use std::time::{Duration, Instant};

use seam::prelude::*;

const RUNS: usize = 7;

#[derive(Clone, Default, Reflect)]
struct Line {
    pub title: String,
    pub quantity: u32,
}

#[derive(Clone, Reflect)]
enum Saved {
    Done,
    Refused,
}

#[component(installed = false)]
#[derive(Default)]
struct Order {
    pub number: u32,
    pub customer: String,
    pub remark: String,
    pub lines: Vec<Line>,
}

#[methods]
impl Order {
    pub fn save(&self) -> Saved {
        if self.lines.is_empty() { Saved::Refused } else { Saved::Done }
    }

    pub fn remove(&mut self, line: Line) {
        self.lines.retain(|other| other.title != line.title);
    }

    pub fn total(&self) -> u32 {
        self.lines.iter().map(|line| line.quantity).sum()
    }
}

const LAYOUT: &str = r##"<title>{% block title %}{% endblock %}</title>
{% if identity.logged_in %}<s:link action="#{identity.logout}">Log out</s:link>{% endif %}
<s:messages/>{% block content %}{% endblock %}"##;

const VIEW: &str = r##"{% extends "_layout.html" %}
{% block title %}Order {{ orderN.number }}{% endblock %}
{% block content %}
<s:form>
  <s:field label="Customer" bind="#{orderN.customer}"/>
  <s:field label="Remark" bind="#{orderN.remark}"/>
  {% for line in orderN.lines %}
    {% include "_line.html" %}
    <s:input bind="#{line.quantity}"/>
    <s:submit action="#{orderN.remove(line)}">Remove {{ line.title }}</s:submit>
  {% else %}<p>Nothing yet for {{ orderN.customer }}.</p>{% endfor %}
  <p>{{ orderN.total }}</p>
  <s:submit action="#{orderN.save}">Save</s:submit>
  <s:link view="NEXT">Next</s:link>
</s:form>
{% endblock %}"##;

const PAGE: &str = r##"<page view-id="HERE"><param name="number" value="#{orderN.number}"/>
  <description>Order of #{orderN.customer}</description>
  <navigation from-action="#{orderN.save}"><rule if-outcome="done"><redirect view-id="NEXT"/></rule></navigation>
</page>"##;

/// Each page has a template, an entry in `pages.xml` and a component of its own.
fn generate(count: usize) -> App {
    let mut app = App::new(Module::new(module_path!()))
        .file("templates/_layout.html", LAYOUT)
        .file("templates/_line.html", "<b>{{ line.title }}</b> {{ line.quantity }}");
    let (mut pages, mut components) = (String::new(), String::new());
    let view = |index: usize| format!("/part{}/order{}", index % count / 20, index % count);
    for index in 0..count {
        let fill = |text: &str| {
            text.replace("orderN", &format!("order{index}"))
                .replace("HERE", &view(index))
                .replace("NEXT", &view(index + 1))
        };
        app = app.file(format!("templates{}.html", view(index)), fill(VIEW));
        pages += &fill(PAGE);
        _ = writeln!(components, "<component name=\"order{index}\" class=\"Order\"/>");
    }
    app.file("pages.xml", format!("<pages>{pages}</pages>"))
        .file("components.xml", format!("<components>{components}</components>"))
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let count = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1000);
    let right = generate(count);
    let wrong = right.clone().file("templates/_line.html", "{{ line.titel }}");
    assert_eq!(wrong.check().await.summary(), "1 error");

    let mut times: Vec<Duration> = Vec::new();
    for app in vec![right; RUNS] {
        let start = Instant::now();
        let problems = app.check().await;
        times.push(start.elapsed());
        assert!(problems.is_empty(), "{problems}");
    }
    times.sort();
    println!(
        "{count} pages: median {:.0?}, from {:.0?} to {:.0?} in {RUNS} runs",
        times[RUNS / 2],
        times[0],
        times[RUNS - 1]
    );
}
