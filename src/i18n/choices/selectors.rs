//! `locale`, `timeZone`, `timeZones` and the three selectors, as expressions and `components.xml` know them.
//!
//! A selector's fields are its configuration. Its name stands for a handle to the user's choice, so
//! that reading one stores nothing.

use std::sync::Arc;

use chrono::{Offset, TimeZone};
use chrono_tz::TZ_VARIANTS;

use super::Kind;
use crate::container::{Clock, Contexts, Use, computed};
use crate::diagnostic::Result;
use crate::i18n::{Languages, Locale, Message, Region};
use crate::{Reflect, component, methods};

const CONTINENTS: [&str; 8] = ["Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific"];

pub(super) fn languages(contexts: &Contexts) -> Result<Arc<Languages>> {
    contexts.container().services.get()
}

/// One option of a selector's menu.
#[derive(Clone, Reflect)]
struct MenuItem {
    #[reflect(key)]
    pub value: String,
    pub label: String,
}

#[component(name = "seam.international.locale", scope = stateless, precedence = built_in, auto_create)]
#[derive(Default)]
struct CurrentLocale {}

#[methods(no_handle)]
impl CurrentLocale {
    #[unwrap]
    async fn compute(&self, contexts: Use<Contexts>) -> Locale {
        Region::of(&contexts).await.locale
    }
}

computed!(CurrentZone = "seam.international.timeZone", |contexts: Contexts| -> String {
    Languages::of(&contexts).map(|languages| languages.zone(&contexts)).unwrap_or_default().name().to_owned()
});

/// One of `timeZones`.
#[derive(Clone, Reflect)]
struct ZoneItem {
    pub id: String,
    /// The id again, as a menu's option calls it.
    #[reflect(key)]
    pub value: String,
    pub label: String,
}

computed!(Zones = "seam.international.timeZones", |clock: dyn Clock| -> Vec<ZoneItem> {
    let is_listed = |id: &str| id == "UTC" || id.split_once('/').is_some_and(|(area, _)| CONTINENTS.contains(&area));
    let mut zones: Vec<_> = TZ_VARIANTS.iter().filter(|zone| is_listed(zone.name())).collect();
    zones.sort_by_key(|zone| zone.name());
    let now = clock.now().naive_utc();
    let item = |zone: &chrono_tz::Tz| {
        let (id, offset) = (zone.name().to_owned(), zone.offset_from_utc_datetime(&now).fix());
        let label = if id == "UTC" { id.clone() } else { format!("{} (UTC{offset})", id.replace('_', " ")) };
        ZoneItem { value: id.clone(), id, label }
    };
    zones.into_iter().map(item).collect()
});

/// `<international:locale-selector>`.
#[component(name = "seam.international.localeSelector", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct LocaleSelector {
    pub language: String,
    pub country: String,
    pub variant: String,
    pub locale_string: String,
    pub cookie_enabled: bool,
    pub cookie_max_age: Option<i32>,
    pub cookie_path: Option<String>,
}

#[methods(no_handle)]
impl LocaleSelector {
    #[unwrap]
    fn choice(&self) -> LocaleChoice {
        LocaleChoice {}
    }
}

#[derive(Clone, Reflect)]
struct LocaleChoice {}

#[methods(no_handle)]
impl LocaleChoice {
    pub fn locale(&self, contexts: Use<Contexts>) -> Result<Locale> {
        Ok(languages(&contexts)?.users_locale(&contexts))
    }

    pub fn language(&self, contexts: Use<Contexts>) -> Result<String> {
        Ok(self.locale(contexts)?.language().to_owned())
    }

    pub fn country(&self, contexts: Use<Contexts>) -> Result<String> {
        Ok(self.locale(contexts)?.country().to_owned())
    }

    pub fn variant(&self, contexts: Use<Contexts>) -> Result<String> {
        Ok(self.locale(contexts)?.variant())
    }

    pub fn locale_string(&self, contexts: Use<Contexts>) -> Result<String> {
        Ok(self.locale(contexts)?.locale_string())
    }

    pub fn supported_locales(&self, contexts: Use<Contexts>) -> Result<Vec<MenuItem>> {
        let item = |locale: &Locale| MenuItem { value: locale.locale_string(), label: locale.display_name() };
        Ok(languages(&contexts)?.options.locales.iter().map(item).collect())
    }

    pub async fn set_language(&self, code: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set_part(&contexts, 0, &code).await
    }

    pub async fn set_country(&self, code: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set_part(&contexts, 1, &code).await
    }

    pub async fn set_variant(&self, code: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set_part(&contexts, 2, &code).await
    }

    pub async fn set_locale_string(&self, locale: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set(&contexts, Kind::Locale, &locale).await
    }

    pub async fn select(&self, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.select(&contexts, Kind::Locale).await.map(drop)
    }

    pub async fn select_language(&self, code: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set_part(&contexts, 0, &code).await?;
        self.select(contexts).await
    }
}

/// `<international:time-zone-selector>`.
#[component(name = "seam.international.timeZoneSelector", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct TimeZoneSelector {
    pub time_zone_id: String,
    pub cookie_enabled: bool,
    pub cookie_max_age: Option<i32>,
    pub cookie_path: Option<String>,
}

#[methods(no_handle)]
impl TimeZoneSelector {
    #[unwrap]
    fn choice(&self) -> TimeZoneChoice {
        TimeZoneChoice {}
    }
}

#[derive(Clone, Reflect)]
struct TimeZoneChoice {}

#[methods(no_handle)]
impl TimeZoneChoice {
    pub fn time_zone_id(&self, contexts: Use<Contexts>) -> Result<String> {
        languages(&contexts)?.current(&contexts, Kind::Zone)
    }

    pub fn time_zone(&self, contexts: Use<Contexts>) -> Result<String> {
        self.time_zone_id(contexts)
    }

    pub async fn set_time_zone_id(&self, id: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set(&contexts, Kind::Zone, &id).await
    }

    pub async fn select(&self, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.select(&contexts, Kind::Zone).await.map(drop)
    }

    pub async fn select_time_zone(&self, id: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.choose(&contexts, Kind::Zone, &id).await.map(drop)
    }
}

/// `<theme:theme-selector>`.
#[component(name = "seam.theme.themeSelector", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct ThemeSelector {
    pub available_themes: Vec<String>,
    pub theme: String,
    pub cookie_enabled: bool,
    pub cookie_max_age: Option<i32>,
    pub cookie_path: Option<String>,
}

#[methods(no_handle)]
impl ThemeSelector {
    #[unwrap]
    fn choice(&self) -> ThemeChoice {
        ThemeChoice {}
    }
}

#[derive(Clone, Reflect)]
struct ThemeChoice {}

#[methods(no_handle)]
impl ThemeChoice {
    pub fn theme(&self, contexts: Use<Contexts>) -> Result<String> {
        languages(&contexts)?.current(&contexts, Kind::Theme)
    }

    pub fn available_themes(&self, contexts: Use<Contexts>) -> Result<Vec<String>> {
        Ok(languages(&contexts)?.options.themes.clone())
    }

    pub async fn themes(&self, contexts: Use<Contexts>) -> Result<Vec<MenuItem>> {
        let (languages, mut items) = (languages(&contexts)?, Vec::new());
        for name in &languages.options.themes {
            let label = Message::key(format!("seam.theme.{name}")).or(name.as_str()).resolve(&contexts).await;
            items.push(MenuItem { value: name.clone(), label });
        }
        Ok(items)
    }

    pub async fn set_theme(&self, name: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.set(&contexts, Kind::Theme, &name).await
    }

    pub async fn select(&self, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.select(&contexts, Kind::Theme).await.map(drop)
    }

    pub async fn select_theme(&self, name: String, contexts: Use<Contexts>) -> Result<()> {
        languages(&contexts)?.choose(&contexts, Kind::Theme, &name).await.map(drop)
    }
}
