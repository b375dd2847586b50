//! Reads, assigns and invokes expressions.

use std::cmp::Ordering;

use futures_util::future::LocalBoxFuture;

use super::ast::{Binary, Node, Part, Unary};
use super::operators::{arithmetic, compare, equal, fail, is_empty, negate, truth};
use super::{Expression, Operand, Target, members};
use crate::diagnostic::{Error, ErrorKind, Result, suggest};
use crate::reflect::{Name, Peek, Step, Type, TypeInfo, Value};

/// Names that hide variables: rows, aliases and the like. The last of a name wins.
pub(crate) type Locals = Vec<(Name, Operand)>;

/// What a caller must know of a method.
pub(crate) struct Signature {
    pub takes: Vec<Type>,
    /// Whether it takes nothing and gives something, and so reads like a field.
    pub is_getter: bool,
}

/// Where names and methods come from.
pub(crate) trait Environment {
    /// The variable of this name, made by its factory or created if need be; null if unknown.
    fn variable<'a>(&'a self, name: &'a Name) -> LocalBoxFuture<'a, Result<Operand>>;

    /// `None` if the type has no such method.
    fn signature(&self, owner: &TypeInfo, method: &Name) -> Option<&Signature>;

    fn method_names(&self, owner: &TypeInfo) -> Vec<String>;

    fn call<'a>(
        &'a self,
        target: Operand,
        method: &'a Name,
        arguments: Vec<Value>,
    ) -> LocalBoxFuture<'a, Result<Value>>;

    /// Calls a method that takes nothing. Its result may be a place that can be assigned to.
    fn get<'a>(&'a self, target: Operand, getter: &'a Name) -> LocalBoxFuture<'a, Result<Operand>>;

    fn function<'a>(&'a self, name: &'a Name, arguments: Vec<Value>) -> LocalBoxFuture<'a, Result<Value>>;

    /// Reads a field. A component's restriction and interceptors have their say here.
    fn field(&self, owner: Operand, index: usize) -> LocalBoxFuture<'_, Result<Operand>>;

    fn assign(&self, target: Target, value: Value) -> LocalBoxFuture<'_, Result<()>>;
}

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub environment: &'a dyn Environment,
    pub locals: &'a [(Name, Operand)],
}

impl<'a> Evaluator<'a> {
    /// One `#{…}` keeps its value's type; anything else gives text.
    pub async fn operand(self, expression: &Expression) -> Result<Operand> {
        let read = async {
            if let Some(node) = expression.node() {
                return self.eval(node).await;
            }
            let mut text = String::new();
            for part in expression.parts()? {
                match part {
                    Part::Text(literal) => text.push_str(literal),
                    Part::Eval(node) => text.push_str(&self.value_of(node).await?.to_string()),
                }
            }
            Ok(Value::from(text).into())
        };
        read.await.map_err(|error| placed(error, expression))
    }

    pub async fn value(self, expression: &Expression) -> Result<Value> {
        Ok(self.operand(expression).await?.value())
    }

    pub async fn condition(self, expression: &Expression) -> Result<bool> {
        truth(&self.value(expression).await?).map_err(|error| placed(error, expression))
    }

    /// Calls the method that an expression names. `offered` is passed only if the expression
    /// writes no arguments of its own and the method takes some. A null base is an error.
    pub async fn invoke(self, expression: &Expression, offered: Vec<Value>) -> Result<Value> {
        let Some(node @ (Node::Member { base, name, .. } | Node::Call { base, name, .. })) = expression.node() else {
            return self.value(expression).await;
        };
        let invoked = async {
            let target = self.receiver(base, name).await?;
            match (node, self.signature(&target, name)) {
                (Node::Call { arguments, .. }, _) => Ok(self.call(target, name, arguments).await?.value()),
                (Node::Member { written, .. }, None) => Ok(self.member(target, name, written).await?.value()),
                (_, method) => {
                    let takes_some = method.is_some_and(|method| !method.takes.is_empty());
                    self.environment.call(target, name, if takes_some { offered } else { Vec::new() }).await
                }
            }
        };
        invoked.await.map_err(|error| placed(error, expression))
    }

    /// Runs an action, to which nothing is offered.
    pub async fn act(self, expression: &Expression) -> Result<Value> {
        self.invoke(expression, Vec::new()).await
    }

    async fn receiver(self, base: &Node, method: &Name) -> Result<Operand> {
        let target = self.eval(base).await?;
        match (target.is_null(), base) {
            (false, _) => Ok(target),
            (true, Node::Variable(name)) => {
                Err(fail(format!("cannot call `{method}`: there is no component or variable `{name}`")))
            }
            (true, _) => Err(fail(format!("cannot call `{method}` on null"))),
        }
    }

    /// Where an assignment to the expression would go.
    pub async fn target(self, expression: &Expression) -> Result<Target> {
        let found = async {
            match expression.node() {
                Some(node @ Node::Variable(name)) => self.variable_target(name, self.eval(node).await?),
                Some(Node::Member { base, name, written, .. }) => {
                    self.member_target(self.eval(base).await?, name, written)
                }
                Some(Node::Index { base, key }) => {
                    let (base, key) = (self.eval(base).await?, self.value_of(key).await?.to_string());
                    self.member_target(base, &Name::new(&key), &key)
                }
                _ => Err(fail("only a variable, property or item can be assigned to")),
            }
        };
        found.await.map_err(|error| placed(error, expression))
    }

    pub async fn assign(self, expression: &Expression, value: Value) -> Result<()> {
        let target = self.target(expression).await?;
        self.environment.assign(target, value).await.map_err(|error| placed(error, expression))
    }

    fn variable_target(self, name: &Name, mut found: Operand) -> Result<Target> {
        if self.local(name).is_none() {
            return Ok(Target::Variable { name: name.clone(), found });
        }
        let ty = found.object().ty();
        match (found.is_writable(), found.path.pop()) {
            (true, Some(step)) => Ok(Target::Part { base: found, step, ty, field: None }),
            _ => Err(fail(format!("`{name}` is a copy, so a change to it would be lost"))),
        }
    }

    fn member_target(self, base: Operand, name: &Name, written: &str) -> Result<Target> {
        let object = base.object();
        let (step, ty, field) = match (object.peek(), object.ty().present()) {
            (Peek::Null, _) => return Err(fail(format!("cannot assign to `{written}` of null"))),
            (Peek::Struct(info), _) => {
                let (field, method) = (info.field(name), name.with_verb("set"));
                if let Some(&[ty]) = self.environment.signature(info, &method).map(|method| method.takes.as_slice()) {
                    return Ok(Target::Setter { base, method, ty, field: field.map(|(_, field)| field) });
                }
                match field {
                    Some((index, field)) if !field.read_only => (Step::Field(index), (field.ty)(), Some(field)),
                    None if self.getter(info, name).is_none() => return Err(self.unknown("property", &base, written)),
                    _ => return Err(fail(format!("`{written}` is read-only"))),
                }
            }
            (Peek::Map(_), Type::Map(item)) => (Step::Key(written.into()), item(), None),
            (Peek::List(length), _) => {
                let index = written.parse().ok().filter(|index| *index < length);
                let step = Step::Index(index.ok_or_else(|| fail("the list has no item at that index"))?);
                let ty = object.child(&step).map_or(Type::Any, |item| item.ty());
                (step, ty, None)
            }
            _ => return Err(self.unknown("property", &base, written)),
        };
        if !base.is_writable() {
            return Err(fail(format!(
                "`{written}` is part of a read-only value or of a copy, so a change to it would be lost"
            )));
        }
        Ok(Target::Part { base, step, ty, field })
    }

    fn local(self, name: &Name) -> Option<Operand> {
        self.locals.iter().rfind(|(local, _)| local == name).map(|(_, operand)| operand.clone())
    }

    pub async fn value_of(self, node: &Node) -> Result<Value> {
        Ok(self.eval(node).await?.value())
    }

    fn eval<'n>(self, node: &'n Node) -> LocalBoxFuture<'n, Result<Operand>>
    where
        Self: 'n,
    {
        Box::pin(async move {
            match node {
                Node::Variable(name) => match self.local(name) {
                    Some(local) => Ok(local),
                    None => self.environment.variable(name).await,
                },
                Node::Member { base, name, written, dotted } => match (self.eval(base).await?, dotted) {
                    (base, Some(dotted)) if base.is_null() => self.environment.variable(dotted).await,
                    (base, _) => self.member(base, name, written).await,
                },
                other => Box::pin(self.compute(other)).await,
            }
        })
    }

    /// Everything but paths, apart from them so that a path's future stays small.
    async fn compute(self, node: &Node) -> Result<Operand> {
        let value = match node {
            Node::Variable(_) | Node::Member { .. } => return self.eval(node).await,
            Node::Null => Value::Null,
            Node::Bool(value) => Value::Bool(*value),
            Node::Int(value) => Value::Int(*value),
            Node::Float(value) => Value::Float(*value),
            Node::Text(value) => Value::Text(value.clone()),
            Node::Index { base, key } => {
                let base = self.eval(base).await?;
                if base.is_null() {
                    return Ok(base);
                }
                return self.index(base, &self.value_of(key).await?).await;
            }
            Node::Call { base, name, arguments } => {
                let target = self.eval(base).await?;
                return if target.is_null() { Ok(target) } else { self.call(target, name, arguments).await };
            }
            Node::Function { name, arguments } => {
                self.environment.function(name, self.values(arguments).await?).await?
            }
            Node::Projection { source, alias, body } => self.project(self.eval(source).await?, alias, body).await?,
            Node::Unary(Unary::Empty, operand) => is_empty(self.eval(operand).await?.object()).into(),
            Node::Unary(Unary::Not, operand) => (!self.holds(operand).await?).into(),
            Node::Unary(Unary::Negate, operand) => negate(&self.value_of(operand).await?)?,
            Node::Binary(Binary::And, left, right) => (self.holds(left).await? && self.holds(right).await?).into(),
            Node::Binary(Binary::Or, left, right) => (self.holds(left).await? || self.holds(right).await?).into(),
            Node::Binary(operator, left, right) => {
                binary(*operator, &self.value_of(left).await?, &self.value_of(right).await?)?
            }
            Node::Choice(condition, then, otherwise) => {
                return self.eval(if self.holds(condition).await? { then } else { otherwise }).await;
            }
        };
        Ok(value.into())
    }

    async fn holds(self, node: &Node) -> Result<bool> {
        truth(&self.value_of(node).await?)
    }

    async fn values(self, nodes: &[Node]) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            values.push(self.value_of(node).await?);
        }
        Ok(values)
    }

    /// `base[key]`.
    pub async fn index(self, base: Operand, key: &Value) -> Result<Operand> {
        if key.is_null() {
            return Ok(Operand::default());
        }
        if matches!(base.object().peek(), Peek::List(_))
            && let Ok(index) = key.clone().to::<i64>()
        {
            return Ok(usize::try_from(index).map(|index| base.at(Step::Index(index))).unwrap_or_default());
        }
        let written = key.to_string();
        self.member(base, &Name::new(&written), &written).await
    }

    /// `base.name`: a field, a getter, a map's entry or a built-in member.
    pub async fn member(self, base: Operand, name: &Name, written: &str) -> Result<Operand> {
        match base.object().peek() {
            Peek::Null => return Ok(Operand::default()),
            Peek::Map(_) => {
                let step = Step::Key(written.into());
                if base.object().child(&step).is_some() {
                    return Ok(base.at(step));
                }
                let built_in = matches!(name.as_str(), "size" | "empty" | "isEmpty" | "keySet" | "values" | "entrySet");
                if !built_in {
                    return Ok(Operand::default());
                }
            }
            Peek::Struct(info) | Peek::Variant(info, _) => {
                let field = info.field(name);
                if field.is_none()
                    && let Some(getter) = self.getter(info, name)
                {
                    return self.environment.get(base, &getter).await;
                }
                match field.or_else(|| info.field(&name.property()?)) {
                    Some((_, field)) if field.secret => {
                        return Err(fail(format!("`{written}` is secret and cannot be read")));
                    }
                    Some((index, _)) => return self.environment.field(base, index).await,
                    None => {}
                }
                let by_key = members::by_key();
                if self.environment.signature(info, &by_key).is_some() {
                    return Ok(self.environment.call(base, &by_key, vec![written.into()]).await?.into());
                }
            }
            // A type that prints as text, such as a locale, may still have properties.
            Peek::Text(_) => {
                if let Some(getter) = base.object().ty().info().and_then(|info| self.getter(info, name)) {
                    return Ok(self.environment.call(base, &getter, Vec::new()).await?.into());
                }
            }
            _ => {}
        }
        match members::call(base.object(), name, &[]) {
            Some(result) => Ok(result?.into()),
            None => Err(self.unknown("property", &base, written)),
        }
    }

    fn getter(self, info: &TypeInfo, name: &Name) -> Option<Name> {
        members::getter_for(name, |name| self.environment.signature(info, name).is_some_and(|method| method.is_getter))
    }

    fn signature(self, target: &Operand, name: &Name) -> Option<&'a Signature> {
        self.environment.signature(target.object().ty().info()?, name)
    }

    async fn call(self, target: Operand, name: &Name, arguments: &[Node]) -> Result<Operand> {
        let arguments = self.values(arguments).await?;
        if self.signature(&target, name).is_some() {
            return Ok(self.environment.call(target, name, arguments).await?.into());
        }
        if let Some(result) = members::call(target.object(), name, &arguments) {
            return Ok(result?.into());
        }
        if let Some(info) = target.object().ty().info()
            && arguments.is_empty()
            && (self.getter(info, name).is_some()
                || name.property().is_some_and(|property| info.field(&property).is_some()))
        {
            return self.member(target, name, name.as_str()).await;
        }
        Err(self.unknown("method", &target, name.as_str()))
    }

    async fn project(self, source: Operand, alias: &Name, body: &Node) -> Result<Value> {
        let items = match source.value() {
            Value::Null => return Ok(Value::list([])),
            Value::List(items) => items,
            other => return Err(fail(format!("only a list or set can be projected, not {}", other.kind()))),
        };
        let mut locals = self.locals.to_vec();
        let mut results = Vec::with_capacity(items.len());
        for item in items.iter() {
            locals.push((alias.clone(), item.clone().into()));
            match (Evaluator { environment: self.environment, locals: &locals }.value_of(body).await?, body) {
                (Value::List(inner), Node::Projection { .. }) => results.extend(inner.iter().cloned()),
                (result, _) => results.push(result),
            }
            locals.pop();
        }
        Ok(Value::list(results))
    }

    fn unknown(self, what: &str, owner: &Operand, written: &str) -> Error {
        let known = owner.object().ty().info().map(|info| {
            let fields = info.fields().iter().map(|field| field.name.to_owned());
            suggest(&Name::new(written).snake(), fields.chain(self.environment.method_names(info)))
        });
        let hint = known.filter(|hint| !hint.is_empty()).map(|hint| format!("; {hint}")).unwrap_or_default();
        fail(format!("{} has no {what} `{written}`{hint}", owner.value().kind()))
    }
}

fn binary(operator: Binary, left: &Value, right: &Value) -> Result<Value> {
    let ordered = |holds: fn(Ordering) -> bool| Ok(compare(left, right)?.is_some_and(holds).into());
    match operator {
        Binary::Equal => Ok(equal(left, right).into()),
        Binary::NotEqual => Ok((!equal(left, right)).into()),
        Binary::Less => ordered(Ordering::is_lt),
        Binary::Greater => ordered(Ordering::is_gt),
        Binary::LessOrEqual => ordered(Ordering::is_le),
        Binary::GreaterOrEqual => ordered(Ordering::is_ge),
        _ => arithmetic(operator, left, right),
    }
}

/// Says which expression failed. A method's own error passes through as it is, to keep its text.
fn placed(error: Error, expression: &Expression) -> Error {
    let error = expression.place().into_iter().fold(error, Error::at);
    match (error.kind(), expression.place()) {
        (ErrorKind::Expression, Some(place)) => error.context(format!("{place}: in `{expression}`")),
        (ErrorKind::Expression, None) => error.context(format!("in `{expression}`")),
        _ => error,
    }
}
