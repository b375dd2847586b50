//! Makes one statement of a Query's texts, the user's choices and the values of its expressions.

use sea_orm::sea_query::SelectStatement;
use sea_orm::{DbBackend, Statement};

use super::ast::{Read, Sort};
use super::compile::{Compiler, Draft, Item, Rows, joined};
use super::mapping::Mapped;
use super::state::{QueryState, filled};
use super::{decode, parse};
use crate::container::Container;
use crate::data::EntityManager;
use crate::data::sql::{Sql, code};
use crate::diagnostic::{Error, ErrorKind, Problem, Result};
use crate::el::Expression;
use crate::el::ast::Part as Stretch;
use crate::reflect::{Peek, Reflect, Type, Value, row_key, same_word};

/// What a query in SQL is called in the statement around it.
const ROWS: &str = "seam_query";
const MOST_SORT_KEYS: usize = 4;
const MOST_SORT_STEPS: usize = 5;

/// A statement from sea-orm.
pub(super) struct Given {
    pub statement: SelectStatement,
    /// With its values written out.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    /// The page, and one row more.
    Page,
    /// Exactly the page.
    List,
    /// Enough to tell one row from several.
    Two,
    Count,
}

pub(super) struct Plan<'a> {
    pub container: &'a Container,
    pub backend: DbBackend,
    pub declared: &'a QueryState,
    pub chosen: &'a QueryState,
    /// What the component's type or `entity-class` says.
    pub entity: Option<Mapped>,
    /// Each text that has expressions, with their values. Without them, every restriction is compiled.
    pub values: Option<Vec<(Expression, Vec<Value>)>>,
}

/// Why there is no statement.
pub(super) enum Fault {
    Declared(Problem),
    Chosen(Error),
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Chosen(error) => error,
            Fault::Declared(problem) => Error::new(ErrorKind::IllegalState, problem.to_string()),
        }
    }
}

fn refused(what: String) -> Error {
    Error::new(ErrorKind::BadRequest, what)
}

fn second_of(choice: Option<&str>, [first, second]: [&str; 2], property: &str) -> Result<bool> {
    match filled(choice).map(|word| word.to_ascii_lowercase()) {
        Some(word) if word != first && word != second => {
            Err(refused(format!("`{property}` must be `{first}` or `{second}`")))
        }
        word => Ok(word.is_some_and(|word| word == second)),
    }
}

pub(super) fn descends(direction: Option<&str>) -> Result<bool> {
    second_of(direction, ["asc", "desc"], "orderDirection")
}

pub(super) fn is_any(operator: Option<&str>) -> Result<bool> {
    second_of(operator, ["and", "or"], "restrictionLogicOperator")
}

/// Reads a restriction, which needs exactly one expression, or a condition, which may have any number.
pub(super) fn read_restriction(text: &Expression, needs_one: bool) -> Result<super::ast::Term, Problem> {
    let term = parse::condition(text.text()).map_err(|slip| slip.within(text))?;
    let count = text.parts()?.iter().filter(|part| matches!(part, Stretch::Eval(_))).count();
    if needs_one && count != 1 {
        let problem = Problem::error(format!("a restriction needs exactly one `#{{…}}`, and this has {count}"));
        let hint = "write one restriction for each value, and what always holds in `where` or `conditions`";
        return Err(text.place().into_iter().fold(problem.with_hint(hint), Problem::at));
    }
    Ok(term)
}

fn is_unset(value: &Value) -> bool {
    matches!(value.reflect(), Peek::Null | Peek::Text("") | Peek::List(0) | Peek::Map(0))
}

impl<'a> Plan<'a> {
    fn ejbql(&self) -> Option<&'a Expression> {
        self.chosen.replaced.ejbql.as_ref().or(self.declared.ejbql.as_ref())
    }

    fn restrictions(&self) -> &'a [Expression] {
        self.chosen.replaced.restrictions.as_ref().unwrap_or(&self.declared.restrictions)
    }

    pub fn texts(&self) -> impl Iterator<Item = &'a Expression> + use<'a> {
        let QueryState { sql, count_ejbql, group_by, order, conditions, .. } = self.declared;
        let clauses = [sql, count_ejbql, group_by, order].into_iter().flatten();
        self.ejbql().into_iter().chain(clauses).chain(conditions).chain(self.restrictions())
    }

    pub async fn evaluate(&mut self, db: &EntityManager) -> Result<()> {
        db.catch_up().await?;
        let (keys, mut all) = (db.ledger().keys(), Vec::new());
        for text in self.texts() {
            let mut values = Vec::new();
            for part in text.parts().map_err(Fault::Declared)? {
                let Stretch::Eval(node) = part else { continue };
                let value = db.contexts.evaluator(&[]).value_of(node).await;
                let value = value
                    .map_err(|error| text.place().into_iter().fold(error, Error::at).context(format!("`{text}`")))?;
                values.push(keys.settle_within(&value).unwrap_or(value));
            }
            all.push((text.clone(), values));
        }
        self.values = Some(all);
        Ok(())
    }

    fn values_of(&self, text: &Expression) -> &[Value] {
        self.values.iter().flatten().find(|(known, _)| known.text() == text.text()).map_or(&[], |(_, values)| values)
    }

    /// All that the result depends on, besides the data.
    pub fn identity(&self, part: Part) -> String {
        let shown = |value: &Value| if is_unset(value) { String::new() } else { row_key(value) };
        let each =
            self.values.iter().flatten().map(|(text, values)| (text, values.iter().map(shown).collect::<Vec<_>>()));
        let QueryState { first_result, max_results, order_column, order_direction, replaced, .. } = self.chosen;
        let window = (part != Part::Count).then_some((
            first_result,
            max_results,
            order_column,
            order_direction,
            &replaced.order,
        ));
        let given = self.declared.select.as_ref().map(|given| &given.text);
        format!("{:?}", (each.collect::<Vec<_>>(), given, &self.chosen.restriction_logic_operator, window))
    }

    pub async fn run(db: &EntityManager, (statement, shape): (Statement, Rows)) -> Result<Vec<Value>> {
        decode::rows(db, &shape, &db.select(statement).await?)
    }

    /// Compiles one text with its own values.
    fn within<'c, T>(
        &'c self,
        compiler: &mut Compiler<'c>,
        text: &Expression,
        work: impl FnOnce(&mut Compiler<'c>, &str) -> Read<T>,
    ) -> Result<T, Fault> {
        compiler.values = self.values_of(text);
        work(compiler, text.text()).map_err(|slip| Fault::Declared(slip.within(text)))
    }

    pub fn build(&self, part: Part) -> Result<(Statement, Rows), Fault> {
        let compiler = &mut Compiler::new(self.container, self.backend, self.entity);
        let own_count = self.declared.count_ejbql.as_ref().filter(|_| part == Part::Count);
        let (ejbql, mut own_order, mut is_presorted) = (own_count.or(self.ejbql()), Vec::new(), false);
        let sql = self.declared.sql.as_ref().filter(|_| ejbql.is_none());
        let mut draft = match (ejbql, &self.declared.select, self.entity) {
            (Some(text), ..) => self.within(compiler, text, |compiler, text| {
                let mut select = parse::select(text)?;
                own_order = std::mem::take(&mut select.order);
                compiler.open(&select)
            })?,
            (None, Some(given), Some(entity)) => {
                is_presorted = given.statement != *given.statement.clone().clear_order_by();
                compiler.open_given(entity, given.statement.clone(), given.text.starts_with("SELECT DISTINCT"))
            }
            (None, None, None) if sql.is_none() => return Err(Fault::Declared(Problem::error("there is no query"))),
            _ => compiler.open_table(self.entity, sql.map(|_| ROWS)),
        };
        self.restrict(compiler, &mut draft)?;
        if let Some(text) = self.declared.group_by.as_ref().filter(|_| own_count.is_none()) {
            self.within(compiler, text, |compiler, text| {
                let (groups, having) = parse::groups(text)?;
                compiler.group(&mut draft, &groups, having.as_ref())
            })?;
        }
        let (statement, shape) = if own_count.is_some() {
            compiler.list(draft)
        } else if part == Part::Count {
            (compiler.count(draft), vec![(Item::Scalar(u64::reflected_type(), "seam_count".to_owned()), None)])
        } else {
            if let Some(sorts) = self.chosen_order().map_err(Fault::Chosen)? {
                compiler.is_untrusted = self.declared.sortable.is_none();
                let ordered = compiler.order(&mut draft, &sorts);
                ordered
                    .map_err(|slip| Fault::Chosen(refused(format!("the list cannot be sorted so: {}", slip.what))))?;
            } else if let Some(text) = &self.declared.order {
                self.within(compiler, text, |compiler, text| compiler.order(&mut draft, &parse::order(text)?))?;
            } else if let Some(text) = ejbql {
                self.within(compiler, text, |compiler, _| compiler.order(&mut draft, &own_order))?;
            }
            let keeps_sql_order = !draft.is_ordered() && sql.is_some_and(|sql| self.says(sql, "order"));
            draft.keeps_order = is_presorted && !draft.is_ordered();
            let (first, most) = (self.chosen.first_result.filter(|first| *first > 0), self.chosen.max_results);
            if (draft.is_ordered() || is_presorted || first.or(most).is_some()) && !keeps_sql_order {
                compiler.break_ties(&mut draft);
            }
            let (mut statement, shape) = compiler.list(draft);
            let limit = match (part, most.map(u64::from)) {
                (Part::Two, most) => Some(most.unwrap_or(2).min(2)),
                (Part::Page, Some(most)) => Some(most + 1),
                // Only PostgreSQL takes an offset with no limit.
                (_, most) => most.or(first.map(|_| i64::MAX.unsigned_abs())),
            };
            statement.apply_if(limit, |statement, limit| _ = statement.limit(limit));
            statement.apply_if(first, |statement, first| _ = statement.offset(first.into()));
            (statement, shape)
        };
        let statement = self.backend.build(&statement);
        let Some(text) = sql else { return Ok((statement, shape)) };
        let misfit = |error: Error| text.place().into_iter().fold(Problem::error(error.to_string()), Problem::at);
        Ok((self.around(text, statement).map_err(|error| Fault::Declared(misfit(error)))?, shape))
    }

    fn restrict<'c>(&'c self, compiler: &mut Compiler<'c>, draft: &mut Draft) -> Result<(), Fault> {
        let is_any = is_any(self.chosen.restriction_logic_operator.as_deref()).map_err(Fault::Chosen)?;
        for (texts, are_restrictions) in [(&self.declared.conditions[..], false), (self.restrictions(), true)] {
            let mut active = Vec::new();
            for text in texts.iter().filter(|text| !self.values_of(text).iter().any(is_unset)) {
                let term = read_restriction(text, are_restrictions).map_err(Fault::Declared)?;
                active.push(self.within(compiler, text, |compiler, _| compiler.condition(&term))?);
            }
            if !active.is_empty() {
                draft.statement.and_where(joined(active, are_restrictions && is_any));
            }
        }
        Ok(())
    }

    /// What a request may have asked for: a few paths, each with a direction.
    fn chosen_order(&self) -> Result<Option<Vec<Sort>>> {
        let QueryState { order_column, order_direction, replaced, .. } = self.chosen;
        let is_down = descends(order_direction.as_deref())?;
        match (filled(order_column.as_deref()), &replaced.order) {
            (Some(column), _) => Ok(Some(vec![self.sort(&column, is_down)?])),
            (None, Some(order)) if order.split(',').count() <= MOST_SORT_KEYS => {
                let each = order.split(',').map(str::trim).map(|key| key.split_once(' ').unwrap_or((key, "")));
                each.map(|(column, way)| self.sort(column, descends(Some(way))?)).collect::<Result<_>>().map(Some)
            }
            (None, Some(_)) => Err(refused(format!("an order may have {MOST_SORT_KEYS} columns at most"))),
            (None, None) => Ok(None),
        }
    }

    fn sort(&self, column: &str, descends: bool) -> Result<Sort> {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !column.split('.').all(is_name) || column.split('.').count() > MOST_SORT_STEPS {
            let what = format!("a column to sort by is up to {MOST_SORT_STEPS} names with dots between them");
            return Err(refused(what));
        }
        let listed = match &self.declared.sortable {
            Some(sortable) => sortable.iter().map(|known| known.trim()).find(|known| same_word(known, column)),
            // Nothing else tells which columns a query in SQL has.
            None => Some(column).filter(|_| self.entity.is_some() || self.ejbql().is_some()),
        };
        let listed =
            listed.ok_or_else(|| refused(format!("`{column}` is not among the query's `sortable` columns")))?;
        Ok(Sort::by(listed, descends))
    }

    /// Whether the SQL has a keyword outside all its brackets.
    fn says(&self, sql: &Expression, keyword: &str) -> bool {
        let texts = sql
            .parts()
            .into_iter()
            .flatten()
            .filter_map(|part| if let Stretch::Text(text) = part { Some(text) } else { None });
        let mut depth = 0;
        let letters = texts.flat_map(|text| code(text, self.backend)).flat_map(|code| code.chars().chain([' ']));
        let outside = letters.map(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            if depth == 0 && letter != ')' { letter } else { ' ' }
        });
        outside.collect::<String>().split_whitespace().any(|word| word.eq_ignore_ascii_case(keyword))
    }

    fn around(&self, text: &Expression, outer: Statement) -> Result<Statement> {
        let (mut sql, mut values) = (Sql::new(self.backend), self.values_of(text).iter());
        sql.push(&format!("WITH {ROWS} AS ("));
        let parts = text.parts().map_err(Fault::Declared)?;
        for (at, part) in parts.iter().enumerate() {
            match part {
                Stretch::Text(last) if at + 1 == parts.len() => sql.push(last.trim_end().trim_end_matches(';')),
                Stretch::Text(text) => sql.push(text),
                Stretch::Eval(_) if sql.is_quoting() => {
                    return Err(Error::msg(
                        "an expression is a parameter, so it cannot stand inside quotes or a comment",
                    ));
                }
                Stretch::Eval(_) => sql.push_value(values.next().unwrap_or(&Value::Null))?,
            }
        }
        // MariaDB drops the order of an inner query that has no limit.
        let needs_limit = self.backend == DbBackend::MySql && self.says(text, "order") && !self.says(text, "limit");
        sql.push(if needs_limit { "\nLIMIT 9223372036854775807) " } else { "\n) " });
        sql.push_statement(&outer.sql, outer.values);
        Ok(sql.finish())
    }
}

/// What `check` may take each row for.
pub(super) fn row_type(shape: &Rows) -> Type {
    match &shape[..] {
        [(Item::Entity(entity), _)] => entity.ty,
        [(Item::Scalar(ty, _), _)] => *ty,
        _ => Type::Any,
    }
}
