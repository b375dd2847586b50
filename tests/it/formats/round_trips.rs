//! What a field shows reads back to the same value, in every locale.

use fastrand::Rng;
use icu_experimental::dimension::currency::CurrencyType;
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_experimental::dimension::percent::formatter::PercentFormatter;
use seam::FormatStyle::{Full, Long, Medium, Short};
use seam::chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};
use seam::{Decimal, Format, Formats, Reflect};

use super::{in_locale, with_formats};

const LOCALES: &str = "af ak am ar ar-EG ar-MA ar-SA as ast az be bg bgc bho bn br brx bs bs-Cyrl ca ceb chr cs cv cy da \
    de de-AT de-CH doi dsb ee el en en-150 en-AU en-CA en-GB en-IN en-ZA eo es es-419 es-CL es-MX et eu fa ff-Adlm fi fil \
    fo fr fr-CA fr-CH fy ga gd gl gu ha haw he hi hi-Latn hr hsb hu hy ia id ig is it it-CH ja jv ka kea kk km kn ko kok \
    ks ku ky lb lo lt lv mai mi mk ml mn mni mr ms mt my nb ne nl nn or pa pcm pl ps pt pt-CV pt-PT qu rm ro ru sa sah \
    sat sc sd si sk sl so sq sr sr-Latn su sv sw ta te tg th ti tk to tr tt ug uk ur uz uz-Cyrl vi wo xh yo yue zh \
    zh-HK zh-TW zu xx";

/// Gives the text.
async fn assert_returns<T: Reflect + PartialEq + std::fmt::Debug>(
    formats: &Formats,
    value: T,
    format: &Format,
) -> String {
    let text = formats.show(value.clone(), format).await.unwrap_or_else(|error| panic!("{format:?}: {error}"));
    assert_eq!(formats.read::<T>(&text, format).await.ok(), Some(value), "{text:?} as {format:?}");
    text
}

#[tokio::test]
async fn numbers_return_in_every_locale() {
    with_formats(async |formats| {
        let mut random = Rng::with_seed(30);
        let kinds = [
            Format::number(),
            Format::number().with("groupingUsed", false),
            Format::number().with("minIntegerDigits", 5).fraction_digits(1..=2),
            Format::percent(),
            Format::currency("EUR"),
            Format::currency("JPY"),
            Format::currency("CVE"),
            Format::currency("EGP"),
            Format::number().with("currencySymbol", "kr."),
            Format::number_pattern("#,####.00 'm2';(#)"),
        ];
        for format in
            LOCALES.split_whitespace().flat_map(|locale| kinds.iter().map(move |kind| in_locale(kind, locale)))
        {
            for _ in 0..3 {
                let whole = random.i64(..) >> random.u32(..64);
                assert_returns(&formats, Decimal::new(whole, random.u32(..8)), &format).await;
                assert_returns(&formats, whole, &format).await;
            }
            assert_returns(&formats, (random.f64() - 0.5) * 10_f64.powi(random.i32(-20..20)), &format).await;
        }
        for format in &kinds {
            assert_returns(&formats, Decimal::MIN, format).await;
            assert_returns(&formats, Decimal::new(1, 28), format).await;
            assert_returns(&formats, f64::MAX, format).await;
            assert_returns(&formats, f64::MIN_POSITIVE, format).await;
        }
    })
    .await;
}

#[tokio::test]
async fn numbers_are_written_as_icu_writes_them() {
    with_formats(async |formats| {
        for tag in LOCALES.split_whitespace() {
            let locale: icu_locale::Locale = tag.parse().unwrap();
            let plain = icu_decimal::DecimalFormatter::try_new((&locale).into(), Default::default()).unwrap();
            let percent = PercentFormatter::try_new((&locale).into(), Default::default()).unwrap();
            let euro = CurrencyType::try_from_str("EUR").unwrap();
            let amount = CurrencyFormatter::try_new_symbol((&locale).into(), euro, Default::default()).unwrap();
            for text in ["0.25", "-1234.56", "12345.67", "-123456789.01"] {
                let number: fixed_decimal::Decimal = text.parse().unwrap();
                let hundredfold = text.replace('.', "").parse::<i64>().unwrap().into();
                for (format, expected) in [
                    (Format::number(), plain.format(&number).to_string()),
                    (Format::percent(), percent.format(&hundredfold).to_string()),
                    (Format::currency("EUR"), amount.format_fixed_decimal(&number).to_string()),
                ] {
                    assert_eq!(
                        formats.write(text.to_owned(), &in_locale(&format, tag)).await.unwrap(),
                        expected,
                        "{tag}"
                    );
                }
            }
        }
    })
    .await;
}

#[tokio::test]
async fn dates_and_times_return_in_every_locale_and_in_its_own_form() {
    with_formats(async |formats| {
        let (mut random, mut in_iso) = (Rng::with_seed(28), Vec::new());
        let zones = ["UTC", "Europe/Paris", "America/Sao_Paulo", "Asia/Kathmandu", "Australia/Lord_Howe"];
        for locale in LOCALES.split_whitespace() {
            for style in [Short, Medium, Long, Full] {
                let zone = zones[random.usize(..zones.len())];
                let own = |format: Format| in_locale(&format, locale).time_zone(zone);
                let instant = DateTime::<Utc>::from_timestamp(random.i64(0..4_000_000_000), 0).unwrap();
                let (local, minute) = (instant.naive_utc(), instant.time().with_second(0).unwrap());
                let mut texts = vec![
                    assert_returns(
                        &formats,
                        if style == Short { minute } else { local.time() },
                        &own(Format::time(style)),
                    )
                    .await,
                    assert_returns(&formats, local, &own(Format::date_time(style, Medium))).await,
                    assert_returns(&formats, instant, &own(Format::date_time(style, Long))).await,
                    assert_returns(&formats, instant, &own(Format::date_time(style, Full))).await,
                ];
                for month in 1..=12 {
                    let year = match (locale, random.i32(1..=9999)) {
                        // These are refused as years of the locale's own calendar.
                        ("fa" | "ps", 1200..1500) | ("th", 2400..2700) => 2027,
                        (_, year) => year,
                    };
                    let day = NaiveDate::from_ymd_opt(year, month, random.u32(1..=28)).unwrap();
                    let text = assert_returns(&formats, day, &own(Format::date(style))).await;
                    let written = formats.write(day, &own(Format::date(style))).await.unwrap();
                    texts.extend(
                        (text == day.to_string() && !written.contains('-')).then(|| format!("{text}T00:00:00")),
                    );
                }
                in_iso
                    .extend(texts.iter().filter(|text| text.parse::<NaiveDateTime>().is_ok()).map(|_| (locale, style)));
            }
        }
        assert_eq!(in_iso, []);
    })
    .await;
}

#[tokio::test]
async fn no_pattern_text_or_value_panics() {
    with_formats(async |formats| {
        let letters =
            ["y", "yy", "M", "MMM", "d", "E", "G", "H", "h", "k", "m", "s", "S", "a", "z", "zzzz", "X", "'", " ", "é"];
        let signs = ["#", "0", "0", ",", ".", ";", "%", "‰", "¤", "'", "-", "E", "(", "é"];
        let typed = [
            "1",
            "12",
            "2024",
            "999999999999999999",
            "May",
            "pm",
            "+",
            "-",
            ":",
            "Z",
            "T",
            " ",
            "é",
            "e",
            ",",
            ".",
            "٫",
        ];
        let mut random = Rng::with_seed(3);
        let mut mixed = |pieces: &[&str]| -> String {
            (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect()
        };
        let (mut written, mut read) = (0, 0);
        for zone in ["Pacific/Kiritimati", "America/Adak"].repeat(500) {
            let dates = Format::date_pattern(&mixed(&letters)).time_zone(zone);
            let (numbers, text) = (Format::number_pattern(&mixed(&signs)), mixed(&typed));
            for edge in [NaiveDateTime::MIN, NaiveDateTime::MAX] {
                written += usize::from(formats.write(edge, &dates).await.is_ok());
                written += usize::from(formats.show(edge.and_utc(), &dates).await.is_ok());
            }
            written += usize::from(formats.write(f64::MIN, &numbers).await.is_ok());
            read += usize::from(formats.read::<DateTime<Utc>>(&text, &dates).await.is_ok());
            read += usize::from(formats.read::<NaiveTime>(&text, &dates).await.is_ok());
            read += usize::from(formats.read::<Decimal>(&text, &numbers).await.is_ok());
        }
        assert!(written > 0 && read > 0);
        assert!(formats.read::<f64>(&"9".repeat(1_000_000), &Format::number()).await.is_err());
    })
    .await;
}
