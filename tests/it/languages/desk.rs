//! The components of these tests.

use seam::chrono::{DateTime, NaiveDate, Utc};
use seam::prelude::*;
use seam::{Decimal, Interpolator, Locale, Localization, Texts};

use crate::kit::note;

pub const MODULE: &str = module_path!();

/// What no step may take for a template.
pub const TRICKY: &str = "#{1+1} #0 {0} { $x } {{ x }} <b>";

#[component(name = "guest", scope = event)]
pub struct Guest {
    #[constraint(length(min = 2, max = 5))]
    pub name: String,
    #[constraint(range(min = 0.5, max = 9))]
    pub tip: Option<Decimal>,
    pub language: String,
}

impl Default for Guest {
    fn default() -> Self {
        Self { name: "Zoë".into(), tip: None, language: "de".into() }
    }
}

#[methods]
impl Guest {
    pub fn tricky(&self) -> String {
        TRICKY.to_owned()
    }

    pub fn broken(&self) -> Result<String> {
        Err(Error::msg("the guest has left"))
    }

    pub fn arrival(&self) -> NaiveDate {
        NaiveDate::from_ymd_opt(2024, 3, 4).unwrap()
    }

    pub fn call(&self) -> DateTime<Utc> {
        "2024-07-01T12:00:00Z".parse().unwrap()
    }
}

#[component(name = "desk", scope = event)]
#[derive(Default)]
pub struct Desk {}

#[methods]
impl Desk {
    pub fn say(&self, key: String, messages: Use<Messages>) -> &'static str {
        messages.warn(Message::key(key).arg(TRICKY).named("what", TRICKY));
        "said"
    }

    pub fn repeat(&self, messages: Use<Messages>) -> &'static str {
        messages.info(TRICKY);
        "said"
    }

    pub async fn injected(
        &self,
        locale: In<Locale>,
        #[inject(value = "#{messages['seam.RowGone']}")] gone: In<String>,
        texts: Use<Texts>,
    ) -> String {
        let (bye, all) = (texts.get("bye").await, texts.starting_with("he").await);
        format!("{} {} {bye} {} {}", locale.tag(), *gone, all["hello"], texts.contains("nothing").await)
    }

    pub async fn choose(&self, locale: String, user: Use<Localization>) -> Result<()> {
        note(user.select_locale(&locale).await?);
        Ok(())
    }

    pub async fn choose_and_fail(&self, user: Use<Localization>) -> Result<()> {
        user.select_locale("fr").await?;
        Err(Error::new(ErrorKind::Validation, "No."))
    }

    pub async fn letter(&self, user: Use<Localization>, interpolator: Use<Interpolator>) -> Result<String> {
        Ok(user.in_locale("fr".parse()?, interpolator.interpolate(el!("#{locale}"))).await)
    }

    #[observer("org.jboss.seam.localeSelected")]
    fn locale_selected(&self, locale: String) {
        note(format!("locale {locale}"));
    }

    #[observer("org.jboss.seam.timeZoneSelected")]
    fn zone_selected(&self, zone: String) {
        note(format!("zone {zone}"));
    }

    #[observer("org.jboss.seam.themeSelected")]
    fn theme_selected(&self, theme: String) {
        note(format!("theme {theme}"));
    }
}
