//! What a user can choose: a locale, a time zone and a theme.
//!
//! A choice is one small session variable, which exists only once something is chosen. Until then
//! the request's cookies and headers decide, and after them the application's [`Options`].

mod options;
mod selectors;
mod service;
mod wishes;

use std::sync::Mutex;

use chrono_tz::{TZ_VARIANTS, Tz};

pub(crate) use self::options::Options;
pub use self::service::Localization;
pub(crate) use self::wishes::Wishes;
use super::{Languages, Locale};
use crate::container::{Contexts, Scope, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Value};

pub(crate) const NO_THEMES: &str = "a theme is used, but the application lists none";
pub(crate) const LIST_THEMES: &str = "list them in `<theme:theme-selector available-themes=\"…\"/>`";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Locale,
    Zone,
    Theme,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Locale, Self::Zone, Self::Theme];

    fn variable(self) -> Name {
        Name::stored(["seam.chosenLocale", "seam.chosenTimeZone", "seam.chosenTheme"][self as usize])
    }

    fn cookie(self) -> &'static str {
        ["seam.core.Locale", "seam.core.TimeZone", "seam.core.Theme"][self as usize]
    }

    fn event(self) -> &'static str {
        ["seam.localeSelected", "seam.timeZoneSelected", "seam.themeSelected"][self as usize]
    }
}

/// What this request has done with the selectors.
#[derive(Default)]
struct Selecting(Mutex<Progress>);

#[derive(Default)]
struct Progress {
    /// Whether the last value that each was given is on offer.
    accepted: [Option<bool>; 3],
    selected: [bool; 3],
    /// The locale before a part of it was set, and its language, country and variant as they stand.
    parts: Option<(Locale, [String; 3])>,
}

fn with_progress<T>(contexts: &Contexts, work: impl FnOnce(&mut Progress) -> T) -> T {
    work(&mut locked(&contexts.locals().get_or_default::<Selecting>().0))
}

/// An IANA id, in any letter case.
fn zone_named(id: &str) -> Option<Tz> {
    let id = id.trim();
    id.parse().ok().or_else(|| TZ_VARIANTS.iter().copied().find(|zone| zone.name().eq_ignore_ascii_case(id)))
}

impl Languages {
    fn chosen(&self, contexts: &Contexts, kind: Kind) -> Value {
        let session = contexts.context(Scope::Session);
        session.map(|session| session.get(&self.options.variables[kind as usize])).unwrap_or_default()
    }

    /// A choice that a later version of the application no longer offers counts for nothing.
    fn chosen_locale(&self, contexts: &Contexts) -> Option<Locale> {
        self.options.locale(self.chosen(contexts, Kind::Locale).as_str()?)
    }

    /// Whatever the view's is.
    pub fn users_locale(&self, contexts: &Contexts) -> Locale {
        self.chosen_locale(contexts).unwrap_or_else(|| self.wished_locale(contexts.locals().find().as_deref()))
    }

    pub(super) fn zone(&self, contexts: &Contexts) -> Tz {
        let chosen = self.chosen(contexts, Kind::Zone).as_str().and_then(zone_named);
        chosen.or_else(|| contexts.locals().find::<Wishes>()?.zone).unwrap_or(self.options.zone)
    }

    pub fn theme(&self, contexts: &Contexts) -> Result<&str> {
        let chosen = self.chosen(contexts, Kind::Theme).as_str().and_then(|name| self.options.theme(name));
        let at = chosen.or_else(|| contexts.locals().find::<Wishes>()?.theme).unwrap_or(self.options.first_theme);
        let theme = self.options.themes.get(at).map(String::as_str);
        theme.ok_or_else(|| Error::new(ErrorKind::IllegalState, format!("{NO_THEMES}; {LIST_THEMES}")))
    }

    fn current(&self, contexts: &Contexts, kind: Kind) -> Result<String> {
        Ok(match kind {
            Kind::Locale => self.users_locale(contexts).locale_string(),
            Kind::Zone => self.zone(contexts).name().to_owned(),
            Kind::Theme => self.theme(contexts)?.to_owned(),
        })
    }

    /// Applies a value at once, if it is on offer.
    async fn set(&self, contexts: &Contexts, kind: Kind, text: &str) -> Result<()> {
        let offered = match kind {
            Kind::Locale => {
                with_progress(contexts, |progress| progress.parts = None);
                self.options.locale(text).map(|locale| locale.locale_string())
            }
            Kind::Zone => zone_named(text).map(|zone| zone.name().to_owned()),
            Kind::Theme => self.options.theme(text).map(|at| self.options.themes[at].clone()),
        };
        self.apply(contexts, kind, offered).await
    }

    /// Sets the language, the country or the variant. A form may set them in any order.
    async fn set_part(&self, contexts: &Contexts, at: usize, text: &str) -> Result<()> {
        let parts_of = |locale: &Locale| [locale.language().to_owned(), locale.country().to_owned(), locale.variant()];
        let current = self.users_locale(contexts);
        let (before, parts) = with_progress(contexts, |progress| {
            let draft = progress.parts.get_or_insert_with(|| (current.clone(), parts_of(&current)));
            draft.1[at] = text.trim().to_owned();
            draft.clone()
        });
        let given: Vec<&str> = parts.iter().map(String::as_str).filter(|part| !part.is_empty()).collect();
        let (whole, language) = (given.join("_").parse::<Locale>().ok(), parts[0].parse::<Locale>().ok());
        let offered = match language {
            None => None,
            Some(language) if !language.is_bare() => self.options.locale(language.tag()),
            Some(language) if language.language() != before.language() => {
                whole.unwrap_or(language).nearest(&self.options.locales).cloned()
            }
            Some(_) if parts[1..] == parts_of(&before)[1..] => self.options.locale(before.tag()),
            Some(_) => whole.and_then(|whole| self.options.locale(whole.tag())),
        };
        self.apply(contexts, Kind::Locale, offered.map(|locale| locale.locale_string())).await
    }

    async fn apply(&self, contexts: &Contexts, kind: Kind, offered: Option<String>) -> Result<()> {
        let current = self.current(contexts, kind)?;
        with_progress(contexts, |progress| progress.accepted[kind as usize] = Some(offered.is_some()));
        match offered.filter(|offered| *offered != current) {
            Some(new) => self.keep(contexts, kind, new).await,
            None => Ok(()),
        }
    }

    async fn keep(&self, contexts: &Contexts, kind: Kind, value: String) -> Result<()> {
        match self.chosen(contexts, kind).as_str() == Some(value.as_str()) {
            true => Ok(()),
            false => contexts.set(Scope::Session, kind.variable().as_str(), value).await,
        }
    }

    /// Makes what was set the user's choice, and announces it. `false` if it was not on offer.
    async fn select(&self, contexts: &Contexts, kind: Kind) -> Result<bool> {
        let current = self.current(contexts, kind)?;
        let accepted = with_progress(contexts, |progress| {
            progress.parts.take_if(|_| kind == Kind::Locale);
            progress.accepted[kind as usize].take()
        });
        match accepted {
            Some(false) => return Ok(false),
            Some(true) => self.keep(contexts, kind, current.clone()).await?,
            // A page action that selects at every visit must not cost each visitor a record.
            None => {}
        }
        with_progress(contexts, |progress| progress.selected[kind as usize] = true);
        contexts.announce(kind.event(), vec![current.into()]).await.map(|()| true)
    }

    async fn choose(&self, contexts: &Contexts, kind: Kind, text: &str) -> Result<bool> {
        self.set(contexts, kind, text).await?;
        self.select(contexts, kind).await
    }
}
