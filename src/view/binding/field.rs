//! What the text of one field stands for.

use std::collections::{HashMap, HashSet};

use super::{Accepted, Fate};
use crate::container::Contexts;
use crate::conversation::Current;
use crate::data::{Checks, Converter, Input, Refusal, choice, stored};
use crate::diagnostic::Result;
use crate::el::{Locals, Target};
use crate::i18n::Message;
use crate::reflect::{Type, Value};
use crate::security::captcha;
use crate::view::token::Field;
use crate::view::untouched::with_line_endings;
use crate::view::{Formatters, Part, Submission};

impl Submission {
    pub(super) async fn accept<'a>(
        &self,
        contexts: &Contexts,
        field: &'a Field,
        locals: &Locals,
    ) -> Result<Result<Accepted<'a>, Refusal>> {
        let (tag, evaluator) = (self.tag(&field.tag)?, contexts.evaluator(locals));
        let target = match &tag.subject {
            Some(bind) => Some(evaluator.target(&bind.expression).await?),
            None => None,
        };
        let texts = self.texts_of(field);
        if target.as_ref().is_some_and(captcha::is_response) {
            // Only a whole form is told whether the answer is right, and pays for that with the challenge.
            if matches!(self.part, Part::Whole) && !self.is_draft() {
                let answer = texts.first().copied().unwrap_or_default();
                if let Some(complaint) = Box::pin(captcha::judge(contexts, answer)).await? {
                    return Ok(Err(Refusal::Invalid(complaint)));
                }
            }
            return Ok(Ok(Accepted { field, target, value: Value::Null, fate: Fate::Left }));
        }
        let original = field.original.as_ref().filter(|original| original.has_texts(&texts, &self.session));
        let is_blank = texts.iter().all(|text| text.trim().is_empty());
        if field.is_secret && (original.is_some() || (self.is_draft() && is_blank)) {
            return Ok(Ok(Accepted { field, target, value: Value::Null, fate: Fate::Left }));
        }
        let may_abridge = field.notation.as_ref().zip(target.as_ref()).is_some_and(|(it, to)| it.may_abridge(to.ty()));
        let needs_held =
            original.is_some() || may_abridge || self.is_draft() || texts.iter().any(|it| it.contains('\n'));
        let held = match tag.subject.as_ref().filter(|_| needs_held) {
            // A setter needs no getter.
            Some(bind) => evaluator.value(&bind.expression).await.unwrap_or_default(),
            None => Value::Null,
        };
        let kept = target.as_ref().filter(|_| original.is_some()).and_then(|to| self.kept(contexts, field, to, &held));
        let verdict = match &kept {
            Some((value, _)) if original.is_some_and(|original| original.is_stored) => {
                let validator = tag.validator.as_ref().filter(|_| !is_blank && !self.is_draft());
                let checks = Checks { validator, ..Checks::default() };
                let complaint = Input { contexts, label: &field.label, ty: Type::Any, checks }.validate(value).await?;
                complaint.map_or(Ok(Value::Null), |message| Err(Refusal::Invalid(message)))
            }
            _ => {
                let known = kept.as_ref().map(|(value, _)| value);
                self.convert(contexts, field, target.as_ref(), locals, &held, known).await?
            }
        };
        Ok(match (verdict, kept) {
            (Ok(_), Some((value, fate))) => Ok(Accepted { field, target, value, fate }),
            (Ok(value), None) => Ok(Accepted { field, target, value, fate: Fate::Set }),
            (Err(_), _) if self.is_draft() => Ok(Accepted { field, target, value: held, fate: Fate::Drafted }),
            (Err(refusal), _) => Err(refusal),
        })
    }

    /// What was posted, without the marks of options and with the values that could not be posted.
    pub(super) fn texts_of<'a>(&'a self, field: &'a Field) -> Vec<&'a str> {
        let unmarked = |text: &'a String| field.options.as_ref().and_then(|it| it.value(text, &self.session));
        let posted = self.typed.get(&field.name).into_iter().flatten();
        let mut texts = posted.map(|text| unmarked(text).unwrap_or(text)).collect();
        field.add_locked(&mut texts);
        texts
    }

    /// The value that an untouched field stands for, if it can still be told.
    fn kept(&self, contexts: &Contexts, field: &Field, target: &Target, held: &Value) -> Option<(Value, Fate)> {
        let original = field.original.as_ref()?;
        if original.has_value(held, &self.session) {
            return match target {
                _ if original.is_stored => Some((held.clone(), Fate::Left)),
                // Its getter may give another type than it takes.
                Target::Setter { ty, .. } => Some((ty.coerce(held.clone()).ok()?, Fate::Set)),
                _ => Some((held.clone(), Fate::Same)),
            };
        }
        let stored = stored::value(contexts, target).filter(|_| original.is_stored)?;
        if original.has_value(&stored, &self.session) {
            // The user has gone back to a page from before their own change.
            return Some((stored, Fate::Set));
        }
        let is_by_another = stored::is_same(&stored, held) && Current::of(contexts).ok()?.check_fresh().is_ok();
        is_by_another.then_some((stored, Fate::Left))
    }

    /// Converts and checks the text. `known` is its value, if the field is untouched.
    async fn convert(
        &self,
        contexts: &Contexts,
        field: &Field,
        target: Option<&Target>,
        locals: &Locals,
        held: &Value,
        known: Option<&Value>,
    ) -> Result<Result<Value, Refusal>> {
        let (tag, is_judged) = (self.tag(&field.tag)?, !self.is_draft());
        let required = field.required && is_judged;
        let mut texts: Vec<&str> = self.typed.get(&field.name).into_iter().flatten().map(String::as_str).collect();
        if field.is_checkbox && texts.is_empty() {
            if required {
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
        let (posted, is_text) = (texts.clone(), field.options.is_none() && !field.is_checkbox && !field.is_list);
        let edited = match (&texts[..], known, held.as_str()) {
            ([text], Some(known), _) if is_text && !known.is_null() && !text.trim().is_empty() => {
                chosen = Some(Converter::Known(HashMap::from([((*text).to_owned(), known.clone())])));
                None
            }
            ([text], _, Some(old)) if is_text && old.contains('\r') => Some(with_line_endings(text, old)),
            _ => None,
        };
        if let Some(edited) = &edited {
            texts = vec![edited];
        }
        let checks = Checks {
            converter: chosen.as_ref().or(tag.converter.as_ref()),
            notation: field.notation.as_ref(),
            held: held.clone(),
            validator: tag.validator.as_ref().filter(|_| is_judged),
            required,
            field: target.and_then(Target::field).filter(|_| is_judged && !field.unchecked),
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
            .and_then(|value| if is_whole { whole_list(field, ty, value, required) } else { Ok(value) });
        let formatter = field.formatter.as_deref().filter(|_| is_judged && accepted.is_ok());
        let complaint = formatter.and_then(|name| {
            let formatters = Formatters::of(contexts.container());
            posted.iter().find_map(|text| formatters.complaint(name, text, &field.label))
        });
        Ok(complaint.map_or(accepted, |message| Err(Refusal::Invalid(message))))
    }
}

fn whole_list(field: &Field, ty: Type, value: Value, required: bool) -> Result<Value, Refusal> {
    let is_empty = value.is_null() || matches!(&value, Value::List(items) if items.is_empty());
    match value {
        _ if is_empty && required => Err(Refusal::Missing),
        Value::Null if !matches!(ty, Type::Option(_)) => Ok(Value::list(Vec::<Value>::new())),
        value => {
            ty.coerce(value).map_err(|_| Refusal::Invalid(Message::key("converter.invalid").arg(field.label.as_str())))
        }
    }
}
