//! What `new-project` and the small generators write: built, tested, and used in Chromium.

use seam_chromium::Chromium;

use crate::kit::project::{Generated, PASSWORD};

/// Puts the generated `pages.xml` and `components.xml` to use.
const PROBE: &str = include_str!("probe.rs.txt");

#[test]
#[ignore = "needs a cargo build"]
fn a_new_project_passes_its_tests_unedited() {
    Generated::new("unedited", &[]).verify();
}

#[test]
#[ignore = "needs a cargo build and Chromium"]
fn a_project_with_every_kind_of_component_passes_its_tests_and_works_in_production() {
    let shop = Generated::new("small-things", &[]);
    shop.write("../Cargo.toml", "[workspace]");
    for command in [
        "new-action ping",
        "new-action menu --method a_b_c",
        "new-action tokio --method menu",
        "new-form",
        "new-conversation",
        "new-test ping",
        "new-test later",
        "new-wizard checkout address payment review",
        "new-wizard",
        "new-wizard file gift-card review extra",
        "new-form message --page admin/send-message",
    ] {
        shop.run(&command.split(' ').collect::<Vec<_>>());
    }
    shop.write("tests/it/probe.rs", PROBE);
    shop.write("tests/it/main.rs", shop.read("tests/it/main.rs").replace("mod support;", "mod probe;\nmod support;"));
    let entries: String = (1..=70).map(|at| format!("<li><s:link view='/ping'>Entry {at}</s:link></li>\n")).collect();
    shop.write("templates/_menu.html", shop.read("templates/_menu.html") + &entries);

    let server = shop.verify().serve(&[("stage", "Production")]);

    let browser = Chromium::start();
    browser.resize(360, 640, false);
    browser.go(&format!("{}/login", server.url()));
    browser.fill("Username", "admin");
    browser.fill("Password", PASSWORD);
    browser.press("Log in");
    browser.find("//li[contains(., 'Welcome, admin.')]");
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
    assert_eq!(browser.evaluate("menu.checkVisibility()"), false);
    browser.click("//button[. = 'Menu']");
    browser.click("//a[. = 'Entry 70']");
    browser.find("//h1[. = 'Ping']");

    browser.resize(1200, 800, true);
    browser.click("//nav//a[. = 'Checkout']");
    browser.press("Start");
    browser.fill("Address", "1 High Street");
    browser.press("Next");
    browser.find("//li[@aria-current and . = 'Payment']");
    browser.press("Back");
    browser.find("//input[@value = '1 High Street']");
    assert_eq!(browser.accessibility_violations(), [""; 0]);
    assert_eq!(browser.console_errors(), [""; 0]);
}
