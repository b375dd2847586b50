//! Times the check, the start and a request on generated applications of three sizes: `cargo bench --bench size`.

use std::fmt::Write;
use std::time::{Duration, Instant};

use actix_web::test::{TestRequest, call_service, init_service, read_body};
use seam::prelude::*;

const SIZES: [usize; 3] = [10, 100, 1000];
const RUNS: usize = 5;
const REQUESTS: usize = 300;
const FIRST: &str = "/part0/order0";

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

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

async fn checking(app: &App) -> Duration {
    let (app, began) = (app.clone(), Instant::now());
    let problems = app.check().await;
    assert!(problems.is_empty(), "{problems}");
    began.elapsed()
}

/// How long the application takes to start, and then to show its first page and to take that page's form.
async fn serving(app: &App) -> [Duration; 3] {
    let folder = tempfile::tempdir().unwrap();
    let (app, began) = (app.clone().set("data.dir", folder.path().display()), Instant::now());
    let application = app.start().await.unwrap_or_else(|problems| panic!("{problems}"));
    let start = began.elapsed();
    let service = init_service(actix_web::App::new().service(application.service())).await;
    let (mut shown, mut taken) = (Vec::new(), Vec::new());
    for _ in 0..REQUESTS {
        let began = Instant::now();
        let page = call_service(&service, TestRequest::get().uri(FIRST).to_request()).await;
        shown.push(began.elapsed());
        let cookie = page.response().cookies().next().unwrap().into_owned();
        let html = String::from_utf8(read_body(page).await.to_vec()).unwrap();
        let token = html.split("name=\"_token\" value=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap();
        let fields = [("_token", token), ("_action", "0"), ("order0.customer", "Ada"), ("order0.remark", "Soon")];
        let (form, began) = (TestRequest::post().uri(FIRST).cookie(cookie).set_form(fields), Instant::now());
        let answer = call_service(&service, form.to_request()).await;
        taken.push(began.elapsed());
        assert!(String::from_utf8_lossy(&read_body(answer).await).contains("Nothing yet for Ada."));
    }
    application.stop().await;
    [start, median(shown), median(taken)]
}

#[actix_web::main]
async fn main() {
    // `cargo test --all-targets` runs benchmarks too, but without this argument.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let wrong = generate(SIZES[0]).file("templates/_line.html", "{{ line.titel }}");
    assert_eq!(wrong.check().await.summary(), "1 error");

    let (apps, mut times) = (SIZES.map(generate), SIZES.map(|_| [const { Vec::new() }; 4]));
    for _ in 0..RUNS {
        for (app, times) in apps.iter().zip(&mut times) {
            let measured = std::iter::once(checking(app).await).chain(serving(app).await);
            times.iter_mut().zip(measured).for_each(|(all, time)| all.push(time));
        }
    }
    println!("| Pages and components | Check | Start | A page | A form |\n|---|---|---|---|---|");
    for (size, times) in SIZES.into_iter().zip(times) {
        let [check, start, page, form] = times.map(|all| median(all).as_secs_f64() * 1000.0);
        println!("| {size} | {check:.0} ms | {start:.0} ms | {page:.2} ms | {form:.2} ms |");
    }
}
