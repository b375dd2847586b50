//! What a request's headers ask for, and what its response says back.

use chrono_tz::Tz;

use super::{Kind, Selecting, zone_named};
use crate::container::{Contexts, locked};
use crate::i18n::{Languages, Locale};

/// No browser lists more.
const MOST_LANGUAGES: usize = 64;

/// What of a request's cookies and languages is on offer.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Wishes {
    remembered: Option<Locale>,
    accepted: Option<Locale>,
    pub(super) zone: Option<Tz>,
    pub(super) theme: Option<usize>,
}

impl Languages {
    /// `lines` gives the values of a header, and is asked only for those that can make a difference.
    pub fn wishes<'a>(&self, lines: impl Fn(&'static str) -> Vec<&'a [u8]>) -> Wishes {
        let items = |header, separator: u8| -> Vec<&str> {
            let items = lines(header).into_iter().flat_map(|line| line.split(move |byte| *byte == separator));
            items.filter_map(|item| std::str::from_utf8(item).ok()).collect()
        };
        let cookie = |kind: Kind| {
            self.options.cookies[kind as usize].as_ref()?;
            let all = items("cookie", b';');
            let value = |prefix| {
                all.iter()
                    .find_map(|pair| pair.trim().strip_prefix(prefix)?.strip_prefix(kind.cookie())?.strip_prefix('='))
            };
            value("").or_else(|| value("org.jboss.")).map(|value| value.trim_matches('"'))
        };
        Wishes {
            remembered: cookie(Kind::Locale).and_then(|text| self.options.locale(text)),
            accepted: self
                .negotiates()
                .then(|| negotiate(&items("accept-language", b','), &self.options.locales))
                .flatten(),
            zone: cookie(Kind::Zone).and_then(zone_named),
            theme: cookie(Kind::Theme).and_then(|name| self.options.theme(name)),
        }
    }

    fn negotiates(&self) -> bool {
        self.options.preset.is_none() && self.options.locales.iter().any(|locale| *locale != self.options.default)
    }

    /// The locale of a user whose session has none, or is out of reach.
    pub fn wished_locale(&self, wishes: Option<&Wishes>) -> Locale {
        let wished = wishes.and_then(|wishes| wishes.remembered.as_ref().or(wishes.accepted.as_ref()));
        wished.or(self.options.preset.as_ref()).unwrap_or(&self.options.default).clone()
    }

    /// The headers of a page in `locale`. `contexts` are its request's, if it got that far.
    pub fn describe(&self, locale: &Locale, contexts: Option<&Contexts>, headers: &mut Vec<(String, String)>) {
        if !headers.iter().any(|(name, _)| name.eq_ignore_ascii_case("Content-Language")) {
            headers.push(("Content-Language".to_owned(), locale.to_string()));
        }
        let is_remembered = |contexts: &Contexts| {
            self.chosen_locale(contexts).is_some()
                || contexts.locals().find::<Wishes>().is_some_and(|wishes| wishes.remembered.is_some())
        };
        if self.negotiates() && !contexts.is_some_and(is_remembered) {
            headers.push(("Vary".to_owned(), "Accept-Language".to_owned()));
        }
    }

    /// Sets a cookie for what the request selected. A choice that was rolled back sets none.
    pub fn remember(&self, contexts: &Contexts, headers: &mut Vec<(String, String)>) {
        for kind in Kind::ALL {
            let Some(rule) = &self.options.cookies[kind as usize] else { continue };
            let is_selected =
                contexts.locals().find::<Selecting>().is_some_and(|it| locked(&it.0).selected[kind as usize]);
            if let Some(value) = self.chosen(contexts, kind).as_str().filter(|_| is_selected) {
                let age = if rule.max_age < 0 { String::new() } else { format!("; Max-Age={}", rule.max_age) };
                let cookie = format!("{}={value}; HttpOnly; SameSite=Lax; Path={}{age}", kind.cookie(), rule.path);
                headers.push(("Set-Cookie".to_owned(), cookie));
            }
        }
    }
}

/// The best of the supported locales for the entries of `Accept-Language`.
fn negotiate(entries: &[&str], supported: &[Locale]) -> Option<Locale> {
    let mut wanted: Vec<(Locale, f32)> =
        entries.iter().take(MOST_LANGUAGES).filter_map(|entry| weighed(entry)).collect();
    let is_refused = |locale: &Locale| wanted.iter().any(|(named, weight)| *weight == 0.0 && named == locale);
    let allowed: Vec<Locale> = supported.iter().filter(|locale| !is_refused(locale)).cloned().collect();
    wanted.sort_by(|a, b| b.1.total_cmp(&a.1));
    wanted.iter().filter(|(_, weight)| *weight > 0.0).find_map(|(locale, _)| locale.nearest(&allowed)).cloned()
}

fn weighed(entry: &str) -> Option<(Locale, f32)> {
    let (tag, weight) = entry.split_once(';').unwrap_or((entry, "q=1"));
    let weight: f32 = weight.trim().strip_prefix(['q', 'Q'])?.trim_start().strip_prefix('=')?.trim().parse().ok()?;
    Some((tag.parse().ok()?, weight)).filter(|_| (0.0..=1.0).contains(&weight))
}
