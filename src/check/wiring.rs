//! Checks what components ask of each other: injections, outjections and the outcomes in markers.

use super::expressions::{NoLocals, Typer};
use super::members::returned;
use super::navigation::check_outcome;
use super::types::Types;
use super::variables::Variables;
use crate::container::spec::{PointKind, Used};
use crate::container::{Injection, Survey};
use crate::diagnostic::{Problem, Problems, misspelling_of, suggest};
use crate::el::Role;
use crate::reflect::Name;

pub(super) fn check(survey: &Survey, variables: &Variables<'_>, problems: &mut Problems) {
    for injection in &survey.injections {
        let problem = match (injection.point.kind, (injection.point.used)()) {
            (PointKind::In | PointKind::InOut, _) => injected(injection, variables, problems),
            (PointKind::Out, _) => outjected(injection, variables),
            (_, Some(Used { base: Some(base), name, .. })) => {
                variables.container.extending(&base, Some(&injection.variable), name).err().map(Problem::error)
            }
            (_, used) => used.filter(|used| used.is_component).and_then(|used| linked(injection, &used, variables)),
        };
        problem.into_iter().for_each(|problem| problems.push(problem.at(&injection.point.place)));
    }
    for (owner, method) in &survey.methods {
        let types = returned(variables.container, owner, method);
        for marker in method.markers {
            for outcome in marker.all("if_outcome") {
                check_outcome(&format!("`{}`", method.name), &types, outcome, &marker.place, problems);
            }
        }
    }
    let mut typer = Typer::new(variables, &NoLocals, problems);
    survey.expressions.iter().for_each(|(expression, role)| drop(typer.check(expression, *role)));
}

fn injected(injection: &Injection, variables: &Variables<'_>, problems: &mut Problems) -> Option<Problem> {
    let (point, wanted) = (injection.point, (injection.point.ty)());
    let written = point.expression.or(point.variable).unwrap_or(point.name);
    let found = match &injection.expression {
        Some(expression) => Some(Typer::new(variables, &NoLocals, problems).check(expression, Role::Value)),
        None => variables.among(injection.meanings.iter().cloned()),
    };
    let spell =
        |name: &Name| if point.variable.is_some() && !written.contains('_') { name.to_string() } else { name.snake() };
    let fitting = || {
        let fits = |types: Types| !types.is_unknown() && types.may_become(wanted) && wanted.info().is_some();
        let names = variables.names().into_iter().filter(|name| variables.find(name).is_some_and(fits));
        names.min_by_key(|name| strsim::osa_distance(written, &spell(name)))
    };
    let Some(types) = found else {
        let known: Vec<String> = variables.names().iter().map(spell).collect();
        let is_slip = misspelling_of(written, &known).is_some();
        let problem = variables.missing(written, &known, !is_slip && (wanted.allows_null() || injection.is_lenient))?;
        return Some(match fitting().filter(|_| !is_slip) {
            Some(name) => problem.with_hint(format!("did you mean `{}`? It holds {wanted}", spell(&name))),
            None => problem,
        });
    };
    let what = format!("`{written}` is {}, but is injected as {}", types.describe(), Types::from(wanted).describe());
    let hint = || fitting().map(|name| format!("did you mean `{}`?", spell(&name))).unwrap_or_default();
    let problem = if variables.from_code.is_open { Problem::warning } else { Problem::error };
    (!types.may_become(wanted)).then(|| problem(what).with_hint(hint()))
}

fn outjected(injection: &Injection, variables: &Variables<'_>) -> Option<Problem> {
    let bearer = variables.container.component(&injection.variable).filter(|_| injection.point.scope.is_none())?;
    let given = Types::from((injection.point.ty)());
    let is_same = given.kinds().iter().any(|kind| kind.info().is_some_and(|info| info.id == bearer.info.id));
    let what = format!(
        "this outjects {}, but `{}` is the name of {}",
        given.describe(),
        bearer.name,
        bearer.info.with_article()
    );
    (!is_same && !given.is_unknown())
        .then(|| Problem::error(what).with_hint("rename it, or name a `scope` in `#[outject]`"))
}

fn linked(injection: &Injection, used: &Used, variables: &Variables<'_>) -> Option<Problem> {
    let (container, wanted) = (variables.container, used.name);
    match container.of_type(used.id) {
        [_] => None,
        // A handle that is never called does no harm, and the component may be for another stage.
        [] => Some(
            Problem::warning(format!("no installed component is a `{wanted}`"))
                .with_hint("install one, or this handle's calls will fail"),
        ),
        _ if container.used(used.id, Some(&injection.variable)).is_some() => None,
        several => {
            let problem = Problem::error(format!(
                "several components are a `{wanted}`, and none is called `{}`",
                injection.point.name
            ));
            Some(problem.with_hint(suggest(injection.point.name, several.iter().map(Name::snake))))
        }
    }
}
