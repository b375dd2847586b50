//! The command line, what it prints and how it exits.

use std::process::Command;

use serde_json::Value;

use crate::kit::{components, folder, pages};

/// The exit code and everything printed, in a folder with a sound, a doubtful and a broken file.
fn run(arguments: &[&str]) -> (i32, String) {
    let folder = folder(&[
        ("sound/pages.xml", pages("<page view-id='/a' action='#{cart.add}'/>")),
        ("sound/order.jpdl.xml", "<pageflow-definition/>".to_owned()),
        ("doubtful/pages.xml", pages("<page view-id='a'/>")),
        ("broken/pages.xml", pages("<page view-id='/a' login-requierd='true'/>")),
        ("pom.txt", "notes".to_owned()),
        ("web.xml", "<web-app/>".to_owned()),
    ]);
    let output = Command::new(env!("CARGO_BIN_EXE_seam-gen")).args(arguments).current_dir(&folder).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn only_errors_and_wrong_command_lines_fail() {
    for (arguments, code, words) in [
        (&["lint", "sound"][..], 0, "Checked 1 file: No problems found"),
        (&["lint", "sound"], 0, "cart: add"),
        (&["lint", "sound/order.jpdl.xml"], 0, "is jPDL, which is not read yet"),
        (&["lint", "doubtful/pages.xml"], 0, "doubtful/pages.xml:2:16"),
        (&["lint", "sound", "broken"], 1, "did you mean `login-required`?"),
        (&["lint", "."], 1, "Checked 3 files: 1 error, 1 warning"),
        (&["lint", "missing.xml"], 1, "cannot read `missing.xml`"),
        (&["lint", "pom.txt"], 1, "`pom.txt` is of no known kind"),
        (&["lint", "web.xml"], 1, "its root element is `<web-app>`"),
        (&["lint", "--help"], 0, "Exit codes:"),
        (&["lint"], 2, "<PATH>"),
        (&["lint", "--jsno", "sound"], 2, "--json"),
        (&["lnit"], 2, "lint"),
        (&[], 2, "Usage"),
    ] {
        let (exited, printed) = run(arguments);
        assert!(exited == code && printed.contains(words), "{arguments:?} gave {exited}:\n{printed}");
    }
}

#[test]
fn json_is_all_that_is_printed() {
    assert_eq!(run(&["lint", "--json", "sound"]), (0, "[]\n".to_owned()));
    let (code, printed) = run(&["lint", "broken", "--json"]);
    let problem = &serde_json::from_str::<Value>(&printed).unwrap()[0];
    assert_eq!((code, &problem["severity"], &problem["line"]), (1, &"error".into(), &2.into()));
    assert_eq!(problem["file"], "broken/pages.xml");
}

#[test]
fn rule_files_are_checked_and_the_rule_engines_elements_are_known() {
    let base = "<rule-base xmlns='urn:seam:drools' name='rules' rule-files='a.drl'/>";
    let folder =
        folder(&[("components.xml", components(base)), ("a.drl", "rule R when\nOrder(id >) then end".to_owned())]);
    let output =
        Command::new(env!("CARGO_BIN_EXE_seam-gen")).args(["lint", "."]).current_dir(&folder).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(printed.contains("a.drl:2:") && printed.contains("Checked 2 files: 1 error\n"), "{printed}");
}
