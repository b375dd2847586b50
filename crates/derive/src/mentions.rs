//! Finds the names that a crate's code passes to the framework as text: the variables that it sets,
//! the events that it raises, the views that it redirects to, the keys of its messages and the roles
//! that it gives or asks about. The check could not know them otherwise.
//!
//! Calls are told by their shape alone. Where a name is not plain to see, it is `*`, which makes the
//! check more lenient; no guess here can cause a false alarm about a variable or an event.

mod lex;

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;

use self::lex::Token;

#[derive(Default)]
struct Mentions {
    variables: BTreeSet<String>,
    events: BTreeSet<String>,
    views: Vec<Placed>,
    keys: Vec<Placed>,
    /// The keys that have a fallback.
    optional_keys: BTreeSet<String>,
    roles: BTreeSet<String>,
    asked_roles: Vec<Placed>,
    /// The messages of constraints, which have no place at run time.
    messages: Vec<Placed>,
}

/// A text with its file, line and column.
type Placed = (String, String, u32, u32);

/// A `Mentions` of the files `names` under `root`.
pub fn of(root: &Path, names: &[String]) -> TokenStream {
    let read = |name: &String| Some((name.clone(), fs::read_to_string(root.join(name)).ok()?));
    let files: Vec<(String, String)> = names.iter().filter(|name| name.ends_with(".rs")).filter_map(read).collect();
    let lexed: Vec<Vec<Token<'_>>> = files.iter().map(|(_, text)| lex::tokens(text)).collect();
    let mut constants: HashMap<&str, Vec<&str>> = HashMap::new();
    for (name, text) in lexed.iter().flat_map(|tokens| text_constants(tokens)) {
        constants.entry(name).or_default().push(text);
    }
    let mut found = Mentions::default();
    for ((file, text), tokens) in files.iter().zip(&lexed) {
        found.read(file, text, tokens, &constants);
    }
    let Mentions { variables, events, views, keys, optional_keys, roles, asked_roles, messages } = found;
    let [views, keys, asked_roles, messages] = [views, keys, asked_roles, messages].map(|texts| {
        let each =
            texts.iter().map(|(text, file, line, column)| quote!((#text, ::seam::Place::code(#file, #line, #column))));
        quote!(&[#(#each),*])
    });
    quote!({
        static MENTIONS: ::seam::__private::Mentions = ::seam::__private::Mentions {
            variables: &[#(#variables),*],
            events: &[#(#events),*],
            views: #views,
            keys: #keys,
            optional_keys: &[#(#optional_keys),*],
            roles: &[#(#roles),*],
            asked_roles: #asked_roles,
            messages: #messages,
        };
        &MENTIONS
    })
}

impl Mentions {
    fn read(&mut self, file: &str, text: &str, tokens: &[Token<'_>], constants: &HashMap<&str, Vec<&str>>) {
        use Token::{Sign, Text, Word};
        let has_contexts = text.contains("Scope") || text.contains("ontexts");
        let has_expressions = text.contains("xpressions");
        let placed = |found: &str, offset: usize| {
            let line = text[..offset].split('\n').count();
            let column = text[..offset].chars().rev().take_while(|c| *c != '\n').count() + 1;
            (found.to_owned(), file.to_owned(), line as u32, column as u32)
        };
        // A test may well ask for a key that is not there.
        let mut is_test = file.split(['/', '\\']).any(|part| matches!(part, "tests" | "tests.rs"));
        for at in 0..tokens.len() {
            match &tokens[at..] {
                [Sign('.' | ':'), Word(method), Sign('('), rest @ ..]
                    if matches!(*method, "set" | "with") || method.starts_with("raise") =>
                {
                    match (*method, arguments(rest).as_slice()) {
                        ("set", [_, name, _, ..]) if has_contexts => self.variables.extend(names(name, constants)),
                        ("with", [name, _, ..]) if has_expressions => self.variables.extend(names(name, constants)),
                        ("set" | "with", _) | (_, []) => {}
                        (_, [name, ..]) => self.events.extend(names(name, constants)),
                    }
                }
                [Sign('.' | ':'), Word(method @ ("add_role" | "log_in_as" | "run_as")), Sign('('), rest @ ..] => {
                    self.roles.extend(given_roles(method, &arguments(rest), constants));
                }
                [Word("identity"), Sign('.'), Word("has_role" | "check_role"), Sign('('), Text(role, offset), ..]
                    if !is_test && !role.contains('\\') =>
                {
                    self.asked_roles.push(placed(role, *offset));
                }
                [Word("Redirect"), Sign(':'), Sign(':'), Word("to"), Sign('('), Text(view, offset), Sign(')'), ..] => {
                    self.views.push(placed(view, *offset));
                }
                [Word("cfg"), Sign('('), Word("test"), Sign(')'), Sign(']'), Word("mod"), _, Sign('{'), ..] => {
                    is_test = true
                }
                [
                    Word("Message"),
                    Sign(':'),
                    Sign(':'),
                    Word("key"),
                    Sign('('),
                    Text(key, offset),
                    Sign(')'),
                    rest @ ..,
                ] if !is_test && !key.contains('\\') => match has_fallback(rest) {
                    true => drop(self.optional_keys.insert(key.to_string())),
                    false => self.keys.push(placed(key, *offset)),
                },
                [Sign('(' | ','), Word("message"), Sign('='), Text(message, offset), ..] if message.contains('{') => {
                    self.messages.push(placed(&message.replace("\\\"", "\""), *offset));
                }
                _ => {}
            }
        }
    }
}

/// The roles in a call of `add_role(role)`, `log_in_as(name, [roles])` or `run_as(name, &[roles], work)`.
fn given_roles(method: &str, given: &[&[Token<'_>]], constants: &HashMap<&str, Vec<&str>>) -> Vec<String> {
    use Token::Sign;
    let roles = match (method, given) {
        ("add_role", [.., role]) => names(role, constants),
        ("log_in_as", [.., list]) | ("run_as", [.., list, _])
            if let [Sign('&'), Sign('['), listed @ .., Sign(']')] | [Sign('['), listed @ .., Sign(']')] = list =>
        {
            let each = listed.split(|token| *token == Sign(',')).filter(|role| !role.is_empty());
            each.flat_map(|role| names(role, constants)).collect()
        }
        _ => vec!["*".to_owned()],
    };
    // An escape would have to be read as the compiler does.
    roles.into_iter().map(|role| if role.contains('\\') { "*".to_owned() } else { role }).collect()
}

/// Whether `.or(…)` is among the calls that are chained at the start of `tokens`.
fn has_fallback(tokens: &[Token<'_>]) -> bool {
    let mut depth = 0_usize;
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Token::Sign('(') => depth += 1,
            Token::Sign(')') if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            Token::Word("or") if at > 0 => return true,
            Token::Sign('.') | Token::Word(_) => {}
            _ => break,
        }
    }
    false
}

/// Each `const NAME: &str = "…";`.
fn text_constants<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = (&'a str, &'a str)> {
    use Token::{Sign, Text, Word};
    tokens.split(|token| *token == Sign(';')).filter_map(|statement| match statement {
        [.., Word(name), Sign(':'), Sign('&'), Word("str"), Sign('='), Text(text, _)]
        | [.., Word(name), Sign(':'), Sign('&'), Sign('\''), Word("static"), Word("str"), Sign('='), Text(text, _)] => {
            Some((*name, *text))
        }
        _ => None,
    })
}

/// The arguments of the call whose `(` came just before `tokens`.
fn arguments<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Token::Sign('(' | '[' | '{') => depth += 1,
            Token::Sign(')' | ']' | '}') if depth > 0 => depth -= 1,
            Token::Sign(end @ (',' | ')')) if depth == 0 => {
                found.extend((at > start).then(|| &tokens[start..at]));
                start = at + 1;
                if *end == ')' {
                    break;
                }
            }
            _ => {}
        }
    }
    found
}

/// What an argument may be. A name that ends in `*` stands for all that start so.
fn names(argument: &[Token<'_>], constants: &HashMap<&str, Vec<&str>>) -> Vec<String> {
    use Token::{Sign, Text, Word};
    match argument {
        [Text(name, _)] => vec![name.to_string()],
        [Sign('&'), Word("format"), Sign('!'), Sign('('), Text(pattern, _), ..] => {
            vec![format!("{}*", pattern.split('{').next().unwrap_or_default())]
        }
        [Word(name)] | [.., Sign(':'), Word(name)]
            if let Some(texts) = constants.get(name).filter(|_| !name.contains(char::is_lowercase)) =>
        {
            texts.iter().map(|text| text.to_string()).collect()
        }
        _ => vec!["*".to_owned()],
    }
}

#[cfg(test)]
mod tests;
