//! `generate-ui`.

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::cli;
use crate::error::{Error, Result};
use crate::model::{self, Entity, Model};
use crate::plan::Plan;
use crate::project::Project;

pub fn command() -> Command {
    cli::generator(
        super::GENERATOR,
        "Write list, view and edit pages, with their tests, for the entities in src/entities",
        "seam-gen generate-ui\nseam-gen generate-ui Album Track",
    )
    .arg(
        Arg::new("entity")
            .value_name("ENTITY")
            .action(ArgAction::Append)
            .help("Only these, and their parents that have no pages [default: all]"),
    )
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut plan = Plan::new(&project, super::GENERATOR);
    let model = entities(&plan)?;
    let chosen = match arguments.get_many::<String>("entity") {
        Some(names) => names.map(|name| named(&model, name)).collect::<Result<Vec<_>>>()?,
        None => model.entities.iter().collect(),
    };
    let names: Vec<_> = chosen.iter().map(|entity| entity.name.pascal.clone()).collect();
    super::plan(&project, &model, &names, &mut plan)?;
    plan.apply(arguments)
}

/// The project's entities, of which there is at least one.
pub(super) fn entities(plan: &Plan) -> Result<Model> {
    let model = model::read(plan)?;
    model.skipped.iter().for_each(|reason| cli::note(format!("skipped {reason}")));
    if model.entities.iter().all(|entity| entity.grants_access) {
        let hint =
            "run `seam-gen generate-entities` for a database's tables, or `seam-gen new-entity Product` for a new one";
        return Err(Error::new("there is no entity in `src/entities` to write pages for").hint(hint));
    }
    Ok(model)
}

pub(super) fn named<'a>(model: &'a Model, name: &str) -> Result<&'a Entity> {
    if let Some(entity) = model.entity(name).filter(|entity| entity.grants_access) {
        return Err(Error::new(format!(
            "`{}` holds users, roles or permissions, so it gets no pages",
            entity.name.pascal
        ))
        .hint("whoever could open them could grant themselves anything; use `IdentityManager` in pages of your own"));
    }
    model.entity(name).ok_or_else(|| {
        let names = model.entities.iter().map(|entity| entity.name.pascal.as_str());
        let distance = |other: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
        let hint = match names.clone().min_by_key(distance).filter(|nearest| distance(nearest) <= 2) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("name one in `src/entities`, such as `{}`", names.take(5).collect::<Vec<_>>().join("`, `")),
        };
        Error::new(format!("there is no entity `{}`", name.escape_debug())).hint(hint)
    })
}
