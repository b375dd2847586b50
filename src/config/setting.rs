//! The types that a setting can be read as.
//!
//! Blanks around a value are ignored, except in plain text. Nothing falls back to a default: text
//! that does not fit the type is refused.

use std::path::PathBuf;

use crate::reflect::same_word;

/// A type that [`Config::get`](super::Config::get) can read. An enum implements [`SettingEnum`] instead.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a setting",
    note = "implement `SettingEnum` for an enum, or `Setting` for any other type"
)]
pub trait Setting: Sized {
    /// The value that `text` stands for, if any.
    fn from_setting(text: &str) -> Option<Self>;

    /// What a good value looks like, to complete the sentence "it must be …".
    fn expected() -> String;
}

/// An enum that is a [`Setting`]. Names match whatever their letter case, `_` and `-`.
///
/// ```
/// use seam::config::{Setting, SettingEnum};
///
/// #[derive(Clone, Debug, PartialEq)]
/// enum Delivery {
///     Post,
///     InPerson,
/// }
///
/// impl SettingEnum for Delivery {
///     const VARIANTS: &[(&str, Self)] = &[("post", Self::Post), ("in-person", Self::InPerson)];
/// }
///
/// assert_eq!(Delivery::from_setting("IN_PERSON"), Some(Delivery::InPerson));
/// ```
pub trait SettingEnum: Clone + 'static {
    /// Each name with the value it stands for. A value may have several names.
    const VARIANTS: &[(&str, Self)];
}

impl<T: SettingEnum> Setting for T {
    fn from_setting(text: &str) -> Option<Self> {
        T::VARIANTS.iter().find(|(name, _)| same_word(name, text.trim())).map(|(_, value)| value.clone())
    }

    fn expected() -> String {
        let names: Vec<&str> = T::VARIANTS.iter().map(|(name, _)| *name).collect();
        format!("one of `{}`", names.join("`, `"))
    }
}

impl Setting for String {
    fn from_setting(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }

    fn expected() -> String {
        "text".into()
    }
}

impl Setting for PathBuf {
    fn from_setting(text: &str) -> Option<Self> {
        Some(text.trim()).filter(|path| !path.is_empty()).map(Self::from)
    }

    fn expected() -> String {
        "a path".into()
    }
}

impl Setting for bool {
    fn from_setting(text: &str) -> Option<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        }
    }

    fn expected() -> String {
        "`true` or `false`".into()
    }
}

/// Items are separated by commas and trimmed. Empty ones are dropped.
impl<T: Setting> Setting for Vec<T> {
    fn from_setting(text: &str) -> Option<Self> {
        text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(T::from_setting).collect()
    }

    fn expected() -> String {
        format!("a list separated by commas, each item {}", T::expected())
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Setting for $integer {
            fn from_setting(text: &str) -> Option<Self> {
                text.trim().parse().ok()
            }

            fn expected() -> String {
                format!("a whole number from {} to {}", Self::MIN, Self::MAX)
            }
        }
    )*};
}

macro_rules! floats {
    ($($float:ty)*) => {$(
        impl Setting for $float {
            fn from_setting(text: &str) -> Option<Self> {
                text.trim().parse().ok().filter(|number: &Self| number.is_finite())
            }

            fn expected() -> String {
                "a number".into()
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
floats!(f32 f64);
