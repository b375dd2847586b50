//! Checks the options of `convertDateTime` and `convertNumber` that a template writes out.

use super::Compiler;
use super::code::{Tokens, tokens, word};
use super::notes::unquoted;
use super::scan::{Raw, Written};
use crate::diagnostic::Problem;
use crate::i18n::{FormatCache, Region, Spec, Subject};
use crate::view::html::unescape;
use crate::view::sites::{Control, Kind, Tag};

/// The types of input that post a fixed form.
const FIXED: [&str; 8] = ["select", "radio", "checkbox", "hidden", "number", "range", "month", "week"];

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
        let whole = match written.value {
            Raw::Quoted(text) if !["#{", "{{", "{%"].iter().any(|open| text.contains(open)) => {
                self.check_whole(Spec::new(subject).with("pattern", unescape(text)), text)
            }
            Raw::Braced(code) => match &tokens(code)[..] {
                [(_, open @ "{"), entries @ ..] => self.check_options(subject, open, entries),
                [(_, only)] if let Some(pattern) = unquoted(only) => {
                    self.check_whole(Spec::new(subject).with("pattern", pattern), only)
                }
                _ => None,
            },
            Raw::Quoted(_) | Raw::Bare => None,
        };
        if whole.is_some_and(|spec| spec.lacks_half_of_day()) {
            let problem = Problem::warning("the pattern has twelve hours but no `a`, so nobody can type an afternoon");
            let hint = "write `HH` for 24 hours, or add `a`";
            self.problems.push(problem.at(&self.source.place(written.value_at)).with_hint(hint));
        }
    }

    /// Refuses a format on an input that posts a fixed form, by its type or because `tag` is one of its options.
    pub(super) fn check_format_fits(&mut self, tag: &Tag) {
        let mut around = self.open.iter().rev().filter_map(|open| self.sites.tags.get(open.tag?));
        let follows_option =
            self.sites.tags.last().is_some_and(|last| matches!(last.kind, Kind::Option | Kind::SelectItems));
        let found = match tag.kind {
            Kind::Input(Control::Fitting | Control::Text) => tag.fixed("type").map(|written| (tag, written)),
            Kind::Input(control) => Some((tag, control.name().to_owned())),
            Kind::Option | Kind::SelectItems if !follows_option => around
                .find(|input| matches!(input.kind, Kind::Input(_)))
                .filter(|input| input.kind == Kind::Input(Control::Fitting) && !input.has("type"))
                .map(|input| (input, "select".to_owned())),
            _ => None,
        };
        let Some((input, ty)) = found.filter(|(_, ty)| FIXED.contains(&ty.as_str())) else { return };
        if let Some(name) = Subject::ALL.map(Subject::name).into_iter().find(|name| input.has(name)) {
            let what = format!("the input posts a fixed form as `{ty}`, so it cannot have `{name}`");
            self.refuse(input.place.offset(), what, "remove it; an option's label can use the filter of that name");
        }
    }

    /// `tokens` follow the bracket that opens the options. What is wrong with them together is reported at `start`.
    fn check_options(&mut self, subject: Subject, start: &str, tokens: Tokens<'_>) -> Option<Spec> {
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
        self.check_whole(whole?, start)
    }

    /// Gives it back if it is sound.
    fn check_whole(&mut self, spec: Spec, start: &str) -> Option<Spec> {
        match FormatCache::of(self.surroundings.container).get(spec.clone(), &Region::default()) {
            Ok(_) => Some(spec),
            Err(why) => self.refuse_format(start, &why),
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
pub(super) fn entries(tokens: Tokens<'_>) -> Vec<Tokens<'_>> {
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
