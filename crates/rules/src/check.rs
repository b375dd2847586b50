//! Checks rules against the application's real types, components and roles.

use std::collections::{BTreeSet, HashMap};

use seam::check::{Inferred, Inspection, Usage};
use seam::{DataType, Expression, Name, Problem, Reflect};

use crate::facts::{ROLE, kind_of, spelt};
use crate::hooks::ARGUMENT;
use crate::rule::{Action, Condition, Global, Pattern, Rule, Rules, Step};

/// The types of Java's that a plain value has.
const PLAIN: &str = "ArrayList BigDecimal BigInteger Boolean Collection Date Double Float HashMap HashSet Integer List \
    Long Map Number Object Set String Value Vec";

type Locals = Vec<(Name, Inferred)>;

/// The program's types, by their kinds.
pub(crate) struct Kinds(HashMap<String, Vec<DataType>>);

impl Kinds {
    pub fn all() -> Self {
        let mut kinds: HashMap<_, Vec<_>> = HashMap::new();
        DataType::all().for_each(|ty| kinds.entry(kind_of(ty)).or_default().push(ty));
        Self(kinds)
    }

    fn named(&self, kind: &str) -> &[DataType] {
        self.0.get(Name::new(kind).as_str()).map_or(&[], Vec::as_slice)
    }

    fn unknown(&self, what: &str, name: &str) -> Problem {
        let is_own = |types: &[DataType]| types.iter().any(|ty| !ty.path().starts_with("seam::"));
        let known = self.0.iter().filter(|(_, types)| is_own(types)).map(|(kind, _)| spelt(kind));
        let problem = Problem::error(format!("there is no {what} `{name}`")).suggesting(name, known);
        match problem.hint() {
            Some(hint) if hint.ends_with('?') && !hint.contains(&format!("`{name}`")) => problem,
            _ => problem.with_hint("it must derive `Reflect`; an entity is named after its module"),
        }
    }

    /// What can be found with no application at hand. A misspelt type in a `not` would let the rule fire.
    pub fn problems(&self, rules: &Rules) -> Vec<Problem> {
        let patterns = rules.rules.iter().flat_map(|rule| &rule.conditions).filter_map(Condition::pattern);
        let unknown = patterns.filter(|pattern| self.named(&pattern.kind).is_empty());
        let mut problems: Vec<_> = unknown.map(|it| self.unknown("fact type", &it.kind).at(&it.place)).collect();
        for constant in &rules.constants {
            let (types, (name, variant)) = (self.named(&constant.type_name), (&constant.type_name, &constant.variant));
            if types.is_empty() {
                problems.push(self.unknown("enum", name).at(&constant.place));
            } else if types.iter().all(|ty| ty.variant(variant).is_none()) {
                problems.push(Problem::error(format!("`{name}` has no variant `{variant}`")).at(&constant.place));
            }
        }
        problems
    }
}

/// Reports `found`, which are the problems of compiling the rules, and all that is wrong in the rest.
pub(crate) fn rules(rules: &Rules, found: Vec<Problem>, inspection: &mut Inspection<'_>) {
    let kinds = Kinds::all();
    let groups = if found.is_empty() { groups(rules) } else { Vec::new() };
    found.into_iter().chain(kinds.problems(rules)).chain(groups).for_each(|problem| inspection.report(problem));
    let globals: Locals = rules.globals.iter().filter_map(|each| global(each, &kinds, inspection)).collect();
    for rule in &rules.rules {
        check_rule(rule, globals.clone(), &kinds, inspection);
    }
}

/// Checks the call of a listener or handler, whose argument is a `T`.
pub(crate) fn hook<T: Reflect>(call: &Expression, inspection: &mut Inspection<'_>) {
    inspection.typed(call, Usage::Action, &[(Name::new(ARGUMENT), DataType::of::<T>().into_iter().collect())]);
}

fn groups(rules: &Rules) -> Vec<Problem> {
    let of_rules: BTreeSet<&String> = rules.rules.iter().flat_map(|rule| &rule.flow_group).collect();
    let mut unreached = of_rules.clone();
    let mut problems = Vec::new();
    for (flow, group) in rules.flows.iter().flat_map(|flow| flow.groups.iter().map(move |group| (flow, group))) {
        unreached.remove(group);
        if !of_rules.contains(group) {
            let problem = Problem::error(format!("no rule has the `ruleflow-group` `{group}`"));
            problems.push(problem.at(&flow.place).suggesting(group, &of_rules));
        }
    }
    for rule in &rules.rules {
        if let Some(group) = rule.flow_group.as_ref().filter(|group| unreached.remove(group)) {
            let problem = Problem::warning(format!("no process has the group `{group}`, so its rules never fire"));
            problems.push(problem.at(&rule.place).with_hint("list it in a `.rf` file of this rule base"));
        }
    }
    problems
}

/// What a global is, unless a component or variable has its name. Code may set any, so doubt is a warning.
fn global(global: &Global, kinds: &Kinds, inspection: &mut Inspection<'_>) -> Option<(Name, Inferred)> {
    let (Global { name, type_name, place }, types) = (global, kinds.named(&global.type_name));
    if inspection.has_variable(name.as_str()) {
        return None;
    }
    let unknown = Problem::warning(format!("there is no component or variable `{name}` for this global")).at(place);
    let guess = unknown.clone().suggesting(name.as_str(), inspection.variables());
    let is_of_component = inspection.variables().iter().any(|it| it.as_str().eq_ignore_ascii_case(type_name));
    let is_typeless = types.is_empty() && !PLAIN.split_whitespace().any(|plain| plain == type_name);
    if guess.hint().is_some_and(|hint| hint.ends_with('?')) && (is_of_component || is_typeless) {
        inspection.report(guess);
    } else if is_typeless {
        inspection
            .report(unknown.with_hint(format!("nor is there a type `{type_name}` that `set_global` could give it")));
    }
    Some((name.clone(), types.iter().copied().collect()))
}

fn check_rule(rule: &Rule, mut locals: Locals, kinds: &Kinds, inspection: &mut Inspection<'_>) {
    for condition in &rule.conditions {
        match condition {
            Condition::Match(pattern) => check_pattern(pattern, &mut locals, kinds, inspection),
            Condition::Not(pattern) | Condition::Exists(pattern) => {
                check_pattern(pattern, &mut locals.clone(), kinds, inspection);
            }
            Condition::Eval(test) => _ = inspection.typed(test, Usage::Condition, &locals),
        }
    }
    for action in &rule.actions {
        match action {
            Action::Call(call) => _ = inspection.typed(call, Usage::Action, &locals),
            Action::Insert(fact) => _ = inspection.typed(fact, Usage::Value, &locals),
            Action::Assign { target, value } => {
                inspection.typed(target, Usage::Target, &locals);
                inspection.typed(value, Usage::Value, &locals);
            }
            Action::Update(_) | Action::Retract(_) => {}
        }
    }
}

fn check_pattern(pattern: &Pattern, locals: &mut Locals, kinds: &Kinds, inspection: &mut Inspection<'_>) {
    let fact: Inferred = kinds.named(&pattern.kind).iter().copied().collect();
    locals.extend(pattern.binding.clone().into_iter().chain([Name::new("this")]).map(|name| (name, fact.clone())));
    for step in &pattern.steps {
        match step {
            Step::Test(test) => _ = inspection.typed(test, Usage::Condition, locals),
            Step::Bind(name, value) => {
                let inferred = inspection.typed(value, Usage::Value, locals);
                locals.push((name.clone(), inferred));
            }
        }
    }
    for (role, place) in pattern.names.iter().filter(|_| pattern.kind == ROLE) {
        inspection.check_role(role, place);
    }
}
