//! Reads Java's `.properties` format, in which settings and message bundles are written.
//!
//! The only text that is refused is a broken `\u` escape. Decoding the file's bytes is the concern
//! of [`Source`], and `#{…}` or `{0}` in a value is left as it stands.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::secret::printable_place;
use crate::diagnostic::{Place, Problem, Source};

/// One key and its value, with escapes resolved.
#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub key: String,
    pub value: String,
    /// Where the value starts.
    pub place: Place,
}

/// The properties of a file, in the order in which their keys first appear. A key that is set
/// twice has its last value.
pub(crate) fn read_properties(source: &Source) -> Result<Vec<Property>, Problem> {
    let mut properties = Vec::new();
    let mut positions = HashMap::new();
    for property in every_property(source)? {
        match positions.entry(property.key.clone()) {
            Entry::Occupied(earlier) => properties[*earlier.get()] = property,
            Entry::Vacant(new) => {
                new.insert(properties.len());
                properties.push(property);
            }
        }
    }
    Ok(properties)
}

impl Source {
    /// Reads it as a `.properties` file: each key with its last value, and where that starts.
    pub fn properties(&self) -> Result<Vec<(String, String, Place)>, Problem> {
        Ok(read_properties(self)?.into_iter().map(|Property { key, value, place }| (key, value, place)).collect())
    }
}

/// The properties of a file as they are written, repeated keys included.
pub(crate) fn every_property(source: &Source) -> Result<Vec<Property>, Problem> {
    let mut reader = Reader { source, at: 0 };
    std::iter::from_fn(|| reader.find_key().then(|| reader.property())).collect()
}

const BLANKS: [char; 3] = [' ', '\t', '\u{c}'];

struct Reader<'a> {
    source: &'a Source,
    at: usize,
}

/// The offset of a `\u` escape that names no character.
struct BrokenEscape(usize);

impl Reader<'_> {
    /// Passes blank lines and comments, and says whether anything is left.
    fn find_key(&mut self) -> bool {
        loop {
            self.skip_blanks();
            match self.peek() {
                None => return false,
                Some('\n') => self.at += 1,
                // A backslash at the end of a comment continues nothing.
                Some('#' | '!') => self.at += self.rest().find('\n').unwrap_or(self.rest().len()),
                Some(_) => return true,
            }
        }
    }

    fn property(&mut self) -> Result<Property, Problem> {
        let key = self.text(|c| matches!(c, '=' | ':') || BLANKS.contains(&c));
        let key = key.map_err(|escape| self.problem("", escape))?;
        self.skip_blanks();
        if self.eat('=') || self.eat(':') {
            self.skip_blanks();
        }
        let place = self.source.place(self.at);
        let line = self.rest().split('\n').next().unwrap_or_default();
        let value = match Some(line).filter(|line| !line.contains('\\')).map(str::to_owned) {
            Some(plain) => {
                self.at += plain.len();
                plain
            }
            None => self.text(|_| false).map_err(|escape| self.problem(&key, escape))?,
        };
        Ok(Property { key, value, place })
    }

    fn text(&mut self, ends: impl Fn(char) -> bool) -> Result<String, BrokenEscape> {
        let mut text = String::new();
        while let Some(c) = self.peek().filter(|c| *c != '\n' && !ends(*c)) {
            let start = self.at;
            self.at += c.len_utf8();
            text.push(if c == '\\' { self.escape().ok_or(BrokenEscape(start))? } else { c });
        }
        Ok(text)
    }

    fn escape(&mut self) -> Option<char> {
        // Read without `peek`, which would take the second half of `\\` for a continuation.
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        match c {
            't' => Some('\t'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            'f' => Some('\u{c}'),
            'u' => self.unicode(),
            other => Some(other),
        }
    }

    fn unicode(&mut self) -> Option<char> {
        let first = self.code_unit()?;
        if let Some(c) = char::from_u32(first.into()) {
            return Some(c);
        }
        let second = if self.eat('\\') && self.eat('u') { self.code_unit()? } else { return None };
        char::decode_utf16([first, second]).next()?.ok()
    }

    fn code_unit(&mut self) -> Option<u16> {
        (0..4).try_fold(0, |unit: u16, _| {
            let digit = self.peek()?.to_digit(16)?;
            self.at += 1;
            Some(unit << 4 | digit as u16)
        })
    }

    fn skip_blanks(&mut self) {
        while self.peek().is_some_and(|c| BLANKS.contains(&c)) {
            self.at += 1;
        }
    }

    fn eat(&mut self, expected: char) -> bool {
        let found = self.peek() == Some(expected);
        if found {
            self.at += expected.len_utf8();
        }
        found
    }

    /// The next character, after joining any continued lines.
    fn peek(&mut self) -> Option<char> {
        while let Some(next) = self.rest().strip_prefix("\\\n").or((self.rest() == "\\").then_some("")) {
            self.at = self.source.text().len() - next.trim_start_matches(BLANKS).len();
        }
        self.rest().chars().next()
    }

    fn rest(&self) -> &str {
        &self.source.text()[self.at..]
    }

    fn problem(&self, key: &str, BrokenEscape(at): BrokenEscape) -> Problem {
        Problem::error("this `\\u` escape does not name a character")
            .at(&printable_place(key, &self.source.place(at)))
            .with_hint("write four hexadecimal digits, both halves of a surrogate pair, or `\\\\` for a backslash")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Property>, Problem> {
        read_properties(&Source::new("a.properties", text))
    }

    #[track_caller]
    fn assert_reads(text: &str, expected: &[(&str, &str)]) {
        let properties = read(text).unwrap();
        let pairs: Vec<_> = properties.iter().map(|p| (p.key.as_str(), p.value.as_str())).collect();
        assert_eq!(pairs, expected);
    }

    #[test]
    fn a_key_ends_at_an_equals_sign_a_colon_or_a_blank() {
        assert_reads(
            "a=1\r\n b : 2 \nc\t3\nd\ne = =5\nf\\ g\\:\\==\\ 6\n=7",
            &[("a", "1"), ("b", "2 "), ("c", "3"), ("d", ""), ("e", "=5"), ("f g:=", " 6"), ("", "7")],
        );
    }

    #[test]
    fn a_comment_is_one_whole_line() {
        assert_reads("# one \\\na=1 # kept\n\n  ! two\nb=\\#{x}", &[("a", "1 # kept"), ("b", "#{x}")]);
    }

    #[test]
    fn an_odd_backslash_continues_the_line() {
        assert_reads(
            "a=one, \\\n   #two\nb=c:\\\\\nlo\\\n  ng \\\n = x\\\n\nd=\\u00\\\n e9\\",
            &[("a", "one, #two"), ("b", "c:\\"), ("long", "x"), ("d", "\u{e9}")],
        );
    }

    #[test]
    fn escapes_and_raw_text_mix() {
        assert_reads("a=\u{e7}\\u00E3o\\t\\n\\q\\uD83D\\ude00", &[("a", "\u{e7}\u{e3}o\t\nq\u{1f600}")]);
    }

    #[test]
    fn the_last_duplicate_wins_with_its_own_place() {
        let text = "a=1\nb=2\na = 3";
        assert_reads(text, &[("a", "3"), ("b", "2")]);
        assert_eq!(read(text).unwrap()[0].place.to_string(), "a.properties:3:5");
    }

    #[test]
    fn a_broken_escape_is_reported_where_it_starts() {
        for broken in ["\\u12", "\\users", "\\uD83D", "\\uD83D\\u0041", "\\uDE00", "\\u+123"] {
            let problem = read(&format!("a=1\nb=x{broken}")).unwrap_err();
            assert_eq!(problem.place().unwrap().to_string(), "a.properties:2:4");
        }
    }

    #[test]
    fn a_broken_secret_is_not_quoted() {
        let problem = read("a=1\nmail.password=swordfish\\u").unwrap_err().to_string();
        assert!(problem.contains("a.properties:2:") && !problem.contains("swordfish"), "{problem}");
    }

    #[test]
    fn any_text_is_read_or_refused_and_survives_escaping() {
        let alphabet: Vec<char> = "\\\\uuD8e0an=:#! \t\n\r\u{e9}\u{1f600}".chars().collect();
        let escaped = |text: &str| text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect::<String>();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let text: String = (0..random.usize(..24)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let _ = read(&text).map_err(|problem| problem.to_string());
            assert_reads(&format!("{0}={0}", escaped(&text)), &[(&text, &text)]);
        }
    }
}
