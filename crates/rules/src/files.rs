//! Compiles the files of one rule base, each by its kind.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use seam::{Place, Problem, Source};

use crate::rule::Rules;
use crate::syntax::phrases::Phrases;
use crate::syntax::{self, flows, lex::lex};
use crate::table;

/// The most bytes in one file.
pub(crate) const LARGEST: usize = 4 * 1024 * 1024;
const KINDS: &str = "a rule file's name ends in `.drl`, `.dslr`, `.csv`, `.xls`, `.xlsx`, `.rf` or `.rfm`";

#[derive(Clone, PartialEq)]
pub(crate) struct RuleFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl RuleFile {
    /// It reads no more than shows that a file is too large.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        // Opening a pipe would wait for ever.
        let opened = std::fs::metadata(path).and_then(|metadata| match metadata.is_file() {
            true => std::fs::File::open(path),
            false => Err(std::io::Error::other("it is not a regular file")),
        });
        let read = opened.and_then(|file| file.take(LARGEST as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| Problem::error(format!("cannot read `{name}`: {error}")))?;
        Ok(Self { name, bytes })
    }

    /// In lower case, without the dot.
    pub fn extension(&self) -> String {
        self.name.rsplit('.').next().unwrap_or_default().to_lowercase()
    }

    /// For a problem with the file as a whole.
    pub fn start(&self) -> Place {
        Source::new(&self.name, "").place(0)
    }

    pub fn checked_bytes(&self) -> Result<&[u8], Problem> {
        if self.bytes.len() <= LARGEST {
            return Ok(&self.bytes);
        }
        let problem = Problem::error(format!("a rule file is at most {} MiB", LARGEST >> 20));
        Err(problem.at(&self.start()).with_hint("split it into several"))
    }

    pub fn source(&self) -> Result<Source, Problem> {
        Ok(Source::decode(&self.name, self.checked_bytes()?))
    }
}

/// The rules that could be read, and a problem for each that could not.
pub(crate) fn compile(files: &[RuleFile], phrases: Option<&RuleFile>) -> (Rules, Vec<Problem>) {
    let (mut rules, mut problems) = (Rules::default(), Vec::new());
    let phrases = match phrases.map(|file| Phrases::read(&file.source()?)).transpose() {
        Ok(phrases) => phrases,
        Err(problem) => return (rules, vec![problem]),
    };
    for file in files {
        match add(file, phrases.as_ref(), &mut rules) {
            Ok(found) => problems.extend(found),
            Err(problem) => problems.push(problem),
        }
    }
    problems.extend(repeated("rule", rules.rules.iter().map(|rule| (&rule.name, &rule.place))));
    problems.extend(repeated("process", rules.flows.iter().map(|flow| (&flow.id, &flow.place))));
    // A mistake in a table's heading is found once for each row.
    let mut seen = std::collections::HashSet::new();
    problems.retain(|problem| seen.insert((problem.what().to_owned(), problem.place().map(Place::to_string))));
    rules.link();
    (rules, problems)
}

fn add(file: &RuleFile, phrases: Option<&Phrases>, rules: &mut Rules) -> Result<Vec<Problem>, Problem> {
    match file.extension().as_str() {
        "drl" | "dslr" => {
            let source = file.source()?;
            let source = phrases.map_or(Ok(source.clone()), |phrases| phrases.expand(&source))?;
            let tokens = lex(source.text()).map_err(|mistake| mistake.in_file(&source))?;
            let advise = |problem: Problem| match problem.hint() {
                None if phrases.is_some() => {
                    problem.with_hint("if this line is meant as a phrase, the `.dsl` file has none like it")
                }
                _ => problem,
            };
            Ok(syntax::read(&source, &tokens, rules).into_iter().map(advise).collect())
        }
        "csv" | "xls" | "xlsx" => table::read(file, rules),
        "rf" | "rfm" => flows::read(&file.source()?).map(|flows| rules.flows.extend(flows)).map(|()| Vec::new()),
        _ => Err(Problem::error(format!("`{}` is of no known kind", file.name)).at(&file.start()).with_hint(KINDS)),
    }
}

fn repeated<'a>(what: &str, names: impl Iterator<Item = (&'a String, &'a Place)>) -> Vec<Problem> {
    let mut seen = HashMap::new();
    let problem = |(name, place): (&'a String, &'a Place)| {
        let first = seen.insert(name, place)?;
        let hint = format!("rename this or the one at {}:{}", first.file(), first.line());
        Some(Problem::error(format!("there is a {what} `{name}` already")).at(place).with_hint(hint))
    };
    names.filter_map(problem).collect()
}
