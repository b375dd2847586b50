//! What `components.xml` says about locales, time zones, themes and bundles.

use chrono_tz::{TZ_VARIANTS, Tz};

use super::selectors::{LocaleSelector, ThemeSelector, TimeZoneSelector};
use super::{Kind, zone_named};
use crate::component;
use crate::container::Contexts;
use crate::diagnostic::{Place, Problem, Problems, suggest};
use crate::i18n::Locale;
use crate::reflect::{Name, Reflect};

const CONFIG: &str = "seam.international.localeConfig";
const LOADER: &str = "seam.core.resourceLoader";
const LOCALES: &str = "seam.international.localeSelector";
const ZONES: &str = "seam.international.timeZoneSelector";
const THEMES: &str = "seam.theme.themeSelector";

/// `<international:locale-config>`.
#[component(name = "seam.international.localeConfig", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct LocaleConfig {
    pub default_locale: String,
    pub supported_locales: Vec<String>,
}

/// `<core:resource-loader>`.
#[component(name = "seam.core.resourceLoader", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct ResourceLoader {
    pub bundle_names: Vec<String>,
    pub isolate_arguments: bool,
}

/// How a choice outlasts its session.
pub(super) struct CookieRule {
    /// In seconds. A negative one lasts until the browser closes.
    pub max_age: i32,
    pub path: String,
}

pub(crate) struct Options {
    pub default: Locale,
    /// Those that a user can have, in order. Never empty.
    pub locales: Vec<Locale>,
    /// Whether the application names any.
    pub has_locales: bool,
    /// Where it does.
    pub locales_at: Option<Place>,
    pub themes: Vec<String>,
    pub themes_at: Option<Place>,
    /// Empty stands for `messages`.
    pub bundle_names: Vec<String>,
    pub bundle_names_at: Option<Place>,
    /// Whether Fluent's insertions get Unicode's isolation marks.
    pub isolates: bool,
    /// The selector's, which comes before the browser's languages.
    pub(super) preset: Option<Locale>,
    pub(super) zone: Tz,
    pub(super) first_theme: usize,
    pub(super) cookies: [Option<CookieRule>; 3],
    pub(super) variables: [Name; 3],
}

struct Reader<'a> {
    contexts: &'a Contexts,
    problems: &'a mut Problems,
}

impl Options {
    pub async fn read(contexts: &Contexts, problems: &mut Problems) -> Self {
        let mut reader = Reader { contexts, problems };
        let (config, loader): (LocaleConfig, ResourceLoader) = (reader.read(CONFIG).await, reader.read(LOADER).await);
        let (locale, zone): (LocaleSelector, TimeZoneSelector) = (reader.read(LOCALES).await, reader.read(ZONES).await);
        let theme: ThemeSelector = reader.read(THEMES).await;

        let default = reader.locale(&config.default_locale, CONFIG, "default-locale");
        let mut locales = Vec::new();
        for text in words(&config.supported_locales) {
            let read = reader.locale(&text, CONFIG, "supported-locales");
            locales.extend(read.filter(|read| !locales.contains(read)));
        }
        let is_listed = !locales.is_empty();
        if let Some(default) = default.as_ref().filter(|default| !locales.contains(default)) {
            locales.insert(0, default.clone());
        }
        let preset = reader.preset(&locale, &mut locales, is_listed);
        let (has_locales, default) = (!locales.is_empty(), default.unwrap_or_default());
        locales.extend((!has_locales).then(|| default.clone()));
        let themes = words(&theme.available_themes);
        Self {
            default,
            locales,
            has_locales,
            locales_at: reader.place(CONFIG, "supported-locales"),
            first_theme: reader.first_theme(theme.theme.trim(), &themes),
            themes,
            themes_at: reader.place(THEMES, "available-themes"),
            bundle_names: words(&loader.bundle_names),
            bundle_names_at: reader.place(LOADER, "bundle-names"),
            isolates: loader.isolate_arguments,
            preset,
            zone: reader.zone(zone.time_zone_id.trim()),
            cookies: [
                reader.cookie(LOCALES, locale.cookie_enabled, locale.cookie_max_age, locale.cookie_path),
                reader.cookie(ZONES, zone.cookie_enabled, zone.cookie_max_age, zone.cookie_path),
                reader.cookie(THEMES, theme.cookie_enabled, theme.cookie_max_age, theme.cookie_path),
            ],
            variables: Kind::ALL.map(Kind::variable),
        }
    }

    /// The supported locale that a text names. A bare language also names the first of its countries.
    pub(super) fn locale(&self, text: &str) -> Option<Locale> {
        let wanted: Locale = text.parse().ok()?;
        wanted.nearest(&self.locales).filter(|found| wanted.is_bare() || **found == wanted).cloned()
    }

    pub(super) fn theme(&self, name: &str) -> Option<usize> {
        self.themes.iter().position(|theme| theme == name.trim())
    }
}

/// A list may be written with spaces, too.
fn words(list: &[String]) -> Vec<String> {
    list.iter().flat_map(|item| item.split_whitespace()).map(str::to_owned).collect()
}

impl Reader<'_> {
    /// The component itself, and not what its name is unwrapped to.
    async fn read<T: Reflect + Default>(&mut self, name: &str) -> T {
        let Some(component) = self.contexts.container().component(&Name::new(name)) else { return T::default() };
        let placed = |problem| component.configuration().into_iter().fold(problem, Problem::at);
        if !component.is_constant() {
            let what = format!("the expressions that configure `{name}` are evaluated once, when the files load");
            let hint = "for a value of each user's own, call the selector from an action or an observer";
            self.problems.push(placed(Problem::warning(what).with_hint(hint)));
        }
        let read = self.contexts.instance_of(component).await.and_then(|instance| instance.value().to());
        self.problems.keep(read.map_err(|error| placed(Problem::error(error.to_string())))).unwrap_or_default()
    }

    fn place(&self, component: &str, property: &str) -> Option<Place> {
        self.contexts.container().component(&Name::new(component))?.place_of(property).cloned()
    }

    fn refuse(&mut self, problem: Problem, component: &str, property: &str, value: &str) {
        let place = self.place(component, property).map(|place| place.seek(value));
        self.problems.push(place.iter().fold(problem, Problem::at));
    }

    fn locale(&mut self, text: &str, component: &str, property: &str) -> Option<Locale> {
        let read = Some(text.trim()).filter(|text| !text.is_empty())?.parse::<Locale>();
        read.map_err(|error| self.refuse(Problem::error(error.to_string()), component, property, text)).ok()
    }

    /// Without a list of supported locales, it joins them.
    fn preset(&mut self, selector: &LocaleSelector, locales: &mut Vec<Locale>, is_listed: bool) -> Option<Locale> {
        let parts = [&selector.language, &selector.country, &selector.variant].map(|part| part.trim());
        let (text, property) = match selector.locale_string.trim() {
            "" => (parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_"), "language"),
            whole => (whole.to_owned(), "locale-string"),
        };
        if property == "language" && parts[0].is_empty() && !text.is_empty() {
            self.refuse(Problem::error("a country or a variant needs a `language`"), LOCALES, "country", parts[1]);
            return None;
        }
        let preset = self.locale(&text, LOCALES, property)?;
        locales.extend((!is_listed && !locales.contains(&preset)).then(|| preset.clone()));
        let found = preset.nearest(locales).cloned();
        if found.is_none() {
            let problem = Problem::error(format!("`{text}` is not among the supported locales"));
            self.refuse(problem.with_hint("add it to `supported-locales`"), LOCALES, property, &text);
        }
        found
    }

    fn zone(&mut self, id: &str) -> Tz {
        let zone = zone_named(id);
        if zone.is_none() && !id.is_empty() {
            let hint = suggest(id, TZ_VARIANTS.iter().map(|zone| zone.name()));
            let problem = Problem::error(format!("there is no time zone `{id}`")).with_hint(hint);
            self.refuse(problem, ZONES, "time-zone-id", id);
        }
        zone.unwrap_or_default()
    }

    fn first_theme(&mut self, preset: &str, themes: &[String]) -> usize {
        for name in themes.iter().filter(|name| !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_./".contains(c)))
        {
            let problem = Problem::error(format!("`{name}` cannot be the name of a theme"));
            self.refuse(problem.with_hint("use ASCII letters, digits and `-_./`"), THEMES, "available-themes", name);
        }
        let found = themes.iter().position(|theme| theme == preset);
        if found.is_none() && !preset.is_empty() {
            let problem = Problem::error(format!("`{preset}` is not among the available themes"));
            self.refuse(problem.with_hint(suggest(preset, themes)), THEMES, "theme", preset);
        }
        found.unwrap_or(0)
    }

    fn cookie(
        &mut self,
        component: &str,
        enabled: bool,
        max_age: Option<i32>,
        path: Option<String>,
    ) -> Option<CookieRule> {
        const YEAR: i32 = 365 * 24 * 60 * 60;
        let path = path.unwrap_or_else(|| "/".to_owned());
        if !path.starts_with('/') || path.contains(|c: char| c == ';' || !c.is_ascii_graphic()) {
            let problem = Problem::error(format!("`{path}` cannot be the path of a cookie"));
            self.refuse(problem.with_hint("write one such as `/shop`"), component, "cookie-path", &path);
        }
        enabled.then(|| CookieRule { max_age: max_age.unwrap_or(YEAR), path })
    }
}
