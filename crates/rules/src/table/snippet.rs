//! A column's snippet of rule text, and how a cell fills its placeholders.

use super::grid::Cell;
use crate::syntax::Mistake;
use crate::syntax::lex::{Kind, Token, lex};

const PARAM: &str = "$param";
const CODE: &str = "$code";
/// What a bare property is compared with. No snippet can spell it.
const EXACT: &str = "$ exact";
const OPERATORS: [&str; 9] = ["==", "!=", "<", ">", "<=", ">=", "contains", "excludes", "memberOf"];

pub(super) struct Snippet {
    tokens: Vec<Token>,
    /// The highest of `$1` to `$9` in it.
    parts: usize,
    /// Whether it has no placeholder, so that a cell only switches it on.
    is_switch: bool,
}

impl Snippet {
    /// `age` alone means `age == "$param"`, and `age <` means `age < $param`.
    pub fn condition(cell: &Cell) -> Result<Self, Mistake> {
        let mut snippet = Self::read(cell, code(cell)?)?;
        let (token, tokens) = (|kind, text| Token::new(kind, text, cell.at), &mut snippet.tokens);
        let is_path = tokens.iter().all(|token| token.kind == Kind::Word || token.is_among(&[".", ":"]));
        match tokens.last() {
            _ if !snippet.is_switch => return Ok(snippet),
            Some(last) if last.is_among(&OPERATORS) => tokens.push(token(Kind::Word, PARAM)),
            Some(last) if last.is("in") => {
                tokens.extend([token(Kind::Symbol, "("), token(Kind::Word, PARAM), token(Kind::Symbol, ")")]);
            }
            _ if is_path => tokens.extend([token(Kind::Symbol, "=="), token(Kind::Word, EXACT)]),
            _ => return Ok(snippet),
        }
        Ok(Self { is_switch: false, ..snippet })
    }

    /// `owner` is the binding whose method the snippet calls.
    pub fn action(cell: &Cell, owner: Option<&Cell>) -> Result<Self, Mistake> {
        let mut tokens = owner.map(code).transpose()?.unwrap_or_default();
        tokens.extend(owner.map(|owner| Token::new(Kind::Symbol, ".", owner.at)));
        tokens.extend(code(cell)?);
        Self::read(cell, tokens)
    }

    fn read(cell: &Cell, tokens: Vec<Token>) -> Result<Self, Mistake> {
        if matches!(&tokens[..], [only] | [only, Token { kind: Kind::Symbol, .. }] if only.is(PARAM)) {
            let what = format!("`{PARAM}` alone would be a value, which tests and does nothing");
            return Err(Mistake::new(cell.at, what, format!("write `{CODE}` if this column's cells are code")));
        }
        let has = |hole: &str| tokens.iter().any(|it| it.is(hole) || (it.kind == Kind::Text && it.text.contains(hole)));
        let parts = (1..=9).rfind(|part| has(&format!("${part}"))).unwrap_or(0);
        Ok(Self { is_switch: parts == 0 && !has(PARAM) && !has(CODE), parts, tokens })
    }

    /// Whether it is an `eval` or has a pattern of its own.
    pub fn is_whole_condition(&self) -> bool {
        let start = if self.tokens.get(1).is_some_and(|colon| colon.is(":")) { 2 } else { 0 };
        match self.tokens.get(start..).unwrap_or_default() {
            [first, ..] if first.is_among(&["eval", "exists"]) => true,
            [name, open, ..] | [_, name, open, ..] if open.is("(") => name.text.starts_with(char::is_uppercase),
            _ => false,
        }
    }

    pub fn filled(&self, cell: &Cell, has_decimal_comma: bool) -> Result<Vec<Token>, Mistake> {
        if self.is_switch && flag(cell).is_ok_and(|flag| !flag) {
            let what = format!("`{}` would switch this column on, as any text does", cell.text);
            return Err(Mistake::new(cell.at, what, format!("leave the cell blank, or put `{PARAM}` in the snippet")));
        }
        let parts = items(&cell.text);
        if self.parts > 0 && parts.len() != self.parts {
            let what = format!("this column takes {} values with commas between them", self.parts);
            return Err(Mistake::new(cell.at, what, ""));
        }
        let given = |hole: &str| match hole.strip_prefix('$').and_then(|digit| digit.parse::<usize>().ok()) {
            Some(part) => parts.get(part.wrapping_sub(1)).copied().filter(|_| part <= self.parts),
            None => (hole == PARAM).then_some(cell.text.as_str()),
        };
        let mut filled = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let value = |text: &str| value(text, cell.at, has_decimal_comma);
            let is_list = matches!(&self.tokens[..index], [.., word, open] if word.is("in") && open.is("("));
            match token.kind {
                // As text it equals a number or a boolean too, and `1.10` is not taken for `1.1`.
                _ if token.is(EXACT) => {
                    value(&cell.text)?;
                    filled.push(Token::new(Kind::Text, unquoted(&cell.text).unwrap_or(&cell.text), cell.at));
                }
                Kind::Text => filled.push(Token { text: interpolated(&token.text, given), ..token.clone() }),
                _ if token.is(CODE) => filled.extend(code(cell)?),
                _ if token.is(PARAM) && is_list => {
                    let values: Vec<_> = parts.iter().map(|part| value(part)).collect::<Result<_, _>>()?;
                    filled.extend(values.join(&Token::new(Kind::Symbol, ",", cell.at)));
                }
                _ if let Some(text) = given(&token.text) => filled.extend(value(text)?),
                _ => filled.push(token.clone()),
            }
        }
        Ok(filled)
    }
}

/// The tokens of a cell that is code.
pub(super) fn code(cell: &Cell) -> Result<Vec<Token>, Mistake> {
    let tokens = lex(&cell.text).map_err(|mut mistake| {
        mistake.at = cell.at;
        mistake
    })?;
    let placed =
        |(index, token): (usize, Token)| Token { at: cell.at, starts_line: token.starts_line && index > 0, ..token };
    Ok(tokens.into_iter().enumerate().map(placed).collect())
}

pub(super) fn flag(cell: &Cell) -> Result<bool, Mistake> {
    match cell.text.to_lowercase().as_str() {
        "true" | "yes" | "y" | "x" | "1" => Ok(true),
        "false" | "no" | "n" | "0" => Ok(false),
        _ => Err(Mistake::new(cell.at, "this must be `true` or `false`", "")),
    }
}

/// `text` is digits, perhaps with a sign and a point.
pub(super) fn number(text: &str, at: usize) -> Vec<Token> {
    let sign = text.starts_with('-').then(|| Token::new(Kind::Symbol, "-", at));
    sign.into_iter().chain([Token::new(Kind::Number, text.trim_start_matches('-'), at)]).collect()
}

/// A number, a boolean or a text. A number in a form that would be misread is refused.
fn value(text: &str, at: usize, has_decimal_comma: bool) -> Result<Vec<Token>, Mistake> {
    if let Some(inside) = unquoted(text) {
        return Ok(vec![Token::new(Kind::Text, inside, at)]);
    }
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    let is_number = is_digits(whole) && is_digits(fraction);
    let may_be_grouped = has_decimal_comma && fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
    let bare = text.trim_matches(|c: char| "$€£¥%()−-+".contains(c) || c.is_whitespace());
    let is_formatted = bare.starts_with(|c: char| c.is_ascii_digit())
        && bare.chars().all(|c| c.is_ascii_digit() || ".,'’".contains(c) || c.is_whitespace())
        && (bare != unsigned || bare.contains(|c: char| !c.is_ascii_digit() && c != '.'));
    if (is_number && may_be_grouped) || (!is_number && is_formatted) {
        let what = format!("`{text}` is a number in a form that could be misread");
        return Err(Mistake::new(at, what, "write it plainly, as `1500` or `0.15`, or in quotes if it is text"));
    }
    // Beyond that a number would lose digits, while text converts exactly.
    let is_exact = unsigned.len() <= if unsigned.contains('.') { 16 } else { 18 };
    Ok(match text.to_lowercase().as_str() {
        _ if is_number && is_exact && (whole == "0" || !whole.starts_with('0')) && !text.starts_with('+') => {
            number(text, at)
        }
        truth @ ("true" | "false") => vec![Token::new(Kind::Word, truth, at)],
        _ => vec![Token::new(Kind::Text, text, at)],
    })
}

fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix(['"', '“'])?.strip_suffix(['"', '”']).filter(|inside| !inside.contains(['"', '“', '”']))
}

/// What the commas outside quotes separate.
fn items(text: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= matches!(c, '"' | '“' | '”');
        c == ',' && !is_quoted
    };
    text.split(separates).map(str::trim).collect()
}

/// In one pass, so that a cell which looks like a placeholder stays as it is.
fn interpolated<'c>(template: &str, given: impl Fn(&str) -> Option<&'c str>) -> String {
    let (mut text, mut rest) = (String::new(), template);
    while let Some(start) = rest.find('$') {
        let mut holes = [PARAM.len(), 2].into_iter().filter_map(|length| rest.get(start..start + length));
        let (length, value) = holes.find_map(|hole| Some((hole.len(), given(hole)?))).unwrap_or((1, "$"));
        text.extend([&rest[..start], value]);
        rest = &rest[start + length..];
    }
    text + rest
}
