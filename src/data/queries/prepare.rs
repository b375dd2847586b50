//! Checks each Query at start-up, by building its statements, and notes what it was declared with.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use sea_orm::DbBackend;

use super::mapping::Mapped;
use super::parse;
use super::plan::{Fault, Part, Plan, descends, is_any, read_restriction, row_type};
use super::state::QueryState;
use crate::container::{Container, Preparation, Scope, locked};
use crate::data::components::{is_persistence_context, named_by};
use crate::diagnostic::{Error, Problem, Problems};
use crate::el::Expression;
use crate::reflect::{Name, Type};

/// One component's Query, as the running release declares it.
#[derive(Clone)]
pub(super) struct Declared {
    pub state: Arc<QueryState>,
    pub entity: Option<Mapped>,
    pub row: Type,
    pub scope: Scope,
}

#[derive(Default)]
struct Declarations(Mutex<HashMap<Name, Declared>>);

impl Declared {
    pub fn of(container: &Container, name: &Name) -> Option<Self> {
        locked(&container.services.find::<Declarations>()?.0).get(name).cloned()
    }
}

pub(super) fn prepare(it: &mut Preparation<'_>) -> Result<(), Problem> {
    let (name, container, component) = (it.name, it.container, it.state);
    let at = |property, problem| component.place_of(property).into_iter().fold(problem, Problem::at);
    let mut own = it.configured.clone().to::<QueryState>().unwrap_or_default();
    for text in [&mut own.ejbql, &mut own.sql, &mut own.count_ejbql, &mut own.group_by, &mut own.order] {
        text.take_if(|text| text.text().trim().is_empty());
    }
    // What a file says beats what the component's `Default` does.
    match ["ejbql", "sql"].map(|property| component.place_of(property).is_some()) {
        [true, true] => {
            return Err(at(
                "sql",
                Problem::error(format!("`{name}` has both `ejbql` and `sql`")).with_hint("remove one"),
            ));
        }
        [false, true] => (own.ejbql, own.select) = (None, None),
        _ => {}
    }
    let has_source = own.ejbql.is_some() || own.sql.is_some() || own.entity_class.is_some();
    if !has_source && it.entity.and_then(Mapped::of).is_none() {
        let problem = Problem::error(format!("`{name}` has no query"));
        return Err(problem.with_hint("give it `ejbql`, such as `select c from Contact c`, or `sql`"));
    }
    let choices = [
        ("order-direction", descends(own.order_direction.as_deref()).err()),
        ("restriction-logic-operator", is_any(own.restriction_logic_operator.as_deref()).err()),
        ("max-results", (own.max_results == Some(0)).then(|| Error::msg("`maxResults` must be at least 1"))),
    ];
    if let Some((property, error)) = choices.into_iter().find_map(|(property, error)| Some((property, error?))) {
        return Err(at(property, Problem::error(error.to_string())));
    }
    if !container.has_application() {
        lint(&own, it.problems);
        return Ok(());
    }
    if own.sortable.is_none() && component.place_of("sortable").is_some() {
        let problem = Problem::error("`sortable` cannot hold an expression");
        return Err(at("sortable", problem.with_hint("list the paths, as in `title, artist.name`")));
    }
    if let Some(manager) = &own.entity_manager
        && !named_by(manager).and_then(|name| container.component(&name)).is_some_and(is_persistence_context)
    {
        let problem = Problem::error(format!("there is no persistence context `{manager}`"));
        return Err(at(
            "entity-manager",
            problem.with_hint("declare it with `<persistence:managed-persistence-context>`"),
        ));
    }
    let typed = it.entity.and_then(Mapped::of);
    let named = own.entity_class.as_ref().map(|class| Mapped::named(class, container, typed));
    let entity = named.transpose().map_err(|problem| at("entity-class", problem))?.or(typed);
    let Some(row) = Check { container, own: &own, entity }.all(it.problems, &at) else { return Ok(()) };
    match it.entity.filter(|ty| !matches!(ty, Type::Any)).or(entity.map(|entity| entity.ty)) {
        Some(wanted) if !fits(row, wanted) => {
            let given = if matches!(row, Type::Any) { "several values".to_owned() } else { row.to_string() };
            let problem =
                Problem::error(format!("each row of `{name}` should be {wanted}, but its query selects {given}"));
            let place = own.ejbql.as_ref().and_then(Expression::place);
            return Err(place.into_iter().fold(problem.with_hint("a `Query<Value>` takes any row"), Problem::at));
        }
        wanted => it.entity = wanted.or(Some(row)),
    }
    // Those from `el!` are checked wherever they stand.
    it.expressions.extend([&own.order, &own.group_by].into_iter().flatten().cloned());
    let declared = Declared { state: Arc::new(own), entity, row, scope: component.scope };
    locked(&container.services.get_or_default::<Declarations>().0).insert(name.clone(), declared);
    Ok(())
}

fn fits(row: Type, wanted: Type) -> bool {
    let structure = |ty: Type| ty.info().filter(|info| !info.fields().is_empty()).map(|info| info.id);
    structure(row) == structure(wanted)
}

struct Check<'a> {
    container: &'a Container,
    own: &'a QueryState,
    entity: Option<Mapped>,
}

impl Check<'_> {
    fn build(&self, state: &QueryState, part: Part) -> Result<Type, Problem> {
        let Self { container, entity, .. } = *self;
        let plan =
            Plan { container, backend: DbBackend::Postgres, declared: state, chosen: state, entity, values: None };
        plan.build(part).map(|(_, shape)| row_type(&shape)).map_err(|fault| match fault {
            Fault::Declared(problem) => problem,
            Fault::Chosen(error) => Problem::error(error.to_string()),
        })
    }

    /// Tries each text beside the bare query, so that one run reports them all. Gives the type of a row.
    fn all(&self, problems: &mut Problems, at: &dyn Fn(&'static str, Problem) -> Problem) -> Option<Type> {
        let (own, mut bare) = (self.own, self.own.clone());
        (bare.restrictions, bare.conditions, bare.order, bare.order_column) = Default::default();
        let row = problems.keep(self.build(&bare, Part::List))?;
        let mut try_with = |property: &'static str, change: &dyn Fn(&mut QueryState)| {
            let mut state = bare.clone();
            change(&mut state);
            let built = self.build(&state, Part::List).and_then(|_| self.build(&state, Part::Count));
            let placed = |problem: Problem| if problem.place().is_some() { problem } else { at(property, problem) };
            let Err(problem) = built.map_err(placed) else { return };
            let near = own.ejbql.as_ref().and_then(Expression::place).filter(|_| problem.place().is_none());
            problems.push(near.into_iter().fold(problem, Problem::at));
        };
        try_with("order", &|state| state.order.clone_from(&own.order));
        for text in &own.restrictions {
            try_with("restrictions", &|state| state.restrictions = vec![text.clone()]);
        }
        for text in &own.conditions {
            try_with("conditions", &|state| state.conditions = vec![text.clone()]);
        }
        try_with("order-column", &|state| state.order_column.clone_from(&own.order_column));
        for column in own.sortable.iter().flatten() {
            try_with("sortable", &|state| state.order_column = Some(column.clone()));
        }
        if let Some(text) = &own.count_ejbql
            && self.build(&bare, Part::Count).is_ok_and(|count| !matches!(count, Type::Int { .. }))
        {
            let problem = Problem::error("the count query must select one whole number")
                .with_hint("write `select count(…) from …`");
            problems.push(text.place().into_iter().fold(problem, Problem::at));
        }
        Some(row)
    }
}

/// Without the entities only the syntax can be read. What fails may have been valid in Java, so it is a warning.
fn lint(own: &QueryState, problems: &mut Problems) {
    let read = |text: &Option<Expression>, parse: fn(&str) -> super::ast::Read<()>| {
        text.as_ref().and_then(|text| Some(parse(text.text()).err()?.within(text)))
    };
    let clauses = [
        read(&own.ejbql, |text| parse::select(text).map(drop)),
        read(&own.count_ejbql, |text| parse::select(text).map(drop)),
        read(&own.group_by, |text| parse::groups(text).map(drop)),
        read(&own.order, |text| parse::order(text).map(drop)),
    ];
    let restrictions = own.restrictions.iter().map(|text| read_restriction(text, true).err());
    let conditions = own.conditions.iter().map(|text| read_restriction(text, false).err());
    for problem in clauses.into_iter().chain(restrictions).chain(conditions).flatten() {
        let warning = Problem::warning(format!("this query cannot run: {}", problem.what()));
        let warning = warning.with_hint(problem.hint().unwrap_or("rewrite it, or give the query as `sql`"));
        problems.push(problem.place().into_iter().fold(warning, Problem::at));
    }
}
