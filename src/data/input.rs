//! Turns what a user typed into a checked value, for form fields and page parameters alike.
//!
//! Nothing is assigned here, so that a caller can check every input before it changes any.

use std::collections::BTreeMap;

use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Environment, Expression, Operand};
use crate::i18n::{DateConverter, DateFormat, Message, Moment};
use crate::reflect::{Field, Name, Object, Peek, Reflect, Step, Type, Value};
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

/// How text becomes a value, where the bound type's own way will not do.
pub(crate) enum Converter {
    Type(Type),
    Dates(Box<DateFormat>),
    /// Gives an object with the methods `as_object` and `as_string`.
    Component(Expression),
}

impl Converter {
    /// The short names that [`Self::named`] knows.
    pub const STANDARD: [&'static str; 12] = [
        "bigDecimal",
        "bigInteger",
        "boolean",
        "byte",
        "decimal",
        "double",
        "float",
        "integer",
        "long",
        "number",
        "short",
        "uuid",
    ];

    /// For the options of `convertDateTime`.
    pub fn dates(options: &BTreeMap<String, String>) -> Result<Self, String> {
        DateFormat::new(options).map(|format| Self::Dates(Box::new(format)))
    }

    /// One of the standard converters, by its short or its Java name, or else a component's name.
    pub fn named(id: &str) -> Option<Self> {
        let simple = id.strip_prefix("javax.faces.").or(id.strip_prefix("jakarta.faces.")).unwrap_or(id);
        Some(Self::Type(match simple.to_ascii_lowercase().as_str() {
            "byte" => i8::reflected_type(),
            "short" => i16::reflected_type(),
            "integer" => i32::reflected_type(),
            "long" => i64::reflected_type(),
            "biginteger" => Type::Int { min: i128::MIN, max: i128::MAX },
            "float" | "double" => Type::Float,
            "bigdecimal" | "decimal" | "number" => Type::Decimal,
            "boolean" => Type::Bool,
            "uuid" => Type::Uuid,
            _ => return None,
        }))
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
                if text.is_empty() || (text.trim().is_empty() && (required || !matches!(present, Type::Text))) {
                    return Ok(match self.ty {
                        Type::Text if !required => Ok("".into()),
                        ty if ty.allows_null() && !required => Ok(Value::Null),
                        _ => Err(Refusal::Missing),
                    });
                }
                match self.convert(text, self.ty).await? {
                    Ok(value) => value,
                    refused => return Ok(refused),
                }
            }
        };
        Ok(self.validate(&value).await?.map_or(Ok(value), |message| Err(Refusal::Invalid(message))))
    }

    async fn convert(&self, text: &str, ty: Type) -> Result<Result<Value, Refusal>> {
        let refuse = |message: Message| Ok(Err(Refusal::Invalid(message.arg(self.label))));
        // PostgreSQL cannot store a NUL, and SQLite cuts a pattern short at one.
        if text.contains('\0') {
            return refuse(Message::key("converter.invalid"));
        }
        let default = Converter::default_for(self.contexts, ty);
        let converted = match self.checks.converter.or(default.as_ref()) {
            None => text.into(),
            Some(Converter::Type(declared)) => match declared.coerce(text.into()) {
                Ok(value) => value,
                Err(_) => return refuse(complaint(*declared, text)),
            },
            Some(Converter::Dates(format)) => match (format.parse(text.trim()), ty.present()) {
                (Some(Moment::Local(local)), Type::Timestamp) => {
                    format.to_instant(local).map(Value::Timestamp).unwrap_or(text.into())
                }
                (Some(Moment::Date(date)), Type::Timestamp) => {
                    format.to_instant(date.into()).map(Value::Timestamp).unwrap_or(text.into())
                }
                (Some(Moment::Local(local)), Type::Date) => local.date().into(),
                (Some(Moment::Local(local)), _) => local.into(),
                (Some(Moment::Date(date)), _) => date.into(),
                (Some(Moment::Time(time)), _) => time.into(),
                (Some(Moment::Instant(instant)), _) => instant.into(),
                (None, _) => return refuse(complaint(ty, text).with("example", format.example())),
            },
            Some(Converter::Component(converter)) => {
                let converter = self.contexts.evaluator(&[]).operand(converter).await?;
                let dates = converter.value().downcast_ref::<DateConverter>().map(DateConverter::format).transpose()?;
                match users_fault(
                    Environment::call(self.contexts, converter, &Name::stored("asObject"), vec![text.into()]).await,
                )? {
                    Ok(Value::Null) => return Ok(Ok(Value::Null)),
                    Ok(value) => value,
                    Err(_) if let Some(dates) = dates => {
                        return refuse(complaint(Type::Date, text).with("example", dates.example()));
                    }
                    Err(message) => return Ok(Err(Refusal::Invalid(message))),
                }
            }
        };
        ty.coerce(converted).map_or_else(|_| refuse(complaint(ty, text)), |value| Ok(Ok(value)))
    }

    async fn validate(&self, value: &Value) -> Result<Option<Message>> {
        if let Some(validator) = self.checks.validator.filter(|_| !value.is_null()) {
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

impl Converter {
    /// The converter for values of a type, where none is named.
    pub fn default_for(contexts: &Contexts, ty: Type) -> Option<Self> {
        contexts.container().default_converter(ty).cloned().map(Self::Component)
    }

    /// The text that converts back to `value`.
    pub async fn text(converter: Option<&Self>, contexts: &Contexts, value: Value) -> Result<String> {
        let moment = match value {
            Value::Null => return Ok(String::new()),
            Value::Date(date) => Some(Moment::Date(date)),
            Value::Time(time) => Some(Moment::Time(time)),
            Value::DateTime(local) => Some(Moment::Local(local)),
            Value::Timestamp(instant) => Some(Moment::Instant(instant)),
            _ => None,
        };
        let default = Self::default_for(contexts, value.current_type());
        match (converter.or(default.as_ref()), moment) {
            (Some(Self::Dates(format)), Some(moment)) => format.format(moment).map_err(Error::msg),
            (Some(Self::Component(converter)), _) => {
                let converter: Operand = contexts.evaluator(&[]).operand(converter).await?;
                Ok(Environment::call(contexts, converter, &Name::stored("asString"), vec![value]).await?.to_string())
            }
            _ => Ok(value.to_string()),
        }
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

fn complaint(ty: Type, text: &str) -> Message {
    let digits = text.trim().trim_start_matches(['-', '+']);
    match ty.present() {
        Type::Int { min, max } if !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()) => {
            Message::key("validator.range").with("min", min).with("max", max)
        }
        Type::Int { .. } => Message::key("converter.integer"),
        Type::Float | Type::Decimal => Message::key("converter.number"),
        Type::Bool => Message::key("converter.boolean"),
        Type::Uuid => Message::key("converter.uuid"),
        Type::Date => Message::key("converter.date").with("example", "2030-01-31"),
        Type::Time => Message::key("converter.time").with("example", "14:30"),
        Type::DateTime | Type::Timestamp => Message::key("converter.dateTime").with("example", "2030-01-31 14:30"),
        Type::Named(_) => Message::key("converter.choice"),
        _ => Message::key("converter.invalid"),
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
/// come last, so that they may rely on each field being valid.
pub(super) async fn check_entity(contexts: &Contexts, entity: &dyn Object) -> Result<()> {
    let Peek::Struct(info) = entity.peek() else { return Ok(()) };
    let now = contexts.container().clock.now();
    for (index, field) in info.fields().iter().enumerate().filter(|(_, field)| !field.constraints.is_empty()) {
        let value = entity.child(&Step::Field(index)).map(Object::snapshot).unwrap_or_default();
        // A form leaves optional text empty rather than null, and does not check it.
        let left_empty = value.as_str() == Some("") && !field.is_required();
        if let Some(violation) = field.check(&value, now).filter(|_| !left_empty) {
            let text = Message::of_violation(violation, &field.caption()).resolve(contexts).await;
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
