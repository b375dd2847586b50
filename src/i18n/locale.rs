//! A language with its script, country and variants.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::{Arc, LazyLock, OnceLock};

use icu_experimental::displaynames::multi::LocaleDisplayNamesFormatter;
use icu_experimental::displaynames::{DisplayNamesOptions, LanguageDisplay};
use icu_locale::subtags::{Script, language};
use icu_locale::{LanguageIdentifier, LocaleDirectionality, LocaleExpander};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::methods;
use crate::reflect::{Peek, Reflect, Shape, Type, TypeInfo, Value};

/// A language, perhaps with a script, a country and variants. The default is `en`.
///
/// The variable `locale` holds the user's, so a parameter `locale: In<Locale>` gets it.
///
/// ```
/// let locale: seam::Locale = "fr_CA".parse()?;
/// assert_eq!((locale.tag(), locale.country(), locale.dir()), ("fr-CA", "CA", "ltr"));
/// # Ok::<(), seam::Error>(())
/// ```
#[derive(Clone)]
pub struct Locale(Arc<Parsed>);

struct Parsed {
    icu: icu_locale::Locale,
    tag: String,
    /// The one that it names, or else the one that it is usually written in.
    script: Option<Script>,
    name: OnceLock<String>,
}

#[methods(no_handle)]
impl Locale {
    /// As BCP 47 writes it: `fr-CA`.
    pub fn tag(&self) -> &str {
        &self.0.tag
    }

    /// As Java and the names of bundles write it: `fr_CA`.
    pub fn locale_string(&self) -> String {
        self.tag().replace('-', "_")
    }

    /// The language's code, in lower case.
    pub fn language(&self) -> &str {
        self.id().language.as_str()
    }

    /// The country's code in upper case, or nothing.
    pub fn country(&self) -> &str {
        self.id().region.as_ref().map_or("", |region| region.as_str())
    }

    /// The variants joined by `_`, or nothing.
    pub fn variant(&self) -> String {
        self.id().variants.iter().map(|variant| variant.as_str()).collect::<Vec<_>>().join("_")
    }

    /// The direction of its script, as HTML's `dir` takes it: `ltr` or `rtl`.
    pub fn dir(&self) -> &str {
        if LocaleDirectionality::new_extended().is_right_to_left(self.id()) { "rtl" } else { "ltr" }
    }

    /// Its name in its own language: `français (Canada)`.
    pub fn display_name(&self) -> String {
        let mut options = DisplayNamesOptions::default();
        options.language_display = LanguageDisplay::Standard;
        let look_up = || match LocaleDisplayNamesFormatter::try_new(self.icu().into(), options) {
            Ok(names) => names.of(self.icu()).into_owned(),
            Err(_) => self.tag().to_owned(),
        };
        self.0.name.get_or_init(look_up).clone()
    }
}

impl Locale {
    fn new(mut id: LanguageIdentifier) -> Self {
        // Java kept these withdrawn codes for years, and so did the names of its bundles.
        id.language = match id.language.as_str() {
            "iw" => language!("he"),
            "in" => language!("id"),
            "ji" => language!("yi"),
            _ => id.language,
        };
        let mut likely = id.clone();
        LocaleExpander::new_common().maximize(&mut likely);
        Self(Arc::new(Parsed { tag: id.to_string(), icu: id.into(), script: likely.script, name: OnceLock::new() }))
    }

    pub(crate) fn icu(&self) -> &icu_locale::Locale {
        &self.0.icu
    }

    fn id(&self) -> &LanguageIdentifier {
        &self.0.icu.id
    }

    /// Whether CLDR knows it, which tells a language's code from any other short word.
    pub(super) fn is_known(&self) -> bool {
        self.0.script.is_some()
    }

    /// Whether it is `other`, or `other` with parts left out.
    pub(super) fn covers(&self, other: &Self) -> bool {
        let (own, wanted) = (self.id(), other.id());
        own.language == wanted.language
            && (own.script.is_none() || own.script == other.0.script)
            && (own.region.is_none() || own.region == wanted.region)
            && (own.variants.is_empty() || own.variants == wanted.variants)
    }

    /// Of two that cover a locale, the greater is the nearer.
    pub(super) fn precision(&self) -> [bool; 3] {
        [!self.id().variants.is_empty(), self.id().region.is_some(), self.id().script.is_some()]
    }

    pub(super) fn is_bare(&self) -> bool {
        self.precision() == [false; 3]
    }

    /// The one that covers it most nearly, or else the first in its language, in its script if possible.
    pub(super) fn nearest<'a>(&self, among: &'a [Self]) -> Option<&'a Self> {
        let kin = || among.iter().filter(|other| other.id().language == self.id().language);
        (kin().filter(|other| other.covers(self)).max_by_key(|other| other.precision()))
            .or_else(|| kin().find(|other| other.0.script == self.0.script))
            .or_else(|| kin().next())
    }
}

impl Default for Locale {
    fn default() -> Self {
        static ENGLISH: LazyLock<Locale> = LazyLock::new(|| Locale::new(icu_locale::langid!("en")));
        ENGLISH.clone()
    }
}

/// Reads `fr_CA` and `fr-CA` alike, in any letter case.
impl FromStr for Locale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // RFC 5646 asks for room for 35 characters.
        const LONGEST: usize = 64;
        let shown = &text[..text.floor_char_boundary(LONGEST)];
        // Java writes `de__1996` for a variant without a country.
        let id = LanguageIdentifier::try_from_str(&shown.trim().replacen("__", "-", 1).replace('_', "-"));
        id.ok().filter(|id| !id.language.is_unknown() && shown == text).map(Self::new).ok_or_else(|| {
            Error::new(ErrorKind::Conversion, format!("`{shown}` is not a locale, such as `fr` or `fr_CA`"))
        })
    }
}

impl PartialEq for Locale {
    fn eq(&self, other: &Self) -> bool {
        self.tag() == other.tag()
    }
}

impl Eq for Locale {}

impl Hash for Locale {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tag().hash(state);
    }
}

impl fmt::Display for Locale {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.tag())
    }
}

impl fmt::Debug for Locale {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Locale({self})")
    }
}

/// Written as its tag.
impl Serialize for Locale {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.tag())
    }
}

impl<'de> Deserialize<'de> for Locale {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

static LOCALE: TypeInfo = TypeInfo {
    path: "seam::Locale",
    id: TypeId::of::<Locale>(),
    shape: Shape::Struct(&[]),
    table: None,
    codec: || None,
    default: || None,
    members: &[],
    constraints: &[],
};

/// It prints and compares as its tag, and has its methods as properties.
impl Reflect for Locale {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::Text(text) => text.parse(),
            other => other.into_derived(),
        }
    }

    fn into_value(self) -> Value {
        Value::Object(Arc::new(self))
    }

    fn reflected_type() -> Type {
        Type::Named(&LOCALE)
    }

    fn reflect(&self) -> Peek<'_> {
        Peek::Text(self.tag())
    }
}
