//! The answers that `setup` saves, and what `new-project` makes of them.

use std::fs;

use tempfile::TempDir;

use super::assert_says;
use crate::kit::project::{fails, seam_gen, succeeds};

struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    #[track_caller]
    fn run(&self, command: &str) -> String {
        succeeds(seam_gen(self.0.path()).args(command.split(' ')))
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }
}

#[test]
fn answers_are_the_next_runs_defaults_until_they_are_reset() {
    let desk = Desk::new();
    let defaults = desk.run("settings");
    assert_says(&defaults, "name = myproject\ndatabase = sqlite\n");

    desk.run("setup --name shop --database mariadb --user ann --password hunter2 --existing-tables");
    let said = desk.run("setup --workspace apps") + &desk.run("settings");

    assert_says(&said, "database-url = mysql://localhost/shop\nuser = ann\npassword = ***\n");
    assert!(!said.contains("hunter2"), "{said}");
    assert_says(&desk.run("new-project"), "seam-gen generate-entities");
    assert_says(&desk.read("apps/shop/config/database.properties"), "url=mysql://ann:hunter2@localhost/shop\n");
    desk.run("reset");
    assert_eq!(desk.run("settings"), defaults);
}

#[test]
fn any_password_and_schema_fit_into_the_url() {
    let desk = Desk::new();
    desk.run("setup --database-url postgresql://ann@localhost/shop --password a/%41@# --schema Sales");
    desk.run("new-project");
    let url = "postgres://ann:a%2F%2541%40%23@localhost/shop?options=-c+search_path%3D%22Sales%22\n";
    assert_says(&desk.read("myproject/config/database.properties"), url);
}

#[test]
fn recreating_applies_to_development_on_the_database_it_was_chosen_for() {
    let desk = Desk::new();
    desk.run("setup --recreate y");

    assert_says(&desk.run("new-project fresh"), "drops ALL tables of `sqlite:data/dev.db`");
    assert_says(&desk.read("fresh/profiles/dev.properties"), "\ndatabase.recreate=true");
    assert_says(&desk.read("fresh/profiles/dev.properties"), "\ndatabase.url=sqlite:data/dev.db");
    assert!(desk.read("fresh/profiles/prod.properties").lines().all(|line| line.starts_with('#')));

    desk.run("new-project real --database-url real.db");
    assert_says(&desk.read("real/profiles/dev.properties"), "\ndatabase.recreate=false");
    assert_says(&desk.run("setup --database-url real.db"), "recreate = n");
}

#[test]
fn a_wrong_answer_saves_nothing() {
    let desk = Desk::new();
    for (flags, why) in [
        ("--database oracle", "no kind of database"),
        ("--recreate maybe", "neither"),
        ("--name 1st", "name of a project"),
        ("--database mysql --database-url postgres://localhost/a", "not that of a mysql"),
        ("--existing-tables y --recreate y", "would drop"),
    ] {
        assert_says(&fails(seam_gen(desk.0.path()).arg("setup").args(flags.split(' '))), why);
    }
    assert_says(&desk.run("settings"), "These are the defaults");
}

#[test]
fn a_file_that_holds_data_gets_no_project_that_would_drop_it() {
    let desk = Desk::new();
    fs::write(desk.0.path().join("real.db"), "rows").unwrap();
    desk.run("setup --database-url real.db --recreate y");

    let said = fails(seam_gen(desk.0.path()).arg("new-project"));

    desk.run(&super::offered(&said).join(" "));
    desk.run("new-project");
    assert_says(&desk.read("myproject/profiles/dev.properties"), "\ndatabase.recreate=false");
}
