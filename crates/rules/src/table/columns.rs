//! One table's headings, and the rule that they make of a row.

use seam::Problem;

use super::grid::{Cell, Grid, Row};
use super::snippet::{self, Snippet};
use crate::syntax::Mistake;
use crate::syntax::lex::{Kind, Token};

const HEADINGS: [&str; 9] = [
    "CONDITION",
    "ACTION",
    "NAME",
    "DESCRIPTION",
    "PRIORITY",
    "SALIENCE",
    "NO-LOOP",
    "ACTIVATION-GROUP",
    "RULEFLOW-GROUP",
];
const LAYOUT: &str = "below `RuleTable` come the kinds of column, the patterns, the snippets, the labels and the rules";

pub(super) struct Table<'g> {
    name: &'g str,
    has_decimal_comma: bool,
    conditions: Vec<Group>,
    actions: Vec<(usize, Snippet)>,
    /// The other columns, with their headings.
    attributes: Vec<(usize, &'static str)>,
}

/// Neighbouring columns that constrain one pattern, or one column whose snippet is a whole condition.
struct Group {
    /// As written, and up to where its constraints go.
    pattern: Option<(String, Vec<Token>)>,
    columns: Vec<(usize, Snippet)>,
}

impl<'g> Table<'g> {
    /// Gives the rows that are rules too.
    pub fn read(title: &Cell, name: &'g str, rows: &'g [Row], grid: &Grid) -> Result<(Self, &'g [Row]), Mistake> {
        let incomplete = || Mistake::new(title.at, "this table lacks some of its four rows of headings", LAYOUT);
        let is_heading = |cell: &Cell| HEADINGS[..2].iter().any(|known| known.eq_ignore_ascii_case(&cell.text));
        let captions = rows.iter().position(|row| row.cells.values().any(is_heading)).unwrap_or(0);
        let [kinds, rest @ ..] = &rows[captions..] else { return Err(incomplete()) };
        // Any of the three may be blank, and is then not among the rows.
        let below = |distance| rest.iter().take(3).find(|row| row.position == kinds.position + distance);
        let (patterns, snippets, labels) = (below(1), below(2), below(3));
        let rules = &rest[[patterns, snippets, labels].iter().flatten().count()..];
        let (has_decimal_comma, (conditions, actions, attributes)) = (grid.has_decimal_comma, Default::default());
        let mut table = Self { name, has_decimal_comma, conditions, actions, attributes };
        for (column, kind) in &kinds.cells {
            let heading = kind.text.to_uppercase();
            let Some(heading) = HEADINGS.into_iter().find(|known| *known == heading) else {
                let known = Problem::error("").suggesting(&heading, HEADINGS);
                let what = format!("a table has no kind of column `{}`", kind.text);
                return Err(Mistake::new(kind.at, what, known.hint().unwrap_or_default()));
            };
            if !matches!(heading, "CONDITION" | "ACTION") {
                table.attributes.push((*column, heading));
                continue;
            }
            let missing = || Mistake::new(kind.at, "this column has no snippet two rows below", LAYOUT);
            let snippet = snippets.and_then(|row| row.cells.get(column)).ok_or_else(missing)?;
            let owner = patterns.and_then(|row| row.cells.get(column));
            match heading {
                "ACTION" => table.actions.push((*column, Snippet::action(snippet, owner)?)),
                _ => table.add_condition(*column, snippet, owner)?,
            }
        }
        // With the labels left out, the first rule would be lost without a word.
        let labels: Vec<_> = labels.iter().flat_map(|row| row.cells.values()).collect();
        if let Some(number) = labels.iter().find(|label| label.text.parse::<f64>().is_ok_and(f64::is_finite)) {
            return Err(Mistake::new(number.at, "this row is for the columns' labels, but looks like a rule", LAYOUT));
        }
        let is_loose =
            |column: &&usize| !kinds.cells.contains_key(column) && kinds.cells.range(..**column).next().is_some();
        match snippets.and_then(|row| row.cells.iter().find(|(column, _)| is_loose(column))) {
            Some((_, loose)) => {
                Err(Mistake::new(loose.at, "this snippet has no `CONDITION` or `ACTION` above it", LAYOUT))
            }
            None if table.actions.is_empty() => {
                Err(Mistake::new(title.at, "this table has no `ACTION` column", LAYOUT))
            }
            None => Ok((table, rules)),
        }
    }

    fn add_condition(&mut self, column: usize, cell: &Cell, pattern: Option<&Cell>) -> Result<(), Mistake> {
        let snippet = Snippet::condition(cell)?;
        let written = pattern.map(|cell| cell.text.trim_end_matches("...").trim());
        let continues = |group: &&mut Group| match (&group.pattern, written) {
            (Some((previous, _)), Some(written)) => previous == written,
            (previous, _) => previous.is_some() && !snippet.is_whole_condition(),
        };
        if let Some(group) = self.conditions.last_mut().filter(continues) {
            group.columns.push((column, snippet));
            return Ok(());
        }
        let pattern = pattern.zip(written).map(|(cell, written)| {
            let mut tokens = snippet::code(&Cell { text: written.to_owned(), at: cell.at })?;
            match tokens.pop_if(|last| last.is(")")) {
                Some(_) if tokens.last().is_some_and(|open| open.is("(")) => {}
                Some(close) => tokens.push(Token::new(Kind::Symbol, ",", close.at)),
                None => tokens.push(Token::new(Kind::Symbol, "(", cell.at)),
            }
            Ok((written.to_owned(), tokens))
        });
        self.conditions.push(Group { pattern: pattern.transpose()?, columns: vec![(column, snippet)] });
        Ok(())
    }

    /// Adds the tokens of a row's rule, unless it would have no effect, as with a note below the table.
    pub fn rule(&self, row: &Row, is_sequential: bool, tokens: &mut Vec<Token>) -> Result<(), Mistake> {
        let filled = |columns: &[(usize, Snippet)]| -> Result<Vec<Vec<Token>>, Mistake> {
            let given = columns.iter().filter_map(|(column, snippet)| Some((snippet, row.cells.get(column)?)));
            given.map(|(snippet, cell)| snippet.filled(cell, self.has_decimal_comma)).collect()
        };
        let columns = self.conditions.iter().flat_map(|group| &group.columns).chain(&self.actions);
        let Some(at) = columns.filter_map(|(column, _)| row.cells.get(column)).map(|cell| cell.at).min() else {
            return Ok(());
        };
        let (word, symbol) = (|text| Token::new(Kind::Word, text, at), |text| Token::new(Kind::Symbol, text, at));
        let given = |wanted| self.attributes.iter().find(|(_, it)| *it == wanted).and_then(|(at, _)| row.cells.get(at));
        if given("ACTIVATION-GROUP").is_none() && !self.actions.iter().any(|(at, _)| row.cells.contains_key(at)) {
            return Ok(());
        }
        let name = given("NAME").map_or_else(|| format!("{}_{}", self.name, row.number), |cell| cell.text.clone());
        tokens.extend([Token { starts_line: true, ..word("rule") }, Token::new(Kind::Text, name, at)]);
        if is_sequential {
            let salience = 65_535_usize.saturating_sub(row.number).to_string();
            tokens.extend([word("salience"), Token::new(Kind::Number, salience, at)]);
        }
        for (heading, cell) in self.attributes.iter().filter_map(|(column, it)| Some((*it, row.cells.get(column)?))) {
            tokens.extend(attribute(heading, cell)?);
        }
        tokens.push(word("when"));
        for group in &self.conditions {
            let constraints = filled(&group.columns)?;
            match &group.pattern {
                // The actions may need its binding, so only a pattern that has none is left out.
                Some((_, start)) if constraints.is_empty() && !start.get(1).is_some_and(|it| it.is(":")) => {}
                Some((_, start)) => {
                    tokens.extend_from_slice(start);
                    tokens.extend(constraints.join(&symbol(",")));
                    tokens.pop_if(|last| last.is(","));
                    tokens.push(symbol(")"));
                }
                None => tokens.extend(constraints.concat()),
            }
        }
        tokens.push(word("then"));
        tokens.extend(filled(&self.actions)?.join(&symbol(";")));
        tokens.push(word("end"));
        Ok(())
    }
}

fn attribute(heading: &str, cell: &Cell) -> Result<Vec<Token>, Mistake> {
    let token = |kind, text: &str| Token::new(kind, text, cell.at);
    let (name, value) = match heading {
        "PRIORITY" | "SALIENCE" => {
            let refuse = || Mistake::new(cell.at, "a priority is a whole number", "");
            cell.text.parse::<i64>().map_err(|_| refuse())?;
            ("salience".to_owned(), snippet::number(cell.text.trim_start_matches('+'), cell.at))
        }
        "NO-LOOP" => ("no-loop".to_owned(), vec![token(Kind::Word, &snippet::flag(cell)?.to_string())]),
        "ACTIVATION-GROUP" | "RULEFLOW-GROUP" => (heading.to_lowercase(), vec![token(Kind::Text, &cell.text)]),
        _ => return Ok(Vec::new()),
    };
    Ok([vec![token(Kind::Word, &name)], value].concat())
}
