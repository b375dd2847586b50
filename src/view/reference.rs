//! How a loop's row, or any other variable of a template, travels to the next request.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::container::Contexts;
use crate::data::EntityManager;
use crate::diagnostic::Result;
use crate::el::Operand;
use crate::reflect::{Codecs, Encoded, Name, Object, Peek, Step, row_key};
use crate::state::digest;

/// The template's variables that an expression names.
pub(super) type References = Vec<(Arc<str>, Reference)>;

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Reference {
    #[serde(rename = "v")]
    Value(Encoded),
    #[serde(rename = "p")]
    Place(Trail),
    /// Where it was found, its type and its key.
    #[serde(rename = "e")]
    Entity(Trail, Cow<'static, str>, Vec<Encoded>),
}

/// From a context variable down to a part of it.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Trail(pub Vec<Hop>);

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Hop {
    /// The variable, and after it a member or a map's key.
    Name(Arc<str>),
    /// The row's position, which only settles a tie, and its fingerprint.
    Row(usize, String),
}

pub(super) fn fingerprint(row: &dyn Object) -> String {
    // A digest would be longer than an entity's number, and would not hide it.
    if let Some(number) = row.entity_number() {
        return number.to_string();
    }
    digest(&row_key(row), 9)
}

impl Reference {
    pub fn trail(&self) -> Option<&Trail> {
        match self {
            Self::Value(_) => None,
            Self::Place(trail) | Self::Entity(trail, ..) => Some(trail),
        }
    }
}

/// Finds what references stand for. Each list is read once, however many rows are asked for.
pub(super) struct Finder<'a> {
    contexts: &'a Contexts,
    codecs: &'a Codecs,
    found: HashMap<Vec<Hop>, Operand>,
    /// For each list that had to be searched, where each fingerprint is; `None` if it is not unique.
    positions: HashMap<Vec<Hop>, HashMap<String, Option<usize>>>,
    /// Whether a scalar's value serves as its key.
    knows_scalars: bool,
}

impl<'a> Finder<'a> {
    pub fn new(contexts: &'a Contexts, codecs: &'a Codecs) -> Self {
        Self { contexts, codecs, found: HashMap::new(), positions: HashMap::new(), knows_scalars: false }
    }

    /// For an action, which is about a scalar's value. A field is about the place that held it.
    pub fn for_action(self) -> Self {
        Self { knows_scalars: true, ..self }
    }

    /// `None` if it is gone. With `by_key`, an entity is read afresh rather than found in its list.
    pub async fn find(&mut self, reference: &Reference, by_key: bool) -> Result<Option<Operand>> {
        match reference {
            Reference::Value(encoded) => Ok(Some(self.codecs.decode(encoded)?.into())),
            Reference::Entity(_, path, key) if by_key => {
                let Some(info) = self.codecs.find(path) else { return Ok(None) };
                let key = key.iter().map(|part| self.codecs.decode(part)).collect::<Result<_>>()?;
                let entity = self.contexts.component::<EntityManager>()?.find_dynamic(info.id, key).await?;
                Ok((!entity.is_null()).then(|| entity.into()))
            }
            Reference::Place(trail) | Reference::Entity(trail, ..) => self.follow(trail).await,
        }
    }

    pub async fn follow(&mut self, Trail(hops): &Trail) -> Result<Option<Operand>> {
        let mut here = Operand::default();
        for (index, hop) in hops.iter().enumerate() {
            here = match (self.found.get(&hops[..=index]), hop) {
                (Some(known), _) => known.clone(),
                (None, Hop::Name(name)) if index == 0 => self.contexts.variable(&Name::new(name)).await?,
                (None, Hop::Name(name)) => self.contexts.evaluator(&[]).member(here, &Name::new(name), name).await?,
                (None, Hop::Row(at, wanted)) => match self.position(&hops[..index], here.object(), *at, wanted) {
                    Some(at) => here.at(Step::Index(at)),
                    None => return Ok(None),
                },
            };
            self.found.insert(hops[..=index].to_vec(), here.clone());
        }
        Ok(Some(here).filter(|found| !found.is_null()))
    }

    fn position(&mut self, trail: &[Hop], list: &dyn Object, at: usize, wanted: &str) -> Option<usize> {
        if list.child(&Step::Index(at)).is_some_and(|row| fingerprint(row) == wanted) {
            return Some(at);
        }
        let Peek::List(_) = list.peek() else { return None };
        let knows_scalars = self.knows_scalars;
        let index = || {
            let (mut positions, mut at) = (HashMap::new(), 0);
            list.items(&mut |_, row| {
                // A row without a key only looks like the one that was shown, as two blank ones do.
                let is_scalar = matches!(row.peek(), Peek::Text(_) | Peek::Scalar(_) | Peek::Variant(..));
                if row.assigned_key().is_some() || (knows_scalars && is_scalar) {
                    positions.entry(fingerprint(row)).and_modify(|position| *position = None).or_insert(Some(at));
                }
                at += 1;
            });
            positions
        };
        *self.positions.entry(trail.to_vec()).or_insert_with(index).get(wanted)?
    }
}
