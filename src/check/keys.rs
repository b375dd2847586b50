//! Finds the keys that are asked for by name, and that no bundle has.
//!
//! A key counts as there if any view can find it in any locale. What one locale lacks is another check's concern.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::names::Missing;
use super::quotes::Quotes;
use super::variables::Variables;
use super::whole::Whole;
use crate::container::{Survey, is_under};
use crate::diagnostic::{Place, Problem, Problems};
use crate::el::Expression;
use crate::el::ast::Node;
use crate::i18n::{LIST_THEMES, Languages, NO_THEMES, Shelf, braced_key};
use crate::reflect::{Name, Registered};

struct Asked {
    /// The variable that it is read through, which may be one of the application's own.
    through: Option<Shelf>,
    key: String,
    place: Option<Place>,
    /// Whether the code may have a fallback that the check cannot see.
    is_in_doubt: bool,
}

#[derive(Default)]
struct Keys {
    asked: Vec<Asked>,
    /// Those that have a fallback, or that something asks `containsKey` about.
    optional: HashSet<String>,
    /// Those that Rust code asks for, and that are there.
    found: Vec<String>,
    /// The `a.b` of each `messages.a.b`, by the place of `a`.
    dotted: HashMap<String, Vec<String>>,
}

/// The first key in `messages.a.b`, and the whole path.
fn dotted(node: &Node) -> Option<(&str, String)> {
    let Node::Member { base, written, .. } = node else { return None };
    let (first, path) = Shelf::read_by(base).map(|(_, key)| (key, key.to_owned())).or_else(|| dotted(base))?;
    Some((first, format!("{path}.{written}")))
}

impl Keys {
    fn add(&mut self, through: Option<Shelf>, key: &str, place: Option<Place>) {
        self.asked.push(Asked { through, key: key.to_owned(), place, is_in_doubt: false });
    }

    fn read(&mut self, expression: &Expression) {
        let (first, mut aliases) = (self.asked.len(), Vec::new());
        expression.visit(|node| {
            let place = |key: &str| expression.place().map(|place| place.seek(key));
            match node {
                _ if let Some((shelf, key)) = Shelf::read_by(node) => self.add(Some(shelf), key, place(key)),
                _ if let Some((first, path)) = dotted(node) => {
                    self.dotted.entry(place(first).map(|it| it.to_string()).unwrap_or_default()).or_default().push(path);
                }
                Node::Projection { alias, .. } => aliases.extend(Shelf::named(alias.as_str())),
                Node::Function { name, arguments } | Node::Call { name, arguments, .. } => {
                    let is_built_in = |base: &Node| {
                        matches!(base, Node::Variable(name) if matches!(name.as_str(), "facesMessages" | "statusMessages"))
                    };
                    let on_messages = matches!(node, Node::Call { base, .. } if is_built_in(base));
                    match (name.as_str(), arguments.first()) {
                        ("s:message", Some(Node::Text(key))) => self.add(None, key, place(key)),
                        ("addFromResourceBundle", Some(Node::Text(key))) if on_messages => self.add(None, key, place(key)),
                        ("containsKey" | "addFromResourceBundleOrDefault", Some(Node::Text(key))) => drop(self.optional.insert(key.to_string())),
                        _ => {}
                    }
                }
                _ => {}
            }
        });
        let found = self.asked.split_off(first);
        self.asked.extend(found.into_iter().filter(|it| it.through.is_none_or(|shelf| !aliases.contains(&shelf))));
    }
}

impl Whole<'_> {
    pub(super) fn check_keys(&self, survey: &Survey, variables: &Variables<'_>, problems: &mut Problems) {
        let Some(languages) = self.container.services.find::<Languages>() else { return };
        let (keys, bundles) = (self.keys(survey, &languages), &languages.bundles);
        let own = Shelf::ALL.map(|shelf| self.has_own(shelf, variables));
        let (mut known, mut reported): ([Option<Vec<&str>>; 2], _) = (Default::default(), BTreeSet::new());
        for Asked { through, key, place, is_in_doubt } in &keys.asked {
            let of_theme = *through == Some(Shelf::Theme);
            if through.is_some_and(|shelf| own[shelf as usize])
                || keys.optional.contains(key)
                || bundles.has(key, of_theme)
                || !reported.insert((key, place.as_ref().map(Place::to_string)))
            {
                continue;
            }
            let known =
                known[usize::from(of_theme)].get_or_insert_with(|| bundles.keys(of_theme).into_iter().collect());
            let what = format!("no {} has the key `{key}`", if of_theme { "theme" } else { "bundle" });
            let advice = "add it to a file in `messages/`; until then the key itself is shown";
            let paths = place.as_ref().and_then(|place| keys.dotted.get(&place.to_string()));
            if let Some((shelf, path)) = through.zip(paths.into_iter().flatten().find(|it| bundles.has(it, of_theme))) {
                let problem = Problem::error(what).with_hint(format!("did you mean `{}['{path}']`?", shelf.variable()));
                problems.push(place.iter().fold(problem, Problem::at));
                continue;
            }
            let problem = match (Missing { what, written: key, is_in_doubt: false, advice }).judge(known) {
                _ if of_theme && languages.options.themes.is_empty() => {
                    Problem::error(NO_THEMES).with_hint(LIST_THEMES)
                }
                // A file that failed to load may have held it.
                Some(problem) if variables.has_gaps && problem.is_warning() => continue,
                Some(problem) if *is_in_doubt => {
                    Problem::warning(problem.what()).with_hint(problem.hint().unwrap_or(advice))
                }
                Some(problem) => problem,
                None => continue,
            };
            problems.push(place.iter().fold(problem, Problem::at));
        }
        if !variables.has_gaps {
            let asked = keys.asked.iter().map(|asked| &asked.key).chain(&keys.optional).chain(&keys.found);
            languages.check_rewordings(&asked.map(String::as_str).collect(), problems);
            languages.check_translations(&keys.optional, problems);
        }
    }

    /// Whether the application has a variable of its own under that name, anywhere.
    fn has_own(&self, shelf: Shelf, variables: &Variables<'_>) -> bool {
        let outlines = self.views.outlines().iter().filter(|(name, _)| !self.views.is_built_in(name));
        let mut locals = outlines.flat_map(|(_, outline)| {
            let bindings = outline.bindings.iter().map(|binding| &binding.name);
            bindings.chain(outline.sets.iter().map(|(name, _)| name))
        });
        variables.among([Name::new(shelf.variable())]).is_some() || locals.any(|name| name == shelf.variable())
    }

    fn keys(&self, survey: &Survey, languages: &Languages) -> Keys {
        let mut keys = Keys::default();
        for (_, outline) in self.views.outlines().iter().filter(|(name, _)| !self.views.is_built_in(name)) {
            outline.keys.iter().for_each(|(through, key, place)| keys.add(*through, key, Some(place.clone())));
            for (path, place) in &outline.dotted_keys {
                keys.dotted.entry(place.to_string()).or_default().push(path.clone());
            }
            keys.optional.extend(outline.optional_keys.iter().cloned());
            outline.expressions.iter().for_each(|(expression, ..)| keys.read(expression));
            outline.commands.iter().for_each(|command| keys.read(&command.action));
        }
        let in_pages = self.routes.mentions().expressions.into_iter().map(|(expression, _)| expression);
        (in_pages.chain(self.routes.pages.expressions()))
            .chain(survey.expressions.iter().map(|(expression, _)| expression))
            .chain(survey.injections.iter().flat_map(|injection| &injection.expression))
            .for_each(|expression| keys.read(expression));
        for entry in languages.bundles.entries() {
            entry.expressions().for_each(|expression| keys.read(expression));
            let unknown = entry.references().filter(|key| !languages.bundles.has(key, true));
            unknown.for_each(|key| keys.add(None, key, Some(entry.place.seek(key))));
        }
        for (path, knowledge) in &self.modules {
            // These files are named from their own crate's folder, and another crate may have the same.
            let mut quotes = Quotes::new(self.folders.get(path).copied());
            let mut quoted = |place: &Place| quotes.of(place).unwrap_or_else(|| place.clone());
            for (key, place) in knowledge.mentions.iter().flat_map(|mentions| mentions.keys) {
                if languages.bundles.has(key, false) {
                    keys.found.push((*key).to_owned());
                } else {
                    keys.asked.push(Asked {
                        through: None,
                        key: (*key).to_owned(),
                        place: Some(quoted(place)),
                        is_in_doubt: true,
                    });
                }
            }
            keys.optional
                .extend(knowledge.mentions.iter().flat_map(|it| it.optional_keys).map(|key| (*key).to_owned()));
            let types = inventory::iter::<Registered>().map(|known| known.0).filter(|info| is_under(info.path, path));
            let constraints =
                types.flat_map(|info| info.fields().iter().flat_map(|field| field.constraints).chain(info.constraints));
            for message in constraints.filter_map(|constraint| constraint.message).filter(|text| text.contains('{')) {
                let mut written = knowledge.mentions.iter().flat_map(|mentions| mentions.messages);
                let place = written.find(|(text, _)| *text == message).map(|(_, place)| quoted(place));
                match braced_key(message) {
                    Some(key) => keys.add(None, key, place.map(|place| place.seek(key))),
                    None => keys.read(&Expression::read(message, place.as_ref())),
                }
            }
        }
        keys
    }
}
