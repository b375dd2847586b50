//! Decision tables in Drools' layout, of which each row is one rule.
//!
//! A row becomes tokens, never text, so a cell is a value whatever it holds. Only a heading that
//! says `$code` has its cells read as code.

mod columns;
mod grid;
mod snippet;
#[cfg(feature = "spreadsheets")]
mod workbook;

use seam::Problem;

use crate::files::RuleFile;
use crate::rule::Rules;
use crate::syntax::lex::{Kind, Token};
use crate::syntax::{self, Mistake};
use columns::Table;
use grid::{Cell, Grid, Row};

const TABLE: &str = "ruletable";
const MOST_TOKENS: usize = 4_000_000;

/// Whether a file is meant as a decision table, and is not just data.
pub(crate) fn is_one(file: &RuleFile) -> bool {
    match file.extension().as_str() {
        "csv" => file.source().is_ok_and(|source| source.text().contains("RuleTable")),
        _ => grids(file).is_ok_and(|grids| grids.iter().any(has_table)),
    }
}

pub(crate) fn read(file: &RuleFile, rules: &mut Rules) -> Result<Vec<Problem>, Problem> {
    let (grids, mut problems) = (grids(file)?, Vec::new());
    if !grids.iter().any(has_table) {
        let problem = Problem::error("this file has no decision table").at(&file.start());
        return Err(problem.with_hint("one starts with a cell such as `RuleTable Discounts`"));
    }
    for grid in grids.iter().filter(|grid| has_table(grid)) {
        let tokens = tokens(grid).map_err(|mistake| mistake.in_file(&grid.source))?;
        problems.extend(syntax::read(&grid.source, &tokens, rules));
    }
    Ok(problems)
}

fn grids(file: &RuleFile) -> Result<Vec<Grid>, Problem> {
    if file.extension() == "csv" {
        return Ok(vec![Grid::of_csv(file.source()?)?]);
    }
    #[cfg(feature = "spreadsheets")]
    return workbook::read(file);
    #[cfg(not(feature = "spreadsheets"))]
    Err(Mistake::refused(0, "a spreadsheet in this build", "turn on the feature `spreadsheets`, or save it as CSV")
        .in_file(&seam::Source::new(&file.name, "")))
}

fn has_table(grid: &Grid) -> bool {
    grid.rows.iter().any(|row| title(row).is_some())
}

/// The cell that starts a table, and the table's name.
fn title(row: &Row) -> Option<(&Cell, &str)> {
    let cell = row.cells.values().next()?;
    let (keyword, name) = cell.text.split_at_checked(TABLE.len())?;
    (keyword.eq_ignore_ascii_case(TABLE) && !name.starts_with(char::is_alphanumeric)).then(|| (cell, name.trim()))
}

fn tokens(grid: &Grid) -> Result<Vec<Token>, Mistake> {
    let (mut tokens, mut is_sequential) = (Vec::new(), false);
    let first = grid.rows.iter().position(|row| title(row).is_some()).unwrap_or(grid.rows.len());
    for row in &grid.rows[..first] {
        setting(row, &mut tokens, &mut is_sequential)?;
    }
    for rows in grid.rows[first..].chunk_by(|_, next| title(next).is_none()) {
        let Some((cell, name)) = title(&rows[0]) else { continue };
        let (table, rows) = Table::read(cell, name, &rows[1..], grid)?;
        for row in rows {
            table.rule(row, is_sequential, &mut tokens)?;
            if tokens.len() > MOST_TOKENS {
                return Err(Mistake::new(cell.at, "this table's rules are too large", "split it into several files"));
            }
        }
    }
    Ok(tokens)
}

/// A row above the first table. One that starts with no keyword is a comment.
fn setting(row: &Row, tokens: &mut Vec<Token>, is_sequential: &mut bool) -> Result<(), Mistake> {
    let mut cells = row.cells.values();
    let Some(keyword) = cells.next() else { return Ok(()) };
    let Some(value) = cells.find(|cell| cell.text != keyword.text) else { return Ok(()) };
    let declaration = match keyword.text.to_lowercase().as_str() {
        "import" => "import",
        "variables" => "global",
        "sequential" => return snippet::flag(value).map(|flag| *is_sequential = flag),
        "functions" | "queries" | "declare" | "priority" | "no-loop" | "activation-group" | "ruleflow-group"
        | "agenda-group" | "lock-on-active" => {
            return Err(Mistake::refused(keyword.at, format_args!("`{}` above a table", keyword.text), ""));
        }
        _ => return Ok(()),
    };
    for item in snippet::code(value)?.split(|token| token.is_among(&[",", ";"])).filter(|item| !item.is_empty()) {
        tokens.push(Token { starts_line: true, ..Token::new(Kind::Word, declaration, value.at) });
        tokens.extend(item.iter().map(|token| Token { starts_line: false, ..token.clone() }));
        tokens.push(Token::new(Kind::Symbol, ";", value.at));
    }
    Ok(())
}
