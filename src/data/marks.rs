//! Entities that the framework knows only by name, and their columns, which it knows by `#[security(…)]`.

use sea_orm::sea_query::{ArrayType, ColumnType, Expr, ExprTrait, TableRef};

use super::cells::{cell_from, value_of};
use super::queries::Mapped;
use super::table::{Cell, Table};
use crate::container::{Container, EntityClass};
use crate::diagnostic::{Error, Place, Problem, Result};
use crate::reflect::{Rule, Type, TypeInfo, Value};

/// One key of a `#[security(…)]` attribute.
#[doc(hidden)]
pub struct Mark {
    pub key: &'static str,
    pub place: Place,
    /// The position of the column that has it.
    pub column: Option<usize>,
    /// The entity that it names.
    pub ty: Option<fn() -> Type>,
    pub options: &'static [(&'static str, &'static str)],
}

/// All the marks of one entity.
#[doc(hidden)]
pub struct Marks(pub &'static TypeInfo, pub &'static [Mark]);

inventory::collect!(Marks);

impl Mark {
    pub(crate) fn find(info: &TypeInfo, key: &str) -> Option<&'static Self> {
        inventory::iter::<Marks>().find(|marks| marks.0.id == info.id)?.1.iter().find(|mark| mark.key == key)
    }

    pub(crate) fn option(&self, name: &str) -> Option<&'static str> {
        self.options.iter().find(|(own, _)| *own == name).map(|(_, text)| *text)
    }
}

/// An entity's type.
#[derive(Clone, Copy)]
pub(crate) struct Class {
    info: &'static TypeInfo,
    pub(super) mapped: Mapped,
}

/// One column of a [`Class`].
#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub(super) class: Class,
    pub(super) at: usize,
}

impl Class {
    /// By Rust path, by the last part of a Java class, or by table.
    pub fn named(name: &str, container: &Container) -> Result<Self, Problem> {
        let found = Mapped::named(name, container, None)?;
        Self::of(found.table.ty).ok_or_else(|| Problem::error(format!("there is no entity `{name}`")))
    }

    pub fn of(ty: Type) -> Option<Self> {
        Some(Self { info: ty.info()?, mapped: Mapped::of(ty)? })
    }

    pub fn info(self) -> &'static TypeInfo {
        self.info
    }

    pub fn name(self) -> String {
        self.info.entity_name()
    }

    pub fn table(self) -> TableRef {
        self.mapped.table.reference()
    }

    pub fn key(self) -> Vec<Column> {
        self.mapped.table.key.iter().map(|at| Column { class: self, at: *at }).collect()
    }

    pub fn marked(self, key: &str) -> Option<Column> {
        Some(Column { class: self, at: Mark::find(self.info, key)?.column? })
    }

    pub fn required(self, key: &str) -> Result<Column, Problem> {
        self.marked(key).ok_or_else(|| {
            let problem = self.problem(format!("`{}` has no column for `{key}`", self.name()));
            problem.with_hint(format!("mark that field `#[security({key})]`"))
        })
    }

    /// A mistake at the entity's declaration.
    pub fn problem(self, what: String) -> Problem {
        EntityClass::of(self.info).into_iter().fold(Problem::error(what), |it, class| it.at(&class.spec.place))
    }

    /// A row that is not stored yet, with each field at its default.
    pub fn blank(self) -> Result<Value> {
        let blank = EntityClass::of(self.info).map(|class| (class.spec.make)()).filter(|row| !row.is_null());
        blank.ok_or_else(|| Error::msg(format!("a new `{}` cannot be made; implement `Default` for it", self.name())))
    }

    pub fn holds(self, row: &Value) -> bool {
        row.info().is_some_and(|info| info.id == self.info.id)
    }
}

impl Column {
    pub fn class(self) -> Class {
        self.class
    }

    pub fn name(self) -> &'static str {
        self.table().columns[self.at].name
    }

    /// With its table's name.
    pub fn expr(self) -> Expr {
        Expr::col((self.table().name, self.name()))
    }

    pub fn is_text(self) -> bool {
        self.kind() == ArrayType::String
    }

    pub fn is_flag(self) -> bool {
        self.kind() == ArrayType::Bool
    }

    /// How many characters the entity says that it holds, by its type or a constraint.
    pub fn room(self) -> Option<usize> {
        let property = &self.class.mapped.properties[self.at];
        let declared = match property.column_type {
            ColumnType::Char(Some(size)) | ColumnType::String(sea_orm::sea_query::StringLen::N(size)) => Some(size),
            _ => None,
        };
        let rules = self.class.info.field(&property.name).into_iter().flat_map(|(_, field)| field.constraints);
        let limits = rules.filter_map(|each| if let Rule::Length { max, .. } = each.rule { max } else { None });
        limits.chain(declared.and_then(|size| size.try_into().ok())).min()
    }

    pub fn get(self, row: &Value) -> Value {
        (self.table().cells)(row).get(self.at).map(value_of).unwrap_or_default()
    }

    pub fn text(self, row: &Value) -> Option<String> {
        self.get(row).as_str().map(str::to_owned)
    }

    pub fn set(self, row: &mut Value, value: impl Into<Value>) -> Result<()> {
        let mut cells = (self.table().cells)(row);
        let wrong = || Error::msg(format!("expected a `{}`, found {}", self.class.name(), row.kind()));
        let cell = cells.get_mut(self.at).ok_or_else(wrong)?;
        *cell = match value.into() {
            Value::Null => cell.as_null(),
            value => self.cell(value)?,
        };
        *row = (self.table().with_cells)(row, cells)?;
        Ok(())
    }

    /// As the database compares, which on MySQL may overlook case, accents and trailing spaces.
    pub fn is(self, value: impl Into<Value>) -> Result<Expr> {
        Ok(self.expr().eq(self.cell(value.into())?))
    }

    pub fn is_in(self, values: impl IntoIterator<Item = Value>) -> Result<Expr> {
        Ok(self.expr().is_in(values.into_iter().map(|value| self.cell(value)).collect::<Result<Vec<_>>>()?))
    }

    /// The column of `to` whose values this one holds: the one that its `belongs_to` relation
    /// names, else the key if that has the same type or this is not text, else `name`.
    pub fn referent(self, to: Class, name: Self) -> Self {
        let mut references = self.table().references.iter();
        let declared = references.find(|each| each.from == [self.at] && each.table == to.mapped.table.name);
        if let Some(at) = declared.and_then(|reference| to.mapped.column(reference.to.first()?)) {
            return Self { class: to, at };
        }
        match to.key()[..] {
            [key] if key.is_text() || !self.is_text() => key,
            _ => name,
        }
    }

    pub(super) fn table(self) -> &'static Table {
        self.class.mapped.table
    }

    pub(super) fn kind(self) -> ArrayType {
        (self.table().kind)(self.at)
    }

    pub(super) fn cell(self, value: Value) -> Result<Cell> {
        cell_from(value, &self.kind())
    }
}
