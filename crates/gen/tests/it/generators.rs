//! `new-project`, the small generators, and how they treat a project's files.

mod built;
mod identity;
mod installed;
mod names;
mod new_project;
mod overwriting;
mod setup;

#[track_caller]
fn assert_says(said: &str, part: &str) {
    assert!(said.contains(part), "expected `{part}` in:\n{said}");
}

/// The arguments of the command that a refusal offers.
#[track_caller]
fn offered(said: &str) -> Vec<&str> {
    let command = said.lines().find_map(|line| line.split_once("this works: seam-gen "));
    command.unwrap_or_else(|| panic!("no command is offered in:\n{said}")).1.split(' ').collect()
}
