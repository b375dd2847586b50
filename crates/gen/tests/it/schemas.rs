//! The project's own XML files, by `lint` and by the schemas that editors use.

use std::path::{Path, PathBuf};
use std::process::Command;

use seam::check::lint;

use crate::kit::{files_under, folder, workspace};

fn own_files() -> Vec<PathBuf> {
    let mut files = files_under(&workspace().join("examples"), &["pages.xml", ".page.xml", "components.xml"]);
    files.extend(["pages.xml", "components.xml"].map(|name| workspace().join(name)));
    files
}

fn validate(file: &Path) -> Result<(), String> {
    let schema = if file.ends_with("components.xml") { "schemas/components.xsd" } else { "schemas/pages.xsd" };
    let mut command = Command::new("xmllint");
    let output = command.args(["--noout", "--nonet", "--schema"]).arg(workspace().join(schema)).arg(file).output();
    let output = output.expect("xmllint is in the package libxml2-utils");
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
}

#[test]
fn the_projects_own_files_have_no_problem() {
    let found = lint(own_files().into_iter().chain(["examples", "messages"].map(|name| workspace().join(name))));
    assert!(found.problems.is_empty() && found.files > 5, "{}", found.problems);
}

#[test]
#[ignore = "needs xmllint"]
fn the_schemas_accept_the_projects_own_files_and_refuse_mistakes() {
    own_files().iter().for_each(|file| assert_eq!(validate(file), Ok(())));
    let wrong = [
        ("a.page.xml", "<page xmlns='urn:seam:pages' misspelt='true'/>"),
        (
            "components.xml",
            "<components xmlns='urn:seam:components'><init xmlns='urn:seam:core' misspelt=''/></components>",
        ),
    ];
    let folder = folder(&wrong);
    wrong.iter().for_each(|(name, _)| assert!(validate(&folder.path().join(name)).unwrap_err().contains("'misspelt'")));
}

#[test]
#[ignore = "needs xmllint"]
fn the_schemas_accept_the_manuals_example_and_a_pages_own_text() {
    let manual = std::fs::read_to_string(workspace().join("docs/components-xml.md")).unwrap();
    let example = manual.split("```xml\n").nth(1).unwrap().split("```").next().unwrap();
    let nameless = "<components xmlns='urn:seam:components'><component><property/></component></components>";
    let files = [
        ("components.xml", example),
        ("a.page.xml", "<page xmlns='urn:seam:pages'>Hotel: #{hotel.name}<restrict/></page>"),
        ("wrong/components.xml", nameless),
    ];
    let folder = folder(&files);
    let [example, page, wrong] = files.map(|(name, _)| validate(&folder.path().join(name)));
    assert_eq!((example, page), (Ok(()), Ok(())));
    assert!(wrong.unwrap_err().contains("'name' is required"));
}
