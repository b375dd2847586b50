//! From a user's or role's name to its distinguished name, and back.

use ldap3::dn_escape;

/// Stands for the name while a prefix and a suffix are read.
const NAME: char = '\u{e000}';

/// An attribute in lower case, and its value without escapes.
type Part = (String, String);

/// Where the entries of one kind are: at a prefix, the name and a suffix.
pub(super) struct Naming {
    prefix: String,
    suffix: String,
    attribute: String,
    /// What the entry's own value has around the name.
    around: (String, String),
    parent: Vec<Part>,
}

impl Naming {
    /// `None` unless they make a distinguished name that has the name in its first part.
    pub fn new(prefix: &str, suffix: &str) -> Option<Self> {
        let mut parent = parts(&format!("{prefix}{NAME}{suffix}"))?;
        let (attribute, value) = parent.remove(0);
        let around = value.split_once(NAME).map(|(before, after)| (before.to_owned(), after.to_owned()))?;
        Some(Self { prefix: prefix.to_owned(), suffix: suffix.to_owned(), attribute, around, parent })
    }

    pub fn dn(&self, name: &str) -> String {
        format!("{}{}{}", self.prefix, dn_escape(name), self.suffix)
    }

    /// The attribute and value that an entry of this name must have.
    pub fn own_part(&self, name: &str) -> (&str, String) {
        (&self.attribute, format!("{}{name}{}", self.around.0, self.around.1))
    }

    /// `None` for an entry elsewhere, so that `cn=admin` in another branch is no role.
    pub fn name_in(&self, dn: &str) -> Option<String> {
        let parts = parts(dn)?;
        let (((attribute, value), parent), (before, after)) = (parts.split_first()?, &self.around);
        let (head, rest) = value.split_at_checked(before.len())?;
        let (name, tail) = rest.split_at_checked(rest.len().checked_sub(after.len())?)?;
        let fits = *attribute == self.attribute && is_same(head, before) && is_same(tail, after);
        (fits && are_same(parent, &self.parent) && !name.is_empty()).then(|| name.to_owned())
    }

    /// Whether a search from there can find the entries. `None` if it is no distinguished name.
    pub fn is_under(&self, context: &str) -> Option<bool> {
        let context = parts(context)?;
        Some(self.parent.len().checked_sub(context.len()).is_some_and(|own| are_same(&self.parent[own..], &context)))
    }
}

/// A directory also ignores extra spaces and more. Here only the letters' case may differ.
pub(super) fn is_same(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
}

fn are_same(one: &[Part], other: &[Part]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.0 == b.0 && is_same(&a.1, &b.1))
}

/// Whether it can stand in a filter as it is, as the name or number of an attribute or a class.
pub(super) fn is_identifier(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.".contains(&byte))
}

/// At least one. `None` if it is malformed, or a part has several values.
fn parts(dn: &str) -> Option<Vec<Part>> {
    let (mut parts, mut rest) = (Vec::new(), Some(dn));
    while let Some(text) = rest {
        let (attribute, text) = text.split_once('=').filter(|(attribute, _)| is_identifier(attribute.trim()))?;
        let value;
        (value, rest) = read_value(text.trim_start_matches(' '))?;
        parts.push((attribute.trim().to_ascii_lowercase(), value));
    }
    Some(parts)
}

/// The value that `text` starts with, and what follows its comma.
fn read_value(text: &str) -> Option<(String, Option<&str>)> {
    let (mut value, mut length, mut rest) = (Vec::new(), 0, None);
    let digit = |byte: u8| char::from(byte).to_digit(16).and_then(|digit| u8::try_from(digit).ok());
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b',' => {
                rest = Some(&text[at + 1..]);
                break;
            }
            b'+' => return None,
            b'\\' => {
                let escaped = bytes.next()?.1;
                value.push(match digit(escaped) {
                    Some(high) => high * 16 + digit(bytes.next()?.1)?,
                    None => escaped,
                });
            }
            byte => value.push(byte),
        }
        length = if byte == b' ' { length } else { value.len() };
    }
    value.truncate(length);
    Some((String::from_utf8(value).ok()?, rest))
}

#[cfg(test)]
mod tests {
    use super::Naming;

    #[test]
    fn any_name_is_read_back_from_its_dn_and_from_no_other_branch() {
        let letters: Vec<char> = "ab2C é,=+\\\"<>;#*()\0".chars().collect();
        let mut random = fastrand::Rng::with_seed(7);
        let own = Naming::new("uid=x-", ", OU=People,dc=example").unwrap();
        let other = Naming::new("uid=x-", ",ou=Former,ou=People,dc=example").unwrap();
        for _ in 0..2000 {
            let name: String = (0..random.usize(1..10)).map(|_| letters[random.usize(..letters.len())]).collect();
            assert_eq!(own.name_in(&own.dn(&name)).as_ref(), Some(&name));
            assert_eq!(own.name_in(&other.dn(&name)), None);
            assert_eq!(own.name_in(&name), None);
        }
    }
}
