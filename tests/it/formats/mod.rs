//! Numbers, amounts, dates and times in each locale's form.

mod again;
mod dates;
mod fields;
mod numbers;
mod options;
mod parameters;
mod round_trips;

use std::fmt::Debug;

use seam::chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use seam::prelude::*;
use seam::testing::Tab;
use seam::{Decimal, Format, Formats};
use serde::{Deserialize, Serialize};

use crate::kit::{configured, start, within};

const MODULE: &str = module_path!();

#[derive(Clone, Copy, Default, Reflect, Serialize, Deserialize)]
pub enum Post {
    #[default]
    Letter,
    Parcel,
}

#[component(name = "order", scope = session)]
#[derive(Default)]
pub struct Order {
    pub count: Option<i32>,
    pub price: Option<Decimal>,
    pub weight: Option<f64>,
    #[constraint(range(min = 0, max = 100))]
    pub tip: Option<Decimal>,
    pub day: Option<NaiveDate>,
    pub hour: Option<NaiveTime>,
    pub pickup: Option<NaiveDateTime>,
    pub due: Option<DateTime<Utc>>,
    pub post: Post,
}

#[methods]
impl Order {
    pub fn prices(&self) -> Vec<Decimal> {
        self.price.into_iter().collect()
    }
}

/// An application in a few locales, whose users start in Paris's zone.
fn site(home: &str) -> App {
    let locales = r#"<component name="seam.international.localeConfig" default-locale="en"
        supported-locales="en en_GB fr de ar_EG"/>
        <component name="seam.international.timeZoneSelector" time-zone-id="Europe/Paris"/>"#;
    let app = configured(module_path!(), locales).file("templates/home.html", home);
    ["de", "ar_EG"].iter().fold(app, |app, locale| app.file(format!("messages/messages_{locale}.properties"), ""))
}

async fn visit(app: App, language: &str, path: &str) -> Tab {
    let app = start(app).await;
    let tab = app.browser().with_header("Accept-Language", language).open(path).await;
    assert_eq!(tab.status(), 200, "{}", app.log());
    tab
}

/// What the page's `<p>` shows.
fn shown(tab: &Tab) -> String {
    tab.find("p").unwrap_or_else(|| panic!("no `<p>` in {}", tab.html())).text().to_owned()
}

/// Does the work outside any request.
async fn with_formats(work: impl AsyncFnOnce(Use<Formats>) + Send + 'static) {
    let work = async move |contexts: Contexts| {
        work(contexts.component::<Formats>()?).await;
        Ok(())
    };
    within(crate::kit::app(module_path!()), work).await;
}

fn in_locale(format: &Format, locale: &str) -> Format {
    format.clone().locale(&locale.parse().unwrap())
}

/// Asserts what each text reads as in its locale. An empty value stands for a refusal.
async fn assert_reads<T>(format: Format, cases: &'static [(&str, &str, &str)])
where
    T: Reflect + Debug + PartialEq + std::str::FromStr,
{
    with_formats(async move |formats| {
        for (locale, typed, expected) in cases {
            let read = formats.read::<T>(typed, &in_locale(&format, locale)).await.map_err(|error| error.kind());
            assert!(expected.is_empty() || expected.parse::<T>().is_ok(), "`{expected}` is no value");
            assert_eq!(read, expected.parse().map_err(|_| ErrorKind::Conversion), "`{typed}` in {locale}");
        }
    })
    .await;
}

/// Asserts how each value, given as code writes it, looks in its format and locale.
async fn assert_writes(cases: Vec<(Format, &'static str, &'static str, &'static str)>) {
    with_formats(async move |formats| {
        for (format, locale, value, expected) in cases {
            let written = formats.write(value.to_owned(), &in_locale(&format, locale)).await.unwrap();
            assert_eq!(written, expected, "{value} in {locale} as {format:?}");
        }
    })
    .await;
}
