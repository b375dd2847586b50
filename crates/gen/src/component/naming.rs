//! The names of a new component, its type, its action and its page.
//!
//! A name that could not work is refused here. Whether a file is in the way is the plan's concern.

use clap::ArgMatches;
use serde::Serialize;

use crate::cli;
use crate::error::{Error, Result};
use crate::names::{self, Spellings};
use crate::plan::Plan;
use crate::project::Project;

/// The modules beside a component's or a test's own, and the types in a wizard's.
const TAKEN: [&str; 8] = ["components", "main", "outcome", "seam", "serde", "std", "step", "support"];
/// Every type has these, or a generated form does.
const MEMBERS: [&str; 7] = ["clone", "default", "drop", "from", "into", "new", "value"];

#[derive(Serialize)]
pub struct Naming {
    pub name: Spellings,
    pub type_name: String,
    pub method: Spellings,
    /// The view id, without its first `/`.
    pub page: String,
}

impl Naming {
    /// With a name on the command line, nothing is asked.
    pub fn ask(project: &Project, arguments: &ArgMatches, command: &str, default: &str) -> Result<Self> {
        let is_named = cli::text(arguments, "name").is_some();
        let answer = |id: &str, question: &str, default: &str| match arguments.try_get_one::<String>(id) {
            Ok(Some(given)) => Ok(given.clone()),
            Ok(None) if !is_named => cli::ask(question, default),
            _ => Ok(default.to_owned()),
        };
        let written = answer("name", "Component name", default)?;
        let name = checked(project, &written, |other| format!("{command} {other}"))?;
        let refuse = |what: &str, written: &str, why: &str, other: &str| {
            Error::new(format!("`{written}` cannot be the name of a {what}: {why}"))
                .hint(format!("this works: seam-gen {command} {} --{what} {other}", name.camel))
        };

        let other = format!("{}Component", name.pascal);
        let derived = if names::is_prelude_type(&name.pascal) { &other } else { &name.pascal };
        let written = answer("type", "Type name", derived)?;
        let type_name = Spellings::of(&written).map_err(|why| refuse("type", &written, why, &other))?.pascal;
        if names::is_prelude_type(&type_name) {
            return Err(refuse("type", &written, "the generated code uses another type of that name", &other));
        }

        let derived = if MEMBERS.contains(&&*name.snake) { "run" } else { &name.snake };
        let written = answer("method", "Method name", derived)?;
        let method = Spellings::of(&written).map_err(|why| refuse("method", &written, why, "run"))?;
        if MEMBERS.contains(&&*method.snake) || names::is_view_word(&method.camel) {
            return Err(refuse("method", &written, "it has another meaning there", "run"));
        }

        let written = answer("page", "Page name", &name.camel)?;
        let page = written.trim_start_matches('/').trim_end_matches(".xhtml").trim_end_matches(".html");
        let is_plain = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_alphanumeric())
                && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        if !page.split('/').all(is_plain) || page.starts_with("seam/") {
            let why = "it must be words of letters, digits, `-` and `_` with `/` between them, and not under `seam/`";
            return Err(refuse("page", &written, why, &name.camel));
        }
        Ok(Self { page: page.to_owned(), name, type_name, method })
    }

    /// Adds the component's code, its menu entry and the next steps.
    pub fn plan_component(&self, plan: &mut Plan, code: String) {
        let (name, file) = (&self.name, format!("src/components/{}.rs", self.name.snake));
        plan.component(&name.camel);
        plan.item("src/components/mod.rs", &format!("pub mod {};", name.snake));
        plan.menu(&name.words, &format!("/{}", self.page));
        plan.next(format!("seam-gen dev, and open /{}", self.page));
        plan.next(format!("Edit {file}"));
        plan.file(file, code);
    }
}

/// A component's name, or a refusal with the command that `retry` makes from a better one.
pub fn checked(project: &Project, written: &str, retry: impl Fn(&str) -> String) -> Result<Spellings> {
    let why = match usable(written) {
        Ok(name) => return Ok(name),
        Err(why) => why,
    };
    let other = free(project, &names::repaired(written).unwrap_or("task".to_owned()))?;
    Err(Error::new(format!("`{written}` cannot be the name of a component: {why}"))
        .hint(format!("this works: seam-gen {}", retry(&other))))
}

fn usable(written: &str) -> Result<Spellings, &'static str> {
    match Spellings::of(written)? {
        name if names::is_reserved(&name.camel) => Err("it is built in"),
        name if TAKEN.contains(&&*name.snake) => Err("the generated code has another use for it"),
        name => Ok(name),
    }
}

/// A name like `wanted` that nothing in the project has.
pub fn free(project: &Project, wanted: &str) -> Result<String> {
    let components = project.components()?;
    let files = ["src/components", "templates", "pages", "tests/it"].map(|folder| project.entries(folder));
    let stem = |file: &String| file.split('.').next().unwrap_or_default().replace('_', "").to_lowercase();
    let stems: Vec<String> = files.into_iter().collect::<Result<Vec<_>>>()?.concat().iter().map(stem).collect();
    let wanted = &wanted[..wanted.len().min(48)];
    let numbered = (2..).map(|number| format!("{wanted}Page{number}"));
    let mut candidates = [wanted.to_owned(), format!("{wanted}Page")].into_iter().chain(numbered);
    let is_free = |name: &String| {
        usable(name).is_ok_and(|it| !components.contains_key(&it.camel)) && !stems.contains(&name.to_lowercase())
    };
    Ok(candidates.find(is_free).unwrap_or_default())
}
