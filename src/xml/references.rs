//! Replaces `&amp;`, `&#233;` and their like. Entities that a DOCTYPE declares are refused.

use super::{is_allowed, mistake};
use crate::diagnostic::{Place, Problem};

/// `written`, which starts at `place`, with each reference replaced by its character.
pub(super) fn resolve(written: &str, place: &Place) -> Result<String, Problem> {
    let mut resolved = String::with_capacity(written.len());
    let mut rest = written;
    while let Some((before, after)) = rest.split_once('&') {
        let place = place.after(written.len() - after.len() - 1);
        let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "#_-.:".contains(c));
        let Some((name, after)) = after.split_once(';').filter(|(name, _)| !name.is_empty() && is_name(name)) else {
            return Err(bare_ampersand(&place));
        };
        resolved.push_str(before);
        resolved.push(character(name, &place)?);
        rest = after;
    }
    resolved.push_str(rest);
    Ok(resolved)
}

pub(super) fn bare_ampersand(place: &Place) -> Problem {
    mistake(place, "`&` must start a reference", "write `&amp;`, or `and` in an expression")
}

fn character(name: &str, place: &Place) -> Result<char, Problem> {
    let Some(number) = name.strip_prefix('#') else {
        return match name {
            "amp" => Ok('&'),
            "lt" => Ok('<'),
            "gt" => Ok('>'),
            "quot" => Ok('"'),
            "apos" => Ok('\''),
            _ => {
                let hint = "entities are never expanded; write the text itself, or a number such as `&#160;`";
                Err(mistake(place, format!("the entity `&{name};` cannot be used"), hint))
            }
        };
    };
    let code = number.strip_prefix('x').map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
    code.ok().and_then(char::from_u32).filter(|c| is_allowed(*c)).ok_or_else(|| {
        let hint = "write a character's number as in `&#233;` or `&#xE9;`";
        mistake(place, format!("`&{name};` is not a character that XML allows"), hint)
    })
}
