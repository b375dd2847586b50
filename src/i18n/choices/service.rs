//! The user's choices, for Rust code.

use chrono_tz::Tz;

use super::Kind;
use super::selectors::languages;
use crate::container::{Contexts, plain_service};
use crate::diagnostic::Result;
use crate::i18n::{Languages, Locale, Region};

/// The user's locale, time zone and theme. Get it as `Use<Localization>`.
///
/// Outside a web request it has the application's defaults. Each `select_…` method does what its
/// selector does in an expression, and gives `false` for a value that is not on offer, which
/// changes nothing.
#[derive(Clone)]
pub struct Localization(Contexts);

plain_service!(Localization);

impl Localization {
    /// The locale that texts are written in now.
    pub async fn locale(&self) -> Locale {
        Region::of(&self.0).await.locale
    }

    /// The locales that a user can have, in the configured order.
    pub fn supported_locales(&self) -> Vec<Locale> {
        Languages::of(&self.0).map(|languages| languages.options.locales.clone()).unwrap_or_default()
    }

    /// The zone that instants are shown in.
    pub fn time_zone(&self) -> Tz {
        Languages::of(&self.0).map(|languages| languages.zone(&self.0)).unwrap_or_default()
    }

    /// The theme's name, unless the application has no themes.
    pub fn theme(&self) -> Option<String> {
        Languages::of(&self.0)?.theme(&self.0).ok().map(str::to_owned)
    }

    /// Sets the session's locale, such as `fr_CA`.
    pub async fn select_locale(&self, locale: &str) -> Result<bool> {
        languages(&self.0)?.choose(&self.0, Kind::Locale, locale).await
    }

    /// Sets the session's time zone, such as `Europe/Paris`.
    pub async fn select_time_zone(&self, id: &str) -> Result<bool> {
        languages(&self.0)?.choose(&self.0, Kind::Zone, id).await
    }

    /// Sets the session's theme.
    pub async fn select_theme(&self, name: &str) -> Result<bool> {
        languages(&self.0)?.choose(&self.0, Kind::Theme, name).await
    }

    /// Does work in another locale, as a mail to somebody else needs. The user's stays as it is.
    pub async fn in_locale<T>(&self, locale: Locale, work: impl Future<Output = T>) -> T {
        locale.force(work).await
    }
}
