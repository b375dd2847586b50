//! Follows an expression through the types, as the evaluator would follow it through values.

use super::members::Member;
use super::types::{Kind, Types};
use super::variables::Variables;
use crate::diagnostic::{Place, Problem, Problems, suggest};
use crate::el::ast::{Binary, Node, Part, Unary};
use crate::el::{Expression, Role};
use crate::reflect::{Name, Type, same_word};

/// The variables that a template, or whatever else holds an expression, adds to the contexts'.
pub(super) trait Locals {
    /// Its types, and whether it is sure to hide a context variable of that name.
    fn find(&self, name: &Name) -> Option<(Types, bool)>;

    fn names(&self) -> Vec<String>;
}

pub(super) struct NoLocals;

impl Locals for NoLocals {
    fn find(&self, _: &Name) -> Option<(Types, bool)> {
        None
    }

    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(super) struct Typer<'a> {
    variables: &'a Variables<'a>,
    locals: &'a dyn Locals,
    problems: &'a mut Problems,
    aliases: Vec<(Name, Types)>,
    expression: Expression,
    /// How far into the expression's text the names have been followed.
    cursor: usize,
}

impl<'a> Typer<'a> {
    pub fn new(variables: &'a Variables<'a>, locals: &'a dyn Locals, problems: &'a mut Problems) -> Self {
        Self { variables, locals, problems, aliases: Vec::new(), expression: Expression::default(), cursor: 0 }
    }

    /// Reports its mistakes, and gives what it may evaluate to.
    pub fn check(&mut self, expression: &Expression, role: Role) -> Types {
        (self.expression, self.cursor) = (expression.clone(), 0);
        self.variables.roles.borrow_mut().note(expression);
        if let Some(node) = expression.node() {
            return match role {
                Role::Condition => self.condition(node),
                _ => self.last_step(node, role),
            };
        }
        for part in expression.parts().into_iter().flatten() {
            if let Part::Eval(node) = part {
                self.value(node);
            }
        }
        expression.as_literal().map_or(Type::Text.into(), Types::word)
    }

    /// A variable by the one name that it has in a template or expression.
    pub fn variable(&self, name: &Name) -> Option<Types> {
        if let Some((_, types)) = self.aliases.iter().rfind(|(alias, _)| alias == name) {
            return Some(types.clone());
        }
        match self.locals.find(name) {
            Some((types, true)) => Some(types),
            local => local.map(|(types, _)| types).into_iter().chain(self.variables.find(name)).reduce(Types::or),
        }
    }

    /// Every variable in sight, spelt as `written` is.
    pub fn names_like(&self, written: &str) -> Vec<String> {
        let spell = |name: Name| if written.contains('_') { name.snake() } else { name.to_string() };
        let aliases = self.aliases.iter().map(|(alias, _)| alias.clone());
        aliases.chain(self.variables.names()).map(spell).chain(self.locals.names()).collect()
    }

    fn value(&mut self, node: &Node) -> Types {
        self.last_step(node, Role::Value)
    }

    /// `role` decides what the last name in a path may be.
    fn last_step(&mut self, node: &Node, role: Role) -> Types {
        match node {
            Node::Null => Kind::Nothing.into(),
            Node::Bool(_) => Type::Bool.into(),
            Node::Int(_) | Node::Float(_) => Type::Decimal.into(),
            Node::Text(text) => Types::word(text),
            Node::Variable(_) | Node::Member { dotted: Some(_), .. } => self.chain(node, role),
            Node::Member { base, name, .. } => {
                let owner = self.value(base);
                self.member(&owner, name, role)
            }
            Node::Index { base, key } => match (self.value(base), &**key) {
                (owner, Node::Text(key)) if owner.kinds().iter().all(|kind| kind.info().is_some()) => {
                    self.member(&owner, &Name::new(key), if role == Role::Binding { role } else { Role::Value })
                }
                (owner, key) => {
                    let is_name = self
                        .value(key)
                        .kinds()
                        .iter()
                        .any(|key| !matches!(key, Kind::Plain(Type::Decimal | Type::Int { .. })));
                    let is_list = owner.kinds().iter().any(|kind| matches!(kind, Kind::List(_)));
                    if is_name && is_list { Types::any() } else { owner.items() }
                }
            },
            Node::Call { base, name, arguments } => {
                let owner = self.value(base);
                let (written, place) = self.locate(name);
                let arguments: Vec<Types> = arguments.iter().map(|argument| self.value(argument)).collect();
                self.note_raised(&owner, name, &arguments);
                let member = self.asked(name, &written);
                let result = owner.each(|owner| member.call(owner, &arguments));
                self.kept(result, place)
            }
            Node::Function { arguments, .. } => {
                arguments.iter().for_each(|argument| drop(self.value(argument)));
                Types::any()
            }
            Node::Projection { source, alias, body } => {
                let rows = self.value(source).items();
                self.aliases.push((alias.clone(), rows));
                let each = self.value(body);
                self.aliases.pop();
                if matches!(**body, Node::Projection { .. }) { each } else { Kind::List(each).into() }
            }
            Node::Unary(Unary::Not, operand) => self.condition(operand),
            Node::Unary(operator, operand) => {
                self.value(operand);
                if *operator == Unary::Empty { Type::Bool.into() } else { Type::Decimal.into() }
            }
            Node::Binary(operator, left, right) => self.binary(*operator, left, right),
            Node::Choice(condition, then, otherwise) => {
                self.condition(condition);
                self.value(then).or(self.value(otherwise))
            }
        }
    }

    /// `a.b.c`, of which `a`, `a.b` or all may be the variable.
    fn chain(&mut self, node: &Node, role: Role) -> Types {
        let (mut steps, mut rest) = (Vec::new(), node);
        while let Node::Member { base, name, dotted: Some(dotted), .. } = rest {
            steps.push((name, dotted));
            rest = base;
        }
        steps.extend(if let Node::Variable(name) = rest { Some((name, name)) } else { None });
        steps.reverse();
        let mut known = steps.iter().enumerate().filter_map(|(at, (_, whole))| Some((at, self.variable(whole)?)));
        let (at, mut types) = match (known.next(), known.next()) {
            (Some(only), None) => only,
            (Some(_), Some(_)) => return Types::any(),
            (None, _) => return self.unknown(&steps),
        };
        steps[..=at].iter().for_each(|(name, _)| drop(self.locate(name)));
        for (index, (name, _)) in steps.iter().enumerate().skip(at + 1) {
            types = self.member(&types, name, if index + 1 == steps.len() { role } else { Role::Value });
        }
        types
    }

    fn unknown(&mut self, steps: &[(&Name, &Name)]) -> Types {
        let (written, place) = self.locate(steps[0].0);
        let known = self.names_like(&written);
        let dotted = steps[1..].iter().filter_map(|(_, whole)| self.variables.missing(whole.as_str(), &known, false));
        let problem = dotted.into_iter().find(|problem| !problem.is_warning());
        if let Some(problem) = problem.or_else(|| self.variables.missing(&written, &known, false)) {
            self.report(problem, place);
        }
        Types::any()
    }

    fn member(&mut self, owner: &Types, name: &Name, role: Role) -> Types {
        let (written, place) = self.locate(name);
        let member = self.asked(name, &written);
        let result = owner.each(|owner| match role {
            Role::Value | Role::Condition => member.read(owner),
            Role::Binding => member.bind(owner),
            Role::Action => member.invoke(owner, false),
            Role::Callback => member.invoke(owner, true).or_else(|_| member.bind(owner)),
        });
        self.kept(result, place)
    }

    fn asked<'n>(&self, name: &'n Name, written: &'n str) -> Member<'n>
    where
        'a: 'n,
    {
        Member { container: self.variables.container, name, written, is_snake: written.contains('_') }
    }

    fn condition(&mut self, node: &Node) -> Types {
        let types = self.value(node);
        let is_truth = |kind: &Kind| kind.is_text() || matches!(kind, Kind::Nothing | Kind::Plain(Type::Bool));
        if !types.is_unknown() && !types.kinds().iter().any(is_truth) {
            let problem =
                Problem::error(format!("this condition is {}, which is neither true nor false", types.describe()));
            self.report(
                problem.with_hint("compare it with something, or write `not empty …`"),
                self.expression.place().cloned(),
            );
        }
        Type::Bool.into()
    }

    fn binary(&mut self, operator: Binary, left: &Node, right: &Node) -> Types {
        use Binary::{Add, And, Divide, Equal, Multiply, NotEqual, Or, Remainder, Subtract};
        if matches!(operator, And | Or) {
            self.condition(left);
            return self.condition(right);
        }
        let (first, second) = (self.value(left), self.value(right));
        for (types, other) in [(first, right), (second, left)] {
            if let (Equal | NotEqual, Some(variants), Node::Text(text)) = (operator, types.variants(), other)
                && !variants.iter().any(|variant| same_word(variant, text))
            {
                let at = self.expression.text().find(&format!("'{text}'")).map_or(0, |at| at + 1);
                let problem = Problem::error(format!("{} is never `{text}`", types.describe()));
                self.report(problem.with_hint(suggest(text, variants)), self.expression.place_at(at));
            }
        }
        if matches!(operator, Add | Subtract | Multiply | Divide | Remainder) { Type::Decimal } else { Type::Bool }
            .into()
    }

    /// `#{events.raiseEvent('…')}`.
    fn note_raised(&self, owner: &Types, method: &Name, arguments: &[Types]) {
        let is_built_in = |kind: &Kind| kind.info().is_some_and(|info| info.path.starts_with("seam::"));
        if let Some(event) = arguments.first().filter(|_| method.as_str().starts_with("raise"))
            && owner.kinds().iter().any(is_built_in)
        {
            let mut raised = self.variables.raised.borrow_mut();
            event.outcomes().unwrap_or(vec![("*", false)]).into_iter().for_each(|(event, _)| raised.add(event));
        }
    }

    /// The next place in the text where a name stands, and how it is spelt there.
    fn locate(&mut self, name: &Name) -> (String, Option<Place>) {
        let text = self.expression.text();
        let is_letter = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
        let mut at = if self.cursor == 0 { text.find("#{").unwrap_or(0) } else { self.cursor };
        while let Some(start) = text[at..].find(is_letter).map(|skipped| at + skipped) {
            at = text[start..].find(|c| !is_letter(c)).map_or(text.len(), |length| start + length);
            if Name::new(&text[start..at]) == *name {
                self.cursor = at;
                // In the file, references such as `&amp;` make the text before it longer.
                let (written, place) = (&text[start..at], self.expression.place_at(start));
                return (written.to_owned(), place.map(|place| place.seek(written)));
            }
        }
        (name.to_string(), self.expression.place().cloned())
    }

    fn kept(&mut self, result: Result<Types, Problem>, place: Option<Place>) -> Types {
        result.unwrap_or_else(|problem| {
            self.report(problem, place);
            Types::any()
        })
    }

    fn report(&mut self, problem: Problem, place: Option<Place>) {
        self.problems.push(place.iter().fold(problem, Problem::at));
    }
}
