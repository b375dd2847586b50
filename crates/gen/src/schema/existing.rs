//! What a project has already: its entities, who wrote each, and the names that are in use.

use std::collections::{BTreeMap, HashSet};

use super::ddl;
use super::design::Draft;
use crate::error::Result;
use crate::model::{self, Entity, FOLDER, Model};
use crate::plan::Plan;
use crate::project::Project;

pub struct Existing {
    pub model: Model,
    /// The generator of each file.
    authors: BTreeMap<String, String>,
    /// Components, pages, and files among the entities.
    pub taken: Vec<String>,
    migrated: HashSet<String>,
}

impl Existing {
    pub fn read(project: &Project, plan: &Plan) -> Result<Self> {
        let model = model::read(plan)?;
        let authors = plan.authors()?;
        let mut taken: Vec<_> = project.components()?.into_keys().collect();
        for folder in ["templates", "tests/it", FOLDER] {
            let files = project.entries(folder)?.into_iter().filter(|name| !name.starts_with('_'));
            taken.extend(files.filter_map(|name| Some(name.split_once('.')?.0.to_owned())));
        }
        // What an entity left behind when its file was deleted must not cost it its name.
        let stem = |path: &String| Some(path.rsplit('/').next()?.split_once('.')?.0.replace('_', "").to_lowercase());
        let pages: HashSet<_> =
            authors.iter().filter(|(_, by)| *by == "generate-ui").filter_map(|(path, _)| stem(path)).collect();
        taken.retain(|name| !pages.contains(&name.replace('_', "").to_lowercase()));
        let mut migrated = HashSet::new();
        for path in project.files("src")?.iter().filter(|path| path.starts_with("src/migrations")) {
            migrated.extend(ddl::created_by(&project.read(path)?.unwrap_or_default()));
        }
        Ok(Self { model, authors, taken, migrated })
    }

    pub fn is_by(&self, entity: &Entity, generator: &str) -> bool {
        self.authors.get(&format!("{FOLDER}/{}.rs", entity.module)).is_some_and(|author| author == generator)
    }

    /// Whether one of the project's migrations creates the table.
    pub fn migrates(&self, table: &str) -> bool {
        self.migrated.contains(&table.to_lowercase().replace('_', ""))
    }
}

/// The entities as they will be, once the plan has written the drafts.
pub fn model_with(drafts: &[Draft], plan: &Plan) -> Result<Model> {
    let mut model = model::read(plan)?;
    // Their lines in `mod.rs` are edits, which a plan does not show.
    let written: HashSet<_> = drafts.iter().map(|draft| &draft.entity.module).collect();
    model.entities.iter_mut().for_each(|entity| entity.exported |= written.contains(&entity.module));
    Ok(model)
}
