//! Turns syntax trees into sea-query's expressions, against the application's entities.
//!
//! A name reaches the statement only as an entity declares it, and a value from an expression only as a
//! bound parameter. The start-up check runs the same code with no values, so what passes it also builds.

mod conditions;
mod paths;
mod patterns;
mod select;
mod values;

use sea_orm::DbBackend;
use sea_orm::sea_query::{Expr, ExprTrait, JoinType, Keyword, TableRef};

pub(super) use self::select::{Draft, Item, Rows};
use super::ast::Word;
use super::mapping::Mapped;
use crate::container::Container;
use crate::data::table::Cell;
use crate::reflect::{Type, Value};

pub(super) struct Compiler<'a> {
    container: &'a Container,
    backend: DbBackend,
    /// The entity that the query is known to give.
    near: Option<Mapped>,
    /// The values of the `#{…}` in the text that is being compiled.
    pub values: &'a [Value],
    /// Whether that text came from a request, which may name only what a view could show.
    pub is_untrusted: bool,
    ranges: Vec<Range>,
    /// The query, and after it the subqueries that are open.
    levels: Vec<Level>,
}

/// One use of a table.
struct Range {
    /// None for the rows of a query in SQL, whose columns are not known.
    entity: Option<Mapped>,
    alias: Option<Word>,
    level: usize,
    /// The range and the relation from which a path reached it.
    parent: Option<(usize, &'static str)>,
    is_optional: bool,
}

#[derive(Default)]
struct Level {
    ranges: Vec<usize>,
    joins: Vec<(JoinType, TableRef, Expr)>,
    allows_aggregates: bool,
    has_aggregates: bool,
}

#[derive(Clone)]
pub(super) struct Scalar {
    expr: Expr,
    ty: Type,
    /// The column whose casts apply to it and to what it is compared with.
    column: Option<(Mapped, usize)>,
}

#[derive(Clone)]
enum Operand {
    Scalar(Scalar),
    /// An entity, by the columns of its key.
    Row(Mapped, Vec<Scalar>),
    /// A value that takes its type from what it meets. The word is that of a literal.
    Given(Value, Option<Word>),
}

impl<'a> Compiler<'a> {
    pub fn new(container: &'a Container, backend: DbBackend, near: Option<Mapped>) -> Self {
        let (ranges, levels) = (Vec::new(), Vec::new());
        Self { container, backend, near, values: &[], is_untrusted: false, ranges, levels }
    }

    fn level(&mut self) -> &mut Level {
        if self.levels.is_empty() {
            self.levels.push(Level::default());
        }
        let innermost = self.levels.len() - 1;
        &mut self.levels[innermost]
    }

    /// A value as it would be written to the column of `model`.
    fn bound(&self, cell: Cell, model: &Scalar) -> Expr {
        match model.column {
            Some((entity, at)) => entity.table.parameter(at, cell, self.backend),
            None => Expr::Value(cell),
        }
    }

    /// The first table keeps its own name, which is what a statement from sea-orm calls it.
    fn sql_alias(&self, range: usize) -> String {
        match self.ranges[range].entity.filter(|_| range == 0) {
            Some(entity) => entity.table.name.to_owned(),
            None => format!("seam_{range}"),
        }
    }
}

impl Scalar {
    fn of(expr: impl Into<Expr>, ty: Type) -> Self {
        Self { expr: expr.into(), ty, column: None }
    }

    /// As the entity would read it.
    fn selected(&self) -> Expr {
        self.column.iter().fold(self.expr.clone(), |expr, (entity, at)| (entity.table.select_as)(*at, expr))
    }
}

const NULL: Expr = Expr::Keyword(Keyword::Null);

fn truth(holds: bool) -> Expr {
    Expr::Constant(1.into()).eq(Expr::Constant(i32::from(holds).into()))
}

/// Joins conditions as a balanced tree, since a long chain would be as deep as it is long.
pub(super) fn joined(mut all: Vec<Expr>, is_any: bool) -> Expr {
    if all.len() < 2 {
        return all.pop().unwrap_or_else(|| truth(!is_any));
    }
    let right = joined(all.split_off(all.len() / 2), is_any);
    if is_any { joined(all, is_any).or(right) } else { joined(all, is_any).and(right) }
}

fn tuple(mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { Expr::tuple(parts) }
}
