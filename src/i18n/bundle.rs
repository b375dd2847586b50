//! The texts of the application and the framework, by key.

use std::collections::HashMap;

use crate::config::read_properties;
use crate::diagnostic::{Problems, Source};
use crate::el::Expression;
use crate::reflect::Name;

/// Each text is parsed as an expression when it is loaded.
#[derive(Default)]
pub(crate) struct Bundle {
    texts: HashMap<Name, Expression>,
}

impl Bundle {
    /// Adds a `.properties` file, whose texts replace earlier ones.
    pub fn load(&mut self, source: &Source, problems: &mut Problems) {
        for property in problems.keep(read_properties(source)).into_iter().flatten() {
            if let Some(text) = problems.keep(Expression::parse(&property.value, &property.place)) {
                self.texts.insert(Name::new(&property.key), text);
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<&Expression> {
        self.texts.get(key).or_else(|| self.texts.get(&Name::new(key)))
    }

    pub fn texts(&self) -> impl Iterator<Item = &Expression> {
        self.texts.values()
    }
}
