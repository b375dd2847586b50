//! The whole-application check: what it finds, and what it must leave alone.

mod agreement;
mod code;
mod expressions;
mod extensions;
mod pages;
mod policy;
mod report;
mod shop;
mod templates;

use seam::Problems;
use seam::prelude::*;

/// The shop, with these files.
fn shop(files: &[(&str, &str)]) -> App {
    let app = crate::kit::app(shop::MODULE).file("templates/home.html", "").file("templates/basket.html", "");
    files.iter().fold(app, |app, (name, text)| app.file(*name, text))
}

async fn of_home(template: &str) -> Problems {
    shop(&[("templates/home.html", template)]).check().await
}

/// Asserts the one problem's severity and place, as `error home.html:1:4`, and a part of its text or hint.
#[track_caller]
fn assert_only(problems: &Problems, spot: &str, part: &str) {
    let [problem] = problems.iter().collect::<Vec<_>>()[..] else { panic!("expected one problem, found:\n{problems}") };
    let place = problem.place().unwrap().to_string();
    let severity = if problem.is_warning() { "warning" } else { "error" };
    let found = format!("{severity} {}", place.rsplit('/').next().unwrap());
    assert!(found == spot || found.starts_with(&format!("{spot}:")), "expected {spot}:\n{problems}");
    crate::kit::assert_says(format!("{} / {}", problem.what(), problem.hint().unwrap_or_default()), part);
}

#[track_caller]
fn assert_silent(problems: &Problems) {
    assert!(problems.is_empty(), "a false alarm:\n{problems}");
}
