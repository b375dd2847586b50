//! Checks a file input, and says what it assigns.

use std::sync::Arc;

use super::pending::Fault;
use super::{Holder, Offer, Pending, Room, Shown, lasting_scope, too_large};
use crate::container::{Contexts, Scope};
use crate::conversation::Messages;
use crate::data::{Checks, Input, Refusal};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Locals, Target};
use crate::i18n::Message;
use crate::reflect::{Reflect, Type, Value};
use crate::state::{Accept, File, weight};
use crate::view::Submission;
use crate::view::token::Field;

/// What one field assigns, or what is wrong with it.
type Verdict = Result<Vec<(Target, Value)>, Vec<Message>>;

impl Submission {
    /// It notes in `room` what the field frees and needs.
    pub(in crate::view) async fn accept_files<'a>(
        &self,
        contexts: &Contexts,
        field: &'a Field,
        locals: &Locals,
        room: &mut Room<'a>,
    ) -> Result<Verdict> {
        let (tag, evaluator) = (self.tag(&field.tag)?, contexts.evaluator(locals));
        let (Some(bind), Some(offer), Some(pending)) = (&tag.subject, &field.upload, &self.pending) else {
            return Ok(Ok(Vec::new()));
        };
        let complaints = self.complaints(contexts, field, offer, pending).await;
        if !complaints.is_empty() {
            return Ok(Err(complaints));
        }
        let target = evaluator.target(&bind.expression).await?;
        let outdated = || Error::new(ErrorKind::ViewExpired, "the field's property no longer holds files");
        let (ty, holder) = (target.ty(), Holder::of(target.ty(), field.is_list).ok_or_else(outdated)?);

        let (added, marks) = (pending.get(&field.name).files(), self.typed.get(&field.name));
        let before = Shown::in_model(evaluator, &bind.expression, tag.detail("fileName"), holder).await?;
        let is_replaced = holder != Holder::Many && !added.is_empty();
        let (dropped, kept): (Vec<_>, Vec<_>) =
            before.into_iter().partition(|old| is_replaced || marks.is_some_and(|marks| marks.contains(&old.mark)));
        if field.required && !self.is_draft() && kept.is_empty() && added.is_empty() {
            return Ok(Err(vec![Refusal::Missing.message(&field.label)]));
        }
        if dropped.is_empty() && added.is_empty() && (holder != Holder::Many || field.unchecked) {
            return Ok(Ok(Vec::new()));
        }

        let mut files: Vec<File> = kept.into_iter().filter_map(|old| old.file).collect();
        let added: Vec<File> = added.into_iter().filter(|file| !files.contains(file)).collect();
        let refuse = |complaint: Message| {
            pending.change(&field.name, |waiting| waiting.new.clear());
            Ok(Err(vec![complaint]))
        };
        room.freed += dropped.iter().filter(|old| old.file.is_some()).map(|old| weight(old.size)).sum::<u64>();
        // A byte that is stored as a number takes up to four.
        let largest = self.session.records.largest as u64 / 4;
        if let Some(file) = added.last().filter(|file| holder == Holder::Bytes && file.size > largest)
            && lasting_scope(contexts, &target).is_some_and(Scope::is_stored)
        {
            tracing::warn!("{}: a `Vec<u8>` counts against `limits.state`, and a `File` would not", tag.place);
            return refuse(too_large(contexts, &field.label, &file.name, largest).await);
        }
        let is_changed = !(dropped.is_empty() && added.is_empty());
        files.extend(added.iter().cloned());
        let value = match (holder, files.last()) {
            (Holder::Many, _) => files.clone().into_value(),
            (Holder::One, file) => file.cloned().into_value(),
            (Holder::Bytes, Some(file)) => Value::Object(Arc::new(file.bytes().await?)),
            (Holder::Bytes, None) => blank(ty),
        };
        // A file cannot be typed again, so even a draft says at once what is wrong with a new one.
        if self.is_draft() && !is_changed {
            return Ok(Ok(Vec::new()));
        }
        let constrained = target.field().filter(|_| !field.unchecked);
        let checks = Checks { validator: tag.validator.as_ref(), field: constrained, ..Checks::default() };
        if let Some(complaint) = (Input { contexts, label: &field.label, ty, checks }).validate(&value).await? {
            return refuse(complaint);
        }
        if !is_changed {
            return Ok(Ok(Vec::new()));
        }

        let mut assignments = vec![(target, value)];
        for (name, detail) in &tag.details {
            let target = evaluator.target(detail).await?;
            let value = match (files.last(), *name) {
                (None, _) => blank(target.ty()),
                (Some(file), "fileName") => file.name.as_str().into(),
                (Some(file), "contentType") => file.content_type.as_str().into(),
                (Some(file), _) => match target.ty().present() {
                    Type::Int { max, .. } if i128::from(file.size) > max => {
                        let largest = max.try_into().unwrap_or_default();
                        return refuse(too_large(contexts, &field.label, &file.name, largest).await);
                    }
                    _ => file.size.into(),
                },
            };
            let checks = Checks { field: target.field().filter(|_| !field.unchecked), ..Checks::default() };
            let input = Input { contexts, label: &field.label, ty: target.ty(), checks };
            if !files.is_empty()
                && let Some(complaint) = input.validate(&value).await?
            {
                return refuse(complaint);
            }
            assignments.push((target, value));
        }
        if holder != Holder::Bytes && !added.is_empty() {
            room.wanted.push((field, added));
        }
        Ok(Ok(assignments))
    }

    /// Says why a form that comes back unjudged does not hold some of its files.
    pub async fn report_refused_files(&self, contexts: &Contexts) {
        let Some(pending) = &self.pending else { return };
        for (field, offer) in self.uploads().collect::<Vec<_>>() {
            for complaint in self.complaints(contexts, field, offer, pending).await {
                Messages::of(contexts).error(complaint.for_field(&field.name));
            }
        }
    }

    /// What is wrong with the files themselves.
    async fn complaints(&self, contexts: &Contexts, field: &Field, offer: &Offer, pending: &Pending) -> Vec<Message> {
        let waiting = pending.get(&field.name);
        let is_lost = |file: &File| !self.session.has_file(file) && !waiting.new.contains(file);
        let about = |key: &str, name: &str| Message::key(key).arg(field.label.as_str()).arg(name);
        let mut complaints: Vec<_> =
            waiting.files().into_iter().filter(is_lost).map(|lost| about("seam.upload.gone", &lost.name)).collect();
        pending.change(&field.name, |waiting| waiting.held.retain(|file| !is_lost(file)));
        for (name, fault) in &waiting.refused {
            complaints.push(match fault {
                Fault::Size(largest) => too_large(contexts, &field.label, name, *largest).await,
                Fault::Type => {
                    let wanted = Accept::parse(&offer.accept).map(|accept| accept.describe());
                    about("seam.upload.type", name).arg(wanted.unwrap_or_default())
                }
            });
        }
        complaints
    }
}

/// What a property holds for no file.
fn blank(ty: Type) -> Value {
    match ty {
        Type::Text => "".into(),
        Type::List(_) => Value::list([]),
        _ if ty.allows_null() => Value::Null,
        _ => Value::Int(0),
    }
}
