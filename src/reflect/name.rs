//! Names of variables, members and events, equal however they are spelt.

use std::fmt;
use std::sync::Arc;

/// A name in its one canonical spelling: `first_name`, `first-name` and `firstName` are all
/// `firstName`, and the prefix `org.jboss.seam.` is `seam.`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(Arc<str>);

/// A map in the order of insertion, with a quick hash. Its seed is random, so keys cannot be chosen beforehand to
/// collide. A map that outlasts a request and has users' keys needs the standard hash.
pub(crate) type Ordered<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;

impl Name {
    /// The canonical form of `written`.
    pub fn new(written: &str) -> Self {
        let rest = written.strip_prefix("org.jboss.").filter(|rest| rest.starts_with("seam.")).unwrap_or(written);
        // Up to the first `_`, `-`, pair of capitals or other letter, nothing changes.
        let (bytes, mut plain) = (rest.as_bytes(), 0);
        while let [first, ..] = bytes[plain..] {
            if matches!(bytes[plain..], [b'_' | b'-', ..] | [b'A'..=b'Z', b'A'..=b'Z', ..]) || first > 127 {
                break;
            }
            plain += 1;
        }
        if plain == rest.len() {
            return Self(rest.into());
        }
        let mut name = String::with_capacity(rest.len());
        name.push_str(&rest[..plain]);
        let mut previous = name.chars().next_back().unwrap_or('.');
        let mut chars = rest[plain..].chars().peekable();
        while let Some(c) = chars.next() {
            let next = chars.peek().copied().unwrap_or('.');
            if matches!(c, '_' | '-') && previous.is_alphanumeric() && next.is_alphanumeric() {
                name.extend(next.to_uppercase());
                previous = next;
                chars.next();
                continue;
            }
            // Inside an acronym: `homeURL` is `homeUrl`, as `home_url` is.
            if c.is_uppercase() && previous.is_uppercase() && !next.is_lowercase() {
                name.extend(c.to_lowercase());
            } else {
                name.push(c);
            }
            previous = c;
        }
        Self(name.into())
    }

    /// The canonical spelling.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// A name that was canonical when it was stored.
    pub(crate) fn stored(canonical: &str) -> Self {
        Self(canonical.into())
    }

    /// The canonical spelling, without a copy.
    pub(crate) fn shared(&self) -> Arc<str> {
        self.0.clone()
    }

    /// `prefix.self`.
    pub(crate) fn under(&self, prefix: &str) -> Self {
        Self([prefix, ".", &self.0].concat().into())
    }

    /// The name with a verb in front: `loggedIn` with `is` gives `isLoggedIn`.
    pub(crate) fn with_verb(&self, verb: &str) -> Self {
        let mut joined = [verb, &self.0].concat();
        match self.0.as_bytes() {
            [b'a'..=b'z', second, ..] if second.is_ascii_lowercase() => {
                joined[verb.len()..=verb.len()].make_ascii_uppercase()
            }
            _ => joined.insert(verb.len(), '_'),
        }
        Self::new(&joined)
    }

    /// The property that an accessor names: `getName` and `isName` give `name`.
    pub(crate) fn property(&self) -> Option<Self> {
        let rest = self.0.strip_prefix("get").or_else(|| self.0.strip_prefix("is"))?;
        let first = rest.chars().next().filter(|first| first.is_uppercase())?;
        Some(Self(first.to_lowercase().chain(rest.chars().skip(1)).collect::<String>().into()))
    }

    /// The name as Rust spells it.
    pub(crate) fn snake(&self) -> String {
        let mut snake = String::with_capacity(self.0.len() + 2);
        for c in self.0.chars() {
            if c.is_uppercase() && !snake.is_empty() {
                snake.push('_');
            }
            snake.extend(c.to_lowercase());
        }
        snake
    }
}

/// Whether two words differ only in letter case, `_` and `-`, as `SoldOut` and `sold_out` do.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = char> {
        word.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn java_rust_and_xml_spellings_are_one_name() {
        for (a, b) in [
            ("first_name", "firstName"),
            ("first-name", "firstName"),
            ("home_url", "homeURL"),
            ("parse_xml_file", "parseXMLFile"),
            ("line_1", "line1"),
            ("org.jboss.seam.security.identity", "seam.security.identity"),
        ] {
            assert_eq!(Name::new(a), Name::new(b));
        }
        for (name, setter) in [("name", "setName"), ("xAxis", "setXAxis"), ("a", "setA"), ("été", "setÉté")] {
            assert_eq!(Name::new(name).with_verb("set").as_str(), setter);
        }
        assert_eq!(Name::new("xAÉ_b").as_str(), "xAéB");
        assert_ne!(Name::new("user"), Name::new("User"));
        assert_ne!(Name::new("_user"), Name::new("user"));
    }
}
