//! The files of Seam's examples and of real applications.

use std::path::PathBuf;

use seam::check::lint;

use crate::kit::{components, files_under, linted, workspace};

fn corpus() -> PathBuf {
    workspace().join(std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into()))
}

#[test]
#[ignore = "needs the corpus of Seam's files; set SEAM_CORPUS"]
fn no_real_file_has_an_error_alone_or_in_its_folder() {
    let files = files_under(&corpus(), &[".xml", ".properties"]);
    assert!(files.len() > 300);
    for file in &files {
        let found = lint([file]);
        assert!(!found.problems.has_errors(), "{}", found.problems);
        assert_eq!(found.files + found.unread.len(), 1, "{}", file.display());
    }
    let found = lint([corpus()]);
    assert!(!found.problems.has_errors(), "{}", found.problems);
    assert_eq!(found.files + found.unread.len(), files.len());
}

#[test]
#[ignore = "needs the corpus of Seam's files; set SEAM_CORPUS"]
fn the_known_mistakes_of_real_applications_are_found() {
    let found = lint([corpus().join("wild")]);
    for (file, line, words) in [
        ("zanata-server/pages.xml", Some(59), "this condition is text"),
        ("sisk13/pages.xml", None, "`*` is described twice"),
        ("sisk13/employees/pages.xml", None, "is described twice"),
        ("KiWi/pages.xml", None, "does not start with `/`"),
        ("KiWi/tagit2/pages.xml", None, "does not start with `/`"),
    ] {
        let about = found.problems.iter().filter(|problem| problem.what().contains(words));
        let mut places = about.filter_map(|problem| problem.place());
        assert!(places.any(|at| at.file().ends_with(file) && line.is_none_or(|line| at.line() == line)), "{file}");
    }
}

#[test]
#[ignore = "needs the corpus of Seam's files; set SEAM_CORPUS"]
fn each_component_of_seams_schemas_works_or_says_why_not() {
    let mut elements = String::new();
    for schema in files_under(&corpus().join("schemas"), &["-2.3.xsd"]) {
        let short = schema.file_name().unwrap().to_string_lossy().replace("-2.3.xsd", "");
        if matches!(&*short, "pages" | "pageflow" | "components" | "spring-seam") {
            continue;
        }
        let text = std::fs::read_to_string(&schema).unwrap();
        // Those inside a type are properties.
        let mut depth = 0;
        for part in text.split("<xs:element name=\"") {
            if depth == 0 && part.contains("<xs:complexType") && !part.contains("<xs:schema") {
                let name = part.split('"').next().unwrap();
                let needed = match name.trim_start_matches("hibernate-") {
                    "entity-query" => format!("name='{}' ejbql='from Contact'", name.replace('-', "")),
                    "entity-home" => format!("name='{}' entity-class='Contact'", name.replace('-', "")),
                    _ => String::new(),
                };
                elements += &format!("<{name} xmlns='http://jboss.org/schema/seam/{short}' {needed}/>\n");
            }
            depth = depth + part.matches("<xs:complexType").count() - part.matches("</xs:complexType").count();
        }
    }
    assert!(elements.lines().count() > 50);
    let found = linted(&[("components.xml", components(&elements))]);
    for problem in found.problems.iter() {
        let is_known = ["on a Java server", "not supported yet", "needs a rule engine"];
        let is_known = is_known.iter().any(|words| problem.what().contains(words));
        assert!(problem.is_warning() && is_known, "{problem}");
    }
}
