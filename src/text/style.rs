//! The `style` attribute: a few properties, each with one plain value.
//!
//! Only whole values of known shapes pass, so escapes, comments and functions need no rules of their own.

const PROPERTIES: &str = "color background background-color border-collapse border-radius border-spacing font \
    font-family font-size font-style font-variant font-weight text-align text-decoration text-indent text-transform \
    vertical-align white-space letter-spacing word-spacing line-height width height min-width min-height max-width \
    max-height float clear display";
const SIDES: [&str; 4] = ["-top", "-right", "-bottom", "-left"];
const UNITS: [&str; 13] = ["", "%", "ch", "cm", "em", "ex", "in", "mm", "pc", "pt", "px", "rem", "deg"];

pub(super) fn is_plain(style: &str, added: &[String]) -> bool {
    let style = style.to_ascii_lowercase();
    style.split(';').filter(|declaration| !declaration.trim_ascii().is_empty()).all(|declaration| {
        declaration.split_once(':').is_some_and(|(property, value)| {
            let (property, value) = (property.trim_ascii(), value.trim_ascii());
            (is_standard(property) || added.iter().any(|known| known == property))
                && (is_keyword(value) || is_colour(value) || is_length(value))
        })
    })
}

fn is_standard(property: &str) -> bool {
    let any_side = |name: &str| {
        let rest = property.strip_prefix(name)?;
        Some(SIDES.iter().find_map(|side| rest.strip_prefix(side)).unwrap_or(rest))
    };
    PROPERTIES.split_ascii_whitespace().any(|known| known == property)
        || matches!(any_side("margin").or_else(|| any_side("padding")), Some(""))
        || matches!(any_side("border"), Some("" | "-color" | "-style" | "-width"))
}

fn is_keyword(value: &str) -> bool {
    value.starts_with(|c: char| c.is_ascii_lowercase()) && value.chars().all(|c| c.is_ascii_lowercase() || c == '-')
}

fn is_colour(value: &str) -> bool {
    if let Some(digits) = value.strip_prefix('#') {
        return matches!(digits.len(), 3 | 4 | 6 | 8) && digits.chars().all(|c| c.is_ascii_hexdigit());
    }
    value.strip_suffix(')').and_then(|call| call.split_once('(')).is_some_and(|(function, arguments)| {
        let numbers: Vec<_> = arguments.split([',', ' ', '/']).filter(|number| !number.is_empty()).collect();
        matches!(function, "rgb" | "rgba" | "hsl" | "hsla")
            && matches!(numbers.len(), 3 | 4)
            && numbers.into_iter().all(is_length)
    })
}

/// It has no sign, because a negative margin would lay the text over the page around it.
fn is_length(value: &str) -> bool {
    let (number, unit) = value.split_at(value.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(value.len()));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    number.ends_with(|c: char| c.is_ascii_digit())
        && whole.len() <= 3
        && fraction.len() <= 3
        && !fraction.contains('.')
        && UNITS.contains(&unit)
}
