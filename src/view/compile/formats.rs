//! Checks the options of `convertDateTime` and `convertNumber` that a template writes out.

use super::Compiler;
use super::code::{Tokens, tokens, word};
use super::notes::unquoted;
use super::scan::{Raw, Written};
use crate::i18n::{FormatCache, Region, Spec, Subject};
use crate::view::html::unescape;

impl Compiler<'_> {
    /// Those of each such filter in a stretch of code.
    pub(super) fn check_format_filters(&mut self, tokens: Tokens<'_>) {
        for at in (0..tokens.len()).filter(|at| word(tokens, *at) == "|") {
            if let Some(subject) = Subject::named(word(tokens, at + 1)).filter(|_| word(tokens, at + 2) == "(") {
                self.check_options(subject, word(tokens, at + 1), &tokens[at + 3..]);
            }
        }
    }

    /// Those of an input's attribute, which is a pattern or a map.
    pub(super) fn check_format_attribute(&mut self, subject: Subject, written: &Written<'_>) {
        match written.value {
            Raw::Quoted(text) if !["#{", "{{", "{%"].iter().any(|open| text.contains(open)) => {
                self.check_whole(Spec::new(subject).with("pattern", unescape(text)), text);
            }
            Raw::Braced(code) => match &tokens(code)[..] {
                [(_, open @ "{"), entries @ ..] => self.check_options(subject, open, entries),
                [(_, only)] if let Some(pattern) = unquoted(only) => {
                    self.check_whole(Spec::new(subject).with("pattern", pattern), only);
                }
                _ => {}
            },
            Raw::Quoted(_) | Raw::Bare => {}
        }
    }

    /// `tokens` follow the bracket that opens the options. What is wrong with them together is reported at `start`.
    fn check_options(&mut self, subject: Subject, start: &str, tokens: Tokens<'_>) {
        let mut whole = Some(Spec::new(subject));
        for entry in entries(tokens) {
            let (key, value) = match entry {
                [(_, key), (_, "="), value @ ..] => (Some(*key), value),
                [(_, key), (_, ":"), value @ ..] => (unquoted(key), value),
                _ => (None, entry),
            };
            let text = literal(value);
            whole = match key.map(|key| (key, subject.check(key, None), subject.check(key, text.as_deref()))) {
                Some((key, Err(why), _)) => self.refuse_format(key, &why),
                Some((_, _, Err(why))) => self.refuse_format(word(value, 0), &why),
                Some((key, ..)) => whole.zip(text).map(|(spec, text)| spec.with(key, text)),
                None => None,
            };
        }
        whole.into_iter().for_each(|spec| self.check_whole(spec, start));
    }

    fn check_whole(&mut self, spec: Spec, start: &str) {
        if let Err(why) = FormatCache::of(self.surroundings.container).get(spec, &Region::default()) {
            self.refuse_format(start, &why);
        }
    }

    /// `slice` is a part of the template's text.
    fn refuse_format(&mut self, slice: &str, why: &str) -> Option<Spec> {
        let (what, hint) = why.rsplit_once("; ").unwrap_or((why, ""));
        self.refuse(self.offset(slice), what, hint);
        None
    }
}

/// What stands between the commas, up to the bracket that closes the list.
fn entries(tokens: Tokens<'_>) -> Vec<Tokens<'_>> {
    let (mut entries, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, (_, token)) in tokens.iter().enumerate() {
        match *token {
            "(" | "[" | "?[" | "{" => depth += 1,
            ")" | "]" | "}" if depth > 0 => depth -= 1,
            "," | ")" | "]" | "}" if depth == 0 => {
                entries.extend(Some(&tokens[start..at]).filter(|entry| !entry.is_empty()));
                start = at + 1;
                if *token != "," {
                    break;
                }
            }
            _ => {}
        }
    }
    entries
}

fn literal(tokens: Tokens<'_>) -> Option<String> {
    let is_number = |token: &str| token.starts_with(|c: char| c.is_ascii_digit());
    match tokens {
        [(_, only)] if is_number(only) || matches!(*only, "true" | "false" | "True" | "False") => Some((*only).into()),
        [(_, only)] => unquoted(only).map(str::to_owned),
        [(_, "-"), (_, number)] if is_number(number) => Some(format!("-{number}")),
        _ => None,
    }
}
