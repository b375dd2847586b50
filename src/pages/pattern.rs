//! A `<rewrite>` pattern: a path in which each `{name}` stands for a request parameter.
//!
//! Paths are decoded here. Which pattern a request or a link gets is decided in `rewrites`.

use super::Pairs;
use crate::diagnostic::{Place, Problem};

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub written: String,
    pub place: Place,
    /// The placeholders, from left to right. No two are the same.
    pub names: Vec<String>,
    pub(super) segments: Vec<Segment>,
}

/// The texts before, between and after the placeholders of one segment, so never none.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Segment(pub Vec<String>);

impl Pattern {
    pub(super) fn parse(written: &str, place: &Place) -> Result<Self, Problem> {
        let (mut names, mut segments) = (Vec::<String>::new(), Vec::new());
        let mut offset = usize::from(written.starts_with('/'));
        for segment in written[offset..].split('/') {
            let mut pieces = segment.split('{');
            let first = pieces.next().unwrap_or_default();
            let mut texts = vec![first.to_owned()];
            offset += first.len();
            for piece in pieces {
                let mistake = |what: String, hint| Problem::error(what).at(&place.after(offset)).with_hint(hint);
                let Some((name, text)) = piece.split_once('}').map(|(name, text)| (name.trim(), text)) else {
                    return Err(mistake("this `{` is never closed".to_owned(), "write a placeholder as `{name}`"));
                };
                if name.is_empty() {
                    return Err(mistake("this placeholder has no name".to_owned(), "name a parameter, as in `{id}`"));
                }
                if names.iter().any(|earlier| earlier == name) {
                    return Err(mistake(format!("the pattern has `{{{name}}}` twice"), "rename or remove one"));
                }
                names.push(name.to_owned());
                texts.push(text.to_owned());
                offset += piece.len() + 1;
            }
            segments.push(Segment(texts));
            offset += 1;
        }
        Ok(Self { written: written.to_owned(), place: place.clone(), names, segments })
    }

    /// The parameters that a path holds, if all of it matches.
    pub(super) fn read(&self, path: &str) -> Option<Pairs> {
        let (mut given, mut values) = (path.strip_prefix('/')?.split('/'), Vec::new());
        for segment in &self.segments {
            values.extend(segment.read(given.next()?)?.into_iter().map(str::to_owned));
        }
        given.next().is_none().then(|| self.names.iter().cloned().zip(values).collect())
    }

    /// The path with one value for each placeholder.
    pub(super) fn fill<'v>(&self, mut values: impl Iterator<Item = &'v str>) -> String {
        let mut path = String::new();
        for Segment(texts) in &self.segments {
            for (index, text) in texts.iter().enumerate() {
                path.push_str(if index == 0 { "/" } else { values.next().unwrap_or_default() });
                path.push_str(text);
            }
        }
        path
    }
}

impl Segment {
    /// Each placeholder takes as much as the later ones leave it. Reading from the right finds
    /// that in one pass, with no backtracking.
    pub fn read<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        let [first, between @ .., last] = &self.0[..] else { return (self.0 == [text]).then(Vec::new) };
        let mut rest = text.strip_prefix(first.as_str())?.strip_suffix(last.as_str())?;
        let mut values = Vec::new();
        for separator in between.iter().rev() {
            let (before, value) = rest.rsplit_once(separator.as_str())?;
            values.push(value);
            rest = before;
        }
        values.push(rest);
        values.reverse();
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(random: &mut fastrand::Rng, pieces: &[&str], most: usize) -> String {
        (0..random.usize(..=most)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    }

    #[test]
    fn a_pattern_matches_as_its_regular_expression_would() {
        let (mut random, mut matched) = (fastrand::Rng::with_seed(11), 0);
        for _ in 0..150 {
            let written = format!("/{}", words(&mut random, &["a", "-", "é", "/", "{x}", "{y}", "{z}", "{"], 5));
            let Ok(pattern) = Pattern::parse(&written, &Place::code("pages.xml", 1, 1)) else { continue };
            let expression = ["{x}", "{y}", "{z}"].iter().fold(written.clone(), |all, one| all.replace(one, "([^/]*)"));
            let expression = regex::Regex::new(&format!("^{expression}$")).unwrap();
            for _ in 0..60 {
                let path = format!("/{}", words(&mut random, &["a", "-", "é", "/"], 6));
                let groups = expression
                    .captures(&path)
                    .map(|all| all.iter().skip(1).flatten().map(|group| group.as_str().to_owned()).collect::<Vec<_>>());
                let values = pattern.read(&path).map(|pairs| pairs.into_iter().map(|(_, value)| value).collect());
                assert_eq!(values, groups, "{written} on {path}");
                if let Some(values) = values {
                    assert_eq!(pattern.fill(values.iter().map(String::as_str)), path);
                    matched += 1;
                }
            }
        }
        assert!(matched > 300, "only {matched} paths matched");
    }
}
