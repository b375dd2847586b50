//! Encodings, broken files, and files from elsewhere.

use std::path::PathBuf;

use regex::Regex;
use seam::Module;
use seam::testing::TestApp;

use super::shop::app;
use crate::kit::{Evaluate, assert_refused, within, xml};

/// One text as every kind of editor would save it.
fn saved(body: &str) -> Vec<Vec<u8>> {
    let text = format!("<components>\n{body}\n</components>\n");
    let declared = |encoding| format!(r#"<?xml version="1.0" encoding="{encoding}"?>{text}"#);
    let latin_1 = |text: &str| text.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
    let utf_16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{}", declared("UTF-16")).encode_utf16().flat_map(bytes).collect();
    vec![
        text.clone().into(),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
        latin_1(&declared("ISO-8859-1")),
        latin_1(&text),
    ]
}

#[actix_web::test]
async fn every_encoding_and_line_ending_gives_the_same_values() {
    for bytes in saved("<component name='till'><shop-name>\nCafé\nMüller\n</shop-name></component>") {
        within(app().file("components.xml", bytes), async |contexts| {
            contexts.shows(&[("#{till.shopName}", "Café\nMüller")]).await;
            Ok(())
        })
        .await;
    }
}

#[actix_web::test]
async fn every_encoding_and_line_ending_gives_the_same_place() {
    for bytes in saved("<!-- é -->\n<component name='till' shop-name='é #{1 + * 2}'/>") {
        assert_refused(app().file("components.xml", bytes), &["components.xml:3:43", "bad expression"]).await;
    }
}

#[actix_web::test]
async fn malformed_xml_stops_start_up_with_its_place() {
    for (text, place) in [
        ("<components>\n<component name='till'>\n</components>", "components.xml:3:"),
        ("<components>\n<component name=till/>\n</components>", "components.xml:2:"),
        ("<components>\n<component name='a' name='b'/>\n</components>", "components.xml:2:"),
        ("<components>\n<import>&nbsp;</import>\n</components>", "components.xml:2:"),
        ("<components>\n<core:init/>\n</components>", "components.xml:2:"),
        ("<components>\n<component name='till'", "components.xml:2:"),
        ("\n<pages/>", "components.xml:2:1"),
        ("", "components.xml"),
    ] {
        assert_refused(app().file("components.xml", text), &[place]).await;
    }
}

#[actix_web::test]
async fn a_library_brings_its_own_file_which_the_applications_overrides() {
    let library =
        Module::new("library").file("components.xml", xml(r#"<component name="till" float="1" open="true"/>"#));
    let app = app().with(library).file("components.xml", xml(r#"<component name="till" float="2"/>"#));
    within(app, async |contexts| {
        contexts.holds(&["till.float == 2", "till.open"]).await;
        Ok(())
    })
    .await;
}

fn examples() -> PathBuf {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    std::env::var_os("SEAM_CORPUS").map_or_else(default, PathBuf::from).join("seam-examples")
}

#[actix_web::test]
#[ignore = "needs the corpus of Seam's examples; set SEAM_CORPUS"]
async fn the_file_of_seams_booking_example_loads() {
    let file = examples().join("booking/components.xml");
    within(app().set("components.file", file.to_str().unwrap()), async |contexts| {
        contexts
            .holds(&["init.debug", "manager.conversationTimeout == 120000", "!empty identity.authenticateMethod"])
            .await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
#[ignore = "needs the corpus of Seam's examples; set SEAM_CORPUS"]
async fn seams_other_examples_lack_only_their_own_components_and_entities() {
    let folders = examples().read_dir().unwrap().map(|folder| folder.unwrap().path().join("components.xml"));
    let files: Vec<_> = folders.filter(|file| file.is_file()).collect();
    assert!(files.len() > 10);
    // An application without entities looks among all that are linked in, where another test's `Account` would stand
    // in for an example's. So the examples' classes get names that no test has.
    let classes = Regex::new(r#"class="[\w.]+\.(example|dvd)\.[\w.]+|\bfrom [A-Z]\w*"#).unwrap();
    let mut others = Vec::new();
    for file in files {
        let text = classes.replace_all(&std::fs::read_to_string(&file).unwrap(), "${0}OfTheExample").into_owned();
        let started = TestApp::builder(app().file("components.xml", text)).try_start().await;
        for problem in started.err().unwrap_or_default().iter().filter(|problem| !problem.is_warning()) {
            let what = problem.what();
            let names_a_built_in = what.contains("seam.") && !what.contains("seam.example.") && !what.contains("dvd.");
            let is_missing =
                ["there is no component", "there is no entity"].iter().any(|start| what.starts_with(start));
            let is_own = is_missing && !names_a_built_in;
            if !is_own && !what.contains("needs a rule engine") {
                others.push(format!("{}: {problem}", file.display()));
            }
        }
    }
    assert!(others.is_empty(), "{}", others.join("\n"));
}

#[actix_web::test]
async fn a_type_can_have_a_file_of_its_own() {
    let app = app()
        .file("components.xml", xml("<component name='till' shop-name='Corner' float='5'/>"))
        .file("components/Till.component.xml", xml("<component name='till' float='20'/>"))
        .file("components/devices/CardReader.component.xml", "<component name='terminal' port='7'/>");
    within(app, async |contexts| {
        contexts.shows(&[("#{till.shopName} #{till.float} #{terminal.port}", "Corner 20 7")]).await;
        Ok(())
    })
    .await;
    let unknown = super::shop::app().file("components/Til.component.xml", "<component/>");
    assert_refused(unknown, &["components/Til.component.xml:1:1", "did you mean `Till`?"]).await;
}
