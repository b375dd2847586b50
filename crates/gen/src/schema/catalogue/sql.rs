//! Reads the bits of SQL that catalogues hold as text: defaults, and checks that list a column's values.

use super::{Backend, Initial};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A keyword, a number, or a name without its quotes.
    Word(String),
    Text(String),
    Sign(char),
}

impl Token {
    pub fn is(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }
}

/// The tokens, without comments and PostgreSQL's casts.
pub fn tokens(sql: &str, backend: Backend) -> Vec<Token> {
    let (mut tokens, mut chars) = (Vec::new(), sql.chars().peekable());
    let is_word = |c: &char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$');
    while let Some(c) = chars.next() {
        match c {
            '-' if chars.next_if_eq(&'-').is_some() => while chars.next_if(|c| *c != '\n').is_some() {},
            '/' if chars.next_if_eq(&'*').is_some() => {
                while chars.next().is_some_and(|c| c != '*' || chars.next_if_eq(&'/').is_none()) {}
            }
            '\'' | '"' | '`' | '[' if c != '[' || backend == Backend::Sqlite => {
                let (end, mut text) = (if c == '[' { ']' } else { c }, String::new());
                while let Some(inner) = chars.next().filter(|inner| *inner != end || chars.next_if_eq(&end).is_some()) {
                    let is_escape = inner == '\\' && c == '\'' && backend == Backend::MySql;
                    text.push(if is_escape { unescaped(chars.next().unwrap_or(inner)) } else { inner });
                }
                // MySQL writes the character set before each text.
                tokens.pop_if(|last| c == '\'' && matches!(last, Token::Word(word) if word.starts_with('_')));
                tokens.push(if c == '\'' { Token::Text(text) } else { Token::Word(text) });
            }
            _ if is_word(&c) => {
                tokens
                    .push(Token::Word([c].into_iter().chain(std::iter::from_fn(|| chars.next_if(is_word))).collect()));
            }
            _ if c.is_whitespace() => {}
            _ => tokens.push(Token::Sign(c)),
        }
    }
    without_casts(tokens)
}

fn unescaped(c: char) -> char {
    match c {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        _ => c,
    }
}

fn without_casts(tokens: Vec<Token>) -> Vec<Token> {
    let (mut kept, mut rest) = (Vec::new(), tokens.into_iter().peekable());
    while let Some(token) = rest.next() {
        if token == Token::Sign(':') && rest.next_if_eq(&token).is_some() {
            let is_type = |next: &Token| matches!(next, Token::Word(_)) && !next.is("or") && !next.is("and");
            while rest.next_if(is_type).is_some() {}
            if rest.next_if_eq(&Token::Sign('[')).is_some() {
                rest.next();
            }
        } else {
            kept.push(token);
        }
    }
    kept
}

fn without_brackets(tokens: &[Token]) -> Vec<&Token> {
    tokens.iter().filter(|token| !matches!(token, Token::Sign('(' | ')' | '[' | ']'))).collect()
}

/// What a column's `DEFAULT` clause gives.
pub fn initial(sql: Option<&str>, backend: Backend) -> Initial {
    let Some(sql) = sql else { return Initial::None };
    let tokens = tokens(sql, backend);
    let is_number =
        |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || c == '.') && word.parse::<f64>().is_ok();
    match without_brackets(&tokens)[..] {
        [] => Initial::None,
        [word] if word.is("null") => Initial::None,
        [word] if word.is("true") => Initial::Literal("1".into()),
        [word] if word.is("false") => Initial::Literal("0".into()),
        [Token::Text(text)] => Initial::Literal(text.clone()),
        // SQLite takes a name in double quotes as text.
        [Token::Word(text)] if backend == Backend::Sqlite && sql.starts_with('"') => Initial::Literal(text.clone()),
        [bits, Token::Text(bit)] if bits.is("b") && bit.len() == 1 => Initial::Literal(bit.clone()),
        [Token::Word(number)] if is_number(number) => Initial::Literal(number.clone()),
        [Token::Sign('-'), Token::Word(number)] if is_number(number) => Initial::Literal(format!("-{number}")),
        _ => Initial::Expression,
    }
}

/// The conditions of the `CHECK` clauses in a statement.
pub fn checks(tokens: &[Token]) -> Vec<&[Token]> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0_usize, None);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Token::Sign('(') => {
                depth += 1;
                start = start.or((at > 0 && tokens[at - 1].is("check")).then_some((at + 1, depth)));
            }
            Token::Sign(')') => {
                found.extend(start.take_if(|(_, opened)| *opened == depth).map(|(from, _)| &tokens[from..at]));
                depth = depth.saturating_sub(1);
            }
            _ => {}
        }
    }
    found
}

/// The column and its values, if the condition only says that a column holds one of some texts.
pub fn choices(condition: &[Token]) -> Option<(String, Vec<String>)> {
    let (mut column, mut values) = (None::<&String>, Vec::new());
    for alternative in without_brackets(condition).split(|token| token.is("or")) {
        let [Token::Word(name), rest @ ..] = alternative else { return None };
        if !column.get_or_insert(name).eq_ignore_ascii_case(name) {
            return None;
        }
        let list = match rest {
            [is, null] if is.is("is") && null.is("null") => &[],
            [Token::Sign('='), any, array, list @ ..] if any.is("any") && array.is("array") => list,
            [Token::Sign('='), list @ ..] => list,
            [within, list @ ..] if within.is("in") => list,
            _ => return None,
        };
        for item in list.split(|token| **token == Token::Sign(',')).filter(|item| !item.is_empty()) {
            let [Token::Text(value)] = item else { return None };
            values.push(value.clone());
        }
    }
    (values.len() > 1).then_some((column?.clone(), values))
}

/// The numbers in the brackets of a type such as `decimal(10, 2)`.
pub fn sizes(declared: &str) -> (Option<u32>, Option<u32>) {
    let inside = declared.split(['(', ')']).nth(1).unwrap_or_default();
    let mut numbers = inside.split(',').map(|number| number.trim().parse().ok());
    (numbers.next().flatten(), numbers.next().flatten())
}

/// A name for SQLite or PostgreSQL.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(sql: &str, backend: Backend) -> Option<String> {
        let tokens = tokens(sql, backend);
        choices(checks(&tokens).first()?).map(|(column, values)| format!("{column}: {}", values.join("|")))
    }

    #[test]
    fn a_check_that_lists_values_is_read_in_each_dialect() {
        let postgres =
            "CHECK (((\"A b\")::text = ANY ((ARRAY['x'::character varying, 'it''s'::character varying])::text[])))";
        assert_eq!(listed(postgres, Backend::Postgres).unwrap(), "A b: x|it's");
        assert_eq!(listed(r"check (`a` in (_utf8mb4'x',_utf8mb4'\'y'))", Backend::MySql).unwrap(), "a: x|'y");
        assert_eq!(listed("t (a /* ( */ CHECK([a] IS NULL OR a = 'x' OR A = ''))", Backend::Sqlite).unwrap(), "a: x|");
        for other in ["a NOT IN ('x', 'y')", "a IN ('x', 'y') OR b = 'z'", "lower(a) IN ('x', 'y')", "a IN (1, 2)"] {
            assert_eq!(listed(&format!("CHECK ({other})"), Backend::Sqlite), None, "{other}");
        }
    }

    #[test]
    fn no_text_makes_the_reader_panic() {
        let parts =
            ["check", "(", ")", "'", "\"", "`", "[", "]", "::", "in", "or", "=", ",", "a", "\\", "--", "/*", " ", "é"];
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..3000 {
            let sql: String = (0..random.usize(..14)).map(|_| parts[random.usize(..parts.len())]).collect();
            for backend in [Backend::Sqlite, Backend::Postgres, Backend::MySql] {
                assert!(tokens(&sql, backend).len() <= sql.len());
                listed(&sql, backend);
                initial(Some(&sql), backend);
            }
        }
    }
}
