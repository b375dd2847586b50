//! Numbers, percentages and amounts, written and read from Rust.

use seam::prelude::*;
use seam::{Decimal, Format, Formats};

use super::{assert_reads, assert_writes, with_formats};
use crate::kit::{assert_says, configured, within};

#[tokio::test]
async fn each_locale_has_its_own_separators_digits_and_groups() {
    let cases = [
        ("en", "1234.5", "1,234.5"),
        ("de", "1234.5", "1.234,5"),
        ("fr", "-1234.5", "-1\u{202f}234,5"),
        ("es", "1234", "1234"),
        ("es", "12345", "12.345"),
        ("en-IN", "12345678", "1,23,45,678"),
        ("sv", "-1", "−1"),
        ("ar-EG", "1234.5", "١٬٢٣٤٫٥"),
        ("xx", "1234.5", "1,234.5"),
    ];
    assert_writes(cases.map(|(locale, value, text)| (Format::number(), locale, value, text)).into()).await;
}

#[tokio::test]
async fn options_set_the_digits_and_rounding_is_half_to_even() {
    let (number, with) = (Format::number, |key: &str, value: &str| Format::number().with(key, value));
    assert_writes(vec![
        (number(), "en", "0.12345", "0.123"),
        (number(), "en", "2.500", "2.5"),
        (number(), "en", "-0.0001", "0"),
        (number().fraction_digits(2..=2), "en", "0.125", "0.12"),
        (number().fraction_digits(2..=2), "en", "0.135", "0.14"),
        (number().fraction_digits(2..=2), "en", "999.999", "1,000.00"),
        (with("minFractionDigits", "5"), "en", "1.5", "1.50000"),
        (with("min_integer_digits", "3"), "en", "7", "007"),
        (with("maxIntegerDigits", "2"), "en", "1997", "97"),
        (with("groupingUsed", "false"), "de", "1234.5", "1234,5"),
        (with("integerOnly", "true"), "en", "2.5", "2"),
        (with("maxFractionDigits", "28"), "en", "12345678901234567.891234567", "12,345,678,901,234,567.891234567"),
    ])
    .await;
}

#[tokio::test]
async fn percentages_and_amounts_have_their_signs_where_the_locale_puts_them() {
    let symbol = |symbol: &str| Format::number().with("currencySymbol", symbol);
    assert_writes(vec![
        (Format::percent(), "en", "0.156", "16%"),
        (Format::percent().fraction_digits(1..=1), "de", "0.156", "15,6\u{a0}%"),
        (Format::percent(), "tr", "0.15", "%15"),
        (Format::currency("USD"), "en", "-1234.5", "-$1,234.50"),
        (Format::currency("eur"), "de", "1234.5", "1.234,50\u{a0}€"),
        (Format::currency("JPY"), "en", "1234.5", "¥1,234"),
        (Format::currency("KWD"), "en", "1.5", "KWD\u{a0}1.500"),
        (Format::currency("USD").fraction_digits(0..=0), "en", "120", "$120"),
        (Format::currency("USD").with("currencySymbol", "US$"), "en", "5", "US$5.00"),
        (symbol("pts"), "en", "5", "pts\u{a0}5.00"),
        (symbol("₿"), "fr", "5", "5,00\u{a0}₿"),
    ])
    .await;
}

#[tokio::test]
async fn a_pattern_has_java_s_signs_and_the_locale_s_separators() {
    let pattern = Format::number_pattern;
    assert_writes(vec![
        (pattern("#,##0.00"), "de", "1234.5", "1.234,50"),
        (pattern("0000"), "en", "12", "0012"),
        (pattern("#.##"), "en", "0.5", "0.5"),
        (pattern("#.00"), "en", "0.5", ".50"),
        (pattern("#,####"), "en", "12345678", "1234,5678"),
        (pattern("#,##,###"), "en", "12345678", "1,23,45,678"),
        (pattern("0.0%"), "en", "0.156", "15.6%"),
        (pattern("0‰"), "en", "0.156", "156‰"),
        (pattern("'#'0 o''clock"), "en", "5", "#5 o'clock"),
        (pattern("$#,##0.00;($#,##0.00)"), "en", "-5", "($5.00)"),
        (pattern("0 kg"), "sv", "-5", "−5 kg"),
        (pattern("¤0 ¤¤").with("currencyCode", "GBP"), "en", "5", "£5 GBP"),
    ])
    .await;
}

#[tokio::test]
async fn every_number_type_is_written_and_none_is_nothing() {
    with_formats(async |formats| {
        let format = Format::number();
        assert_eq!(formats.write(u64::MAX, &format).await.unwrap(), "18,446,744,073,709,551,615");
        assert_eq!(formats.write(Decimal::MAX, &format).await.unwrap(), "79,228,162,514,264,337,593,543,950,335");
        assert_eq!(formats.write(0.1 + 0.2, &format).await.unwrap(), "0.3");
        assert_eq!(formats.write(f64::NEG_INFINITY, &format).await.unwrap(), "-∞");
        assert_eq!(formats.write(None::<i32>, &format).await.unwrap(), "");
        assert_eq!(formats.read::<Option<i32>>(" ", &format).await.unwrap(), None);
        assert_says(formats.write("many".to_owned(), &format).await.unwrap_err(), "takes a number");
        assert_says(formats.read::<Decimal>("1,5", &format).await.unwrap_err(), "`1,234.5`");
    })
    .await;
}

#[tokio::test]
async fn a_number_reads_however_it_is_spaced_grouped_or_pasted() {
    let cases = &[
        ("en", " 42 ", "42"),
        ("en", "1,234.50", "1234.50"),
        ("en", "1 234.50", "1234.50"),
        ("en", "+.5", "0.5"),
        ("en", "5.", "5"),
        ("en", "1.5E3", "1500"),
        ("en", "\u{200e}−1\u{a0}234\u{feff}", "-1234"),
        ("en", "１２．５", "12.5"),
        ("en", "१२३", "123"),
        ("en-IN", "12,34,567", "1234567"),
        ("en-IN", "1,234,567", "1234567"),
        ("de", "1.234", "1234"),
        ("de", "1.234,5", "1234.5"),
        ("de", "1 234,50", "1234.50"),
        ("de-CH", "1'234.5", "1234.5"),
        ("de-CH", "1’234.5", "1234.5"),
        ("fr", "1 234,50", "1234.50"),
        ("fr", "1\u{a0}234,50", "1234.50"),
        ("fr", "1\u{202f}234,50", "1234.50"),
        ("fr", "1,234", "1.234"),
        ("fr", "1.5", "1.5"),
        ("fr", "0.125", "0.125"),
        ("fr", "1 234.567", "1234.567"),
        ("ar-EG", "\u{61c}-١٬٢٣٤٫٥", "-1234.5"),
        ("fa", "۱۲٫۵", "12.5"),
    ];
    assert_reads::<Decimal>(Format::number(), cases).await;
}

#[tokio::test]
async fn what_could_be_another_locale_s_number_is_refused() {
    let cases = &[
        ("en", "1,5", ""),
        ("en", "0,123", ""),
        ("en", "1234,567", ""),
        ("en", "1 234,50", ""),
        ("en", "1 234,567", ""),
        ("en", "1.234,5", ""),
        ("en", "1.2.3", ""),
        ("en", "1 2", ""),
        ("en", "12,34,567", ""),
        ("de", "1.5", ""),
        ("de", ".5", ""),
        ("de", "1,234.50", ""),
        ("fr", "1.234", ""),
        ("fr", "1,234.50", ""),
        ("de-CH", "5.-", ""),
        ("en", "--5", ""),
        ("en", "(5)", ""),
        ("en", "5%", ""),
        ("en", "$5", ""),
        ("en", "1½", ""),
        ("en", "2²", ""),
        ("en", ".", ""),
        ("en", "1e", ""),
        ("en", "0.12345678901234567890123456789012", ""),
    ];
    assert_reads::<Decimal>(Format::number(), cases).await;
    let whole = &[("en", "1,000", "1000"), ("en", "1.000", ""), ("de", "1,000", ""), ("en", "1e3", "1000")];
    assert_reads::<i32>(Format::number(), whole).await;
    assert_reads::<Decimal>(Format::number().with("integerOnly", true), &[("en", "2", "2"), ("en", "2.5", "")]).await;
}

#[tokio::test]
async fn a_percent_sign_or_the_field_s_own_currency_may_be_left_out_or_moved() {
    let percentages =
        &[("en", "15%", "0.15"), ("en", "15", "0.15"), ("fr", "-12,5 %", "-0.125"), ("tr", "15%", "0.15")];
    assert_reads::<Decimal>(Format::percent(), percentages).await;
    let amounts = &[
        ("en", "€1,234.50", "1234.5"),
        ("en", "1234.5", "1234.5"),
        ("en", "5 eur", "5"),
        ("en", "€-5", "-5"),
        ("en", "0.005", "0.005"),
        ("de", "-1.234,50 €", "-1234.5"),
        ("de", "€ 5", "5"),
        ("en", "$5", ""),
        ("en", "€5€", ""),
    ];
    assert_reads::<Decimal>(Format::currency("EUR"), amounts).await;
    assert_reads::<i32>(Format::currency("USD"), &[("en", "$12.00", "12"), ("en", "$12.50", "")]).await;
    let owed = &[("en", "($5.00)", "-5"), ("en", "(5)", "-5"), ("en", "-5", "-5"), ("en", "(-5)", "")];
    assert_reads::<Decimal>(Format::number_pattern("$0.00;($0.00)"), owed).await;
}

#[tokio::test]
async fn outside_a_request_the_application_s_defaults_serve() {
    let german = r#"<component name="seam.international.localeConfig" default-locale="de"/>"#;
    let app = configured(module_path!(), german).set("currency", "EUR").set("limits.formats", 1);
    within(app, async |contexts: Contexts| {
        let formats = contexts.component::<Formats>()?;
        // The cache has room for one format only.
        for _ in 0..2 {
            assert_eq!(formats.write(1234.5, &Format::number()).await?, "1.234,5");
            assert_eq!(formats.write(5, &Format::number().with("type", "currency")).await?, "5,00\u{a0}€");
        }
        Ok(())
    })
    .await;
}
