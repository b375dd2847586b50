//! Checks what the templates mention, following their own variables through loops, includes,
//! layouts and components.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use super::expressions::{Locals, Typer};
use super::files;
use super::members::Member;
use super::types::{Kind, Types};
use super::variables::Variables;
use crate::diagnostic::{Problem, Problems, suggest};
use crate::el::{Expression, Role};
use crate::reflect::{Name, Type};
use crate::view::outline::{Binding, Bound, Call, Demand, Outline, Path, Within, Word};
use crate::view::{ERROR_PAGE, Views};

/// How far a variable is followed from one template to another.
const DEEPEST: usize = 64;

pub(super) struct Templates<'a> {
    variables: &'a Variables<'a>,
    views: &'a Views,
    /// Where each template is included.
    includers: HashMap<&'a str, Vec<Spot<'a>>>,
    /// Where each component is used.
    calls: HashMap<&'a str, Vec<(&'a str, &'a Call)>>,
    /// Those of each component that takes no others.
    parameters: HashMap<&'a str, Vec<&'a str>>,
    /// Blocks and `set_global` can carry one of these anywhere.
    ever_set: HashSet<Name>,
    answers: RefCell<HashMap<Question<'a>, Option<Types>>>,
    depth: std::cell::Cell<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Question<'a> {
    /// What a template's own code, or the code around it, may have bound a name to.
    Around(&'a str, Name),
    /// What a template sets a name to.
    Set(&'a str, Name),
    Binding(&'a str, usize),
}

/// A place in a template.
#[derive(Clone, Copy)]
struct Spot<'a> {
    template: &'a str,
    within: Within,
}

struct Sight<'t, 'a>(&'t Templates<'a>, Spot<'a>);

impl<'a> Templates<'a> {
    pub fn new(variables: &'a Variables<'a>, views: &'a Views) -> Self {
        let (includers, calls, parameters, ever_set, answers, depth) = Default::default();
        let mut all = Self { variables, views, includers, calls, parameters, ever_set, answers, depth };
        for (template, outline) in views.outlines() {
            for (included, within) in &outline.includes {
                all.includers.entry(included).or_default().push(Spot { template, within: *within });
            }
            outline.calls.iter().for_each(|call| all.calls.entry(&call.component).or_default().push((template, call)));
            for binding in &outline.bindings {
                if let Bound::Parameter(component) = &binding.value
                    && !outline.open_components.contains(component)
                {
                    all.parameters.entry(component).or_default().push(&binding.name);
                }
            }
            all.ever_set.extend(outline.sets.iter().map(|(name, _)| Name::new(name)));
        }
        all
    }

    /// Reports a template's mistakes, and gives what each of its commands' actions may return.
    pub fn check(&self, template: &'a str, problems: &mut Problems) -> Vec<Types> {
        let outline = self.outline(template);
        outline.paths.iter().for_each(|path| drop(self.follow(template, path, problems)));
        self.check_loops(template, problems);
        self.check_choices(template, problems);
        self.check_files(template, problems);
        outline.calls.iter().for_each(|call| self.check_arguments(call, problems));
        let mut check = |expression, role, within| {
            Typer::new(self.variables, &Sight(self, Spot { template, within }), problems).check(expression, role)
        };
        outline.expressions.iter().for_each(|(expression, role, within)| drop(check(expression, *role, *within)));
        outline.commands.iter().map(|command| check(&command.action, Role::Action, command.within)).collect()
    }

    fn check_loops(&self, template: &'a str, problems: &mut Problems) {
        let is_single = |kind: &Kind| matches!(kind, Kind::Plain(ty) if ty.info().is_none() && !kind.is_text());
        let outline = self.outline(template);
        for binding in &outline.bindings {
            if let Bound::Item(at) = binding.value {
                let (list, role, within) = &outline.expressions[at];
                let types = self.of_expression(Spot { template, within: *within }, list, *role);
                if !types.is_unknown() && types.kinds().iter().all(|kind| matches!(kind, Kind::Plain(_))) {
                    let problem = Problem::error(format!("options cannot be made from {}", types.describe()));
                    problems
                        .push(list.place().into_iter().fold(problem.with_hint("name a list or a map"), Problem::at));
                }
            }
            let Bound::Row(at) = binding.value else { continue };
            let (types, path) = (self.of_path(template, Some(at)), &outline.paths[at]);
            if !types.is_unknown() && !path.is_optional && types.kinds().iter().all(is_single) {
                let problem = Problem::error(format!("a loop cannot go over {}", types.describe()));
                problems.push(problem.at(&path.root.place).with_hint("to count, write `range(end=…)`"));
            }
        }
    }

    /// An option's value must convert to what its input binds.
    fn check_choices(&self, template: &'a str, problems: &mut Problems) {
        for (bind, within, Word { text, place }) in &self.outline(template).choices {
            let bound = self.of_expression(Spot { template, within: *within }, bind, Role::Binding);
            let bound = if matches!(bound.kinds(), [Kind::List(_)]) { bound.items() } else { bound };
            let [kind @ Kind::Plain(ty)] = bound.kinds() else { continue };
            let is_known = kind.variants().is_some() || matches!(ty, Type::Int { .. } | Type::Bool);
            if is_known
                && self.variables.container.default_converter(*ty).is_none()
                && !Types::word(text).may_become(*ty)
            {
                let problem = Problem::error(format!("{} is never `{text}`", bound.describe()));
                problems.push(problem.at(place).with_hint(suggest(text, kind.variants().unwrap_or_default())));
            }
        }
    }

    fn check_files(&self, template: &'a str, problems: &mut Problems) {
        let outline = self.outline(template);
        let types_of =
            |it: &Demand, role| self.of_expression(Spot { template, within: it.within }, &it.expression, role);
        files::check_demands(outline, types_of, problems);
        files::check_sizes(outline, self.variables.container, problems);
        let is_page = !self.includers.contains_key(template) && !template.starts_with("_tags/");
        for place in outline.loose_transforms.iter().filter(|_| is_page) {
            problems.push(Problem::error("a transform must be inside a `<s:graphicImage>`").at(place));
        }
    }

    fn of_expression(&self, spot: Spot<'a>, expression: &Expression, role: Role) -> Types {
        Typer::new(self.variables, &Sight(self, spot), &mut Problems::default()).check(expression, role)
    }

    /// What `var` is for one of the outline's expressions.
    fn item_of(&self, template: &'a str, at: usize) -> Types {
        let (expression, role, within) = &self.outline(template).expressions[at];
        let list = self.of_expression(Spot { template, within: *within }, expression, *role);
        match list.kinds() {
            [Kind::Map(values)] => Kind::Entry(values.clone()).into(),
            kinds if kinds.iter().any(|kind| matches!(kind, Kind::Map(_))) => Types::any(),
            _ => list.items(),
        }
    }

    fn check_arguments(&self, call: &Call, problems: &mut Problems) {
        let Some(known) = self.parameters.get(call.component.as_str()) else { return };
        for (Word { text, place }, _) in
            call.arguments.iter().flatten().filter(|(name, _)| !known.contains(&&*name.text))
        {
            let problem = Problem::error(format!("the component `{}` has no parameter `{text}`", call.component));
            problems.push(problem.at(place).with_hint(suggest(text, known.iter().filter(|name| **name != "body"))));
        }
    }

    fn outline(&self, template: &str) -> &'a Outline {
        &self.views.outlines()[template]
    }

    fn follow(&self, template: &'a str, path: &Path, problems: &mut Problems) -> Types {
        let (sight, mut unused) = (Sight(self, Spot { template, within: path.within }), Problems::default());
        let (typer, root) = (Typer::new(self.variables, &sight, &mut unused), &path.root);
        let Some(mut types) = typer.variable(&Name::new(&root.text)) else {
            let problem = self.variables.missing(&root.text, &typer.names_like(&root.text), path.is_optional);
            problem.into_iter().for_each(|problem| problems.push(problem.at(&root.place)));
            return Types::any();
        };
        let mut read = |types: Types, Word { text, place }: &Word| {
            let name = Name::new(text);
            let asked = Member { container: self.variables.container, name: &name, written: text, is_snake: true };
            let read = types.each(|owner| asked.read(owner)).map_err(|problem| problem.at(place));
            problems.keep(read).unwrap_or_else(Types::any)
        };
        for member in &path.members {
            types = match member {
                Some(name) => read(types, name),
                None => types.items(),
            };
        }
        path.attribute.iter().fold(types.items(), read);
        if let Some((Word { text, place }, variants)) = path.compared.as_ref().zip(types.variants())
            && !variants.contains(&text.as_str())
        {
            let problem = Problem::error(format!("{} is never `{text}`", types.describe()));
            problems.push(problem.at(place).with_hint(suggest(text, variants)));
        }
        types
    }

    fn of_path(&self, template: &'a str, path: Option<usize>) -> Types {
        let follow = |at: usize| self.follow(template, &self.outline(template).paths[at], &mut Problems::default());
        path.map_or_else(Types::any, follow)
    }

    /// A question that comes up while it is being answered has any answer.
    fn answer(&self, question: Question<'a>, work: impl FnOnce() -> Option<Types>) -> Option<Types> {
        if let Some(known) = self.answers.borrow().get(&question) {
            return known.clone();
        }
        if self.depth.get() >= DEEPEST {
            return Some(Types::any());
        }
        self.answers.borrow_mut().insert(question.clone(), Some(Types::any()));
        self.depth.update(|depth| depth + 1);
        let found = work();
        self.depth.update(|depth| depth - 1);
        self.answers.borrow_mut().insert(question, found.clone());
        found
    }

    fn bindings(&self, spot: Spot<'a>) -> impl Iterator<Item = (usize, &'a Binding)> + use<'a> {
        let all = &self.outline(spot.template).bindings;
        std::iter::successors(spot.within, |at| all[*at].outer).map(|at| (at, &all[at]))
    }

    /// The variable of a loop or component that holds at a place.
    fn bound(&self, spot: Spot<'a>, name: &Name) -> Option<Types> {
        let (at, binding) = self.bindings(spot).find(|(_, binding)| Name::new(&binding.name) == *name)?;
        let own = self.answer(Question::Binding(spot.template, at), || {
            Some(match &binding.value {
                Bound::Row(path) => self.of_path(spot.template, Some(*path)).items(),
                Bound::Item(at) => self.item_of(spot.template, *at),
                Bound::Parameter(component) => self.passed(component, &binding.name),
                Bound::Tested => {
                    let outside = Sight(self, Spot { within: binding.outer, ..spot });
                    Typer::new(self.variables, &outside, &mut Problems::default())
                        .variable(name)
                        .unwrap_or_else(Types::any)
                }
                Bound::Unknown => Types::any(),
            })
        });
        own.into_iter().chain(self.set(spot.template, name)).reduce(Types::or)
    }

    fn passed(&self, component: &str, parameter: &str) -> Types {
        let of_call = |(template, call): &(&'a str, &'a Call)| match &call.arguments {
            Some(arguments) => {
                let given = arguments.iter().filter(|(name, _)| name.text == parameter);
                given.map(|(_, path)| self.of_path(template, *path)).collect()
            }
            None => Types::any(),
        };
        let types: Types = self.calls.get(component).into_iter().flatten().map(of_call).collect();
        if types.is_unknown() { Types::any() } else { types }
    }

    fn set(&self, template: &'a str, name: &Name) -> Option<Types> {
        let sets = self.outline(template).sets.iter().filter(|(set, _)| Name::new(set) == *name);
        self.ever_set.contains(name).then(|| {
            self.answer(Question::Set(template, name.clone()), || {
                sets.map(|(_, path)| self.of_path(template, *path)).reduce(Types::or)
            })
        })?
    }

    fn around(&self, template: &'a str, name: &Name) -> Option<Types> {
        self.answer(Question::Around(template, name.clone()), || {
            let parent = self.outline(template).extends.as_deref();
            let parent = parent.and_then(|parent| self.views.outlines().get_key_value(parent));
            let blocks = parent.into_iter().flat_map(|(template, outline)| {
                outline.blocks.iter().chain([&None]).map(|within| Spot { template, within: *within })
            });
            let outside = self.includers.get(template).into_iter().flatten().copied().chain(blocks);
            let given = (template == ERROR_PAGE && ["status", "title", "text", "wording"].contains(&name.as_str()))
                .then(Types::any);
            let found = outside.filter_map(|spot| self.bound(spot, name).or_else(|| self.around(spot.template, name)));
            found.chain(self.set(template, name)).chain(given).reduce(Types::or)
        })
    }
}

impl Locals for Sight<'_, '_> {
    fn find(&self, name: &Name) -> Option<(Types, bool)> {
        let Self(all, spot) = self;
        let stray = || (all.ever_set.contains(name) && all.variables.find(name).is_none()).then(Types::any);
        let unsure = || all.around(spot.template, name).or_else(stray).map(|types| (types, false));
        all.bound(*spot, name).map(|types| (types, true)).or_else(unsure)
    }

    fn names(&self) -> Vec<String> {
        let Self(all, spot) = self;
        let spots = all.includers.get(spot.template).into_iter().flatten().chain([spot]);
        let bound = spots.flat_map(|spot| all.bindings(*spot)).map(|(_, binding)| binding.name.clone());
        bound.chain(all.outline(spot.template).sets.iter().map(|(name, _)| name.clone())).collect()
    }
}
