//! What the check knows of a value: every type that it may have.
//!
//! A use is a mistake only if it fits none of them, so more types can only mean fewer reports.

use std::any::TypeId;
use std::mem::discriminant;

use crate::reflect::{Row, RowKey, Shape, Type, TypeInfo, same_word};

/// Empty where nothing is known to give the value, which is treated as unknown.
#[derive(Clone, Default)]
pub(super) struct Types(Vec<Kind>);

#[derive(Clone)]
pub(super) enum Kind {
    Any,
    /// Null, or what a method without a result gives.
    Nothing,
    /// Text that is one of these.
    Words(Vec<String>),
    /// Never an option, list or map.
    Plain(Type),
    /// A component with `#[extends]`, and its entity if that is known.
    Extending(&'static TypeInfo, Option<Type>),
    /// The composite key of this entity.
    Key(&'static TypeInfo),
    List(Types),
    Map(Types),
    /// An item of a map's `entrySet`.
    Entry(Types),
}

impl From<Kind> for Types {
    fn from(kind: Kind) -> Self {
        Self(vec![kind])
    }
}

impl From<Type> for Types {
    fn from(ty: Type) -> Self {
        Self::from(match ty.present() {
            Type::Any => Kind::Any,
            Type::List(item) => Kind::List(item().into()),
            Type::Map(item) => Kind::Map(item().into()),
            other => Kind::Plain(other),
        })
    }
}

impl FromIterator<Types> for Types {
    fn from_iter<I: IntoIterator<Item = Types>>(all: I) -> Self {
        all.into_iter().fold(Self::default(), Self::or)
    }
}

impl Types {
    pub fn any() -> Self {
        Kind::Any.into()
    }

    pub fn word(text: &str) -> Self {
        Kind::Words(vec![text.to_owned()]).into()
    }

    pub fn is_unknown(&self) -> bool {
        self.0.is_empty() || self.0.iter().any(|kind| matches!(kind, Kind::Any))
    }

    pub fn kinds(&self) -> &[Kind] {
        &self.0
    }

    pub fn or(mut self, other: Self) -> Self {
        for kind in other.0 {
            match (self.0.iter_mut().find(|known| known.is_like(&kind)), kind) {
                (Some(Kind::Words(known)), Kind::Words(more)) => known.extend(more),
                (
                    Some(Kind::List(known) | Kind::Map(known) | Kind::Entry(known)),
                    Kind::List(more) | Kind::Map(more) | Kind::Entry(more),
                ) => *known = std::mem::take(known).or(more),
                (Some(_), _) => {}
                (None, kind) => self.0.push(kind),
            }
        }
        self
    }

    /// What `step` gives for each type that it fits, or its first refusal if it fits none.
    pub fn each<E>(&self, step: impl Fn(&Kind) -> Result<Self, E>) -> Result<Self, E> {
        if self.is_unknown() {
            return Ok(Self::any());
        }
        let (mut fitting, mut refusal) = (None::<Self>, None);
        for kind in self.0.iter().filter(|kind| !matches!(kind, Kind::Nothing)) {
            match step(kind) {
                Ok(more) => fitting = Some(fitting.unwrap_or_default().or(more)),
                Err(why) => refusal = refusal.or(Some(why)),
            }
        }
        fitting.map_or_else(|| refusal.map_or_else(|| Ok(Self::any()), Err), Ok)
    }

    /// With the entity, or its key, where an inherited method gives one.
    pub fn for_entity(self, entity: Option<Type>) -> Self {
        let fill = |kind: Kind| match (kind.info().map(|info| info.id), kind) {
            (Some(id), _) if id == TypeId::of::<Row>() => entity.unwrap_or(Type::Any).into(),
            (Some(id), _) if id == TypeId::of::<RowKey>() => entity.and_then(Type::info).map_or(Self::any(), |info| {
                match info.fields().iter().filter(|field| field.key).collect::<Vec<_>>()[..] {
                    [only] => (only.ty)().into(),
                    _ => Kind::Key(info).into(),
                }
            }),
            (_, Kind::List(items)) => Kind::List(items.for_entity(entity)).into(),
            (_, other) => other.into(),
        };
        self.0.into_iter().map(fill).collect()
    }

    /// What a loop over it, or a subscript, gives.
    pub fn items(&self) -> Self {
        let item = |kind: &Kind| match kind {
            Kind::List(item) | Kind::Map(item) => item.clone(),
            Kind::Nothing => Self::default(),
            _ => Self::any(),
        };
        self.0.iter().map(item).collect()
    }

    /// Whether some value of it may convert to `wanted`.
    pub fn may_become(&self, wanted: Type) -> bool {
        let is_only_null = self.0.iter().all(|kind| matches!(kind, Kind::Nothing));
        self.is_unknown() || (is_only_null && wanted.allows_null()) || self.0.iter().any(|kind| kind.may_become(wanted))
    }

    /// Every text that it can be as an outcome, each flagged if any spelling of it will do.
    /// `None` if there is no telling.
    pub fn outcomes(&self) -> Option<Vec<(&str, bool)>> {
        let mut all = Vec::new();
        for kind in &self.0 {
            match kind {
                Kind::Nothing => {}
                Kind::Words(words) => all.extend(words.iter().map(|word| (word.as_str(), false))),
                Kind::Plain(Type::Bool) => all.extend([("true", false), ("false", false)]),
                other => all.extend(other.variants()?.iter().map(|variant| (*variant, true))),
            }
        }
        (!self.0.is_empty()).then_some(all)
    }

    /// The variants, if it is sure to be an enum or null.
    pub fn variants(&self) -> Option<Vec<&'static str>> {
        let present = self.0.iter().filter(|kind| !matches!(kind, Kind::Nothing));
        let all = present.map(Kind::variants).collect::<Option<Vec<_>>>()?.concat();
        (!all.is_empty()).then_some(all)
    }

    /// For a message.
    pub fn describe(&self) -> String {
        self.0.iter().map(Kind::describe).collect::<Vec<_>>().join(" or ")
    }
}

impl Kind {
    pub fn info(&self) -> Option<&'static TypeInfo> {
        match self {
            Self::Plain(ty) => ty.info(),
            Self::Extending(info, _) => Some(info),
            _ => None,
        }
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Words(_) | Self::Plain(Type::Text))
    }

    pub fn variants(&self) -> Option<&'static [&'static str]> {
        if let Shape::Enum { variants, .. } = self.info()?.shape { Some(variants) } else { None }
    }

    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plain(Type::Named(a)), Self::Plain(Type::Named(b))) => a.id == b.id,
            (Self::Extending(..) | Self::Key(_), _) => false,
            (Self::Plain(a), Self::Plain(b)) => discriminant(a) == discriminant(b),
            _ => discriminant(self) == discriminant(other),
        }
    }

    fn may_become(&self, wanted: Type) -> bool {
        use Type::{Any, Bool, Date, DateTime, Decimal, Float, Int, List, Map, Named, Text, Timestamp};
        match (self, wanted.present()) {
            (Self::Any, _) | (_, Any) => true,
            (Self::Nothing, _) => false,
            (Self::Words(words), _) => words.iter().any(|word| match Self::Plain(wanted).variants() {
                Some(variants) if !word.is_empty() => variants.iter().any(|variant| same_word(variant, word.trim())),
                _ => wanted.coerce(word.as_str().into()).is_ok(),
            }),
            (Self::List(item), List(wanted)) | (Self::Map(item), Map(wanted)) => item.may_become(wanted()),
            (Self::Extending(info, _), _) => Self::Plain(Named(info)).may_become(wanted),
            (Self::Entry(_) | Self::Key(_), wanted) => matches!(wanted, Map(_)),
            (Self::List(_) | Self::Map(_), _) | (_, List(_) | Map(_)) => false,
            (Self::Plain(Text), wanted) => wanted.info().is_none() || Self::Plain(wanted).variants().is_some(),
            (Self::Plain(Named(_)), Text) => self.variants().is_some(),
            (Self::Plain(_), Text)
            | (Self::Plain(Int { .. } | Float | Decimal), Int { .. } | Float | Decimal)
            | (Self::Plain(Date | Timestamp), DateTime)
            | (Self::Plain(DateTime), Timestamp)
            | (Self::Plain(Bool), Bool) => true,
            (_, wanted) => self.is_like(&Self::Plain(wanted)),
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Any => "any value".to_owned(),
            Self::Nothing => "null".to_owned(),
            Self::Words(words) if let [only] = words.as_slice() => format!("the text `{only}`"),
            Self::Words(_) => "text".to_owned(),
            Self::Plain(Type::Named(info)) | Self::Extending(info, _) => info.with_article(),
            Self::Key(info) => format!("the key of `{}`", info.label()),
            Self::Plain(Type::Int { .. }) => "a whole number".to_owned(),
            Self::Plain(Type::Bool) => "a boolean".to_owned(),
            Self::Plain(other) => other.to_string(),
            Self::List(item) if let [Self::Plain(Type::Named(info))] = item.kinds() => {
                format!("a list of `{}`", info.label())
            }
            Self::List(_) => "a list".to_owned(),
            Self::Map(_) => "a map".to_owned(),
            Self::Entry(_) => "a map's entry".to_owned(),
        }
    }
}
