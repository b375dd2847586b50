//! Turns what a user typed into a checked value, for form fields and page parameters alike.
//!
//! Nothing is assigned here, so that a caller can check every input before it changes any.

mod converter;
mod notation;

pub(crate) use self::converter::{Conversion, Converter};
pub(crate) use self::notation::Notation;
use self::notation::{Reading, complaint};
use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Environment, Expression, Target};
use crate::i18n::{Message, fold};
use crate::reflect::{Field, Name, Object, Peek, Step, Type, Value};
use crate::{component, methods};

/// `validation`: how the request's form or page parameters fared.
#[component(name = "seam.faces.validation", precedence = built_in, auto_create)]
#[derive(Default)]
pub(crate) struct Validation {
    #[reflect(read_only)]
    pub failed: bool,
    #[reflect(read_only)]
    pub succeeded: bool,
}

#[methods(no_handle)]
impl Validation {
    pub fn fail(&mut self) {
        (self.failed, self.succeeded) = (true, false);
    }

    pub fn succeed(&mut self) {
        self.succeeded = !self.failed;
    }
}

impl Validation {
    pub(crate) async fn record(contexts: &Contexts, passed: bool) -> Result<()> {
        let verdict = if passed {
            crate::el!("#{seam.faces.validation.succeed}")
        } else {
            crate::el!("#{seam.faces.validation.fail}")
        };
        contexts.evaluator(&[]).act(&verdict).await.map(drop)
    }
}

/// What is asked of an input beyond its type.
#[derive(Default)]
pub(crate) struct Checks<'a> {
    pub converter: Option<&'a Converter>,
    /// Gives an object with the method `validate`, or names such a method itself.
    pub validator: Option<&'a Expression>,
    pub required: bool,
    /// The field whose constraints apply.
    pub field: Option<&'static Field>,
    /// Absent for text in the fixed form.
    pub notation: Option<&'a Notation>,
    /// What the field held, if its text may say less than that.
    pub held: Value,
}

/// Why an input was not accepted.
pub(crate) enum Refusal {
    Missing,
    Invalid(Message),
}

impl Refusal {
    pub fn message(self, label: &str) -> Message {
        match self {
            Self::Missing => Message::key("validator.notNull").arg(label),
            Self::Invalid(message) => message,
        }
    }
}

/// One field or parameter.
pub(crate) struct Input<'a> {
    pub contexts: &'a Contexts,
    pub label: &'a str,
    pub ty: Type,
    pub checks: Checks<'a>,
}

impl Input<'_> {
    /// The value to assign. The outer error is the application's fault, the inner one the user's.
    pub async fn accept(&self, texts: &[&str]) -> Result<Result<Value, Refusal>> {
        let required = self.checks.required;
        let value = match self.ty.present() {
            Type::List(item) => {
                let mut items = Vec::new();
                for text in texts.iter().filter(|text| !text.is_empty()) {
                    match self.convert(text, item()).await? {
                        Ok(Value::Null) => {}
                        Ok(item) => items.push(item),
                        refused => return Ok(refused),
                    }
                }
                if items.is_empty() && required {
                    return Ok(Err(Refusal::Missing));
                }
                Value::list(items)
            }
            present => {
                let text = texts.first().copied().unwrap_or_default();
                let is_blank =
                    if matches!(present, Type::Text) { text.trim().is_empty() } else { fold(text).is_empty() };
                if text.is_empty() || (is_blank && (required || !matches!(present, Type::Text))) {
                    return Ok(self.empty());
                }
                match self.convert(text, self.ty).await? {
                    // A converter may find that the text says nothing.
                    Ok(Value::Null) if required || !self.ty.allows_null() => return Ok(self.empty()),
                    Ok(value) if required && value.as_str() == Some("") => return Ok(self.empty()),
                    Ok(value) => value,
                    refused => return Ok(refused),
                }
            }
        };
        Ok(self.validate(&value).await?.map_or(Ok(value), |message| Err(Refusal::Invalid(message))))
    }

    fn empty(&self) -> Result<Value, Refusal> {
        match self.ty {
            _ if self.checks.required => Err(Refusal::Missing),
            Type::Text => Ok("".into()),
            ty if ty.allows_null() => Ok(Value::Null),
            _ => Err(Refusal::Missing),
        }
    }

    /// Whether a value that was accepted may still be too large, since [`Type`] does not tell an `f32` from an `f64`.
    pub fn may_not_fit(value: &Value) -> bool {
        match value {
            Value::List(items) => items.iter().any(Self::may_not_fit),
            Value::Float(number) => number.abs() > f64::from(f32::MAX),
            _ => false,
        }
    }

    /// Assigns an accepted value, or says that the bound type cannot hold it. A setter's own refusal is an error.
    pub async fn assign(contexts: &Contexts, target: Target, value: Value, label: &str) -> Result<Option<Message>> {
        let is_of_type = !matches!(target, Target::Setter { .. }) || Self::may_not_fit(&value);
        match Environment::assign(contexts, target, value).await {
            Err(error) if is_of_type && error.kind() == ErrorKind::Conversion => {
                Ok(Some(Message::key("converter.invalid").arg(label)))
            }
            other => other.map(|()| None),
        }
    }

    async fn convert(&self, text: &str, ty: Type) -> Result<Result<Value, Refusal>> {
        let refuse = |message: Message| Ok(Err(Refusal::Invalid(message.arg(self.label))));
        // PostgreSQL cannot store a NUL, and SQLite cuts a pattern short at one.
        if text.contains('\0') {
            return refuse(Message::key("converter.invalid"));
        }
        let Checks { converter, notation, held, .. } = &self.checks;
        let converted = match Converter::resolve(*converter, self.contexts, ty).await? {
            _ if let Some(Converter::Known(values)) = converter => match values.get(text) {
                Some(value) => value.clone(),
                None => return refuse(Message::key("converter.gone")),
            },
            // A field has a notation in spite of its component only if it names a format.
            Conversion::Component(converter) if notation.is_none() => {
                let called =
                    Environment::call(self.contexts, converter, &Name::stored("asObject"), vec![text.into()]).await;
                match users_fault(called)? {
                    Ok(Value::Null) => return Ok(Ok(Value::Null)),
                    Ok(value) => value,
                    Err(message) => return Ok(Err(Refusal::Invalid(message))),
                }
            }
            conversion => {
                let (ty, spec) = if let Conversion::Standard(ty, spec) = conversion { (ty, spec) } else { (ty, None) };
                match (Reading { text, ty, spec, notation: *notation, held }).value(self.contexts).await? {
                    Ok(value) => value,
                    Err(message) => return refuse(message),
                }
            }
        };
        ty.coerce(converted).map_or_else(|_| refuse(complaint(ty, text)), |value| Ok(Ok(value)))
    }

    /// What the validator or a constraint has against a value.
    pub async fn validate(&self, value: &Value) -> Result<Option<Message>> {
        let is_empty = value.is_null() || matches!(value, Value::List(items) if items.is_empty());
        if let Some(validator) = self.checks.validator.filter(|_| !is_empty) {
            let evaluator = self.contexts.evaluator(&[]);
            let named = match validator.node() {
                Some(crate::el::ast::Node::Variable(_)) => Some(evaluator.operand(validator).await?),
                _ => None,
            };
            let verdict = match named {
                Some(object) => {
                    Environment::call(self.contexts, object, &Name::stored("validate"), vec![value.clone()]).await
                }
                None => evaluator.invoke(validator, vec![value.clone()]).await,
            };
            match users_fault(verdict)? {
                Ok(Value::Bool(false)) => return Ok(Some(Message::key("converter.invalid").arg(self.label))),
                Ok(_) => {}
                Err(message) => return Ok(Some(message)),
            }
        }
        let violation = self.checks.field.and_then(|field| field.check(value, self.contexts.container().clock.now()));
        Ok(violation.map(|violation| Message::of_violation(violation, self.label)))
    }
}

/// A conversion or validation error is a message for the user; any other is a failure.
fn users_fault(result: Result<Value>) -> Result<Result<Value, Message>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::Conversion | ErrorKind::Validation) => {
            Ok(Err(error.to_string().into()))
        }
        other => other.map(Ok),
    }
}

impl Field {
    /// Its own label, or its name as words: `first_name` gives "First name".
    pub(crate) fn caption(&self) -> String {
        self.label.map_or_else(|| self.canonical().caption(), str::to_owned)
    }
}

impl Name {
    pub(crate) fn caption(&self) -> String {
        let words = self.snake().replace('_', " ");
        let mut letters = words.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }
}

/// Fails with a validation error for the first constraint that an entity breaks. Those on the type
/// come last, so that they may rely on each field being valid. What is still as in `stored`, which
/// is null for a new row, may be older than its constraints and is let be.
pub(super) async fn check_entity(contexts: &Contexts, entity: &dyn Object, stored: &Value) -> Result<()> {
    let Peek::Struct(info) = entity.peek() else { return Ok(()) };
    let now = contexts.container().clock.now();
    for (index, field) in info.fields().iter().enumerate().filter(|(_, field)| !field.constraints.is_empty()) {
        let value = entity.child(&Step::Field(index)).map(Object::snapshot).unwrap_or_default();
        if stored.child(&Step::Field(index)).is_some_and(|old| super::stored::is_same(&old.snapshot(), &value)) {
            continue;
        }
        // A form leaves optional text empty rather than null, and does not check it.
        let left_empty = value.as_str() == Some("") && !field.is_required();
        if let Some(violation) = field.check(&value, now).filter(|_| !left_empty) {
            let label = crate::i18n::captions::of_field(contexts, field).await;
            let text = Message::of_violation(violation, &label).resolve(contexts).await;
            return Err(Error::new(ErrorKind::Validation, text));
        }
    }
    match info.check(&entity.snapshot(), now) {
        Some(violation) => {
            Err(Error::new(ErrorKind::Validation, Message::of_violation(violation, "").resolve(contexts).await))
        }
        None => Ok(()),
    }
}
