//! Writes the components, pages and tests through which an entity's rows are listed, viewed and edited.
//!
//! It works from the entities' source alone, and never opens the database. An entity's files name
//! those of its parents and children only by view id and page parameter, so each can be edited alone.

mod cells;
pub mod command;
mod edit;
mod home;
mod list;
pub mod query;
mod site;
mod testing;
mod view;

use serde_json::{Value, json};

use self::site::Site;
use crate::cli;
use crate::error::Result;
use crate::model::{Entity, Model};
use crate::plan::Plan;
use crate::project::Project;
use crate::template::template;

const GENERATOR: &str = "generate-ui";

/// Adds the pages of the entities with these type names, and of any parent of theirs that has none.
pub fn plan(project: &Project, model: &Model, names: &[String], plan: &mut Plan) -> Result<()> {
    write(&Site::read(project, model, plan)?, names, plan)
}

/// The same for new entities, whose views start with a small letter.
pub fn plan_new(project: &Project, model: &Model, names: &[String], plan: &mut Plan) -> Result<()> {
    let site = names.iter().fold(Site::read(project, model, plan)?, |site, name| site.with_small_views(name));
    write(&site, names, plan)
}

fn write(before: &Site, names: &[String], plan: &mut Plan) -> Result<()> {
    let is_asked = |entity: &&Entity| names.contains(&entity.name.pascal) && !entity.grants_access;
    let asked: Vec<_> = before.model.entities.iter().filter(is_asked).collect();
    let Some(first) = asked.first() else { return Ok(()) };
    let (site, written) = before.with_pages_of(&asked);
    plan.generator(GENERATOR);
    shared(plan);
    for entity in &written {
        add(&site, entity, files(&site, entity)?, plan)?;
    }
    // A parent's view page lists its children, so it learns of a new kind.
    let is_new_child = |parent: &Entity| site.children(parent).iter().any(|(_, child, _)| !before.has_pages(child));
    for parent in site.model.entities.iter().filter(|entity| !written.contains(entity) && is_new_child(entity)) {
        if !site.has_pages(parent) {
            continue;
        }
        let mut changed = files(&site, parent)?;
        changed
            .retain(|(path, _)| path.ends_with("_home.rs") || *path == format!("templates/{}.html", site.view(parent)));
        match changed.iter().find(|(path, _)| plan.is_edited(path).unwrap_or(true)) {
            Some((path, _)) => cli::note(format!("`{path}` has been edited, so its page does not list the new rows")),
            None => changed.into_iter().for_each(|(path, text)| plan.file(path, text)),
        }
    }
    plan.next(format!("seam-gen dev, and open /{}List", site.view(first)));
    Ok(())
}

/// The layout and the styles of pages that list and edit rows. These files are the user's once they exist.
pub fn frame(plan: &mut Plan) {
    plan.file_if_absent("static/data.css", include_str!("../../templates/ui/shared/data.css"));
    plan.file_if_absent("templates/_data.html", include_str!("../../templates/ui/shared/_data.html"));
}

/// What all pages use. These files are the user's once they exist.
fn shared(plan: &mut Plan) {
    macro_rules! shared {
        ($path:literal, $file:literal) => {
            plan.file_if_absent($path, include_str!(concat!("../../templates/ui/shared/", $file)))
        };
    }
    shared!("src/components/data_pages.rs", "data_pages.rs.tera");
    frame(plan);
    shared!("templates/_tags/pager.html", "pager.html");
    shared!("templates/_tags/picker.html", "picker.html");
    shared!("templates/_tags/sortHeading.html", "sortHeading.html");
    plan.item("src/components/mod.rs", "pub mod data_pages;");
}

fn add(site: &Site, entity: &Entity, files: Vec<(String, String)>, plan: &mut Plan) -> Result<()> {
    let (snake, camel) = (&entity.name.snake, &entity.name.camel);
    files.into_iter().for_each(|(path, text)| plan.file(path, text));
    plan.item("src/components/mod.rs", &format!("pub mod {snake}_list;"));
    plan.component(&format!("{camel}List"));
    plan.menu(&entity.name.plural, &format!("/{}List", site.view(entity)));
    if site::has_rows(entity) {
        plan.item("src/components/mod.rs", &format!("pub mod {snake}_home;"));
        plan.component(&format!("{camel}Home"));
    } else if !entity.read_only {
        cli::note(format!("`{}` gets only a list, since its key cannot stand in an address", entity.name.pascal));
    }
    if site::is_editable(entity) {
        for (verb, text) in testing::messages(entity) {
            plan.message(&format!("{}_{verb}", heck::AsPascalCase(&entity.module)), &text);
        }
    }
    let test = testing::describe(site, entity);
    if test["creates"] == true && test["chooses"] == true {
        plan.file_if_absent("tests/it/data_pages.rs", include_str!("../../templates/ui/shared/test.rs.tera"));
        plan.item("tests/it/main.rs", "mod data_pages;");
    }
    plan.test(&format!("{snake}_pages"), template!("ui/test.rs.tera").render(&merged(site.describe(entity), test))?);
    Ok(())
}

/// An entity's components and pages, each with its path.
fn files(site: &Site, entity: &Entity) -> Result<Vec<(String, String)>> {
    let (snake, stem) = (&entity.name.snake, format!("templates/{}", site.view(entity)));
    let with = |own: Value| merged(site.describe(entity), own);
    let mut files = list::files(&with(list::describe(site, entity)), &format!("{snake}_list"), &format!("{stem}List"))?;
    if !site::has_rows(entity) {
        return Ok(files);
    }
    let (home, view) = (with(home::describe(site, entity)), with(view::describe(site, entity)));
    files.push((format!("src/components/{snake}_home.rs"), template!("ui/home.rs.tera").render(&home)?));
    files.push((format!("{stem}.html"), template!("ui/view.html.tera").render(&view)?));
    files.push((format!("{stem}.page.xml"), template!("ui/view.page.xml.tera").render(&view)?));
    for (name, markup) in view::downloads(entity) {
        files.push((format!("{stem}/{name}.html"), markup));
        files.push((format!("{stem}/{name}.page.xml"), template!("ui/download.page.xml.tera").render(&view)?));
    }
    if site::is_editable(entity) {
        let edit = merged(home, edit::describe(site, entity));
        files.push((format!("{stem}Edit.html"), template!("ui/edit.html.tera").render(&edit)?));
        files.push((format!("{stem}Edit.page.xml"), template!("ui/edit.page.xml.tera").render(&edit)?));
    }
    Ok(files)
}

/// The entries of two objects, where the second's win.
fn merged(first: Value, second: Value) -> Value {
    match (first, second) {
        (Value::Object(mut all), Value::Object(more)) => {
            all.extend(more);
            Value::Object(all)
        }
        _ => json!({}),
    }
}
