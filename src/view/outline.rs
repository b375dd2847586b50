//! What each template says of variables, views and other templates, in every branch.
//!
//! Tera's syntax tree is private, so the compiler takes these notes as it scans. Whether the names
//! in them exist is for the check to say.

use std::collections::{BTreeMap, HashSet};

use super::Views;
use super::ahead::Certain;
use crate::diagnostic::Place;
use crate::el::{Expression, Role};
use crate::i18n::Shelf;

/// The innermost of the [`Outline::bindings`] that hold at some place.
pub(crate) type Within = Option<usize>;

#[derive(Default)]
pub(crate) struct Outline {
    pub extends: Option<String>,
    pub includes: Vec<(String, Within)>,
    pub blocks: Vec<Within>,
    pub block_names: Vec<String>,
    pub bindings: Vec<Binding>,
    /// Each `{% set %}`, with the path that it copies.
    pub sets: Vec<(String, Option<usize>)>,
    pub paths: Vec<Path>,
    pub expressions: Vec<(Expression, Role, Within)>,
    pub commands: Vec<Command>,
    /// The fixed value of each option, with what its input binds.
    pub choices: Vec<(Expression, Within, Word)>,
    /// The Tera components that it defines.
    pub components: Vec<String>,
    /// Those of them that take any argument.
    pub open_components: Vec<String>,
    pub calls: Vec<Call>,
    /// The files in `_tags/` that it uses.
    pub tags: Vec<String>,
    /// The views that `url(…)` and links name.
    pub views: Vec<(String, Place)>,
    /// The keys that it asks for, each with the variable that it is read through, if any.
    pub keys: Vec<(Option<Shelf>, String, Place)>,
    /// Those that it has a fallback for.
    pub optional_keys: Vec<String>,
    /// The `a.b` of each `messages.a.b`, with the place of `a`.
    pub dotted_keys: Vec<(String, Place)>,
    /// The files that `asset(…)` names.
    pub assets: Vec<(String, Place)>,
    /// The roles that `has_role(…)` names.
    pub roles: Vec<(String, Place)>,
    pub demands: Vec<Demand>,
    /// Each fixed `maxSize`.
    pub upload_sizes: Vec<(usize, Place)>,
    /// The transforms that only a template around this one could put inside an image.
    pub loose_transforms: Vec<Place>,
    pub certain: Certain,
}

/// What a tag needs of an expression's type, as far as files go.
pub(crate) struct Demand {
    pub expression: Expression,
    pub need: Need,
    pub within: Within,
    pub place: Place,
}

#[derive(Clone, Copy)]
pub(crate) enum Need {
    /// What a file input binds.
    Files,
    /// What an input for text binds.
    Typed,
    /// The attribute of this name, which binds a file's name, type or size.
    Detail(&'static str),
    /// What a download or an image is made of.
    Content,
    /// The action of a partial update.
    Update,
}

/// A variable of the template's own.
pub(crate) struct Binding {
    pub name: String,
    pub outer: Within,
    pub value: Bound,
}

pub(crate) enum Bound {
    /// A row of one of the [`Outline::paths`].
    Row(usize),
    /// An item or entry of one of the [`Outline::expressions`].
    Item(usize),
    /// A parameter of this Tera component.
    Parameter(String),
    /// Whatever it is outside, which may be nothing: an `if` asks whether it is defined.
    Tested,
    Unknown,
}

/// A variable with its members: `hotel.rooms[0].name`.
pub(crate) struct Path {
    pub root: Word,
    /// `None` for a subscript.
    pub members: Vec<Option<Word>>,
    /// Whether it is tested with `default` or `is defined`.
    pub is_optional: bool,
    /// The string that `==` or `!=` compares it with.
    pub compared: Option<Word>,
    /// The members of its rows that a filter's `attribute` names.
    pub attribute: Vec<Word>,
    pub within: Within,
}

pub(crate) struct Word {
    pub text: String,
    pub place: Place,
}

/// A button or link with an action.
pub(crate) struct Command {
    pub action: Expression,
    pub on: Landing,
    pub within: Within,
}

/// The view whose rules take an action's outcome.
pub(crate) enum Landing {
    Current,
    View(String),
    Computed,
}

/// A use of a Tera component.
pub(crate) struct Call {
    pub component: String,
    /// Each with the path that it is given. `None` if some are spread from a map.
    pub arguments: Option<Vec<(Word, Option<usize>)>>,
}

impl Views {
    pub fn outlines(&self) -> &BTreeMap<String, Outline> {
        &self.outlines
    }

    pub fn source(&self, template: &str) -> Option<&crate::diagnostic::Source> {
        self.sources.get(template)
    }

    /// Whether a template is one of the framework's own.
    pub fn is_built_in(&self, template: &str) -> bool {
        self.sources.get(template).is_some_and(|source| source.name().starts_with("<seam>/"))
    }

    /// The template itself, then all that it extends or includes or whose tags and components it uses.
    pub fn reach<'a>(&'a self, template: &str) -> Vec<&'a str> {
        let mut found: Vec<&str> = self.outlines.get_key_value(template).map(|(name, _)| &**name).into_iter().collect();
        let (mut seen, mut at): (HashSet<&str>, _) = (found.iter().copied().collect(), 0);
        while let Some(outline) = found.get(at).map(|name| &self.outlines[*name]) {
            let included = outline.includes.iter().map(|(name, _)| name);
            let called = outline.calls.iter().filter_map(|call| self.definitions.get(&call.component));
            let used = outline.tags.iter().filter_map(|tag| self.definitions.get(&format!("s.{tag}")));
            let next = outline.extends.iter().chain(included).chain(called).chain(used).map(String::as_str);
            found.extend(next.filter(|name| self.outlines.contains_key(*name) && seen.insert(name)));
            at += 1;
        }
        found
    }
}
