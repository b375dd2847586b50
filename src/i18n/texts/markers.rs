//! Finds the markers and expressions in a text of the `.properties` kind.
//!
//! Whatever only looks like a marker stays text, and apostrophes mean nothing.

use std::collections::HashMap;

use super::{Limit, Operand, Piece, Style};
use crate::diagnostic::{Place, Problem, misspelling_of};
use crate::el::{Expression, expression_end};

/// How deep choices may lie inside each other. A deeper one stays text.
const DEEPEST: usize = 8;

/// A bundle's text, which starts at `place`.
pub(super) fn read(text: &str, place: &Place) -> Result<Vec<Piece>, Problem> {
    scan(text, Some(place), 0)
}

/// Text whose expressions have been taken out already, so that `#{` in it means nothing.
pub(super) fn read_literal(text: &str) -> Vec<Piece> {
    scan(text, None, 0).unwrap_or_default()
}

fn scan(text: &str, place: Option<&Place>, depth: usize) -> Result<Vec<Piece>, Problem> {
    if !(text.is_empty() || text.contains('#') || text.contains('{')) {
        return Ok(vec![Piece::Text(text.to_owned())]);
    }
    let (mut pieces, mut literal, mut at, ends) = (Vec::new(), String::new(), 0, closing_braces(text));
    while let Some(start) = text[at..].find(['#', '{']).map(|skipped| at + skipped) {
        literal.push_str(&text[at..start]);
        let (rest, here) = (&text[start..], place.map(|place| place.after(start)));
        let found = match (rest.as_bytes(), &here) {
            ([b'#', b'{', ..], Some(_)) if literal.ends_with('\\') => {
                literal.pop();
                literal.push_str("#{");
                at = start + 2;
                continue;
            }
            ([b'#', b'{', ..], Some(here)) => {
                let length = expression_end(rest).unwrap_or(rest.len());
                let expression = Expression::parse(&rest[..length], here)?;
                Some((Piece::Insert(Operand::Expression(expression), Style::Exact), length))
            }
            ([b'#', b'0'..=b'9', ..], _) => Some((Piece::Insert(marker(&rest[1..2], &rest[..2]), Style::Exact), 2)),
            _ => match ends.get(&start).map(|end| &text[start..=*end]) {
                Some(written) => braced(written, here.as_ref(), depth)?.map(|piece| (piece, written.len())),
                None => None,
            },
        };
        at = start + found.as_ref().map_or(1, |(_, length)| *length);
        match found {
            Some((piece, _)) => {
                pieces.extend((!literal.is_empty()).then(|| Piece::Text(std::mem::take(&mut literal))));
                pieces.push(piece);
            }
            None => literal.push_str(&rest[..1]),
        }
    }
    literal.push_str(&text[at..]);
    pieces.extend((!literal.is_empty()).then_some(Piece::Text(literal)));
    Ok(pieces)
}

/// Where each `{` that is closed is closed.
fn closing_braces(text: &str) -> HashMap<usize, usize> {
    let (mut open, mut ends) = (Vec::new(), HashMap::new());
    for (at, brace) in text.match_indices(['{', '}']) {
        match brace {
            "{" => open.push(at),
            _ => ends.extend(open.pop().map(|start| (start, at))),
        }
    }
    ends
}

fn marker(name: &str, written: &str) -> Operand {
    Operand::Marker { name: name.to_owned(), written: written.to_owned() }
}

/// A word and what follows the comma after it. `None` if anything else follows it.
fn word(text: &str) -> Option<(&str, &str)> {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    Some((word, if rest.is_empty() { rest } else { rest.trim_start().strip_prefix(',')? }))
}

/// `{name}`, `{name,type}` or `{name,type,style}`.
fn braced(written: &str, place: Option<&Place>, depth: usize) -> Result<Option<Piece>, Problem> {
    let head = word(&written[1..written.len() - 1]).filter(|(name, _)| !name.is_empty());
    let Some((name, (kind, rest))) = head.and_then(|(name, rest)| Some((name, word(rest.trim_start())?))) else {
        return Ok(None);
    };
    let style = match kind.to_ascii_lowercase().as_str() {
        "" if rest.is_empty() => Ok(Style::Plain),
        "number" => Style::java_number(rest.trim()),
        kind @ ("date" | "time") => Style::java_date(kind, rest.trim()),
        "choice" if depth < DEEPEST => {
            let inside = place.map(|place| place.after(written.len() - 1 - rest.len()));
            return match (branches(rest, inside.as_ref(), depth)?, place) {
                (Some(branches), _) => Ok(Some(Piece::Choice(marker(name, written), branches))),
                (None, Some(place)) => {
                    Err(Problem::error("each branch of a choice starts with a number and `#` or `<`")
                        .at(place)
                        .with_hint("write it as in `{0,choice,0#no rooms|1#one room|1<{0} rooms}`"))
                }
                (None, None) => Ok(None),
            };
        }
        "choice" => return Ok(None),
        kind => match misspelling_of(kind, ["number", "date", "time", "choice"]) {
            Some(near) if name.bytes().all(|digit| digit.is_ascii_digit()) => Err(format!("did you mean `{near}`?")),
            _ => return Ok(None),
        },
    };
    match (style, place) {
        (Ok(style), _) => Ok(Some(Piece::Insert(marker(name, written), style))),
        (Err(why), Some(place)) => Err(Problem::error(format!("bad format in `{written}`: {why}")).at(place)),
        (Err(_), None) => Ok(None),
    }
}

type Branches = Vec<(Limit, Vec<Piece>)>;

/// `0#none|1#one|1<many`.
fn branches(text: &str, place: Option<&Place>, depth: usize) -> Result<Option<Branches>, Problem> {
    let mut open = 0_usize;
    let is_divider = |c: char| {
        open = match c {
            '{' => open + 1,
            '}' => open.saturating_sub(1),
            _ => open,
        };
        c == '|' && open == 0
    };
    let (mut branches, mut at) = (Vec::new(), 0);
    for branch in text.split(is_divider) {
        at += branch.len() + 1;
        if branch.trim().is_empty() && !branches.is_empty() {
            continue;
        }
        let Some((limit, rest)) = branch.split_once(['#', '<', '≤']) else { return Ok(None) };
        let Ok(number) = limit.trim().replace('∞', "inf").parse() else { return Ok(None) };
        let pieces = scan(rest, place.map(|place| place.after(at - 1 - rest.len())).as_ref(), depth + 1)?;
        branches.push((Limit { number, is_inclusive: !branch[limit.len()..].starts_with('<') }, pieces));
    }
    Ok(Some(branches))
}
