//! Compiles a template with `<s:…>` tags to plain Tera that has the same lines.

mod attributes;
mod catalogue;
mod certain;
mod checks;
mod code;
mod files;
mod formats;
mod held;
mod keys;
mod notes;
mod scan;
mod table_body;
mod table_query;
mod tables;
mod tags;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::fmt::Write;

pub(super) use self::code::Computed;
use self::code::{Rewriter, is_identifier, tokens};
use self::notes::{component_name, tested, unquoted};
use self::scan::{Construct, Piece, Scanner};
use super::outline::{Bound, Outline, Within};
use super::sites::{Mode, Sites};
use crate::container::Container;
use crate::diagnostic::{Problem, Problems, Source};
use crate::reflect::Name;

/// Below Tera's own limit of 40, since one tag can take several of its levels.
const DEEPEST: usize = 32;

/// What the templates of one application share while they compile.
pub(super) struct Surroundings<'a> {
    pub container: &'a Container,
    /// The tags that have a file in `_tags/`.
    pub tag_files: HashSet<String>,
    /// Those of them whose markup is written without Tera, since the application has kept the framework's file.
    pub written_directly: HashSet<String>,
    pub computed: Computed,
}

struct Compiler<'a> {
    source: &'a Source,
    surroundings: &'a Surroundings<'a>,
    sites: &'a mut Sites,
    problems: &'a mut Problems,
    open: Vec<Open<'a>>,
    /// The variables of the template as a whole.
    parameters: &'a [&'a str],
    outline: Outline,
    /// Set within an attribute that becomes an element's text.
    is_in_text: bool,
    expansions: &'a table_query::Expansions,
}

/// A tag or a Tera block whose end is still to come.
struct Open<'a> {
    /// `form` for `<s:form>`, and `for` for `{% for %}`.
    name: &'a str,
    is_tag: bool,
    at: usize,
    locals: Vec<&'a str>,
    within: Within,
    /// What a tag's end compiles to.
    ending: String,
    /// Set on a form once it has a default action.
    has_default: bool,
    /// Its entry among the tags, if it has one.
    tag: Option<usize>,
    table: Option<table_body::Body<'a>>,
    /// Its name, if it is a block.
    block: Option<&'a str>,
}

impl Open<'_> {
    fn written(&self) -> (String, String) {
        match self.is_tag {
            true => (format!("<s:{}>", self.name), format!("</s:{}>", self.name)),
            false if self.name == "<" => ("{% <…> %}".to_owned(), "{% </…> %}".to_owned()),
            false => (format!("{{% {} %}}", self.name), format!("{{% end{} %}}", self.name)),
        }
    }
}

/// The text is `None` if the template is too broken for Tera to add anything useful.
pub(super) fn compile(
    source: &Source,
    parameters: &[&str],
    surroundings: &Surroundings<'_>,
    sites: &mut Sites,
    problems: &mut Problems,
) -> (Option<String>, Outline) {
    let outline =
        Outline { sets: parameters.iter().map(|name| (name.to_string(), None)).collect(), ..Outline::default() };
    let (open, expansions) = (Vec::new(), &table_query::Expansions::default());
    let mut compiler =
        Compiler { source, surroundings, sites, problems, open, parameters, outline, is_in_text: false, expansions };
    let compiled = compiler.stretch(0..source.text().len());
    (compiler.problems.keep(compiled), compiler.outline)
}

fn lines(text: &str) -> usize {
    text.bytes().filter(|byte| *byte == b'\n').count()
}

impl<'a> Compiler<'a> {
    /// Compiles the whole template, or an attribute's text.
    fn stretch(&mut self, range: std::ops::Range<usize>) -> Result<String, Problem> {
        // An attribute's tag may have a condition that is not open yet.
        let is_whole = range.start == 0;
        let (mut scanner, mut out, depth) = (Scanner::new(self.source, range), String::new(), self.open.len());
        loop {
            let at = scanner.at;
            let Some(piece) = scanner.next()? else { break };
            self.check_outside_columns(&piece, at, depth);
            let (compiled, close) = match piece {
                Piece::Verbatim(text) => (self.literal(text), None),
                Piece::Print(print) => {
                    if is_whole {
                        self.meet_start(&tokens(print.code));
                    }
                    (format!("{} {}", print.open, self.code(print.code, Mode::Print)), Some(print.close))
                }
                Piece::Statement(statement) => {
                    (self.statement(&statement, at, depth, is_whole)?, Some(statement.close))
                }
                Piece::Open(start) => (self.open_tag(start, at)?, None),
                Piece::Close(name) => {
                    let open = self.close(name, true, at, depth)?;
                    open.table.into_iter().for_each(|body| self.check_sort(body));
                    (open.ending, None)
                }
            };
            let missing = "\n".repeat(lines(&self.source.text()[at..scanner.at]).saturating_sub(lines(&compiled)));
            _ = match close {
                Some(close) => write!(out, "{compiled}{missing} {close}"),
                None if missing.is_empty() => write!(out, "{compiled}"),
                None => write!(out, "{compiled}{{#{missing}#}}"),
            };
        }
        match self.open.get(depth..).and_then(<[_]>::last) {
            Some(open) => Err(self.unclosed(open)),
            None => Ok(out),
        }
    }

    /// An element's text has no tags, but keeps its entities.
    fn literal(&self, text: &str) -> String {
        if self.is_in_text { text.replace('<', "&lt;").replace('>', "&gt;") } else { text.to_owned() }
    }

    fn unclosed(&self, open: &Open<'_>) -> Problem {
        let (start, end) = open.written();
        let hint = if open.is_tag { format!("add `{end}`, or end the tag with `/>`") } else { format!("add `{end}`") };
        Problem::error(format!("`{start}` is never closed")).at(&self.source.place(open.at)).with_hint(hint)
    }

    fn push(
        &mut self,
        name: &'a str,
        is_tag: bool,
        at: usize,
        locals: Vec<&'a str>,
        ending: String,
    ) -> Result<(), Problem> {
        if self.open.len() >= DEEPEST {
            let problem = Problem::error(format!("tags and blocks are nested more than {DEEPEST} levels deep"));
            return Err(problem
                .at(&self.source.place(at))
                .with_hint("look for one that is never closed, or move a part to an include"));
        }
        self.open.push(Open {
            name,
            is_tag,
            at,
            locals,
            within: self.within(),
            ending,
            has_default: false,
            tag: None,
            table: None,
            block: None,
        });
        Ok(())
    }

    /// Only what was opened above `depth` can be closed.
    fn close(&mut self, name: &str, is_tag: bool, at: usize, depth: usize) -> Result<Open<'a>, Problem> {
        let fits = |open: &Open<'_>| open.is_tag == is_tag && Name::new(open.name) == Name::new(name);
        let can_close = self.open[depth..].iter().any(fits);
        match self.open.pop() {
            Some(open) if can_close && fits(&open) => Ok(open),
            Some(open) if can_close => Err(self.unclosed(&open)),
            _ => Err(Problem::error("this closes nothing")
                .at(&self.source.place(at))
                .with_hint("remove it, or check its spelling")),
        }
    }

    fn code(&mut self, code: &str, mode: Mode) -> String {
        self.rewrite(&tokens(code), mode).0
    }

    /// Gives the new code, and the outline's path that is its value.
    fn rewrite(&mut self, tokens: &[(&str, &str)], mode: Mode) -> (String, Option<usize>) {
        let locals: Vec<&str> = self.open.iter().flat_map(|open| &open.locals).copied().collect();
        let mut rewriter = Rewriter {
            paths: &mut self.sites.paths,
            locals: &locals,
            parameters: self.parameters,
            computed: &self.surroundings.computed,
            found: Vec::new(),
        };
        let (code, found) = (rewriter.rewrite(tokens, mode), rewriter.found);
        self.check_format_filters(tokens);
        self.note_checks(tokens);
        (code, self.note_code(tokens, &found))
    }

    /// All of it but its closing delimiter.
    fn statement(
        &mut self,
        statement: &Construct<'a>,
        at: usize,
        depth: usize,
        is_whole: bool,
    ) -> Result<String, Problem> {
        let (open, tokens) = (statement.open, tokens(statement.code));
        let words: Vec<&'a str> = tokens.iter().map(|(_, word)| *word).collect();
        let unchanged = format!("{open}{}", statement.code);
        if is_whole {
            self.meet_statement(&words, &tokens);
        }
        let mut block = |name, locals| self.push(name, false, at, locals, String::new());
        let kept = match words.as_slice() {
            ["for", ..] if let Some(split) = words.iter().position(|word| *word == "in").filter(|split| *split > 1) => {
                let ((source, rows), row) = (self.rewrite(&tokens[split + 1..], Mode::Compute), words[split - 1]);
                self.push(
                    "for",
                    false,
                    at,
                    words[1..split].iter().copied().filter(|word| is_identifier(word)).collect(),
                    String::new(),
                )?;
                words[1..split - 1].iter().for_each(|key| self.bind(key, Bound::Unknown));
                self.bind(row, rows.map_or(Bound::Unknown, Bound::Row));
                let head = words[..=split].join(" ");
                return Ok(format!(
                    "{open} {head} _loop(of={source}, name=\"{row}\") %}}{{% if {row} | _row %}}{{% endif"
                ));
            }
            ["endfor"] => {
                return self
                    .close("for", false, at, depth)
                    .map(|_| format!("{open} endfor %}}{{% if _done() %}}{{% endif"));
            }
            ["else"] => {
                let outside = self.open.iter().rev().nth(1).and_then(|open| open.within);
                if let Some(open) = self.open.last_mut().filter(|open| open.name == "for") {
                    (open.locals, open.within) = (Vec::new(), outside);
                }
                return Ok(unchanged);
            }
            ["component", ..] => {
                block("component", parameters(&words))?;
                let (component, _) = component_name(&tokens[1..]);
                parameters(&words).iter().for_each(|name| self.bind(name, Bound::Parameter(component.clone())));
                self.outline.open_components.extend(words.contains(&"...").then(|| component.clone()));
                self.outline.components.push(component);
                return Ok(unchanged);
            }
            [name @ ("block" | "for"), ..] => {
                block(name, Vec::new())?;
                self.open.last_mut().into_iter().for_each(|open| open.block = words.get(1).copied());
                self.outline.blocks.push(self.within());
                self.outline.block_names.extend(words.get(1).map(|name| name.to_string()));
                return Ok(unchanged);
            }
            [verb @ ("extends" | "include"), file, ..] if let Some(file) = unquoted(file) => {
                match *verb {
                    "extends" => self.outline.extends = Some(file.to_owned()),
                    _ => self.outline.includes.push((file.to_owned(), self.within())),
                }
                return Ok(unchanged);
            }
            ["<", "/", ..] => return self.close("<", false, at, depth).map(|_| unchanged),
            [end @ ("endif" | "endblock" | "endset" | "endfilter" | "endcomponent"), ..] => {
                return self.close(&end[3..], false, at, depth).map(|_| unchanged);
            }
            ["set" | "set_global", _, "=", ..] => 3,
            ["set" | "set_global", _, ..] => block("set", Vec::new()).map(|()| 2)?,
            ["filter", _, ..] => block("filter", Vec::new()).map(|()| 2)?,
            ["if", ..] => block("if", Vec::new()).map(|()| 1)?,
            ["<", ..] => block("<", Vec::new()).map(|()| 0)?,
            ["elif", ..] => 1,
            _ => return Ok(unchanged),
        };
        let (code, value) = self.rewrite(&tokens[kept..], Mode::Compute);
        if matches!(words[0], "if" | "elif") {
            tested(&tokens).for_each(|name| self.bind(name, Bound::Tested));
        }
        if let ["set" | "set_global", name, ..] = words.as_slice() {
            self.outline.sets.push((name.to_string(), value));
            if kept == 3 && self.is_set_from_row(name, &tokens[kept..]) {
                return Ok(format!("{open} if _has_rows %}}{{% {} {code} %}}{{% endif", words[..kept].join(" ")));
            }
        }
        Ok(format!("{open} {} {code}", words[..kept].join(" ")))
    }
}

/// The parameters in a component's definition.
fn parameters<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let signature = words.split(|word| *word == ")").next().unwrap_or_default();
    let named =
        signature.windows(2).filter(|pair| matches!(pair[0], "(" | "," | "@" | "...") && is_identifier(pair[1]));
    named.map(|pair| pair[1]).chain(["body"]).collect()
}
