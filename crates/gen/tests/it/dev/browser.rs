//! A working day with `seam-gen dev`, in a real browser.

use seam_chromium::Chromium;

use super::Dev;
use crate::kit::project::{BYSTANDERS, FEATURES, Generated, cargo_folders};

const COMPONENT: &str = r#"use seam::prelude::*;

#[component(name = "trip", scope = conversation)]
#[derive(Default)]
pub struct Trip {
    pub stops: u32,
    pub city: String,
    pub nights: Option<u8>,
    pub notes: String,
    pub board: String,
    pub pets: bool,
    #[reflect(secret)]
    pub pin: String,
    // MORE
}

#[methods]
impl Trip {
    pub fn reset(&mut self) {
        self.stops = 0;
    }

    pub fn add(&mut self) {
        self.stops += 1;
    }

    pub fn motto(&self) -> &'static str {
        "first build"
    }
}
"#;

const PAGE: &str = r##"{% extends "_layout.html" %}{% block content %}
<h1>Trip</h1><p id="facts"><s:out value="#{trip.motto}: #{trip.stops} stops in #{conversation.id}"/></p>
<div style="height: 900px"></div>
<s:form><s:field bind="#{trip.city}"/><s:field bind="#{trip.nights}" type="text"/>
<s:field bind="#{trip.notes}" type="textarea"/><s:field bind="#{trip.pets}"/><s:field bind="#{trip.pin}"/>
<s:field bind="#{trip.board}"><s:option value="half"/><s:option value="full"/></s:field>
<s:submit action="#{trip.add}">Add</s:submit></s:form>
<div style="height: 900px"></div>{% endblock %}"##;

/// Neither step may be repeated when the page is shown again.
const RULES: &str = r##"<page><begin-conversation join="true"/>
<action execute="#{trip.reset}" on-postback="false"/></page>"##;

const INPUT: &str = "JSON.stringify([[...document.querySelectorAll('main :is(input, select, textarea):not([type=hidden], \
    [type=password])')].map((it) => it.type === 'checkbox' ? it.checked : it.value), document.activeElement.id, \
    document.activeElement.selectionStart, document.activeElement.selectionEnd, Math.round(scrollY)])";

/// Waits until a page with this text has loaded.
fn await_text(browser: &Chromium, text: &str) {
    browser.find(&format!("//*[text()[contains(., \"{text}\")]]"));
    browser.wait_until("document.readyState === 'complete'");
}

#[test]
#[ignore = "needs a cargo build, Chromium and chromedriver"]
fn after_an_edit_the_browser_reloads_in_the_same_conversation_with_its_input_intact() {
    let project = Generated::new("dev_trip", &[]);
    project.write("src/components/mod.rs", project.read("src/components/mod.rs") + "pub mod trip;\n");
    project.write("src/components/trip.rs", COMPONENT);
    project.write("templates/trip.html", PAGE);
    project.write("templates/trip.page.xml", RULES);
    // `FEATURES` names tokio, which only the project's tests depend on.
    let dependencies = format!("[dependencies]\ntokio = \"1\"\n{BYSTANDERS}");
    project.write("Cargo.toml", project.read("Cargo.toml").replace("[dependencies]", &dependencies));
    let folders = cargo_folders().map(|(variable, folder)| format!("{variable}='{}'", folder.display())).join(" ");
    let script = format!("{folders} exec '{}' \"$@\" --features {FEATURES}", env!("CARGO"));
    let (mut dev, browser) = (Dev::start(&project, &script, &["--profile", "dev"]), Chromium::start());
    dev.until("Serving at");
    // More tabs than a browser has connections.
    (0..7).for_each(|_| drop(browser.open_tab(&format!("{}/home", dev.url))));
    browser.open_tab(&format!("{}/trip", dev.url));

    // The page becomes the answer to a form, and shows text that the server has refused.
    browser.press("Add");
    await_text(&browser, "1 stops");
    browser.fill("Nights", "many");
    browser.press("Add");
    browser.find("//*[@aria-invalid='true']");
    browser.fill("Pin", "hush");
    browser.fill("Notes", "one\ntwo");
    browser.click("//option[.='full']");
    browser.click("//*[@id='trip-pets']");
    browser.fill("City", "Lisbon");
    browser.evaluate("(document.activeElement.setSelectionRange(2, 4), scrollTo(0, 777))");
    let (input, facts) = (browser.evaluate(INPUT), browser.evaluate("facts.textContent"));
    let facts = facts.as_str().unwrap().trim_start_matches("first build");
    let assert_intact = |text: &str| {
        await_text(&browser, text);
        await_text(&browser, facts);
        assert_eq!(browser.evaluate(INPUT), input, "with {text}");
        assert_eq!(browser.evaluate("document.getElementById('trip-pin').value + sessionStorage.length"), "0");
    };

    project.write("templates/trip.html", PAGE.replace(">Trip<", ">Tour<"));
    assert_intact("Tour");
    browser.evaluate("document.querySelector('h1').textContent = 'Stale'");
    project.write("static/app.css", project.read("static/app.css") + "h1 { color: rgb(1, 2, 3) !important }");
    assert_intact("Tour");
    assert_eq!(browser.evaluate("getComputedStyle(document.querySelector('h1')).color"), "rgb(1, 2, 3)");
    assert_eq!(browser.console_errors(), Vec::<String>::new());

    project.write("templates/trip.html", PAGE.replace("trip.city", "trip.cty"));
    await_text(&browser, "did you mean");
    assert!(!browser.evaluate("JSON.stringify(sessionStorage)").as_str().unwrap().contains("hush"));
    project.write("templates/trip.html", PAGE.replace(">Trip<", ">Trek<"));
    assert_intact("Trek");

    project.write("src/components/trip.rs", COMPONENT.replace("+= 1", "+= one"));
    let said = dev.until("still serving");
    assert!(said.matches("Building").count() == 1 && said.contains("cannot find value `one`"), "{said}");
    await_text(&browser, "cannot find value `one`");
    assert_eq!((dev.get("/home").0, browser.evaluate(INPUT)), (200, input.clone()));

    let second = COMPONENT.replace("first build", "second build").replace("// MORE", "pub seats: u8,");
    project.write("src/components/trip.rs", second);
    dev.until("Serving at");
    assert_intact("second build");
    assert_eq!(browser.evaluate("document.getElementById('seam-dev')?.role ?? 'status'"), "status");

    let configured = r#"<component name="trip"><property name="cty">Oslo</property></component>"#;
    project.write("components/Trip.component.xml", configured);
    assert!(!dev.until("still serving").contains("Building"));
    browser.find("//*[@id='seam-dev'][contains(., 'cty')]");
    browser.evaluate("document.querySelector('h1').textContent = 'Stale'");
    project.write("components/Trip.component.xml", configured.replace("cty", "city"));
    dev.until("Serving at");
    assert_intact("Trek");

    browser.fill("Nights", "2");
    browser.press("Add");
    await_text(&browser, &facts.replace("1 stops", "2 stops"));
    dev.signal("INT");
    assert!(dev.process.wait().unwrap().success());
}
