//! `new-query`: a Query of its own for an entity, with a page of results.

use std::collections::BTreeSet;

use clap::{Arg, ArgMatches, Command};
use heck::{ToLowerCamelCase, ToPascalCase, ToSnakeCase};
use serde_json::json;

use super::command::{entities, named};
use super::site::{self, Site};
use super::{list, merged, shared, testing};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::project::Project;
use crate::template::template;
use crate::{cli, names};

pub fn command() -> Command {
    cli::generator(
        "new-query",
        "Write a Query for an entity, and a page that searches, sorts and pages its results",
        "seam-gen new-query Album\nseam-gen new-query Invoice --name unpaidInvoices",
    )
    .arg(Arg::new("entity").value_name("ENTITY").help("The entity that it lists [default: the first]"))
    .arg(
        Arg::new("name").long("name").value_name("NAME").help("The component [default: the entity's name and `Query`]"),
    )
    .arg(Arg::new("page").long("page").value_name("NAME").help("The page [default: the component's name]"))
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut plan = Plan::new(&project, "new-query");
    let model = entities(&plan)?;
    let entity = match cli::text(arguments, "entity") {
        Some(name) => named(&model, name)?,
        None => {
            let first = model.entities.iter().find(|entity| !entity.grants_access);
            named(&model, &cli::ask("Entity", first.map_or("", |entity| &entity.name.pascal))?)?
        }
    };
    let usual = format!("{}Query", entity.name.camel);
    let name = word("--name", cli::text(arguments, "name").unwrap_or(&usual))?.to_lower_camel_case();
    let page = word("--page", cli::text(arguments, "page").unwrap_or(&name))?;
    let (module, rust) = (name.to_snake_case(), name.to_pascal_case());
    let is_entity = model.entities.iter().any(|other| other.name.pascal == rust);
    if is_entity || names::is_keyword(&module) || ["Home", "Query"].contains(&rust.as_str()) {
        return Err(Error::new(format!("the name `{name}` is taken")).hint(format!("try `--name {name}Results`")));
    }

    let site = Site::read(&project, &model, &plan)?;
    let words = name.to_snake_case().replace('_', " ");
    let title = words[..1].to_uppercase() + &words[1..];
    let own = json!({
        "list_type": rust, "plural": title, "list_view": page, "import": site::import(entity),
        "editable": false, "creates": false, "chooses": false, "needs_server": testing::meets_schema(&site, entity),
    });
    let results = list::results(&site, entity, &name, &format!("{rust}Search"), BTreeSet::new());
    let described = merged(merged(site.describe(entity), results), own);
    for (path, text) in list::files(&described, &module, &format!("templates/{page}"))? {
        plan.file(path, text);
    }
    plan.item("src/components/mod.rs", &format!("pub mod {module};"));
    plan.component(&name);
    plan.test(&module, template!("ui/test.rs.tera").render(&described)?);
    plan.menu(&title, &format!("/{page}"));
    plan.next(format!("Narrow the query in src/components/{module}.rs"));
    plan.next(format!("seam-gen dev, and open /{page}"));
    shared(&mut plan);
    plan.apply(arguments)
}

/// A name that Rust, an expression and an address can all hold.
fn word<'a>(flag: &str, name: &'a str) -> Result<&'a str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-');
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_plain) && name.len() <= 100 {
        return Ok(name);
    }
    let hint = "use up to 100 ASCII letters and digits, starting with a letter, as in `recentOrders`";
    Err(Error::new(format!("`{flag}` cannot be `{}`", name.escape_debug())).hint(hint))
}
