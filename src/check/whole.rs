//! Runs every check of a loaded application.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::expressions::{NoLocals, Typer};
use super::inspection::{File, Inspection};
use super::names::Missing;
use super::navigation::Ways;
use super::quotes::Quotes;
use super::roles::Roles;
use super::templates::Templates;
use super::variables::Variables;
use super::{entities, events, wiring};
use crate::container::spec::Mentions;
use crate::container::{Container, Supplier, Survey};
use crate::diagnostic::{Problem, Problems};
use crate::el::ast::Node;
use crate::el::{Expression, Role};
use crate::i18n::Languages;
use crate::pages::Routes;
use crate::reflect::{Name, Type};
use crate::view::Views;

pub(super) type Linter = fn(&Path, bool) -> Option<Problems>;
type Check = Arc<dyn Fn(&mut Inspection<'_>) + Send + Sync>;

/// What a module tells the check beyond its components and files.
#[derive(Clone, Default)]
pub(crate) struct Knowledge {
    /// Absent unless its code was read.
    pub mentions: Option<&'static Mentions>,
    pub variables: Vec<(String, Type)>,
    pub events: Vec<String>,
    pub checks: Vec<Check>,
    /// What lints each further kind of file, by the ending of its name.
    pub linters: Vec<(&'static str, Linter)>,
}

/// An application whose files are loaded.
pub(crate) struct Whole<'a> {
    pub container: &'a Container,
    pub routes: &'a Routes,
    pub views: &'a Views,
    /// Each with its Rust path. The framework's own is not among them.
    pub modules: Vec<(&'static str, &'a Knowledge)>,
    /// The folders of those that have one, by their Rust paths.
    pub folders: HashMap<&'static str, &'a Path>,
    /// The names of the files under `static/`.
    pub assets: Vec<&'a str>,
    /// Gives the files with a suffix.
    pub read: &'a dyn Fn(&str) -> Vec<File>,
}

impl Whole<'_> {
    pub fn check(&self, problems: &mut Problems) {
        let survey = self.container.survey(&self.modules.iter().map(|(path, _)| *path).collect::<Vec<_>>());
        let variables = self.variables(&survey, problems.has_errors());
        let templates = Templates::new(&variables, self.views);
        let ways = Ways::new(self.routes, self.views, &self.assets);

        wiring::check(&survey, &variables, problems);
        entities::check(self, &variables, problems);
        let mut commands = HashMap::new();
        for (name, outline) in self.views.outlines().iter().filter(|(name, _)| !self.views.is_built_in(name)) {
            commands.insert(name.as_str(), templates.check(name, problems));
            outline.views.iter().for_each(|(view, place)| ways.check_target(view, place, problems));
            for (path, place) in &outline.assets {
                self.check_asset(path).into_iter().for_each(|problem| problems.push(problem.at(place)));
            }
        }
        let (in_pages, languages) = (self.routes.mentions(), self.container.services.find::<Languages>());
        let texts = expressions_in(languages.as_deref()).map(|text| (text, Role::Value));
        let mut typer = Typer::new(&variables, &NoLocals, problems);
        in_pages.expressions.iter().copied().chain(texts).for_each(|(text, role)| drop(typer.check(text, role)));
        for input in in_pages.inputs.iter().filter(|input| variables.find(&input.name).is_none()) {
            let known: Vec<String> = variables.names().iter().map(Name::to_string).collect();
            let missing = variables.missing(input.name.as_str(), &known, false);
            missing.into_iter().for_each(|problem| problems.push(problem.at(&input.place)));
        }
        ways.check_pages(&variables, self.views, &commands, problems);
        in_pages.views.iter().for_each(|(view, place)| ways.check_view(view.as_str(), place, problems));

        let named = self.members_named(&survey);
        survey.methods.iter().for_each(|(_, method)| ways.check_unused(method, &named, problems));
        for (path, knowledge) in &self.modules {
            // These files are named from their own crate's folder, and another crate may have the same.
            let mut quotes = Quotes::new(self.folders.get(path).copied());
            for (view, place) in knowledge.mentions.iter().flat_map(|mentions| mentions.views) {
                ways.check_redirect(view, quotes.of(place).as_ref().unwrap_or(place), problems);
            }
            for (role, place) in knowledge.mentions.iter().flat_map(|mentions| mentions.asked_roles) {
                variables.roles.borrow_mut().ask(role, quotes.of(place).as_ref().unwrap_or(place));
            }
            for check in &knowledge.checks {
                check(&mut Inspection { variables: &variables, ways: &ways, read: self.read, problems });
            }
        }
        self.check_keys(&survey, &variables, problems);
        events::check(&survey, &variables, problems);
        variables.roles.borrow().check(problems);
    }

    /// The properties and methods that any template or expression names, of whatever type.
    fn members_named(&self, survey: &Survey) -> HashSet<Name> {
        let (outlines, languages) = (|| self.views.outlines().values(), self.container.services.find::<Languages>());
        let members = outlines().flat_map(|outline| &outline.paths).flat_map(|path| path.members.iter().flatten());
        let mut named: HashSet<Name> = members.map(|member| Name::new(&member.text)).collect();
        let expressions = (outlines().flat_map(|outline| &outline.expressions).map(|(expression, ..)| expression))
            .chain(outlines().flat_map(|outline| &outline.commands).map(|command| &command.action))
            .chain(self.routes.pages.expressions())
            .chain(self.routes.mentions().expressions.into_iter().map(|(expression, _)| expression))
            .chain(survey.expressions.iter().map(|(expression, _)| expression))
            .chain(survey.injections.iter().flat_map(|injection| &injection.expression))
            .chain(expressions_in(languages.as_deref()));
        for expression in expressions {
            expression.visit(|node| {
                if let Node::Member { name, .. } | Node::Call { name, .. } = node {
                    named.insert(name.clone());
                }
            });
        }
        named
    }

    fn variables(&self, survey: &Survey, has_gaps: bool) -> Variables<'_> {
        let (mut variables, in_pages) = (Variables::new(self.container, has_gaps), self.routes.mentions());
        survey.suppliers.iter().for_each(|(name, supplier)| variables.add(name.clone(), supplier.clone()));
        survey.raised.iter().chain(in_pages.events).for_each(|event| variables.raised.get_mut().add(event.as_str()));
        for output in in_pages.outputs {
            variables.add(output.name.clone(), Supplier::Read(output.value.clone()));
        }
        // One with dots has its name from its `value`.
        for param in self.routes.pages.pages().flat_map(|page| &page.params).filter(|param| !param.name.contains('.')) {
            variables.add(Name::new(&param.name), Supplier::Typed(Type::Any));
        }
        *variables.roles.get_mut() = Roles::of(self, survey, has_gaps);
        variables.from_code.is_open = survey.has_supplied_scopes;
        for (path, knowledge) in &self.modules {
            for (name, ty) in &knowledge.variables {
                variables.from_code.add(name);
                variables.add(Name::new(name), Supplier::Declared(*ty));
            }
            // Code that was not read may set and raise anything that it has the means to.
            let (may_set, may_raise) = survey.unread_powers(path, knowledge.mentions.is_some());
            let set = knowledge.mentions.iter().flat_map(|mentions| mentions.variables).copied();
            set.chain(may_set.then_some("*")).for_each(|name| variables.from_code.add(name));
            let raised = knowledge.mentions.iter().flat_map(|mentions| mentions.events).copied();
            let raised = raised.chain(knowledge.events.iter().map(String::as_str)).chain(may_raise.then_some("*"));
            raised.for_each(|event| variables.raised.get_mut().add(event));
        }
        let in_views = self.views.outlines().values().flat_map(|outline| &outline.expressions);
        let in_views = in_views.map(|(expression, role, _)| (expression, *role));
        let bound = in_views.chain(in_pages.expressions).filter(|(_, role)| *role == Role::Binding);
        bound.map(|(expression, _)| expression).chain(&survey.written).for_each(|target| variables.add_target(target));
        variables
    }

    fn check_asset(&self, path: &str) -> Option<Problem> {
        let written = Some(path.trim_start_matches('/')).filter(|name| !self.assets.contains(name))?;
        let what = format!("there is no file `{written}` in `static/`");
        Missing { what, written, is_in_doubt: false, advice: "" }.judge(&self.assets)
    }
}

fn expressions_in(languages: Option<&Languages>) -> impl Iterator<Item = &Expression> {
    languages.into_iter().flat_map(|languages| languages.bundles.entries()).flat_map(|entry| entry.expressions())
}
