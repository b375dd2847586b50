//! Checks every field of a submitted form, and only then changes the model.

mod comparison;

use std::collections::{HashMap, HashSet};

use super::reference::Finder;
use super::token::Field;
use super::uploads::Room;
use super::{Formatters, Part, Submission};
use crate::container::Contexts;
use crate::data::{Checks, Converter, Input, Refusal, choice};
use crate::diagnostic::{ErrorKind, Result};
use crate::el::{Locals, Target};
use crate::i18n::Message;
use crate::reflect::{Type, Value};

/// A field whose text was accepted.
struct Accepted<'a> {
    field: &'a Field,
    target: Option<Target>,
    value: Value,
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
        let mut complaints = Vec::new();
        for Accepted { field, target, value } in accepted {
            let Some(target) = target else { continue };
            match Input::assign(contexts, target, value, &field.label).await {
                Err(error) if matches!(error.kind(), ErrorKind::Validation | ErrorKind::Conversion) => {
                    complaints.push(Message::new(error.to_string()).for_field(&field.name));
                }
                other => complaints.extend(other?.map(|misfit| misfit.for_field(&field.name))),
            }
        }
        if complaints.is_empty() {
            self.settle_files();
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
                    let each = |(target, value)| Accepted { field, target: Some(target), value };
                    match Box::pin(self.accept_files(contexts, field, &locals, &mut room)).await? {
                        Ok(assignments) => accepted.extend(assignments.into_iter().map(each)),
                        Err(own) => complaints.extend(own.into_iter().map(|each| each.for_field(&field.name))),
                    }
                }
                continue;
            }
            let target = match &self.tag(&field.tag)?.subject {
                Some(bind) => Some(contexts.evaluator(&locals).target(&bind.expression).await?),
                None => None,
            };
            match self.accept(contexts, field, target.as_ref(), &locals).await? {
                Ok(value) => accepted.push(Accepted { field, target, value }),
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
                closed.push(Accepted { field, target: None, value });
            }
        }
        complaints.extend(Box::pin(self.find_room(room)).await?);
        let by_name: HashMap<&str, &Accepted> =
            accepted.iter().chain(&closed).map(|each| (each.field.name.as_str(), each)).collect();
        for own in accepted.iter().filter(|own| is_judged(own.field)) {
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

    async fn accept(
        &self,
        contexts: &Contexts,
        field: &Field,
        target: Option<&Target>,
        locals: &Locals,
    ) -> Result<Result<Value, Refusal>> {
        let tag = self.tag(&field.tag)?;
        let mut texts: Vec<&str> = self.typed.get(&field.name).into_iter().flatten().map(String::as_str).collect();
        if field.is_checkbox && texts.is_empty() {
            if field.required {
                return Ok(Err(Refusal::Invalid(Message::key("validator.assertTrue").arg(field.label.as_str()))));
            }
            texts.push("false");
        }
        if let Some(options) = &field.options {
            let Some(values) = texts.iter().map(|text| options.value(text, &self.session)).collect() else {
                return Ok(Err(Refusal::Invalid(Message::key("converter.choice").arg(field.label.as_str()))));
            };
            texts = values;
            field.add_locked(&mut texts);
            let mut seen = HashSet::new();
            texts.retain(|text| seen.insert(*text));
        }
        let mut chosen = match &field.objects {
            Some(objects) => {
                Some(Box::pin(self.find_chosen(contexts, objects, &texts, target.map_or(Type::Any, Target::ty))).await?)
            }
            None => None,
        };
        // A struct that has left its list is still in the property.
        if let (Some(Converter::Known(known)), Some(bind)) = (&mut chosen, &tag.subject)
            && texts.iter().any(|text| !text.is_empty() && !known.contains_key(*text))
        {
            let current = match contexts.evaluator(locals).value(&bind.expression).await.unwrap_or_default() {
                Value::List(items) => items.to_vec(),
                other => vec![other],
            };
            for value in current.into_iter().filter(|value| !choice::is_findable(value)) {
                known.extend(
                    choice::key_text(&value).filter(|text| !known.contains_key(text)).map(|text| (text, value)),
                );
            }
        }
        let may_abridge = field.notation.as_ref().zip(target).is_some_and(|(it, target)| it.may_abridge(target.ty()));
        let held = match tag.subject.as_ref().filter(|_| may_abridge) {
            // A setter needs no getter.
            Some(bind) => contexts.evaluator(locals).value(&bind.expression).await.unwrap_or_default(),
            None => Value::Null,
        };
        let checks = Checks {
            converter: chosen.as_ref().or(tag.converter.as_ref()),
            notation: field.notation.as_ref(),
            held,
            validator: tag.validator.as_ref(),
            required: field.required,
            field: target.and_then(Target::field).filter(|_| !field.unchecked),
        };
        let ty = match target.map_or(Type::Any, Target::ty) {
            Type::Any if field.is_checkbox => Type::Bool,
            Type::Any if field.is_list => Type::List(|| Type::Any),
            ty => ty,
        };
        // Its converter makes the list from one text.
        let is_whole = !field.is_list && matches!(ty.present(), Type::List(_));
        let input = Input { contexts, label: &field.label, ty: if is_whole { Type::Any } else { ty }, checks };
        let accepted = input
            .accept(&texts)
            .await?
            .and_then(|value| if is_whole { whole_list(field, ty, value) } else { Ok(value) });
        let formatter = field.formatter.as_deref().filter(|_| accepted.is_ok());
        let complaint = formatter.and_then(|name| {
            let formatters = Formatters::of(contexts.container());
            texts.iter().find_map(|text| formatters.complaint(name, text, &field.label))
        });
        Ok(complaint.map_or(accepted, |message| Err(Refusal::Invalid(message))))
    }
}

fn whole_list(field: &Field, ty: Type, value: Value) -> Result<Value, Refusal> {
    let is_empty = value.is_null() || matches!(&value, Value::List(items) if items.is_empty());
    match value {
        _ if is_empty && field.required => Err(Refusal::Missing),
        Value::Null if !matches!(ty, Type::Option(_)) => Ok(Value::list(Vec::<Value>::new())),
        value => {
            ty.coerce(value).map_err(|_| Refusal::Invalid(Message::key("converter.invalid").arg(field.label.as_str())))
        }
    }
}
