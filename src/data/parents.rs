//! The row that a foreign key refers to, read together with those that its neighbours refer to.
//!
//! Whoever asks for one row's parent is likely to ask for the next row's. So the first question
//! about a relation is answered for all the rows that the request has seen, in one statement.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use indexmap::IndexMap;
use sea_orm::sea_query::{Expr, ExprTrait};
use sea_orm::{ConnectionTrait, DbBackend, Identity, RelationDef, RelationTrait};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::cells::converted;
use super::table::{Cell, Table, listed};
use super::{AsEntity, AsEntityMut, Entity, EntityManager};
use crate::container::{Contexts, Scope, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Object, Peek, Value};

/// How many parents one statement asks for.
const MOST_KEYS: usize = 1000;

#[derive(Default)]
struct Parents {
    state: Mutex<State>,
    /// Calls that are awaited together must not each send the statement.
    reading: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct State {
    /// The rows of each entity that a persistence context has seen.
    seen: HashMap<(Name, TypeId), Vec<Value>>,
    batches: HashMap<(Name, Link), Batch>,
}

/// A relation, with its columns by position.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Link {
    child: TypeId,
    parent: TypeId,
    from: Vec<usize>,
    to: Vec<usize>,
}

#[derive(Default)]
struct Batch {
    /// How many of the rows that were seen have their key in `wanted`.
    taken: usize,
    wanted: IndexMap<String, Vec<Cell>>,
    found: HashMap<String, Value>,
    has_searched: bool,
}

impl EntityManager {
    /// The row that one of an entity's relations leads to; `None` if the foreign key is null or
    /// matches no row. It sees staged changes and filters, as [`find`](Self::find) does.
    ///
    /// The first call reads the parents of all such entities that the request has seen, up to
    /// 1000 a statement. So a loop over a list costs one statement for each relation.
    pub async fn parent<P: Entity>(&self, child: &impl AsEntity, relation: impl RelationTrait) -> Result<Option<P>> {
        Box::pin(self.follow(child.as_entity().snapshot(), relation.def(), Table::of_entity::<P>()?)).await?.to()
    }

    /// Makes the columns of a relation refer to `parent`. `None` clears those that can be null.
    /// Nothing is written until the entity is saved.
    pub fn set_parent<P: Entity>(
        &self,
        child: &mut impl AsEntityMut,
        relation: impl RelationTrait,
        parent: Option<&P>,
    ) -> Result<()> {
        let (row, parent) = (child.as_entity().snapshot(), parent.map(Object::snapshot).unwrap_or_default());
        *child.as_entity_mut() = referring(&row, &relation.def(), Table::of_entity::<P>()?, &parent)?.to()?;
        Ok(())
    }

    /// Notes rows whose parents may be asked for.
    pub(super) fn saw(&self, table: &Table, rows: &[Value]) {
        if table.has_relations {
            let parents = self.parents();
            locked(&parents.state).seen.entry((self.unit.name.clone(), table.id)).or_default().extend_from_slice(rows);
        }
    }

    fn parents(&self) -> Arc<Parents> {
        self.contexts.locals().get_or_default()
    }

    async fn follow(&self, row: Value, relation: RelationDef, parent: &'static Table) -> Result<Value> {
        let link = Link::new(&relation, Table::of(&row)?, parent)?;
        let found = self.find_parent(row, &link, parent).await?;
        let neighbours = || {
            let (parents, place) = (self.parents(), (self.unit.name.clone(), link));
            let state = locked(&parents.state);
            state.batches.get(&place).into_iter().flat_map(|batch| batch.found.values().cloned()).collect()
        };
        self.check_parent(parent, &found, neighbours).await.map(|()| found)
    }

    async fn find_parent(&self, row: Value, link: &Link, parent: &'static Table) -> Result<Value> {
        let (child, parents, row) = (Table::of(&row)?, self.parents(), self.ledger().keys().settle(&row)?);
        let Some(key) = link.key(&row, child, parent) else { return Ok(Value::Null) };
        let (asked, place) = (text(&key), (self.unit.name.clone(), link.clone()));
        let known = || locked(&parents.state).batches.get(&place)?.found.get(&asked).cloned();
        if let Some(found) = known() {
            return Ok(found);
        }
        self.saw(child, &[row]);
        // Lets the calls that are awaited beside this one add their rows.
        tokio::task::yield_now().await;
        let _turn = parents.reading.lock().await;
        if let Some(found) = known() {
            return Ok(found);
        }
        let keys = self.next_keys(&place, (asked.clone(), key), child, parent);
        let found = self.read_parents(link, parent, keys).await?;
        let own = found.get(&asked).cloned().unwrap_or_default();
        locked(&parents.state).batches.entry(place).or_default().found.extend(found);
        Ok(own)
    }

    /// The key that was asked for, and those of the rows after it.
    fn next_keys(&self, place: &(Name, Link), asked: (String, Vec<Cell>), child: &Table, parent: &Table) -> Keys {
        let parents = self.parents();
        let has_searched =
            std::mem::replace(&mut locked(&parents.state).batches.entry(place.clone()).or_default().has_searched, true);
        if !has_searched {
            // A list that an earlier request read is in a variable.
            self.saw(child, &held(&self.contexts, child.id));
        }
        let (settling, mut state) = (self.ledger().keys(), locked(&parents.state));
        let State { seen, batches } = &mut *state;
        let (rows, batch) =
            (seen.entry((place.0.clone(), child.id)).or_default(), batches.entry(place.clone()).or_default());
        let keys = rows[batch.taken..].iter().filter_map(|row| place.1.key(&settling.settle(row).ok()?, child, parent));
        batch.wanted.extend(keys.map(|key| (text(&key), key)));
        batch.taken = rows.len();
        let first = batch.wanted.insert_full(asked.0, asked.1).0;
        let around = batch.wanted[first..].iter().chain(&batch.wanted[..first]);
        let missing = around.filter(|(text, _)| !batch.found.contains_key(*text));
        missing.take(MOST_KEYS).map(|(text, key)| (text.clone(), key.clone())).collect()
    }

    async fn read_parents(&self, link: &Link, table: &'static Table, keys: Keys) -> Result<HashMap<String, Value>> {
        let rows = self.rows_with(link, table, &keys).await?;
        let exact: HashMap<_, _> = rows.into_iter().map(|row| (text(&link.target(&row, table)), row)).collect();
        let alike: HashMap<_, _> = exact.iter().map(|(text, row)| (folded(text), row)).collect();
        let mut found = HashMap::new();
        for (text, key) in keys {
            let row = match (exact.get(&text), alike.get(&folded(&text))) {
                (Some(row), _) => row.clone(),
                // Only the database knows whether this column ignores case.
                (_, Some(_)) if self.get_database_backend() != DbBackend::MySql => {
                    self.rows_with(link, table, &vec![(text.clone(), key)]).await?.pop().unwrap_or_default()
                }
                (_, row) => row.copied().cloned().unwrap_or_default(),
            };
            found.insert(text, row);
        }
        Ok(found)
    }

    async fn rows_with(&self, link: &Link, table: &'static Table, keys: &Keys) -> Result<Vec<Value>> {
        let (backend, mut select) = (self.get_database_backend(), table.select());
        let column = |at: &usize| match table.is_spelt_freely(*at, backend) {
            true => Expr::cust(table.meaning(*at)),
            false => Expr::col((table.name, table.columns[*at].name)),
        };
        let values = |key: &[Cell]| -> Vec<Expr> {
            link.to.iter().zip(key).map(|(at, cell)| table.parameter(*at, cell.clone(), backend)).collect()
        };
        // SQLite uses no index for a list of tuples, so the first column has a list of its own.
        select.and_where(column(&link.to[0]).is_in(keys.iter().flat_map(|(_, key)| values(&key[..1]))));
        if link.to.len() > 1 {
            let tuples = keys.iter().map(|(_, key)| Expr::tuple(values(key)));
            select.and_where(Expr::tuple(link.to.iter().map(column)).is_in(tuples));
        }
        for (original, alias) in table.originals(table.name, backend) {
            select.expr_as(original, alias);
        }
        self.read_rows(table, &self.select(backend.build(&select)).await?)
    }
}

type Keys = Vec<(String, Vec<Cell>)>;

impl Link {
    fn new(relation: &RelationDef, child: &Table, parent: &Table) -> Result<Self> {
        let positions = |table: &Table, named: String, columns: &Identity| {
            let position = |name: String| table.columns.iter().position(|column| column.name == name);
            let positions: Option<Vec<_>> = columns.iter().map(|column| position(column.to_string())).collect();
            positions.filter(|positions| named == table.name && !positions.is_empty())
        };
        let [source, target] = [&relation.from_tbl, &relation.to_tbl].map(|table| table.sea_orm_table().to_string());
        let from = positions(child, source.clone(), &relation.from_col);
        match from.zip(positions(parent, target.clone(), &relation.to_col)).filter(|(from, to)| from.len() == to.len())
        {
            Some((from, to)) => Ok(Self { child: child.id, parent: parent.id, from, to }),
            None => {
                let (child, parent) = (child.label(), parent.label());
                let what =
                    format!("the relation from `{source}` to `{target}` does not lead from `{child}` to `{parent}`");
                Err(Error::new(ErrorKind::IllegalState, what))
            }
        }
    }

    /// What a row refers to, in the types of the parent's columns; none if a part of it is null.
    fn key(&self, row: &Value, child: &Table, parent: &Table) -> Option<Vec<Cell>> {
        let cells = (child.cells)(row);
        self.from.iter().zip(&self.to).map(|(from, to)| converted(cells.get(*from)?, &(parent.kind)(*to))).collect()
    }

    fn target(&self, row: &Value, parent: &Table) -> Vec<Cell> {
        let cells = (parent.cells)(row);
        self.to.iter().filter_map(|at| cells.get(*at).cloned()).collect()
    }
}

fn referring(row: &Value, relation: &RelationDef, table: &Table, parent: &Value) -> Result<Value> {
    let child = Table::of(row)?;
    let (link, mut cells) = (Link::new(relation, child, table)?, (child.cells)(row));
    let target = link.target(parent, table);
    let [own, wanted] = [&link.key(row, child, table).unwrap_or_default(), &target].map(|key| text(key));
    if own == wanted {
        return Ok(row.clone());
    }
    for (index, at) in link.from.iter().copied().enumerate() {
        match target.get(index).and_then(|cell| converted(cell, &(child.kind)(at))) {
            Some(cell) => cells[at] = cell,
            None if parent.is_null() && child.columns[at].is_nullable => cells[at] = cells[at].as_null(),
            None if parent.is_null() => {}
            None => {
                return Err(table.fault(parent, ErrorKind::ValueInvalid, "has no key that fits its child's column"));
            }
        }
    }
    (child.with_cells)(row, cells)
}

fn text(key: &[Cell]) -> String {
    let plain = |cell: &Cell| match cell {
        Cell::Decimal(Some(number)) => number.normalize().into(),
        other => other.clone(),
    };
    listed(&key.iter().map(plain).collect::<Vec<_>>())
}

/// The same for keys that a collation may take for equal.
fn folded(text: &str) -> String {
    text.nfd().filter(|c| !is_combining_mark(*c) && *c != ' ').flat_map(char::to_lowercase).collect()
}

/// The entities of one type that the request's variables expose.
pub(super) fn held(contexts: &Contexts, id: TypeId) -> Vec<Value> {
    fn gather(here: &dyn Object, id: TypeId, rows: &mut Vec<Value>) {
        match here.peek() {
            Peek::Struct(info) if info.id == id => rows.push(here.snapshot()),
            _ if here.ty().present().is_bytes() => {}
            _ => here.parts(&mut |_, part| gather(part, id, rows)),
        }
    }
    let mut rows = Vec::new();
    for context in
        [Scope::Event, Scope::Page, Scope::Conversation].into_iter().filter_map(|scope| contexts.context(scope))
    {
        context.names().into_iter().for_each(|name| gather(&context.get(&name), id, &mut rows));
    }
    rows
}

/// Has every parent read again, after something that may have changed one.
pub(super) fn forget(contexts: &Contexts) {
    super::guard::forget(contexts);
    contexts.locals().find::<Parents>().inspect(|parents| locked(&parents.state).batches.clear());
}
