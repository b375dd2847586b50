//! Finds what a supported locale has no text for.

use std::collections::{BTreeMap, HashSet};

use super::bundles::Bundle;
use super::{Bundles, Entries};
use crate::diagnostic::{Problem, Problems, misspelling_of};
use crate::i18n::choices::Options;
use crate::i18n::{Languages, Locale};

const MOST_LISTED: usize = 20;

/// The same for a key and for the Fluent id that it finds.
fn loose(key: &str) -> String {
    key.replace('.', "-")
}

impl Bundle {
    /// Whether the file without a locale is this locale's.
    fn is_root_for(&self, locale: &Locale) -> bool {
        self.root.is_some() && self.language.language() == locale.language()
    }

    fn is_written_for(&self, locale: &Locale) -> bool {
        self.is_root_for(locale) || self.chain(locale).next().is_some()
    }
}

impl Languages {
    /// Whether a theme has a key in every supported locale.
    pub fn theme_always_has(&self, theme: &str, key: &str) -> bool {
        let has = |bundle: &Bundle, locale| bundle.find(key, locale, &self.options.default).is_some();
        self.bundles.of_theme(theme).is_some_and(|bundle| self.options.locales.iter().all(|locale| has(bundle, locale)))
    }

    /// Finds the keys that are one slip from one of the framework's. `asked` are those that the application uses.
    pub fn check_rewordings(&self, asked: &HashSet<&str>, problems: &mut Problems) {
        let Bundles { named, supplied, themes, .. } = &self.bundles;
        let asked: HashSet<String> = asked.iter().map(|key| loose(key)).collect();
        let known: Vec<_> = supplied.files().flat_map(Entries::keys).filter_map(|key| key.rsplit_once('.')).collect();
        let own = named.iter().filter(|(name, _)| !themes.contains(name)).flat_map(|(_, bundle)| bundle.files());
        let mut own: Vec<_> = own.flat_map(Entries::iter).filter(|(key, _)| !asked.contains(&loose(key))).collect();
        own.sort_by(|(_, a), (_, b)| (a.place.file(), a.place.offset()).cmp(&(b.place.file(), b.place.offset())));
        for (key, entry) in own {
            let dotted = key.replace('-', ".");
            let Some((family, last)) = dotted.rsplit_once('.') else { continue };
            let is_frameworks = matches!(dotted.split('.').next(), Some("seam" | "validator" | "converter"));
            if !is_frameworks || known.contains(&(family, last)) {
                continue;
            }
            let kin = known.iter().filter(|(known, _)| *known == family).map(|(_, last)| *last);
            if let Some(near) = misspelling_of(last, kin) {
                let problem = Problem::warning(format!("`{key}` rewords none of the framework's texts"));
                problems.push(problem.at(&entry.place).with_hint(format!("did you mean `{family}.{near}`?")));
            }
        }
    }

    /// `optional` are the keys that the code has a text of its own for.
    pub fn check_translations(&self, optional: &HashSet<String>, problems: &mut Problems) {
        let Self { options, bundles, .. } = self;
        let own = || bundles.named.iter().filter(|(name, _)| !bundles.themes.contains(name));
        let optional: HashSet<String> = optional.iter().map(|key| loose(key)).collect();
        for locale in options.locales.iter().filter(|_| options.has_locales) {
            let lacks: Vec<Problem> =
                own().filter_map(|(name, bundle)| bundles.lack(name, bundle, locale, options, &optional)).collect();
            if own().any(|(_, bundle)| bundle.is_written_for(locale)) {
                lacks.into_iter().for_each(|problem| problems.push(problem));
            } else if !lacks.is_empty() || !(bundles.supplied.is_written_for(locale) || *locale == options.default) {
                let name = locale.locale_string();
                let problem = Problem::warning(format!("the locale `{name}` is supported, but has no bundle"));
                let problem = problem.with_hint(format!("add `messages/{}_{name}.properties`", bundles.shared[0]));
                problems.push(options.locales_at.iter().map(|at| at.seek(&name)).fold(problem, |it, at| it.at(&at)));
            }
        }
    }
}

impl Bundles {
    fn lack(
        &self,
        name: &str,
        bundle: &Bundle,
        locale: &Locale,
        options: &Options,
        optional: &HashSet<String>,
    ) -> Option<Problem> {
        let root = bundle.root.iter().filter(|_| bundle.is_root_for(locale));
        let present: HashSet<String> = bundle.chain(locale).chain(root).flat_map(Entries::keys).map(loose).collect();
        // Where every locale has a file of its own, the one without a locale holds what needs no translation.
        let is_translation =
            options.locales.iter().any(|it| bundle.is_root_for(it) && bundle.chain(it).next().is_none());
        let is_neutral =
            |key: &str| !is_translation && bundle.translations.iter().all(|(_, entries)| entries.get(key).is_none());
        // The labels of fields and themes, like the code's fallbacks, are in the default language already.
        let is_in_code = |key: &str| {
            let key = loose(key);
            let has_fallback = optional.contains(&key) || key.starts_with("label-") || key.starts_with("seam-theme-");
            has_fallback && locale.language() == options.default.language()
        };
        let is_supplied = |key: &str| {
            let dotted = key.replace('-', ".");
            let is_translated = self.supplied.translated(&dotted, locale).is_some();
            bundle.find(key, locale, if is_translated { locale } else { &options.default }).is_none()
                && (is_in_code(key) || self.supplied(&dotted, locale, locale).is_some())
        };
        let others = options.locales.iter().flat_map(|other| bundle.chain(other)).chain(&bundle.root);
        let missing: BTreeMap<String, _> = others
            .flat_map(|entries| entries.keys().filter_map(move |key| Some((key, entries.get(key)?))))
            // An empty text silences a message in every language.
            .filter(|(key, entry)| entry.as_literal() != Some("") && !is_neutral(key) && !is_supplied(key))
            .map(|(key, entry)| (loose(key), (key, entry)))
            .filter(|(key, _)| !present.contains(key))
            .collect();
        let (_, first) = missing.values().next()?;
        let keys: Vec<&str> = missing.values().map(|(key, _)| *key).take(MOST_LISTED).collect();
        let more = Some(missing.len() - keys.len()).filter(|more| *more > 0).map(|more| format!(" and {more} more"));
        let (locale, keys, more) = (locale.locale_string(), keys.join("`, `"), more.unwrap_or_default());
        let problem = Problem::warning(format!("in `{locale}`, the bundle `{name}` lacks `{keys}`{more}"));
        Some(problem.at(&first.place).with_hint("until they are translated, they are shown in another language"))
    }
}
