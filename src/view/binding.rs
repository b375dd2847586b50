//! Checks every field of a submitted form, and only then changes the model.

mod comparison;
mod field;

use std::collections::{HashMap, HashSet};

use super::drafts::{Draft, Drafts, is_zero};
use super::reference::Finder;
use super::token::Field;
use super::uploads::Room;
use super::{Part, Submission};
use crate::container::Contexts;
use crate::data::Input;
use crate::diagnostic::{ErrorKind, Result};
use crate::el::Target;
use crate::i18n::Message;
use crate::reflect::Value;

/// A field whose text was accepted.
struct Accepted<'a> {
    field: &'a Field,
    target: Option<Target>,
    value: Value,
    fate: Fate,
}

/// What becomes of an accepted field.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Set,
    /// The property has the value already, unless an earlier field's setter changes it.
    Same,
    /// The property is not touched.
    Left,
    /// The property cannot take the text, which is kept beside it.
    Drafted,
}

impl Submission {
    /// The fields that the request is to be judged by. A check covers those that are compared with its own,
    /// once they are filled in.
    pub fn judged(&self) -> Vec<String> {
        let is_filled = |field: &Field| self.typed.get(&field.name).into_iter().flatten().any(|text| !text.is_empty());
        let is_judged = |field: &&Field| match &self.part {
            Part::Whole => true,
            Part::Bind(name) => field.name == *name,
            Part::Check(name) => {
                field.name == *name || (is_filled(field) && field.comparisons.iter().any(|each| each.other == *name))
            }
        };
        self.token.fields.iter().filter(is_judged).map(|field| field.name.clone()).collect()
    }

    /// Gives what is wrong with the form, and changes nothing.
    pub async fn check(&self, contexts: &Contexts) -> Result<Vec<Message>> {
        Ok(self.examine(contexts).await?.err().unwrap_or_default())
    }

    /// Applies the form, and gives what is wrong with it. If anything is, the caller must roll
    /// back, because a setter can refuse after others have run.
    pub async fn bind(&self, contexts: &Contexts) -> Result<Vec<Message>> {
        let accepted = match self.examine(contexts).await? {
            Ok(accepted) => accepted,
            Err(complaints) => return Ok(complaints),
        };
        let (mut complaints, mut drafts, mut has_run_setter) = (Vec::new(), Vec::new(), false);
        for Accepted { field, target, value, fate } in accepted {
            let is_drafted = match fate {
                Fate::Drafted => !field.is_secret,
                _ => field.starts_blank && is_zero(&value),
            };
            let draft = |held| {
                let row = target.as_ref().map(|target| crate::data::stored::row(contexts, target)).unwrap_or_default();
                Draft { row, held, texts: self.texts_of(field).into_iter().map(str::to_owned).collect() }
            };
            drafts.push((field.name.as_str(), is_drafted.then(|| draft(value.clone()))));
            let Some(target) = target.filter(|_| fate == Fate::Set || (fate == Fate::Same && has_run_setter)) else {
                continue;
            };
            has_run_setter |= matches!(target, Target::Setter { .. });
            match Input::assign(contexts, target, value, &field.label).await {
                Err(error) if matches!(error.kind(), ErrorKind::Validation | ErrorKind::Conversion) => {
                    complaints.push(Message::new(error.to_string()).for_field(&field.name));
                }
                other => complaints.extend(other?.map(|misfit| misfit.for_field(&field.name))),
            }
        }
        if complaints.is_empty() {
            self.settle_files();
            Drafts::replace(contexts, drafts)?;
        }
        Ok(complaints)
    }

    /// The values of the judged fields, or all that is wrong with them.
    async fn examine(&self, contexts: &Contexts) -> Result<Result<Vec<Accepted<'_>>, Vec<Message>>> {
        let judged: HashSet<String> = self.judged().into_iter().collect();
        let is_judged = |field: &Field| judged.contains(&field.name);
        let compared = self.token.fields.iter().filter(|field| is_judged(field)).flat_map(|field| &field.comparisons);
        let compared: HashSet<&String> = compared.map(|comparison| &comparison.other).collect();
        let mut finder = Finder::new(contexts, &self.session.records.codecs);
        let (mut accepted, mut complaints, mut room) = (Vec::new(), Vec::new(), Room::default());
        for field in self.token.fields.iter().filter(|field| is_judged(field) || compared.contains(&field.name)) {
            let Some(locals) = Self::locals(&mut finder, &field.locals, |_, _| false).await? else {
                return Ok(Err(vec![Message::key("seam.RowGone")]));
            };
            if field.upload.is_some() {
                // A check comes without files.
                if is_judged(field) && !self.is_check() {
                    let each = |(target, value)| Accepted { field, target: Some(target), value, fate: Fate::Set };
                    match Box::pin(self.accept_files(contexts, field, &locals, &mut room)).await? {
                        Ok(assignments) => accepted.extend(assignments.into_iter().map(each)),
                        Err(own) => complaints.extend(own.into_iter().map(|each| each.for_field(&field.name))),
                    }
                }
                continue;
            }
            match self.accept(contexts, field, &locals).await? {
                Ok(own) => accepted.push(own),
                Err(refusal) if is_judged(field) => {
                    complaints.push(refusal.message(&field.label).for_field(&field.name));
                }
                Err(_) => {}
            }
        }
        let mut closed = Vec::new();
        for field in self.token.closed.iter().filter(|field| compared.contains(&field.name)) {
            let Some(locals) = Self::locals(&mut finder, &field.locals, |_, _| false).await? else {
                return Ok(Err(vec![Message::key("seam.RowGone")]));
            };
            if let Some(bind) = &self.tag(&field.tag)?.subject {
                let value = contexts.evaluator(&locals).value(&bind.expression).await?;
                closed.push(Accepted { field, target: None, value, fate: Fate::Left });
            }
        }
        complaints.extend(Box::pin(self.find_room(room)).await?);
        let by_name: HashMap<&str, &Accepted> =
            accepted.iter().chain(&closed).map(|each| (each.field.name.as_str(), each)).collect();
        for own in accepted.iter().filter(|own| is_judged(own.field) && !self.is_draft()) {
            // A field that was refused has its own message, and nothing to compare with.
            let pairs = own
                .field
                .comparisons
                .iter()
                .filter_map(|comparison| Some((comparison, *by_name.get(comparison.other.as_str())?)));
            for (comparison, other) in pairs {
                if let Some(message) = Box::pin(self.compare(contexts, comparison, own, other)).await? {
                    complaints.push(message.for_field(&own.field.name));
                    break;
                }
            }
        }
        accepted.retain(|each| is_judged(each.field));
        Ok(if complaints.is_empty() { Ok(accepted) } else { Err(complaints) })
    }
}
