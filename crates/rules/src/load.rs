//! Compiles and checks every rule base whenever the application's files are loaded.

use std::collections::HashMap;
use std::sync::Arc;

use seam::check::{Configured, Inspection};
use seam::{Expression, Name, Place, Problem};

use crate::agent::{RuleAgent, Watched};
use crate::base::{Base, Bases, RuleBase, Supply};
use crate::check;
use crate::engine::Limits;
use crate::files::{RuleFile, compile};
use crate::hooks::{Listener, RuleEvent, RuleFailure, call_on, component_in};
use crate::resolver::{DEFAULT_BASE, RuleBasedPermissionResolver};
use crate::working_memory::WorkingMemory;

pub(crate) fn load(inspection: &mut Inspection<'_>) {
    let mut by_name = HashMap::new();
    for Configured { name, place, instance, .. } in inspection.configured::<RuleBase>() {
        by_name.insert(name, fixed(&instance, &place, inspection));
    }
    for Configured { name, place, instance, .. } in inspection.configured::<RuleAgent>() {
        let supply = Watched::start(&instance, &place, inspection)
            .map(Box::new)
            .map_or(Supply::Fixed(Arc::default()), Supply::Watched);
        by_name.insert(name, Base { supply, handler: None });
    }
    for Configured { place, instance, .. } in inspection.configured::<WorkingMemory>() {
        match &instance.rule_base {
            Some(base) => check_base(base, &place, &by_name, inspection),
            None => inspection.report(Problem::error("a working memory needs a `rule-base`").at(&place)),
        }
        for listener in &instance.event_listeners {
            if let Some(Listener::Call(call)) = reported(Listener::named(listener, &place), &place, inspection) {
                check::hook::<RuleEvent>(&call, inspection);
            }
        }
    }
    for Configured { place, instance, .. } in inspection.configured::<RuleBasedPermissionResolver>() {
        match &instance.security_rules {
            Some(base) => check_base(base, &place, &by_name, inspection),
            None if inspection.variables().contains(&Name::new(DEFAULT_BASE))
                && !by_name.contains_key(DEFAULT_BASE) =>
            {
                let problem = Problem::warning(format!("`{DEFAULT_BASE}` is not a rule base, so it grants nothing"));
                inspection.report(problem.with_hint("name the rule base in the resolver's `security-rules`"));
            }
            None => {}
        }
    }
    match Limits::read(inspection.config()) {
        Ok(limits) => inspection.keep(Bases { by_name, limits }),
        Err(problem) => inspection.report(problem),
    }
}

fn fixed(base: &RuleBase, place: &Place, inspection: &mut Inspection<'_>) -> Base {
    if base.rule_files.is_empty() {
        inspection.report(Problem::error("a rule base needs `rule-files`").at(place));
    }
    let mut open = |name: &Expression| {
        let place = name.place().unwrap_or(place);
        reported(resource(name.text(), inspection), place, inspection)
    };
    let files: Vec<Option<RuleFile>> = base.rule_files.iter().map(&mut open).collect();
    let phrases = base.dsl_file.as_ref().map(open);
    // Without one of them, the others would show mistakes that they do not have.
    let is_whole = files.iter().chain(&phrases).all(Option::is_some);
    let files: Vec<RuleFile> = files.into_iter().flatten().filter(|_| is_whole).collect();
    let (rules, problems) = compile(&files, phrases.flatten().as_ref());
    check::rules(&rules, problems, inspection);

    let handler = base.consequence_exception_handler.as_ref();
    let handler = handler.and_then(|name| reported(call_on(name, "handleException", place), place, inspection));
    handler.iter().for_each(|call| check::hook::<RuleFailure>(call, inspection));
    Base { supply: Supply::Fixed(Arc::new(rules)), handler }
}

/// The file under `resources/` that a path on Java's class path stands for.
pub(crate) fn resource(path: &str, inspection: &Inspection<'_>) -> Result<RuleFile, Problem> {
    let path = path.trim().replace('\\', "/");
    let name = format!("resources/{}", path.trim_start_matches('/').trim_start_matches("resources/"));
    if let Some(file) = inspection.files(&name).iter().rfind(|file| file.name() == name) {
        return Ok(RuleFile { name, bytes: file.bytes().to_vec() });
    }
    if path.contains("#{") {
        let problem = Problem::error("a rule file cannot be named by an expression");
        return Err(problem.with_hint("take the name from a setting, as in `@pricing.file@`"));
    }
    let others = inspection.files(&name[name.rfind('.').unwrap_or(0)..]);
    let missing = Problem::error(format!("there is no file `{name}`"));
    Err(missing.suggesting(&name, others.iter().map(|file| file.name())))
}

fn check_base(written: &Expression, place: &Place, bases: &HashMap<Name, Base>, inspection: &mut Inspection<'_>) {
    let known = component_in(written).and_then(|name| match bases.contains_key(&name) {
        true => Ok(()),
        false => Err(Problem::error(format!("there is no rule base `{name}`")).suggesting(name.as_str(), bases.keys())),
    });
    reported(known, written.place().unwrap_or(place), inspection);
}

/// `place` is for a problem that has none.
pub(crate) fn reported<T>(step: Result<T, Problem>, place: &Place, inspection: &mut Inspection<'_>) -> Option<T> {
    let placed = |problem: Problem| if problem.place().is_some() { problem } else { problem.at(place) };
    step.map_err(|problem| inspection.report(placed(problem))).ok()
}
