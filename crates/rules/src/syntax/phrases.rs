//! `.dsl` files, whose phrases stand for lines of rule text.
//!
//! A line expands to one line, so a problem in the result has the line number of the original. A
//! line that is no phrase stays as it is. Phrases are literal text with `{holes}`, never patterns.

use seam::{Problem, Source};

use super::Mistake;
use crate::files::LARGEST;

const MOST_PHRASES: usize = 2000;
const FORM: &str = "write `[when]The order is over {limit}=Order(total > {limit})`";

pub(crate) struct Phrases(Vec<Phrase>);

struct Phrase {
    /// Absent if it applies in both halves of a rule.
    half: Option<Half>,
    /// What stands before, between and after the holes.
    literals: Vec<String>,
    holes: Vec<String>,
    expansion: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Half {
    When,
    Then,
}

impl Phrases {
    pub fn read(source: &Source) -> Result<Self, Problem> {
        let (mut phrases, mut start) = (Vec::new(), 0);
        for line in source.text().split_inclusive('\n') {
            let at = start + line.len() - line.trim_start().len();
            start += line.len();
            let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}');
            if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
                continue;
            }
            if phrases.len() == MOST_PHRASES {
                return Err(Mistake::new(at, format!("a file has at most {MOST_PHRASES} phrases"), "").in_file(source));
            }
            phrases.push(Phrase::read(line, at).map_err(|mistake| mistake.in_file(source))?);
        }
        // The most specific wins, so `is over {n}` does not swallow `is over {n} and new`.
        phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.literals.iter().map(String::len).sum::<usize>()));
        Ok(Self(phrases))
    }

    pub fn expand(&self, source: &Source) -> Result<Source, Problem> {
        let (mut lines, mut half, mut size, mut start) = (Vec::<String>::new(), None, 0, 0);
        // The line of the pattern that a `-` line adds a constraint to.
        let mut pattern = None;
        for line in source.text().split('\n') {
            let refuse = |what: &str| Mistake::new(start, what, "").in_file(source);
            let words = squeezed(line);
            let is_comment = words.is_empty() || words.starts_with(['#', '/', '*']);
            let mut expanded = match (half, words.strip_prefix('>')) {
                (Some(_), Some(_)) => line.replacen('>', " ", 1),
                (Some(half), None) if !is_comment && !matches!(words.as_str(), "then" | "end" | "end;") => {
                    self.apply(&words, half).unwrap_or_else(|| line.to_owned())
                }
                _ => line.to_owned(),
            };
            size += expanded.len();
            if size > 2 * LARGEST {
                return Err(refuse("the phrases make this file too large"));
            }
            if half == Some(Half::When) && words.starts_with('-') {
                let earlier = pattern.and_then(|index: usize| lines.get_mut(index));
                let constraint = std::mem::take(&mut expanded);
                add(earlier, &constraint).ok_or_else(|| refuse("this `-` follows no pattern"))?;
            } else if !is_comment {
                pattern = Some(lines.len());
            }
            let (first, last) = (words.split(' ').next(), words.rsplit(' ').next());
            half = match (half, first.unwrap_or_default(), last.unwrap_or_default()) {
                _ if is_comment || expanded != line => half,
                (_, "end" | "end;", _) | (_, _, "end" | "end;") => None,
                (_, "then", _) | (_, _, "then") => Some(Half::Then),
                (None, "when", _) | (None, _, "when") => Some(Half::When),
                _ => half,
            };
            lines.push(expanded);
            start += line.len() + 1;
        }
        Ok(Source::new(source.name(), &lines.join("\n")))
    }

    fn apply(&self, line: &str, half: Half) -> Option<String> {
        let fitting = || self.0.iter().filter(move |phrase| phrase.half.is_none_or(|own| own == half));
        let spellings = [Some(line), line.strip_prefix('-').map(str::trim_start), line.strip_suffix(';')];
        spellings.into_iter().flatten().find_map(|line| fitting().find_map(|phrase| phrase.apply(line)))
    }
}

impl Phrase {
    fn read(line: &str, at: usize) -> Result<Self, Mistake> {
        let malformed = || Mistake::new(at, "this is not a phrase", FORM);
        let (section, rest) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')).ok_or_else(malformed)?;
        let half = match section.trim().to_lowercase().as_str() {
            "when" | "condition" => Some(Half::When),
            "then" | "consequence" => Some(Half::Then),
            "*" => None,
            "keyword" => return Err(Mistake::refused(at, "a `[keyword]` phrase", "write the keyword itself")),
            _ => return Err(malformed()),
        };
        // A second pair of brackets only files the phrase in an editor.
        let rest = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(rest, |(_, rest)| rest);
        let sign = rest.match_indices('=').map(|(at, _)| at).find(|at| !rest[..*at].ends_with('\\'));
        let (phrase, expansion) = rest.split_at(sign.ok_or_else(malformed)?);
        let phrase = squeezed(&phrase.replace("\\=", "="));
        let mut pieces = phrase.split('{');
        let (mut literals, mut holes) = (vec![pieces.next().unwrap_or_default().to_owned()], Vec::new());
        for piece in pieces {
            let (hole, literal) = piece.split_once('}').ok_or_else(malformed)?;
            if hole.contains(':') {
                return Err(Mistake::refused(at, format_args!("the regular expression in `{{{hole}}}`"), "drop it"));
            }
            holes.push(format!("{{{hole}}}"));
            literals.push(literal.to_owned());
        }
        if literals.iter().all(|literal| literal.trim().is_empty()) {
            return Err(Mistake::new(at, "this phrase has no words, so it would stand for every line", FORM));
        }
        let expansion = expansion[1..].trim().replace("\\{", "{").replace("\\}", "}").replace("\\n", " ");
        Ok(Self { half, literals, holes, expansion })
    }

    fn apply(&self, line: &str) -> Option<String> {
        let (mut rest, mut values) = (line.strip_prefix(&self.literals[0])?, Vec::new());
        for (index, literal) in self.literals.iter().enumerate().skip(1) {
            let is_last = index == self.holes.len();
            let (value, after) = if is_last { (rest.strip_suffix(literal)?, "") } else { rest.split_once(literal)? };
            values.push(Some(value.trim()).filter(|value| !value.is_empty())?);
            rest = after;
        }
        if !rest.is_empty() {
            return None;
        }
        // In one pass, so that a value which looks like a hole stays as it is.
        let (mut text, mut rest) = (String::new(), self.expansion.as_str());
        while let Some(open) = rest.find('{').filter(|_| text.len() <= 2 * LARGEST) {
            let hole = self.holes.iter().zip(&values).find(|(hole, _)| rest[open..].starts_with(*hole));
            let (length, value) = hole.map_or((1, "{"), |(hole, value)| (hole.len(), value));
            text.extend([&rest[..open], value]);
            rest = &rest[open + length..];
        }
        Some(text + rest)
    }
}

/// With one space wherever there are any, except inside quotes.
fn squeezed(line: &str) -> String {
    let (mut text, mut is_quoted) = (String::new(), false);
    for c in line.trim().chars() {
        is_quoted ^= c == '"';
        match c.is_whitespace() && !is_quoted {
            true if text.ends_with(' ') => {}
            true => text.push(' '),
            false => text.push(c),
        }
    }
    text
}

fn add(pattern: Option<&mut String>, constraint: &str) -> Option<()> {
    let pattern = pattern?;
    let close = pattern.rfind(')')?;
    let comma = if pattern[..close].trim_end().ends_with('(') { "" } else { ", " };
    pattern.insert_str(close, &format!("{comma}{}", constraint.trim().trim_start_matches('-')));
    Some(())
}
