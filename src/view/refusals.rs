//! Hands the compiled templates to Tera, and turns all that it refuses into problems.
//!
//! Tera stops at the first syntax error or missing layout, and quotes the compiled text. So a
//! template that fails is left out for another try, and names are looked up in the written text.

use std::collections::BTreeMap;

use tera::ErrorKind::{CircularExtend, CircularInclude, MissingParent, RenderingError, SyntaxError};
use tera::Tera;

use super::{Views, render};
use crate::diagnostic::{Place, Problem, Problems, suggest};

// Tera does not list these. They serve only as suggestions.
const FILTERS: &str = "safe default upper lower wordcount escape escape_html escape_xml newlines_to_br pluralize trim \
    trim_start trim_end replace capitalize title truncate indent str int float length reverse split abs round first \
    last nth join sort unique get values keys pairs group_by";
const TESTS: &str = "string number map bool array integer float none iterable defined undefined odd even \
    divisible_by starting_with ending_with containing";
const FUNCTIONS: &str = "range throw super";

/// Each template's compiled text, unless it is left out.
type Compiled = BTreeMap<String, Option<String>>;

impl Views {
    pub(super) fn add_to_tera(&mut self, mut compiled: Compiled, problems: &mut Problems) {
        let mut is_sifted = false;
        loop {
            let texts = compiled.iter().map(|(name, text)| (name, text.as_deref().unwrap_or_default()));
            let Err(error) = self.tera.add_raw_templates(texts) else { return };
            match error.kind() {
                SyntaxError(_) | MissingParent { .. } if !is_sifted => {
                    self.sift(&mut compiled, problems);
                    is_sifted = true;
                }
                CircularExtend { tpl: name, .. } | CircularInclude { tpl: name, .. }
                    if compiled.get_mut(name).and_then(Option::take).is_some() =>
                {
                    problems.push(self.problem(&error));
                }
                _ => return self.report_names(&error, &compiled, problems),
            }
        }
    }

    /// Leaves out each template that has a syntax error or no layout.
    fn sift(&self, compiled: &mut Compiled, problems: &mut Problems) {
        let mut scratch = Tera::new();
        for (name, text) in compiled {
            // The second template never parses, so Tera keeps neither.
            let alone = scratch.add_raw_templates([(name.as_str(), text.as_deref().unwrap_or_default()), ("", "{{")]);
            let layout = self.outlines.get(name).and_then(|outline| outline.extends.as_ref());
            let problem = match alone.err() {
                Some(error) if matches!(error.kind(), SyntaxError(report) if report.filename() == name) => {
                    self.problem(&error)
                }
                _ if let Some(layout) = layout.filter(|layout| !self.sources.contains_key(*layout)) => {
                    self.unknown("template", layout, name, 1)
                }
                _ => continue,
            };
            problems.push(problem);
            *text = None;
        }
    }

    /// Tera gives these as one finished text.
    fn report_names(&self, error: &tera::Error, compiled: &Compiled, problems: &mut Problems) {
        let text = error.to_string();
        let reports: Vec<_> = format!("\n{text}").split("\nerror: ").filter_map(Report::read).collect();
        if reports.is_empty() {
            problems.push(self.problem(error));
        }
        let is_left_out = |name: &str| compiled.get(name).is_some_and(Option::is_none);
        for Report { kind, name, template, line } in reports {
            let is_misled = match kind.as_str() {
                "block" => self.layouts(&template).any(is_left_out),
                "component" => self.definitions.contains_key(&name) || compiled.values().any(Option::is_none),
                _ => false,
            };
            if !is_misled {
                problems.push(self.unknown(&kind, &name, &template, line));
            }
        }
    }

    pub(super) fn layouts<'a>(&'a self, template: &'a str) -> impl Iterator<Item = &'a str> {
        let parent = |name: &&'a str| self.outlines.get(*name)?.extends.as_deref();
        std::iter::successors(Some(template), parent).skip(1).take(self.outlines.len())
    }

    fn unknown(&self, kind: &str, name: &str, template: &str, line: usize) -> Problem {
        let known: Vec<&str> = match kind {
            "filter" => FILTERS.split(' ').chain(render::filter_names()).collect(),
            "test" => TESTS.split(' ').collect(),
            "function" => FUNCTIONS.split(' ').chain(render::function_names()).collect(),
            "component" => self.definitions.keys().map(String::as_str).filter(|name| !name.starts_with("s.")).collect(),
            "block" => {
                let layouts = self.layouts(template).filter_map(|layout| self.outlines.get(layout));
                layouts.flat_map(|layout| &layout.block_names).map(String::as_str).collect()
            }
            _ => self.sources.keys().map(String::as_str).filter(|name| !self.is_built_in(name)).collect(),
        };
        let among = if kind == "block" { " in the layout" } else { "" };
        let problem = Problem::error(format!("there is no {kind} `{name}`{among}")).with_hint(suggest(name, known));
        self.line(template, line).map(|line| line.seek(name)).iter().fold(problem, Problem::at)
    }

    fn problem(&self, error: &tera::Error) -> Problem {
        let (what, place) = self.explain(error);
        let is_call = what.starts_with("Function calls");
        let hint = if is_call { "to call a method, write `<s:out value=\"#{…}\"/>`" } else { "" };
        place.iter().fold(Problem::error(what).with_hint(hint), Problem::at)
    }

    fn line(&self, template: &str, line: usize) -> Option<Place> {
        self.sources.get(template).map(|source| source.line(line))
    }

    /// Tera's message, and its place in the template as it was written.
    pub(super) fn explain(&self, error: &tera::Error) -> (String, Option<Place>) {
        match error.kind() {
            SyntaxError(report) | RenderingError(report) => {
                (report.message().to_owned(), self.line(report.filename(), report.span().start_line))
            }
            MissingParent { current: name, .. }
            | CircularExtend { tpl: name, .. }
            | CircularInclude { tpl: name, .. } => (error.to_string(), self.line(name, 1)),
            _ => (error.to_string(), None),
        }
    }
}

/// ``Unknown filter `x` `` or ``Block `x` is not defined``, and then ` --> template:line:column`.
struct Report {
    kind: String,
    name: String,
    template: String,
    line: usize,
}

impl Report {
    fn read(text: &str) -> Option<Self> {
        let (what, rest) = text.split_once("-->")?;
        let (mut quoted, mut place) = (what.split('`'), rest.lines().next()?.trim().rsplitn(3, ':').skip(1));
        Some(Self {
            kind: quoted.next()?.trim().trim_start_matches("Unknown ").to_lowercase(),
            name: quoted.next()?.to_owned(),
            line: place.next()?.parse().ok()?,
            template: place.next()?.to_owned(),
        })
    }
}
