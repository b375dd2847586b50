//! Entities from a database's tables, and from the command line.

mod again;
mod connecting;
mod names;
mod new_entity;
mod tables;

use crate::awkward::Database;
use crate::kit::project::Generated;

/// A project on the database, before any entity is generated.
fn project(database: &Database) -> Generated {
    Generated::new("shop", &["--database-url", &database.url])
}

/// A project with the database's entities, and what `generate-model` said.
fn modelled(database: &Database) -> (Generated, String) {
    let shop = project(database);
    let said = shop.run(&["generate-model"]);
    (shop, said)
}

/// An entity's source on one line, so that an assertion does not depend on where it wraps.
fn source(shop: &Generated, module: &str) -> String {
    let text = shop.read(&format!("src/entities/{module}.rs"));
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")")
}

#[track_caller]
fn assert_has(shop: &Generated, module: &str, parts: &[&str]) {
    assert_mentions(&source(shop, module), parts);
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// The names under which `src/entities/mod.rs` exports the models.
fn entities(shop: &Generated) -> Vec<String> {
    let text = shop.read("src/entities/mod.rs");
    text.lines().filter_map(|line| Some(line.split_once("::Model as ")?.1.trim_end_matches(';').to_owned())).collect()
}
