//! All of an application's bundles, and the order in which they are searched.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::entries::report_repeated_keys;
use super::{Entries, Entry, general_key};
use crate::diagnostic::{Place, Problem, Problems, Source, misspelling_of};
use crate::i18n::choices::Options;
use crate::i18n::{Locale, PageTexts};

const DEFAULT_NAME: &str = "messages";

/// A file in `messages/`.
pub(crate) struct TextFile {
    /// Its path from that folder.
    pub name: String,
    pub source: Source,
    /// Whether it is the application's, rather than the framework's or a library's.
    pub is_own: bool,
}

/// The files that share a name.
#[derive(Default)]
pub(in crate::i18n) struct Bundle {
    /// The most precise first.
    pub translations: Vec<(Locale, Entries)>,
    /// The file that names no locale.
    pub root: Option<Entries>,
    /// What that file is taken to be written in.
    pub language: Locale,
}

/// A text, and the locale whose plural rules it is written for.
pub(in crate::i18n) type Found<'e, 'l> = (&'e Entry, &'l Locale);

impl Bundle {
    fn entries_for(&mut self, locale: Option<Locale>) -> &mut Entries {
        let Some(locale) = locale else { return self.root.get_or_insert_default() };
        if self.translations.iter().all(|(known, _)| *known != locale) {
            self.translations.push((locale.clone(), Entries::default()));
            self.translations.sort_by_key(|(locale, _)| Reverse(locale.precision()));
        }
        let at = self.translations.iter().position(|(known, _)| *known == locale).unwrap_or_default();
        &mut self.translations[at].1
    }

    /// The files that are written for a locale, the nearest first.
    pub fn chain<'e>(&'e self, locale: &Locale) -> impl Iterator<Item = &'e Entries> {
        self.translations.iter().filter(move |(own, _)| own.covers(locale)).map(|(_, entries)| entries)
    }

    pub fn translated<'e, 'l>(&'e self, key: &str, locale: &'l Locale) -> Option<Found<'e, 'l>> {
        self.chain(locale).find_map(|entries| entries.get(key)).map(|entry| (entry, locale))
    }

    pub fn find<'e: 'l, 'l>(&'e self, key: &str, locale: &'l Locale, default: &'l Locale) -> Option<Found<'e, 'l>> {
        (self.translated(key, locale))
            .or_else(|| Some((self.root.as_ref()?.get(key)?, &self.language)))
            .or_else(|| self.translated(key, default))
    }

    pub fn files(&self) -> impl Iterator<Item = &Entries> {
        self.translations.iter().map(|(_, entries)| entries).chain(&self.root)
    }

    /// The file without a locale is the default's, unless that has one of its own. Then it is English.
    fn settle_language(&mut self, default: &Locale) {
        let is_translated = self.translations.iter().any(|(own, _)| own.is_bare() && own.covers(default));
        self.language = if is_translated { Locale::default() } else { default.clone() };
    }
}

pub(crate) struct Bundles {
    /// By their plain names.
    pub(super) named: BTreeMap<String, Bundle>,
    /// Those that every view sees, in order.
    pub(super) shared: Vec<String>,
    pub(super) themes: Vec<String>,
    /// The `messages` of the framework and the libraries, in which no locale stands for English.
    pub(super) supplied: Bundle,
}

/// Equal however a name is written: `com.shop.Texts` is `com/shop/texts`.
fn plain(name: &str) -> String {
    name.trim_start_matches('/').to_lowercase().replace('.', "/").replace('-', "_")
}

impl Bundles {
    pub(in crate::i18n) fn load(
        options: &Options,
        files: Vec<TextFile>,
        of_pages: &[(String, Place)],
        views: &[String],
        problems: &mut Problems,
    ) -> Self {
        let [mut shared, themes, views] = [&options.bundle_names[..], &options.themes[..], views]
            .map(|names| names.iter().map(|name| plain(name)).collect::<Vec<_>>());
        shared.extend(shared.is_empty().then(|| DEFAULT_NAME.to_owned()));
        let mut known: HashSet<String> = shared.iter().chain(&themes).cloned().chain(views).collect();
        known.extend(of_pages.iter().map(|(name, _)| plain(name)));
        let mut bundles = Self { named: BTreeMap::new(), shared, themes, supplied: Bundle::default() };
        for file in files {
            bundles.add(&file, &known, options, problems);
        }
        bundles.named.values_mut().for_each(|bundle| bundle.settle_language(&options.default));
        let configured = options.bundle_names.iter().map(|name| (name, options.bundle_names_at.as_ref()));
        for (name, place) in configured.chain(of_pages.iter().map(|(name, place)| (name, Some(place)))) {
            if !bundles.named.contains_key(&plain(name)) && name != DEFAULT_NAME {
                let hint = format!("add `messages/{}.properties`, or a `.ftl` file", name.replace('.', "/"));
                let problem = Problem::warning(format!("there is no bundle `{name}`")).with_hint(hint);
                problems.push(place.map(|place| place.seek(name)).iter().fold(problem, Problem::at));
            }
        }
        bundles
    }

    fn add(&mut self, file: &TextFile, known: &HashSet<String>, options: &Options, problems: &mut Problems) {
        let ignored = |why: String| Problem::warning(format!("`{}` is ignored", file.source.name())).with_hint(why);
        let (stem, extension) = file.name.rsplit_once('.').unwrap_or_default();
        let add = match extension.to_ascii_lowercase().as_str() {
            "properties" => Entries::add_properties,
            "ftl" => Entries::add_fluent,
            _ => return problems.push(ignored("a bundle's name ends in `.properties` or `.ftl`".to_owned())),
        };
        let stem = plain(stem);
        let is_supplied = |name: &str| !file.is_own && name == DEFAULT_NAME;
        let Some((name, locale)) =
            readings(&stem, options).find(|(name, _)| known.contains(*name) || is_supplied(name))
        else {
            let near = readings(&stem, options).last().and_then(|(name, _)| misspelling_of(name, known));
            let why = "it is named after no view or theme, and neither `bundle-names` nor a page's `bundle` names it";
            return problems
                .push(ignored(near.map_or(why.to_owned(), |near| format!("did you mean the bundle `{near}`?"))));
        };
        if let Some(locale) = &locale
            && file.is_own
            && !options.has_locales
            && !locale.covers(&options.default)
        {
            let problem = Problem::warning(format!("no user gets `{}`", file.source.name()));
            let hint =
                format!("list `{}` in `<international:locale-config supported-locales>`", locale.locale_string());
            problems.push(problem.with_hint(hint));
        }
        let entries = match is_supplied(name) {
            true => self.supplied.entries_for(Some(locale.unwrap_or_default())),
            false => self.named.entry(name.to_owned()).or_default().entries_for(locale),
        };
        add(entries, &file.source, problems);
        if file.is_own && extension.eq_ignore_ascii_case("properties") {
            report_repeated_keys(&file.source, problems);
        }
    }

    /// Whether any view has a bundle that the others do not see.
    pub fn differ_by_view(&self) -> bool {
        self.named.keys().any(|name| !self.shared.contains(name) && !self.themes.contains(name))
    }

    /// The application's bundles that a view sees, in order.
    pub(in crate::i18n) fn seen_from(&self, page: Option<&PageTexts>) -> Vec<&Bundle> {
        let own = page.iter().flat_map(|page| &page.bundles).filter_map(|name| self.named.get(&plain(name)));
        own.chain(self.shared.iter().filter_map(|name| self.named.get(name))).collect()
    }

    pub(super) fn of_theme(&self, theme: &str) -> Option<&Bundle> {
        self.named.get(&plain(theme))
    }

    /// What a view that sees these bundles has for a key.
    pub(in crate::i18n) fn text<'e: 'l, 'l>(
        &'e self,
        seen: &[&'e Bundle],
        key: &str,
        locale: &'l Locale,
        default: &'l Locale,
    ) -> Option<Found<'e, 'l>> {
        (self.own(seen, key, locale, default))
            .or_else(|| self.own(seen, general_key(key)?, locale, default))
            .or_else(|| self.supplied(key, locale, default))
    }

    /// What the application says. The default locale's files give way to a supplied text in the user's language,
    /// unless they silence it.
    pub(super) fn own<'e: 'l, 'l>(
        &self,
        seen: &[&'e Bundle],
        key: &str,
        locale: &'l Locale,
        default: &'l Locale,
    ) -> Option<Found<'e, 'l>> {
        let find = |default: &'l Locale| seen.iter().copied().find_map(|bundle| bundle.find(key, locale, default));
        let found = find(default)?;
        let gives_way = locale.language() != default.language()
            && found.0.as_literal() != Some("")
            && self.supplied.translated(key, locale).is_some();
        if gives_way { find(locale) } else { Some(found) }
    }

    /// What the framework or a library says, if need be in English.
    pub(super) fn supplied<'e: 'l, 'l>(
        &'e self,
        key: &str,
        locale: &'l Locale,
        default: &'l Locale,
    ) -> Option<Found<'e, 'l>> {
        let supplied = &self.supplied;
        supplied.find(key, locale, default).or_else(|| supplied.translated(key, &supplied.language))
    }

    /// Every text, in the order of the files.
    pub fn entries(&self) -> Vec<&Entry> {
        let files = self.named.values().chain([&self.supplied]).flat_map(Bundle::files);
        let mut entries: Vec<&Entry> = files.flat_map(Entries::iter).map(|(_, entry)| entry).collect();
        entries.sort_by(|a, b| (a.place.file(), a.place.offset()).cmp(&(b.place.file(), b.place.offset())));
        entries
    }

    /// The files of the themes, or else those of the messages.
    fn files(&self, of_themes: bool) -> impl Iterator<Item = &Entries> {
        let is_wanted = move |name: &String| self.themes.contains(name) == of_themes || self.shared.contains(name);
        let own = self.named.iter().filter(move |(name, _)| is_wanted(name)).map(|(_, bundle)| bundle);
        own.chain((!of_themes).then_some(&self.supplied)).flat_map(Bundle::files)
    }

    /// Whether any view, in any locale, can find a key.
    pub fn has(&self, key: &str, of_themes: bool) -> bool {
        self.files(of_themes).any(|entries| entries.get(key).is_some())
    }

    pub fn keys(&self, of_themes: bool) -> BTreeSet<&str> {
        self.files(of_themes).flat_map(Entries::iter).map(|(key, _)| key).collect()
    }

    /// What a theme has for a key, in each locale that has it.
    pub fn in_theme<'a>(&'a self, theme: &str, key: &'a str) -> impl Iterator<Item = &'a Entry> {
        self.of_theme(theme).into_iter().flat_map(Bundle::files).filter_map(move |entries| entries.get(key))
    }
}

/// Each way to take a file's name as a bundle's name and a locale, the longest name first.
fn readings<'a>(stem: &'a str, options: &'a Options) -> impl Iterator<Item = (&'a str, Option<Locale>)> {
    let is_meant = |locale: &Locale| locale.is_known() || options.locales.iter().any(|each| locale.covers(each));
    let split = stem
        .rmatch_indices('_')
        .filter_map(move |(at, _)| Some((&stem[..at], Some(stem[at + 1..].parse::<Locale>().ok().filter(is_meant)?))));
    std::iter::once((stem, None)).chain(split)
}
