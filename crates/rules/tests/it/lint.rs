//! Rule files and their configuration, checked without an application.

use seam::check::lint_with;

use crate::kit::*;

#[test]
fn lint_reads_rule_files_and_knows_the_engines_elements() {
    let folder = tempfile::tempdir().unwrap();
    let body = "<drools:rule-base name='r' rule-files='good.drl'/>
        <drools:managed-working-memory name='m' rule-bsae='#{r}'/>";
    for (name, text) in [
        ("components.xml", xml(body).as_str()),
        ("good.drl", "rule R when c : Anything(x > 1) then c.go() end"),
        ("bad.drl", "rule R when\nAnything(x > ) then end"),
        ("java.drl", "rule R then\nSystem.exit(1); end"),
        ("words.dsl", "[when]It rains=Rain()"),
        ("words.dslr", "rule R when\nIt rains\nthen end"),
        ("table.csv", "RuleTable T\nCONDITON,ACTION\nA,\nx,y()\nX,Y"),
        ("data.csv", "name,age\n\"unclosed"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let found = lint_with([folder.path()], &[seam_rules::module()]);
    assert_found(&found.problems, "components.xml", 3, "did you mean `rule-base`?");
    assert_found(&found.problems, "bad.drl", 2, "expected a value");
    assert_found(&found.problems, "java.drl", 2, "Drools accepted this");
    assert_found(&found.problems, "table.csv", 2, "did you mean `CONDITION`?");
    assert_eq!((found.files, found.problems.summary().as_str()), (7, "3 errors, 1 warning"), "{}", found.problems);
}
