//! Gives templates their variables, and expressions the templates' own.

use std::rc::Rc;

use tera::{Kwargs, State, Value};

use super::nodes::{Node, Way, from_tera, scalar};
use super::pulls::{Key, Site};
use super::tables::cell_text;
use super::{Render, Step, argument};
use crate::data::Converter;
use crate::data::choice::{is_findable, key_text};
use crate::diagnostic::Result;
use crate::el::{Locals, Operand};
use crate::i18n::Shelf;
use crate::reflect::{self, Name, Peek};
use crate::view::html;
use crate::view::items;
use crate::view::reference::{Hop, Reference, References};
use crate::view::sites::{Member, Mode, Path, Scoped};

/// The template's variables that one expression names.
#[derive(Default)]
pub(super) struct Scope {
    pub locals: Locals,
    nodes: Vec<Option<Rc<Node>>>,
}

impl Scope {
    /// Differs whenever the variables do.
    pub fn identity(&self) -> String {
        let mut identity = String::new();
        for ((name, operand), node) in self.locals.iter().zip(&self.nodes) {
            identity.extend([name.as_str(), &identity_of(node.as_ref(), operand)]);
        }
        identity
    }

    pub fn references(&self) -> Result<References> {
        let reference = |((name, operand), node): (&(Name, Operand), &Option<Rc<Node>>)| {
            let reference =
                node.as_ref().map_or_else(|| operand.root.encode().map(Reference::Value), |node| node.reference())?;
            Ok((name.shared(), reference))
        };
        self.locals.iter().zip(&self.nodes).map(reference).collect()
    }
}

/// What tells one row's field from another's, wherever the rows move.
pub(super) fn row_identity(references: &References) -> Result<String> {
    let mut identity = String::new();
    for (_, reference) in references {
        match reference.trail() {
            Some(trail) => identity.extend(trail.0.iter().map(|hop| match hop {
                Hop::Name(name) => &**name,
                Hop::Row(_, fingerprint) => fingerprint,
            })),
            None => identity.push_str(&serde_json::to_string(reference)?),
        }
    }
    Ok(identity)
}

/// What a template's value stands for, and a text that differs whenever that does.
pub(super) fn operand_of(node: Option<&Rc<Node>>, value: &Value) -> (Operand, String) {
    let operand = node.map_or_else(|| from_tera(value).into(), |node| node.operand.clone());
    let identity = identity_of(node, &operand);
    (operand, identity)
}

fn identity_of(node: Option<&Rc<Node>>, operand: &Operand) -> String {
    match node.map(|node| (node, &node.way)) {
        Some((_, Way::Row(list, at))) => format!("={}[{at}] ", list.identity()),
        Some((_, Way::Member(owner, member))) => format!("={}.{member:?} ", owner.identity()),
        Some((node, Way::Variable(_))) => format!("={} ", node.identity()),
        None => format!(":{:?} ", operand.root),
    }
}

fn local(state: &State, name: &str) -> Option<Value> {
    state.get::<Value>(name).ok().flatten()
}

impl Render {
    pub(super) fn path(&self, index: usize, arguments: &Kwargs, state: &State) -> Step<Value> {
        let path = &self.sites.paths[index];
        self.pulls.at(Site::Path(index), path.mode != Mode::Print, || self.follow(path, arguments, state))
    }

    fn follow(&self, path: &Path, arguments: &Kwargs, state: &State) -> Step<Value> {
        let (contexts, mut members) = (&self.navigator.contexts, path.members.iter());
        // A scalar row needs its node only to print a decimal in full, or to be a target.
        let needs_node = |value: &Value| value.is_f64() || path.mode == Mode::Target;
        let mut node = match local(state, &path.root) {
            Some(mut value) => loop {
                let row =
                    || self.row_named(&path.root, &value).filter(|_| needs_node(&value) && path.members.is_empty());
                if let Some(node) = self.nodes.find(&value).or_else(row) {
                    break node;
                }
                value = match members.next() {
                    _ if value.is_none() => {
                        return Ok(if path.mode == Mode::Optional { Value::undefined() } else { value });
                    }
                    Some(Member::Named(_, name)) => part(&value, &Value::from(&**name)),
                    Some(Member::Subscript(key)) => part(&value, &argument(arguments, key)),
                    None => return Ok(value),
                };
            },
            None => self.variable(&path.name)?,
        };
        if let [Member::Named(_, key)] = members.as_slice()
            && let Some(text) = self.literal_in(&node, key)
        {
            return Ok(text.into());
        }
        while let Some(member) = members.next() {
            if let (Member::Named(name, _), []) = (member, members.as_slice())
                && let Some(value) = self.plain_field(&node, name, path.mode)
            {
                return Ok(value);
            }
            node = match (member, node.operand.object().peek()) {
                (_, Peek::Null) => break,
                (Member::Named(name, written), _) => self.member(&node, name, written)?,
                (Member::Subscript(key), Peek::List(_) | Peek::Text(_)) => {
                    let item = part(&self.nodes.show(&node, contexts.container()), &argument(arguments, key));
                    let is_text = matches!(node.operand.object().peek(), Peek::Text(_));
                    match (self.nodes.find(&item), position(node.operand.object().peek(), &argument(arguments, key))) {
                        (Some(row), _) => row,
                        (None, Some(at)) if !is_text && needs_node(&item) => node.item(at, None),
                        _ => {
                            return Ok(if item.is_undefined() && path.mode != Mode::Optional {
                                Value::none()
                            } else {
                                item
                            });
                        }
                    }
                }
                (Member::Subscript(key), _) => {
                    let key = html::text(&argument(arguments, key));
                    self.member(&node, &Name::new(&key), &key.into())?
                }
            };
        }
        Ok(match exactly(node.operand.object(), path.mode) {
            Some(value) => value,
            None if path.mode == Mode::Target => self.nodes.show_findable(&node, contexts.container()),
            None => self.nodes.show(&node, contexts.container()),
        })
    }

    /// A field that is a scalar and that nothing guards can be read at once, and needs no node.
    fn plain_field(&self, owner: &Node, name: &Name, mode: Mode) -> Option<Value> {
        let (object, container) = (owner.operand.object(), self.navigator.contexts.container());
        let Peek::Struct(info) = object.peek() else { return None };
        let (index, _) = info.field(name).filter(|(_, field)| !field.secret)?;
        let field = object.child(&reflect::Step::Field(index)).filter(|_| !container.guards_fields(info))?;
        exactly(field, mode).or_else(|| scalar(field).filter(|_| mode != Mode::Target))
    }

    pub(super) fn variable(&self, name: &Name) -> Step<Rc<Node>> {
        self.pulls.pull(Key::Variable(name.clone()), || {
            let (contexts, name) = (self.navigator.contexts.clone(), name.clone());
            async move { Ok(Node::new(contexts.variable(&name).await?, Way::Variable(name))) }
        })
    }

    fn member(&self, owner: &Rc<Node>, name: &Name, written: &std::sync::Arc<str>) -> Step<Rc<Node>> {
        self.pulls.pull(Key::Member(owner.identity(), written.clone()), || {
            let (contexts, owner, name, written) =
                (self.navigator.contexts.clone(), owner.clone(), name.clone(), written.clone());
            async move {
                let found = contexts.evaluator(&[]).member(owner.operand.clone(), &name, &written).await?;
                Ok(Node::new(found, Way::Member(owner, written)))
            }
        })
    }

    pub(super) fn expression(&self, index: usize, _: &Kwargs, state: &State) -> Step<Value> {
        let (scoped, mode) = &self.sites.expressions[index];
        let (site, mode) = (Site::Expression(index), *mode);
        self.pulls.at(site, !matches!(mode, Mode::Print | Mode::Caption | Mode::Cell | Mode::Choice), || {
            let scope = self.scope(Some(scoped), state);
            let (identity, locals) = (scope.identity(), scope.locals);
            if let (Some((_, key)), [(name, _)]) =
                (scoped.expression.node().and_then(Shelf::read_by), &*scoped.variables)
                && mode == Mode::Print
                && locals.is_empty()
                && let Some(text) = self.literal_in(&*self.variable(name)?, key)
            {
                return Ok(text.into());
            }
            let (contexts, expression) = (self.navigator.contexts.clone(), scoped.expression.clone());
            let region = self.region().clone();
            let value = self.pulls.pull(Key::At(site, identity), || async move {
                let evaluator = contexts.evaluator(&locals);
                Ok(match mode {
                    Mode::Condition => evaluator.condition(&expression).await?.into(),
                    Mode::Caption => {
                        items::caption(&contexts, None, &evaluator.value(&expression).await?).await?.into()
                    }
                    Mode::Cell => cell_text(&contexts, &region, &evaluator.value(&expression).await?).await?.into(),
                    Mode::Choice => Converter::text(None, &contexts, evaluator.value(&expression).await?).await?.into(),
                    _ => plain(&evaluator.value(&expression).await?, mode),
                })
            })?;
            Ok(Value::clone(&value))
        })
    }

    /// The template's own variables that an expression names, each with its node if it has one.
    fn named<'a>(
        &'a self,
        scoped: Option<&'a Scoped>,
        state: &'a State,
    ) -> impl Iterator<Item = (&'a Name, Value, Option<Rc<Node>>)> {
        scoped.into_iter().flat_map(|scoped| &scoped.variables).filter_map(|(name, snake)| {
            let mut spellings =
                std::iter::once(name.as_str()).chain(Some(snake.as_str()).filter(|it| *it != name.as_str()));
            let (written, value) = spellings.find_map(|written| Some((written, local(state, written)?)))?;
            let node = self.nodes.find(&value).or_else(|| self.row_named(written, &value));
            Some((name, value, node))
        })
    }

    pub(super) fn scope(&self, scoped: Option<&Scoped>, state: &State) -> Scope {
        let mut scope = Scope::default();
        for (name, value, node) in self.named(scoped, state) {
            let operand = node.as_ref().map_or_else(|| from_tera(&value).into(), |node| node.operand.clone());
            scope.locals.push((name.clone(), operand));
            scope.nodes.push(node);
        }
        scope
    }

    /// What [`Scope::references`] gives, without the scope.
    pub(super) fn references(&self, scoped: Option<&Scoped>, state: &State) -> Result<References> {
        let mut references = References::new();
        for (name, value, node) in self.named(scoped, state) {
            let reference = node.map_or_else(|| from_tera(&value).encode().map(Reference::Value), |it| it.reference());
            references.reserve_exact(1);
            references.push((name.shared(), reference?));
        }
        Ok(references)
    }
}

/// Where the mode calls for something other than Tera's usual form of the value.
fn exactly(object: &dyn reflect::Object, mode: Mode) -> Option<Value> {
    Some(match (object.peek(), mode) {
        (Peek::Null, Mode::Optional) => Value::undefined(),
        (Peek::Scalar(reflect::Value::Decimal(exact)), Mode::Print) => exact.to_string().into(),
        (Peek::Scalar(reflect::Value::Decimal(exact)), Mode::Argument) => super::texts::wrapped(exact),
        _ => return None,
    })
}

/// A negative index counts from the end, as in Tera.
fn index_in(length: usize, key: &Value) -> Option<usize> {
    let index = isize::try_from(key.as_i64()?).ok()?;
    if index < 0 { length.checked_add_signed(index) } else { usize::try_from(index).ok() }
}

fn position(list: Peek<'_>, key: &Value) -> Option<usize> {
    let Peek::List(length) = list else { return None };
    index_in(length, key)
}

/// Part of a value that is Tera's own.
fn part(value: &Value, key: &Value) -> Value {
    let of_map = || {
        let number = key.as_i64().map(tera::value::Key::I64).or(key.as_bool().map(tera::value::Key::Bool));
        value.as_map()?.get(&number.unwrap_or_else(|| html::text(key).into())).cloned()
    };
    let of_array = || value.as_array().and_then(|items| items.get(index_in(items.len(), key)?)).cloned();
    let of_text =
        || value.as_str().and_then(|text| text.chars().nth(index_in(text.chars().count(), key)?)).map(Value::from);
    of_map().or_else(of_array).or_else(of_text).unwrap_or_else(Value::undefined)
}

/// An expression's result, which has no place to be found again.
fn plain(value: &reflect::Value, mode: Mode) -> Value {
    match value {
        reflect::Value::Map(entries) if mode == Mode::Compute => entries
            .iter()
            .map(|(key, value)| (key.to_string().into(), plain(value, mode)))
            .collect::<tera::Map>()
            .into(),
        reflect::Value::List(items) if mode == Mode::Compute => {
            items.iter().map(|item| plain(item, mode)).collect::<Vec<_>>().into()
        }
        reflect::Value::Null | reflect::Value::Bool(_) | reflect::Value::Int(_) => {
            scalar(value).unwrap_or_else(Value::none)
        }
        // A link's parameter names a row by its key.
        other if mode == Mode::Compute && is_findable(other) => key_text(other).unwrap_or_default().into(),
        other => other.to_string().into(),
    }
}
