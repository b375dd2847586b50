//! `generate-ui` and `new-query`: what they write, what they refuse, and how their pages behave and look.

use std::path::PathBuf;

use seam_chromium::Chromium;

use crate::awkward::Database;
use crate::kit::project::{Generated, PASSWORD, cargo, succeeds};

const BY_HAND: &str = r#"use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
#[sea_orm(table_name = "gate")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub name: String,
    pub pilot_id: Option<i32>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(belongs_to = "super::pilot::Entity", from = "Column::PilotId", to = "super::pilot::Column::Id")]
    Pilot,
}

impl ActiveModelBehavior for ActiveModel {}
"#;

/// A project with entities, and no pages yet.
fn airline(name: &str) -> (Generated, Database) {
    let db = Database::sqlite(include_str!("airline.sql"));
    let project = Generated::new(name, &["--database-url", &db.url]);
    project.run(&["generate-model"]);
    (project, db)
}

fn append(project: &Generated, path: &str, text: &str) {
    project.write(path, project.read(path) + text);
}

#[test]
fn an_entity_gets_its_components_views_test_and_menu_entry_and_a_second_run_changes_nothing() {
    let (project, _db) = airline("shop");
    project.run(&["generate-ui"]);

    let files = project.snapshot();
    let views = ["FlightList", "Flight", "FlightEdit", "Flight/chart"];
    let views = views.into_iter().flat_map(|view| ["html", "page.xml"].map(|kind| format!("templates/{view}.{kind}")));
    let code = ["src/components/flight_home.rs", "src/components/flight_list.rs", "tests/it/flight_pages.rs"];
    views.chain(code.map(String::from)).for_each(|path| assert!(files.contains_key(&path), "{path}"));
    assert!(project.read("templates/_menu.html").contains("/FlightList"));
    assert!(project.read("templates/Flight.page.xml").contains(r##"name="flightId" value="#{flightHome.id}""##));

    project.run(&["generate-ui"]);
    assert!(project.snapshot() == files);
}

#[test]
fn a_named_entity_brings_its_parents_and_an_edited_page_is_kept() {
    let (project, _db) = airline("shop");
    project.run(&["generate-ui", "pilot", "Airport"]);
    assert!(!project.read("templates/Pilot.html").contains("Flight"), "it has no pages to link to");
    append(&project, "templates/Airport.html", "{# Mine. #}");

    assert!(project.run(&["generate-ui", "Flight"]).contains("`templates/Airport.html` has been edited"));
    assert!(project.read("templates/Pilot.html").contains("Add flight"));
    assert!(project.read("templates/Airport.html").ends_with("{# Mine. #}"));
    assert!(project.refused(&["generate-ui"]).contains("templates/Airport.html"));

    let (project, _db) = airline("shop");
    project.run(&["generate-ui", "Flight"]);
    assert!(project.read("templates/Airport.html").contains("Add flight"));
}

#[test]
fn an_entity_that_does_not_exist_and_a_name_that_cannot_be_used_are_refused() {
    let empty = Generated::new("shop", &[]);
    for command in [&["generate-ui"][..], &["new-query"], &["new-query", "Flight"]] {
        assert!(empty.refused(command).contains("there is no entity"));
    }
    let (project, _db) = airline("shop");
    for command in ["generate-ui", "new-query"] {
        assert!(project.refused(&[command, "Fligth"]).contains("did you mean `Flight`?"));
    }
    for (flag, name) in
        [("--name", "identity"), ("--name", "pilot"), ("--name", "fn"), ("--name", "1st"), ("--page", "../a")]
    {
        assert!(project.refused(&["new-query", "Flight", flag, name]).contains(name));
    }
    project.refused(&["new-query", "Flight", "--page", "login"]);
}

#[test]
#[ignore = "needs a cargo build, Chromium, chromedriver and axe-core"]
fn the_pages_keep_their_promises_and_fit_any_screen() {
    let (project, db) = airline("airline");
    project.write("src/entities/gate.rs", BY_HAND);
    append(&project, "src/entities/mod.rs", "pub mod gate;\n");
    let gate = "CREATE TABLE gate (id INTEGER PRIMARY KEY, name TEXT NOT NULL, pilot_id INTEGER REFERENCES pilot);";
    append(&project, "profiles/schema-test.sql", gate);
    db.execute(gate);
    project.run(&["new-query", "Gate"]);
    project.run(&["generate-ui"]);
    project.run(&["new-query", "Flight"]);
    project.run(&["new-entity", "Badge", "name:string", "pilot:ref"]);
    let stories = include_str!("stories.rs.txt");
    project.write("tests/it/stories.rs", stories);
    append(&project, "tests/it/main.rs", "mod stories;\n");
    succeeds(cargo(project.path()).arg("fmt"));
    let server = project.verify().serve(&[("debug", "false")]);

    db.execute(stories.split('"').nth(1).unwrap());
    look_at_pages(server.url());
}

fn look_at_pages(server: &str) {
    let browser = Chromium::start();
    browser.go(&format!("{server}/FlightEdit?flightId=1"));
    browser.fill("Username", "admin");
    browser.fill("Password", &format!("{PASSWORD}\n"));
    browser.click("//summary[starts-with(., 'Delete')]");
    inspect(&browser, "edit");
    browser.evaluate("scrollTo(0, 0)");
    browser.click("//button[@id='choose-origin']");
    browser.find("//h1[.='Choose an airport']");
    inspect(&browser, "picker");
    let pages = [("list", "FlightList?pilot=1&sort=title"), ("view", "Airport?airportCode=A10"), ("new", "FlightEdit")];
    for (name, url) in pages {
        browser.go(&format!("{server}/{url}"));
        inspect(&browser, name);
    }
    assert_eq!(browser.console_errors(), [""; 0]);
}

/// With `SCREENSHOTS=folder`, pictures are saved there.
fn inspect(browser: &Chromium, name: &str) {
    for (device, width, height, is_dark) in [("phone", 360, 640, true), ("desktop", 1280, 720, false)] {
        browser.resize(width, height, is_dark);
        if let Some(folder) = std::env::var_os("SCREENSHOTS") {
            browser.screenshot(&PathBuf::from(folder).join(format!("generated-{name}-{device}.png")));
        }
        assert_eq!(browser.accessibility_violations(), [""; 0], "{name} on a {device}");
        let overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth";
        assert_eq!(browser.evaluate(overflow), 0, "{name} is too wide for a {device}");
    }
}
