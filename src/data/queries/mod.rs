//! Query: a component that lists rows, restricted, sorted and a page at a time.
//!
//! A text goes through `lex`, `parse` and `compile`. `plan` joins a Query's texts into one statement,
//! and `results` runs it. Only this file knows the type of a row, so an application compiles little for each Query.

mod ast;
mod compile;
mod decode;
mod lex;
mod mapping;
mod parse;
mod plan;
mod prepare;
mod results;
mod state;

use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;
use std::sync::Arc;

use sea_orm::sea_query::PostgresQueryBuilder;
use sea_orm::{EntityTrait, QueryTrait, Select};

pub(super) use self::decode::scalar;
pub(super) use self::mapping::{Mapped, Mapping};
use self::plan::{Given, Part, Plan};
pub(crate) use self::results::{is_data_model, select_row};
use self::state::QueryState;
use super::{Entity, EntityManager};
use crate::container::{Base, BaseSpec, Extensible, Link, Usable};
use crate::diagnostic::{Place, Result};
use crate::el::Expression;
use crate::reflect::{Reflect, Type, Value};

/// Lists the rows of a query: narrowed by the restrictions that have a value, sorted, and a page at a time.
///
/// A component becomes a Query by marking a field of this type `#[extends]`, and building it in its
/// `Default`. Expressions then find `resultList`, `firstResult`, `orderColumn` and the rest on the
/// component, and its texts are checked at start-up. Another component takes `Use<Query<T>>`.
/// A Query that belongs to no component is run with [`list`](Self::list) and [`count`](Self::count).
///
/// `T` is an entity, the type of one selected value, or [`Value`] for any row.
///
/// ```
/// use seam::prelude::*;
/// # mod album {
/// #     use sea_orm::entity::prelude::*;
/// #     #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect)]
/// #     #[sea_orm(table_name = "album")]
/// #     pub struct Model { #[sea_orm(primary_key)] pub id: i64, pub title: String }
/// #     #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
/// #     pub enum Relation {}
/// #     impl ActiveModelBehavior for ActiveModel {}
/// # }
///
/// #[component(name = "albumList")]
/// pub struct AlbumList {
///     #[extends]
///     query: Query<album::Model>,
///     pub title: String,
/// }
///
/// impl Default for AlbumList {
///     fn default() -> Self {
///         let query = Query::ejbql(el!("select a from Album a"))
///             .restriction(el!("lower(a.title) like lower(concat(#{albumList.title}, '%'))"))
///             .order("a.title")
///             .max_results(25);
///         Self { query, title: String::new() }
///     }
/// }
/// # fn main() {}
/// ```
#[must_use = "a query does nothing until it is run"]
pub struct Query<T = Value> {
    base: Base,
    declared: Arc<QueryState>,
    row: PhantomData<fn() -> T>,
}

impl<M: Entity> Query<M> {
    /// Every row of the entity. Restrictions and the order name its properties without an alias.
    pub fn all() -> Self {
        Self::default()
    }

    /// The rows of a sea-orm query. Restrictions and the order name the entity's properties without an alias.
    pub fn select<E: EntityTrait<Model = M>>(select: Select<E>) -> Self {
        let statement = select.into_query();
        let given = Given { text: statement.to_string(PostgresQueryBuilder), statement };
        Self::default().with(|state| state.select = Some(Arc::new(given)))
    }
}

impl<T> Query<T> {
    /// A query over entities and their properties, such as `select a from Album a where a.artist.name = #{name}`.
    pub fn ejbql(text: Expression) -> Self {
        Self::default().with(|state| state.ejbql = Some(text))
    }

    /// A query in the database's SQL. For an entity it must select all the table's columns. Restrictions
    /// and the order apply to its result, and name properties without an alias.
    pub fn sql(text: Expression) -> Self {
        Self::default().with(|state| state.sql = Some(text))
    }

    /// Adds a test with exactly one `#{…}`. It is left out while that is null, empty text or an empty list.
    pub fn restriction(self, text: Expression) -> Self {
        self.with(|state| state.restrictions.push(text))
    }

    /// Adds a test that every row must pass, even when restrictions are joined by `or`. It is left out
    /// while one of its `#{…}` is null, empty text or an empty list.
    pub fn condition(self, text: Expression) -> Self {
        self.with(|state| state.conditions.push(text))
    }

    /// What follows `order by`, until the user chooses a column. It replaces the query's own order.
    #[track_caller]
    pub fn order(self, text: &'static str) -> Self {
        let text = written(text, Location::caller());
        self.with(|state| state.order = Some(text))
    }

    /// What follows `group by`, with any `having`.
    #[track_caller]
    pub fn group_by(self, text: &'static str) -> Self {
        let text = written(text, Location::caller());
        self.with(|state| state.group_by = Some(text))
    }

    /// The only paths that `orderColumn` takes. Otherwise it takes any that a view could show.
    pub fn sortable(self, paths: &[&'static str]) -> Self {
        self.with(|state| state.sortable = Some(paths.iter().map(ToString::to_string).collect()))
    }

    /// How many rows a page has.
    pub fn max_results(self, rows: u32) -> Self {
        self.with(|state| state.max_results = Some(rows))
    }

    /// A cheaper query for the count, such as `select count(a) from Album a`. The restrictions apply to it.
    pub fn count_query(self, text: Expression) -> Self {
        self.with(|state| state.count_ejbql = Some(text))
    }

    /// The persistence context of a component's Query, in place of `entityManager`.
    pub fn entity_manager(self, name: &'static str) -> Self {
        self.with(|state| state.entity_manager = Some(Expression::literal(name)))
    }

    fn with(mut self, change: impl FnOnce(&mut QueryState)) -> Self {
        change(Arc::make_mut(&mut self.declared));
        self
    }
}

impl<T: Reflect> Query<T> {
    /// Runs the query as it was built, each time that it is called, and gives its first page.
    pub async fn list(&self, db: &EntityManager) -> Result<Vec<T>> {
        run(&self.declared, T::reflected_type(), db, Part::List).await?.into_iter().map(Value::to).collect()
    }

    /// Counts the rows of the query as it was built, on all its pages.
    pub async fn count(&self, db: &EntityManager) -> Result<u64> {
        run(&self.declared, T::reflected_type(), db, Part::Count).await?.pop().map_or(Ok(0), Value::to)
    }

    /// The rows of the component's current page.
    pub async fn result_list(&self) -> Result<Vec<T>> {
        self.ask("result_list", None).await
    }

    /// The only row. With none it is an [`EntityNotFound`](crate::ErrorKind::EntityNotFound) error, and
    /// with several an [`IllegalState`](crate::ErrorKind::IllegalState) one.
    pub async fn single_result(&self) -> Result<T> {
        self.ask("single_result", None).await
    }

    /// How many rows all the pages have together.
    pub async fn result_count(&self) -> Result<u64> {
        self.ask("result_count", None).await
    }

    /// The row of `dataModel` in which this request's button or link stood.
    pub async fn data_model_selection(&self) -> Result<Option<T>> {
        self.ask("data_model_selection", None).await
    }

    /// Whether a row follows this page.
    pub async fn next_exists(&self) -> Result<bool> {
        self.ask("is_next_exists", None).await
    }

    /// Whether this page starts after the first row.
    pub async fn previous_exists(&self) -> Result<bool> {
        self.ask("is_previous_exists", None).await
    }

    /// How many pages there are, if the list has pages.
    pub async fn page_count(&self) -> Result<Option<u64>> {
        self.ask("page_count", None).await
    }

    /// The position of the page's first row, from 0.
    pub async fn first_result(&self) -> Result<u32> {
        self.ask::<Option<u32>>("first_result", None).await.map(Option::unwrap_or_default)
    }

    /// Moves to the page that starts at this position, from 0.
    pub async fn set_first_result(&self, first: u32) -> Result<()> {
        self.ask("set_first_result", Some(first.into())).await
    }

    /// Sets how many rows a page has. `None` gives all.
    pub async fn set_max_results(&self, rows: Option<u32>) -> Result<()> {
        self.ask("set_max_results", Some(rows.into_value())).await
    }

    /// Sorts by a path such as `artist.name`. Blank text goes back to the declared order.
    pub async fn set_order_column(&self, path: &str) -> Result<()> {
        self.ask("set_order_column", Some(path.into())).await
    }

    /// Takes `asc`, `desc` or blank text.
    pub async fn set_order_direction(&self, direction: &str) -> Result<()> {
        self.ask("set_order_direction", Some(direction.into())).await
    }

    /// Takes `and`, `or` or blank text.
    pub async fn set_restriction_logic_operator(&self, operator: &str) -> Result<()> {
        self.ask("set_restriction_logic_operator", Some(operator.into())).await
    }

    /// Replaces the query. This text is checked only when it runs.
    pub async fn set_ejbql(&self, text: Expression) -> Result<()> {
        self.ask("set_ejbql", Some(text.into_value())).await
    }

    /// Replaces the restrictions. These texts are checked only when they run.
    pub async fn set_restrictions(&self, texts: Vec<Expression>) -> Result<()> {
        self.ask("set_restrictions", Some(texts.into_value())).await
    }

    /// Moves to the first page.
    pub async fn first(&self) -> Result<()> {
        self.ask("first", None).await
    }

    /// Moves back one page.
    pub async fn previous(&self) -> Result<()> {
        self.ask("previous", None).await
    }

    /// Moves on one page.
    pub async fn next(&self) -> Result<()> {
        self.ask("next", None).await
    }

    /// Moves to the last page.
    pub async fn last(&self) -> Result<()> {
        self.ask("last", None).await
    }

    /// Forgets the rows and the count, so that the next read asks the database.
    pub async fn refresh(&self) -> Result<()> {
        self.ask("refresh", None).await
    }

    async fn ask<R: Reflect>(&self, method: &str, argument: Option<Value>) -> Result<R> {
        self.base.invoke(method, argument.into_iter().collect()).await?.to()
    }
}

fn written(text: &str, at: &'static Location<'static>) -> Expression {
    Expression::read(text, Some(&Place::code(at.file(), at.line(), at.column())))
}

async fn run(state: &QueryState, row: Type, db: &EntityManager, part: Part) -> Result<Vec<Value>> {
    let (container, backend) = (db.contexts.container(), db.unit.database.backend());
    let mut plan = Plan { container, backend, declared: state, chosen: state, entity: Mapped::of(row), values: None };
    plan.evaluate(db).await?;
    Plan::run(db, plan.build(part)?).await
}

impl<T: Reflect> Extensible for Query<T> {
    const SPEC: BaseSpec = state::spec(Some(T::reflected_type));

    fn base_mut(&mut self) -> &mut Base {
        &mut self.base
    }

    fn initial(&self) -> Option<Value> {
        Some(Value::Object(self.declared.clone()))
    }
}

impl<T: Reflect> Usable for Query<T> {
    type Handle = Self;

    const __BASE: Option<BaseSpec> = Some(Self::SPEC);

    fn handle(link: Link) -> Result<Self> {
        Ok(Self { base: Base::find(&link, &Self::SPEC)?, ..Self::default() })
    }
}

impl<T> Default for Query<T> {
    fn default() -> Self {
        Self { base: Base::default(), declared: Arc::default(), row: PhantomData }
    }
}

impl<T> Clone for Query<T> {
    fn clone(&self) -> Self {
        Self { base: self.base.clone(), declared: self.declared.clone(), row: PhantomData }
    }
}

impl<T> fmt::Debug for Query<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Query<{}>", std::any::type_name::<T>())
    }
}
