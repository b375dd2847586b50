//! Rules as they are once read, whichever kind of file they came from.
//!
//! Nothing here changes after loading. Every name in an expression is `this`, a binding or a global.

use std::collections::HashMap;

use seam::{Expression, Name, Place};

use crate::engine::Hashed;

/// The rules of one rule base.
#[derive(Default)]
pub(crate) struct Rules {
    /// In the order in which they fire, once [`Self::link`] has run.
    pub rules: Vec<Rule>,
    pub globals: Vec<Global>,
    pub flows: Vec<Flow>,
    pub constants: Vec<Constant>,
    /// The rules that have a pattern of each kind of fact.
    pub readers: HashMap<String, Vec<usize>>,
}

pub(crate) struct Rule {
    pub name: String,
    pub place: Place,
    pub salience: i64,
    pub no_loop: bool,
    pub enabled: bool,
    pub activation_group: Option<String>,
    pub flow_group: Option<String>,
    pub conditions: Vec<Condition>,
    pub actions: Vec<Action>,
}

pub(crate) enum Condition {
    Match(Pattern),
    Not(Pattern),
    Exists(Pattern),
    Eval(Expression),
}

pub(crate) struct Pattern {
    /// As [`kind_of`](crate::facts::kind_of) gives it for a fact.
    pub kind: String,
    pub place: Place,
    pub binding: Option<Name>,
    pub steps: Vec<Step>,
    /// Equalities that the steps imply. They only narrow down which facts are tried.
    pub keys: Vec<Key>,
    /// The texts that `name` is compared with.
    pub names: Vec<(String, Place)>,
}

pub(crate) enum Step {
    Test(Expression),
    Bind(Name, Expression),
}

pub(crate) struct Key {
    pub property: Expression,
    pub probe: Probe,
}

pub(crate) enum Probe {
    Constant(Hashed),
    /// It mentions only globals and the bindings of earlier patterns.
    Computed(Expression),
}

pub(crate) enum Action {
    Call(Expression),
    Assign {
        target: Expression,
        value: Expression,
    },
    Insert(Expression),
    /// Of the fact at this position among [`Rule::matched`].
    Update(usize),
    Retract(usize),
}

pub(crate) struct Global {
    pub name: Name,
    pub type_name: String,
    pub place: Place,
}

/// The `ruleflow-group`s that one process fires in turn.
pub(crate) struct Flow {
    pub id: String,
    pub place: Place,
    pub groups: Vec<String>,
}

/// `Status.GOLD`, which an expression holds as the text `GOLD`.
pub(crate) struct Constant {
    pub type_name: String,
    pub variant: String,
    pub place: Place,
}

impl Rules {
    /// Puts the rules in firing order and files them by what they read.
    pub fn link(&mut self) {
        self.rules.sort_by_key(|rule| std::cmp::Reverse(rule.salience));
        for (index, rule) in self.rules.iter().enumerate() {
            for pattern in rule.conditions.iter().filter_map(Condition::pattern) {
                let readers = self.readers.entry(pattern.kind.clone()).or_default();
                if readers.last() != Some(&index) {
                    readers.push(index);
                }
            }
        }
    }
}

impl Rule {
    /// The patterns that each put one fact into an activation.
    pub fn matched(&self) -> impl Iterator<Item = &Pattern> {
        self.conditions.iter().filter_map(|condition| match condition {
            Condition::Match(pattern) => Some(pattern),
            _ => None,
        })
    }

    /// Whether it has a `not` pattern of this kind.
    pub fn negates(&self, kind: &str) -> bool {
        self.conditions.iter().any(|condition| matches!(condition, Condition::Not(pattern) if pattern.kind == kind))
    }

    /// Whether it has an `exists` pattern of this kind.
    pub fn requires(&self, kind: &str) -> bool {
        self.conditions.iter().any(|condition| matches!(condition, Condition::Exists(pattern) if pattern.kind == kind))
    }

    /// What an error says of where it happened.
    pub fn label(&self) -> String {
        format!("the rule `{}` ({}:{})", self.name, self.place.file(), self.place.line())
    }
}

impl Condition {
    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Match(pattern) | Self::Not(pattern) | Self::Exists(pattern) => Some(pattern),
            Self::Eval(_) => None,
        }
    }
}
