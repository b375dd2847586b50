//! Checks the syntax of one rule file, with no application and none of its rule base's other files.

use std::path::Path;

use seam::{Problem, Problems};

use crate::files::{RuleFile, compile};
use crate::syntax::{REFUSED, UNDECLARED};

pub(crate) const SUFFIXES: [&str; 8] = [".drl", ".dslr", ".dsl", ".rf", ".rfm", ".csv", ".xls", ".xlsx"];
const ACCEPTED: &str = "Drools accepted this, but an application here does not start with it";

pub(crate) fn lint(path: &Path, is_named: bool) -> Option<Problems> {
    let file = match RuleFile::open(path) {
        Ok(file) => file,
        Err(problem) => return Some(problem.into()),
    };
    let only = std::slice::from_ref(&file);
    let found = match file.extension().as_str() {
        "csv" | "xls" | "xlsx" if !is_named && !crate::table::is_one(&file) => return None,
        "dsl" => compile(&[], Some(&file)).1,
        "drl" | "dslr" => {
            // Which phrases go with it is said elsewhere, so those that fit best are taken.
            let plain = compile(only, None).1;
            let phrases = if plain.is_empty() { Vec::new() } else { phrases_beside(path) };
            let expanded = phrases.iter().map(|phrases| compile(only, Some(phrases)).1);
            let is_own = |found: &Vec<Problem>| found.iter().flat_map(Problem::place).all(|at| at.file() == file.name);
            [plain].into_iter().chain(expanded.filter(is_own)).min_by_key(Vec::len).unwrap_or_default()
        }
        _ => compile(only, None).1,
    };
    let mut problems = Problems::default();
    found.into_iter().map(softened).for_each(|problem| problems.push(problem));
    Some(problems)
}

fn phrases_beside(path: &Path) -> Vec<RuleFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dsl")));
    paths.sort();
    paths.iter().filter_map(|path| RuleFile::open(path).ok()).collect()
}

/// What Drools would have loaded is a warning, as with Seam's own files.
fn softened(problem: Problem) -> Problem {
    let why = match problem.what() {
        what if what.starts_with(REFUSED) => ACCEPTED,
        what if what.ends_with(UNDECLARED) => "unless another file of the rule base declares it",
        _ => return problem,
    };
    let hint = problem.hint().map_or(why.to_owned(), |hint| format!("{hint} ({why})"));
    problem.place().into_iter().fold(Problem::warning(problem.what()).with_hint(hint), Problem::at)
}
