//! Puts a statement together: what it selects, how it groups, and an order that is the same on every page.

use sea_orm::sea_query::{
    Asterisk, ColumnType, Expr, ExprTrait, Func, IntoTableRef, NullOrdering, Order, Query, SelectStatement,
};

use super::conditions::keyed;
use super::paths::End;
use super::{Compiler, Level, Operand, Scalar};
use crate::data::queries::ast::{Kind, Read, Select, Sort, Term, Word};
use crate::data::queries::mapping::Mapped;
use crate::reflect::{Name, Type};

/// A statement in the making.
#[derive(Default)]
pub(in crate::data::queries) struct Draft {
    pub statement: SelectStatement,
    /// Whether the order that the statement came with goes before this one.
    pub keeps_order: bool,
    is_distinct: bool,
    /// Whether it came with its own select list, and may group or limit its rows.
    is_given: bool,
    items: Vec<(Selected, Option<Word>)>,
    groups: Vec<Expr>,
    order: Vec<(Expr, bool, Option<bool>)>,
}

#[derive(Clone)]
enum Selected {
    Range(usize),
    Scalar(Scalar),
}

/// What each row of a result holds: its items, with their aliases.
pub(in crate::data::queries) type Rows = Vec<(Item, Option<String>)>;

#[derive(Clone)]
pub(in crate::data::queries) enum Item {
    Entity(Mapped),
    /// The name of its column.
    Scalar(Type, String),
    /// Whatever a query in SQL selects.
    Columns,
}

impl Draft {
    pub fn is_ordered(&self) -> bool {
        !self.order.is_empty()
    }

    /// The range whose entity it selects.
    fn selected_range(&self) -> Option<usize> {
        self.items.iter().find_map(|(item, _)| if let Selected::Range(range) = item { Some(*range) } else { None })
    }
}

impl Compiler<'_> {
    /// All but the order.
    pub fn open(&mut self, select: &Select) -> Read<Draft> {
        self.levels.push(Level::default());
        let mut draft = Draft { is_distinct: select.is_distinct, ..Draft::default() };
        select.sources.iter().try_for_each(|source| self.add_source(source, &mut draft.statement))?;
        self.level().allows_aggregates = true;
        for (term, alias) in &select.items {
            let item = self.selected(term)?;
            if let Selected::Range(range) = item {
                if draft.selected_range().is_some() {
                    return Err(term
                        .word
                        .slip("a query can select only one entity")
                        .hint("select the other's properties"));
                }
                if let (true, Operand::Row(_, key)) = (self.ranges[range].is_optional, self.row(range, &term.word)?) {
                    draft.statement.and_where_option(key.into_iter().next().map(|part| part.expr.is_not_null()));
                }
            }
            draft.items.push((item, alias.clone()));
        }
        self.level().allows_aggregates = false;
        if draft.items.is_empty() {
            draft.items.push((Selected::Range(self.level().ranges[0]), None));
        }
        draft.statement.and_where_option(select.filter.as_ref().map(|filter| self.condition(filter)).transpose()?);
        self.group(&mut draft, &select.groups, select.having.as_ref())?;
        Ok(draft)
    }

    /// All the rows of a table, or of the `WITH` clause that `name` gives.
    pub fn open_table(&mut self, entity: Option<Mapped>, name: Option<&'static str>) -> Draft {
        let (range, mut draft) = (self.add_range(entity, None), Draft::default());
        let table = name.map(IntoTableRef::into_table_ref).or(entity.map(|entity| entity.source.clone()));
        draft.statement.apply_if(table, |statement, table| _ = statement.from(table.alias(self.sql_alias(range))));
        draft.items.push((Selected::Range(range), None));
        draft
    }

    /// A statement from sea-orm, which names its entity's table without an alias.
    pub fn open_given(&mut self, entity: Mapped, statement: SelectStatement, is_distinct: bool) -> Draft {
        let items = vec![(Selected::Range(self.add_range(Some(entity), None)), None)];
        Draft { statement, items, is_distinct, is_given: true, ..Draft::default() }
    }

    fn selected(&mut self, term: &Term) -> Read<Selected> {
        let Kind::Path(path) = &term.kind else { return self.scalar(term).map(Selected::Scalar) };
        Ok(match self.walk(path, false)? {
            End::Range(range) => Selected::Range(range),
            End::Column(_, scalar) => Selected::Scalar(scalar),
            End::Relation(from, relation) => Selected::Range(self.follow(from, relation, &path[path.len() - 1])?),
        })
    }

    /// Every property of a range.
    fn properties(&self, range: usize) -> Vec<Scalar> {
        let each = |entity: Mapped| (0..entity.properties.len()).map(move |at| self.property(range, entity, at));
        self.ranges[range].entity.into_iter().flat_map(each).collect()
    }

    fn key(&self, range: usize) -> Vec<Expr> {
        let each = |entity: Mapped| entity.key().iter().map(move |at| self.column(range, entity, *at).expr);
        self.ranges[range].entity.into_iter().flat_map(each).collect()
    }

    pub fn group(&mut self, draft: &mut Draft, groups: &[Term], having: Option<&Term>) -> Read<()> {
        for term in groups {
            match named_item(draft, term).map_or_else(|| self.selected(term), Ok)? {
                Selected::Scalar(scalar) => draft.groups.push(scalar.expr),
                Selected::Range(range) => {
                    draft.groups.extend(self.key(range));
                    draft.groups.extend(self.properties(range).into_iter().map(|property| property.expr));
                    let entity = self.ranges[range].entity.into_iter();
                    let extras = entity.flat_map(|entity| entity.table.extras(&self.sql_alias(range), self.backend));
                    draft.groups.extend(extras.map(|(extra, _)| extra));
                }
            }
        }
        self.level().allows_aggregates = true;
        having.map(|having| self.condition(having)).transpose()?.map(|having| draft.statement.and_having(having));
        self.level().allows_aggregates = false;
        Ok(())
    }

    /// Whether the range has one row for each result row, so that any of its properties can order them.
    fn is_settled(&self, draft: &Draft, range: usize) -> bool {
        let key = self.key(range);
        let is_own = match draft.groups.is_empty() {
            true => !draft.is_distinct || draft.selected_range() == Some(range),
            false => !key.is_empty() && key.iter().all(|part| draft.groups.contains(part)),
        };
        is_own || self.ranges[range].parent.is_some_and(|(parent, _)| self.is_settled(draft, parent))
    }

    pub fn order(&mut self, draft: &mut Draft, sorts: &[Sort]) -> Read<()> {
        let is_one_row = self.level().has_aggregates && draft.groups.is_empty();
        self.level().allows_aggregates = !draft.groups.is_empty() || is_one_row;
        for Sort { term, descends, nulls_first } in sorts {
            let keys = self.sort_keys(draft, term)?.into_iter().filter(|_| !is_one_row);
            draft.order.extend(keys.map(|key| (key, *descends, *nulls_first)));
        }
        Ok(())
    }

    fn sort_keys(&mut self, draft: &mut Draft, term: &Term) -> Read<Vec<Expr>> {
        let word = &term.word;
        let path = match (&term.kind, named_item(draft, term)) {
            (_, Some(Selected::Scalar(scalar))) => return Ok(vec![scalar.expr]),
            (_, Some(Selected::Range(range))) => return Ok(self.key(range)),
            (Kind::Literal(_) | Kind::Parameter(_), _) => {
                let slip = word.slip("a value is the same for every row, so it orders nothing");
                return Err(slip.hint("name a property; to let the user choose one, bind `orderColumn`"));
            }
            (Kind::Path(path), _) => path,
            _ => return Ok(vec![self.scalar(term)?.expr]),
        };
        let (range, keys) = match (self.walk(path, false)?, self.path(path)?) {
            (End::Column(range, scalar), _) if is_ordered(&scalar) => (range, vec![scalar.expr]),
            (End::Range(range) | End::Relation(range, _), Operand::Row(entity, key)) => {
                if self.is_untrusted && !entity.key().iter().all(|at| entity.properties[*at].is_public) {
                    return Err(word.slip("this has no order"));
                }
                (range, keyed(entity, key, word)?)
            }
            _ => return Err(word.slip("this has no order")),
        };
        let is_selected =
            |key: &Expr| draft.items.iter().any(|(it, _)| matches!(it, Selected::Scalar(it) if it.expr == *key));
        if keys.iter().all(|key| is_selected(key) || draft.groups.contains(key)) {
            return Ok(keys);
        }
        if !self.is_settled(draft, range) {
            let slip = word.slip("this may have several values for one row of the result, so it cannot order them");
            return Err(slip.hint("order by what the query selects or groups by"));
        }
        if !draft.groups.is_empty() {
            draft.groups.extend(keys.clone());
        }
        Ok(keys)
    }

    /// Rows that tie could otherwise change places from one page's statement to the next.
    pub fn break_ties(&mut self, draft: &mut Draft) {
        let values = |all: Vec<Scalar>| all.into_iter().filter(is_ordered).map(|it| it.expr).collect::<Vec<_>>();
        let identity = |range: usize| match self.key(range) {
            none if none.is_empty() && draft.is_ordered() => values(self.properties(range)),
            key => key,
        };
        let of_item = |(item, _): &(Selected, _)| match item {
            Selected::Range(range) => identity(*range),
            Selected::Scalar(scalar) => values(vec![scalar.clone()]),
        };
        let keys = match &draft.items[..] {
            _ if self.levels[0].has_aggregates && draft.groups.is_empty() => Vec::new(),
            [(Selected::Range(range), _)] => identity(*range),
            items if draft.is_distinct => items.iter().flat_map(of_item).collect(),
            _ if !draft.groups.is_empty() => draft.groups.clone(),
            _ => self.levels[0].ranges.iter().flat_map(|range| identity(*range)).collect(),
        };
        // In the direction of the last column, so that one index can serve both.
        let descends = draft.order.last().is_some_and(|(_, descends, _)| *descends);
        for key in keys {
            if draft.order.iter().all(|(known, ..)| *known != key) {
                draft.order.push((key, descends, None));
            }
        }
    }

    /// Closes the innermost level.
    fn close(&mut self, draft: &mut Draft) -> SelectStatement {
        let mut statement = draft.statement.take();
        for (kind, table, condition) in self.levels.pop().unwrap_or_default().joins {
            statement.join(kind, table, condition);
        }
        if draft.is_distinct && !draft.is_given {
            statement.distinct();
        }
        statement.add_group_by(std::mem::take(&mut draft.groups));
        statement
    }

    pub fn list(&mut self, mut draft: Draft) -> (SelectStatement, Rows) {
        let (mut statement, mut rows) = (self.close(&mut draft), Rows::new());
        for (at, (item, alias)) in draft.items.iter().enumerate() {
            let item = match item {
                Selected::Scalar(scalar) => {
                    statement.expr_as(scalar.selected(), format!("seam_item_{at}"));
                    Item::Scalar(scalar.ty, format!("seam_item_{at}"))
                }
                Selected::Range(range) => self.select_range(&mut statement, *range, draft.is_given),
            };
            rows.push((item, alias.as_ref().map(|alias| alias.text.clone())));
        }
        if !draft.keeps_order {
            statement.clear_order_by();
        }
        for (at, (mut key, descends, nulls_first)) in draft.order.into_iter().enumerate() {
            // PostgreSQL orders distinct rows only by what they hold.
            if draft.is_distinct {
                statement.expr_as(key, format!("seam_order_{at}"));
                key = Expr::col(format!("seam_order_{at}"));
            }
            let direction = if descends { Order::Desc } else { Order::Asc };
            match nulls_first.map(|first| if first { NullOrdering::First } else { NullOrdering::Last }) {
                Some(nulls) => statement.order_by_expr_with_nulls(key, direction, nulls),
                None => statement.order_by_expr(key, direction),
            };
        }
        (statement, rows)
    }

    fn select_range(&self, statement: &mut SelectStatement, range: usize, is_there: bool) -> Item {
        let Some(entity) = self.ranges[range].entity else {
            statement.column(Asterisk);
            return Item::Columns;
        };
        for (at, property) in entity.properties.iter().enumerate().filter(|_| !is_there) {
            statement.expr_as(self.column(range, entity, at).selected(), property.column);
        }
        for (extra, name) in entity.table.extras(&self.sql_alias(range), self.backend) {
            statement.expr_as(extra, name);
        }
        Item::Entity(entity)
    }

    pub fn count(&mut self, mut draft: Draft) -> SelectStatement {
        let is_plain = !(draft.is_distinct || draft.is_given || self.level().has_aggregates) && draft.groups.is_empty();
        let mut rows = match is_plain {
            true => self.close(&mut draft),
            false => Query::select().from_subquery(self.list(draft).0, "seam_counted").take(),
        };
        rows.expr_as(Func::count(Expr::col(Asterisk)), "seam_count").take()
    }

    /// A subquery, and its item if it has only one. An entity is selected by its key.
    pub(super) fn nested(&mut self, select: &Select) -> Read<(SelectStatement, Option<Operand>)> {
        let outer = self.levels.len();
        let mut draft = self.open(select).inspect_err(|_| self.levels.truncate(outer))?;
        let (mut statement, mut operands) = (self.close(&mut draft), Vec::new());
        if let Some(sort) = select.order.first() {
            return Err(sort.term.word.slip("a subquery has no order"));
        }
        for (item, _) in draft.items {
            let (parts, operand) = match item {
                Selected::Scalar(scalar) => (vec![scalar.expr.clone()], Operand::Scalar(scalar)),
                Selected::Range(range) => (self.key(range), self.row(range, &Word::default())?),
            };
            statement.exprs(if parts.is_empty() { vec![Expr::Constant(1.into())] } else { parts });
            operands.push(operand);
        }
        Ok((statement, operands.pop().filter(|_| operands.is_empty())))
    }

    pub(super) fn subquery(&mut self, select: &Select, word: &Word) -> Read<Operand> {
        let (statement, item) = self.nested(select)?;
        let item = item.ok_or_else(|| word.slip("the subquery must select one item"))?;
        let scalar = Scalar { expr: statement.into(), ..self.as_scalar(item.clone(), word)? };
        Ok(if let Operand::Row(entity, _) = item {
            Operand::Row(entity, vec![scalar])
        } else {
            Operand::Scalar(scalar)
        })
    }
}

/// The selected item that a term names by its alias.
fn named_item(draft: &Draft, term: &Term) -> Option<Selected> {
    let Kind::Path(path) = &term.kind else { return None };
    let is_named = |alias: &Word| path.len() == 1 && Name::new(&alias.text) == Name::new(&path[0].text);
    draft.items.iter().find(|(_, alias)| alias.as_ref().is_some_and(is_named)).map(|(item, _)| item.clone())
}

fn is_ordered(scalar: &Scalar) -> bool {
    let column = scalar.column.as_ref().map(|(entity, at)| &entity.properties[*at].column_type);
    !matches!(column, Some(ColumnType::Json))
}
