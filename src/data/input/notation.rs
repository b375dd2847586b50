//! Reads a number or a date in the form in which its field showed it.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::container::Contexts;
use crate::diagnostic::{Error, Result};
use crate::i18n::{FormatCache, Formatter, Message, Moment, NotAMoment, NotANumber, Region, Spec, Subject, fold};
use crate::reflect::{Type, Value};

/// How a field's text was written. It travels with the form, since the user's locale may change before that comes back.
///
/// Text without one is in the fixed form that code writes, as in a hidden field, an option or an address.
#[derive(Clone, Default, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Notation {
    #[serde(rename = "l")]
    locale: String,
    #[serde(rename = "z", skip_serializing_if = "Option::is_none")]
    zone: Option<String>,
    /// Absent for those of [`Self::usual`].
    #[serde(rename = "o", skip_serializing_if = "Option::is_none")]
    spec: Option<Spec>,
    /// Whether the browser shows the user's form by itself, and posts HTML's.
    #[serde(rename = "h", skip_serializing_if = "std::ops::Not::not")]
    is_html: bool,
}

impl Notation {
    pub fn new(region: &Region, spec: Spec, ty: Type, is_html: bool) -> Self {
        let has_zone = spec.subject == Subject::Dates && !matches!(ty.present(), Type::Date | Type::Time if is_html);
        Self {
            locale: region.locale.tag().to_owned(),
            zone: has_zone.then(|| region.zone.name().to_owned()),
            spec: Some(spec).filter(|spec| Self::usual(ty).as_ref() != Some(spec)),
            is_html,
        }
    }

    /// The options for a field that names none, if it holds a number or a date.
    pub fn usual(ty: Type) -> Option<Spec> {
        // A year or a postcode is a number too, so nothing is grouped. A decimal keeps its trailing zeros.
        static NUMBERS: LazyLock<Spec> =
            LazyLock::new(|| Spec::new(Subject::Numbers).with("groupingUsed", false).with("maxFractionDigits", 28));
        if is_number(ty) { Some(NUMBERS.clone()) } else { Some(Self::short(shown_of(ty)?)) }
    }

    /// The short form of a `date`, a `time` or `both`.
    pub fn short(shown: &str) -> Spec {
        static SHORT: LazyLock<[Spec; 3]> = LazyLock::new(|| {
            let short = Spec::new(Subject::Dates).with("dateStyle", "short").with("timeStyle", "short");
            ["date", "time", "both"].map(|shown| short.clone().with("type", shown))
        });
        SHORT[["date", "time"].iter().position(|known| *known == shown).unwrap_or(2)].clone()
    }

    /// Whether its text may say less than the value that it was made from.
    pub fn may_abridge(&self, ty: Type) -> bool {
        shown_of(ty).is_some() && (self.spec.is_some() || !matches!(ty.present(), Type::Date))
    }

    /// Whether a field that is shown in this region has the same locale and zone.
    pub fn is_for(&self, region: &Region) -> bool {
        self.locale == region.locale.tag() && self.zone.as_ref().is_none_or(|zone| zone == region.zone.name())
    }

    /// The inner error is the user's, and still lacks the field's label.
    pub fn read(&self, cache: &FormatCache, text: &str, ty: Type, held: &Value) -> Result<Result<Value, Message>> {
        let Some(spec) = self.spec(ty) else { return Ok(fixed(text, ty)) };
        let formatter = cache.get(spec, &self.region()).map_err(Error::msg)?;
        Ok(Reading { text, ty, spec: None, notation: Some(self), held }.by(&formatter))
    }

    /// The value as the user saw it in a field of this type.
    pub fn show(&self, cache: &FormatCache, value: &Value, ty: Type) -> Option<String> {
        cache.get(self.spec(ty)?, &self.region()).ok()?.show(value).ok()
    }

    fn spec(&self, ty: Type) -> Option<Spec> {
        self.spec.clone().or_else(|| Self::usual(ty))
    }

    fn region(&self) -> Region {
        let zone = self.zone.as_ref().and_then(|zone| zone.parse().ok());
        Region { locale: self.locale.parse().unwrap_or_default(), zone: zone.unwrap_or_default() }
    }
}

fn is_number(ty: Type) -> bool {
    matches!(ty.present(), Type::Int { .. } | Type::Float | Type::Decimal)
}

/// The `type` of `convertDateTime` that shows all of such a value.
pub(super) fn shown_of(ty: Type) -> Option<&'static str> {
    match ty.present() {
        Type::Date => Some("date"),
        Type::Time => Some("time"),
        Type::DateTime | Type::Timestamp => Some("both"),
        _ => None,
    }
}

/// One text that the framework converts by itself.
pub(super) struct Reading<'a> {
    pub text: &'a str,
    pub ty: Type,
    /// The converter's options.
    pub spec: Option<Spec>,
    pub notation: Option<&'a Notation>,
    pub held: &'a Value,
}

impl Reading<'_> {
    /// The inner error is the user's, and still lacks the field's label.
    pub async fn value(self, contexts: &Contexts) -> Result<Result<Value, Message>> {
        let (Self { text, ty, held, .. }, cache) = (&self, FormatCache::of(contexts.container()));
        if matches!(ty.present(), Type::Bool) {
            return Ok(truth(contexts, text).await);
        }
        if let Some(notation) = self.notation {
            return notation.read(&cache, text, *ty, held);
        }
        let spec = self.spec.clone().or_else(|| shown_of(*ty).and_then(|_| Notation::usual(*ty)));
        let Some(spec) = spec else { return Ok(fixed(text, *ty)) };
        let formatter = cache.get(spec, &Region::of(contexts).await).map_err(Error::msg)?;
        Ok(self.by(&formatter))
    }

    fn by(&self, formatter: &Formatter) -> Result<Value, Message> {
        let Self { text, ty, notation, held, .. } = *self;
        match formatter {
            Formatter::Numbers(format) => format.read(text, ty).map_err(|fault| match fault {
                NotANumber::OutOfRange => out_of_range(ty),
                NotANumber::Malformed => {
                    let key = if format.takes_fractions(ty) { "converter.number" } else { "converter.integer" };
                    Message::key(key).with("example", format.example(ty))
                }
            }),
            Formatter::Dates(format) => {
                let held = Moment::of(held);
                let read = match notation {
                    Some(Notation { is_html: false, .. }) => format.read(text, ty, held),
                    Some(_) => format.read_fixed(text, ty, held).and_then(|value| format.gregorian(value, held)),
                    None => format.read_fixed(text, ty, held),
                };
                read.map_err(|fault| match (fault, format.has_date(), format.has_time()) {
                    (NotAMoment::Skipped(zone), ..) => Message::key("converter.skippedTime").with("zone", zone.name()),
                    (NotAMoment::OtherCalendar, ..) => {
                        Message::key("converter.calendar").with("example", format.example())
                    }
                    (_, _, false) => Message::key("converter.date").with("example", format.example()),
                    (_, false, _) => Message::key("converter.time").with("example", format.example()),
                    _ => Message::key("converter.dateTime").with("example", format.example()),
                })
            }
        }
    }
}

/// `true` and `false`, or the words that the user's language has for them.
async fn truth(contexts: &Contexts, text: &str) -> Result<Value, Message> {
    let read = fixed(text, Type::Bool);
    for (key, value) in [("converter.true", true), ("converter.false", false)] {
        if read.is_err() && fold(&Box::pin(Message::key(key).resolve(contexts)).await) == fold(text) {
            return Ok(Value::Bool(value));
        }
    }
    read
}

fn fixed(text: &str, ty: Type) -> Result<Value, Message> {
    let is_plain = is_number(ty) || matches!(ty.present(), Type::Bool | Type::Uuid);
    let text = if is_plain { fold(text) } else { text.to_owned() };
    ty.coerce(text.as_str().into()).map_err(|_| complaint(ty, &text))
}

fn out_of_range(ty: Type) -> Message {
    match ty.present() {
        Type::Int { min, max } => Message::key("validator.range").with("min", min).with("max", max),
        _ => Message::key("converter.invalid"),
    }
}

/// Why text in the fixed form is no value of a type.
pub(super) fn complaint(ty: Type, text: &str) -> Message {
    let digits = text.trim().strip_prefix(['-', '+']).unwrap_or(text.trim());
    match ty.present() {
        Type::Int { .. } if !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()) => {
            out_of_range(ty)
        }
        Type::Int { .. } => Message::key("converter.integer").with("example", "1234"),
        Type::Float | Type::Decimal => Message::key("converter.number").with("example", "1234.5"),
        Type::Bool => Message::key("converter.boolean"),
        Type::Uuid => Message::key("converter.uuid"),
        Type::Date => Message::key("converter.date").with("example", "2030-12-31"),
        Type::Time => Message::key("converter.time").with("example", "15:45"),
        Type::DateTime | Type::Timestamp => Message::key("converter.dateTime").with("example", "2030-12-31 15:45"),
        Type::Named(_) => Message::key("converter.choice"),
        _ => Message::key("converter.invalid"),
    }
}
