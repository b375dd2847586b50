//! Dates and times, written and read from Rust.

use seam::Format;
use seam::FormatStyle::{Full, Long, Medium, Short};
use seam::chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};

use super::{assert_reads, assert_writes, with_formats};
use crate::kit::assert_says;

#[tokio::test]
async fn styles_follow_the_locale() {
    let (at, date) = ("2024-03-05T14:07:09", Format::date);
    assert_writes(vec![
        (date(Short), "en", at, "3/5/24"),
        (date(Short), "en", "1931-03-05", "3/5/1931"),
        (date(Medium), "en", at, "Mar 5, 2024"),
        (date(Full), "en", at, "Tuesday, March 5, 2024"),
        (date(Short), "fr", at, "05/03/2024"),
        (date(Full), "fr", at, "mardi 5 mars 2024"),
        (date(Long), "de", at, "5. März 2024"),
        (date(Long), "es", at, "5 de marzo de 2024"),
        (date(Long), "pl", at, "5 marca 2024"),
        (date(Long), "ja", at, "2024年3月5日"),
        (date(Long), "ar-EG", at, "٥ مارس ٢٠٢٤"),
        (Format::time(Short), "en", at, "2:07 PM"),
        (Format::time(Medium), "de", at, "14:07:09"),
        (Format::date_time(Short, Medium), "en-GB", at, "05/03/2024, 14:07:09"),
        (Format::date_time(Long, Short), "de", at, "5. März 2024 um 14:07"),
    ])
    .await;
}

#[tokio::test]
async fn a_pattern_has_java_s_letters_and_the_locale_s_names() {
    let (at, pattern) = ("2024-07-05T22:07:09.045Z", Format::date_pattern);
    let all = pattern("EEE d MMM yy 'at' hh 'o''clock' a, s.SSS z Z X XXX %").time_zone("CET");
    assert_writes(vec![
        (all, "en", at, "Sat 6 Jul 24 at 12 o'clock AM, 9.045 CEST +0200 +02 +02:00 %"),
        (pattern("k K G").time_zone("CET"), "en", at, "24 0 AD"),
        (pattern("EEEE d MMMM"), "fr", at, "vendredi 5 juillet"),
        (pattern("d MMMM"), "ru", at, "5 июля"),
        (pattern("MMMM yyyy"), "ru", at, "июль 2024"),
        (pattern("zzzz").time_zone("europe/berlin"), "de", at, "Mitteleuropäische Sommerzeit"),
    ])
    .await;
}

#[tokio::test]
async fn only_an_instant_moves_to_the_zone() {
    let format = || Format::date_pattern("d HH:mm").time_zone("America/New_York");
    assert_writes(vec![
        (format(), "en", "2024-01-10T02:00:00Z", "9 21:00"),
        (format(), "en", "2024-01-10T02:00", "10 02:00"),
        (format(), "en", "2024-01-10", "10 00:00"),
        (Format::time(Long).time_zone("Asia/Tokyo"), "en", "14:07", "2:07:00 PM"),
    ])
    .await;
    with_formats(async |formats| {
        assert_says(formats.write(NaiveTime::MIN, &Format::date(Short)).await.unwrap_err(), "has no date to show");
    })
    .await;
}

#[tokio::test]
async fn a_style_reads_the_locale_s_ways_and_iso_8601() {
    let cases = &[
        ("en-US", "3/4/2027", "2027-03-04"),
        ("en-US", "03-04-2027", "2027-03-04"),
        ("en-US", " march 4,2027 ", "2027-03-04"),
        ("en-US", "Thu, Mar. 4 2027", "2027-03-04"),
        ("en-US", "2027-04-03", "2027-04-03"),
        ("en-GB", "3/4/2027", "2027-04-03"),
        ("fr", "3/4/2027", "2027-04-03"),
        ("fr", "3.4.2027", "2027-04-03"),
        ("fr", "3\u{a0}AVR 2027", "2027-04-03"),
        ("de", "3. 4. 2027", "2027-04-03"),
        ("ru", "3 апреля 2027", "2027-04-03"),
        ("tr", "3 NİSAN 2027", "2027-04-03"),
        ("ko", "2027.4.3", "2027-04-03"),
        ("ja", "２０２７年４月３日", "2027-04-03"),
        ("ar-EG", "٣\u{200f}/٤\u{200f}/٢٠٢٧", "2027-04-03"),
        ("ar-EG", "3/4/2027", "2027-04-03"),
        ("fa", "۲۰۲۷-۰۴-۰۳", "2027-04-03"),
    ];
    assert_reads::<NaiveDate>(Format::date(Short), cases).await;
    let times = &[
        ("en", "2:30pm", "14:30:00"),
        ("en", "12:30\u{202f}a.m.", "00:30:00"),
        ("en", "7 PM", "19:00:00"),
        ("en", "14:30", "14:30:00"),
        ("fr", "9h05", "09:05:00"),
        ("de", "9:05:30", "09:05:30"),
        ("fi", "9.05", "09:05:00"),
        ("ko", "오후 2:30", "14:30:00"),
    ];
    assert_reads::<NaiveTime>(Format::time(Short), times).await;
    let both = &[
        ("en", "3/4/2027 2:30 pm", "2027-03-04T14:30:00"),
        ("en", "Mar 4, 2027, 14:30", "2027-03-04T14:30:00"),
        ("fr", "3/4/2027 14h30", "2027-04-03T14:30:00"),
        ("fr", "2027-04-03 14:30", "2027-04-03T14:30:00"),
    ];
    assert_reads::<NaiveDateTime>(Format::date_time(Short, Short), both).await;
}

#[tokio::test]
async fn what_does_not_exist_or_needs_a_guess_is_refused() {
    let dates = &[
        ("en", "2/31/2024", ""),
        ("en", "13/4/2027", ""),
        ("en", "3.4.2027", ""),
        ("en", "3/4/27", ""),
        ("en", "27-04-03", ""),
        ("en", "3/4", ""),
        ("en", "3/4/12027", ""),
        ("en", "3/4/2027 or so", ""),
        ("en", "Monday, March 4, 2027", ""),
        ("en", "2027-04-03T10:00", ""),
        ("fr", "4/13/2027", ""),
        ("fr", "3 jui 2027", ""),
        ("ja", "3/4/2027", ""),
    ];
    assert_reads::<NaiveDate>(Format::date(Short), dates).await;
    let times =
        &[("en", "2:30", ""), ("en", "13:00 PM", ""), ("de", "24:00", ""), ("de", "10:5", ""), ("de", "10:00:60", "")];
    assert_reads::<NaiveTime>(Format::time(Short), times).await;
    let both = &[("en", "3/4/2027", ""), ("en", "3/4/2027 2:30", ""), ("en", "2027-04-03T10:00Z", "")];
    assert_reads::<NaiveDateTime>(Format::date_time(Short, Short), both).await;
}

#[tokio::test]
async fn a_pattern_reads_itself_and_iso_8601_only() {
    let cases = &[
        ("en", "3/4/2027", "2027-04-03"),
        ("en", "2027-04-03", "2027-04-03"),
        ("en", "4/13/2027", ""),
        ("en", "3/4/27", ""),
    ];
    assert_reads::<NaiveDate>(Format::date_pattern("dd/MM/yy"), cases).await;
    assert_reads::<NaiveDate>(Format::date_pattern("MM/yyyy"), &[("en", "3/2024", "2024-03-01")]).await;
    assert_reads::<NaiveDate>(Format::date_pattern("yyyy-dd-MM"), &[("en", "2027-04-03", "2027-03-04")]).await;
    let packed = &[("en", "202403051407", "2024-03-05T14:07:00")];
    assert_reads::<NaiveDateTime>(Format::date_pattern("yyyyMMddHHmm"), packed).await;
}

#[tokio::test]
async fn a_skipped_hour_has_no_instant_and_a_repeated_one_has_its_first() {
    let cases = &[
        ("en", "2024-07-01 14:00", "2024-07-01T12:00:00Z"),
        ("en", "2024-03-31 02:30", ""),
        ("en", "2024-10-27 02:30", "2024-10-27T00:30:00Z"),
        ("en", "2024-10-27 02:30 CET", "2024-10-27T01:30:00Z"),
        ("en", "2024-07-01 14:00 GMT-0500", "2024-07-01T19:00:00Z"),
        ("en", "2024-07-01T14:00:00Z", "2024-07-01T14:00:00Z"),
        ("en", "2024-07-01 14:00 IST", ""),
    ];
    assert_reads::<DateTime<Utc>>(Format::date_pattern("yyyy-MM-dd HH:mm z").time_zone("Europe/Paris"), cases).await;
    let no_midnight = &[("en", "9/8/2024", "2024-09-08T04:00:00Z")];
    assert_reads::<DateTime<Utc>>(Format::date(Short).time_zone("America/Santiago"), no_midnight).await;
}

#[tokio::test]
async fn accents_ordinals_and_the_word_before_a_time_are_up_to_the_user() {
    let dates = &[
        ("fr", "1er avril 2027", "2027-04-01"),
        ("fr", "2er avril 2027", ""),
        ("fr", "3 aout 2027", "2027-08-03"),
        ("fr", "3 aou\u{302}t 2027", "2027-08-03"),
        ("fr", "3 FE\u{301}VRIER 2027", "2027-02-03"),
        ("fa", "۱۴۰۵/۱/۱۵", ""),
        ("fa", "2027/1/15", "2027-01-15"),
        ("th", "3/4/2570", ""),
        ("en", "3/4/1405", "1405-03-04"),
    ];
    assert_reads::<NaiveDate>(Format::date(Short), dates).await;
    let times = &[
        ("fr", "3/4/2027 à 14:30", "2027-04-03T14:30:00"),
        ("fr", "1er avril 2027 a 9h05", "2027-04-01T09:05:00"),
        ("en", "3/4/2027 at 2:30 pm", "2027-03-04T14:30:00"),
    ];
    assert_reads::<NaiveDateTime>(Format::date_time(Short, Short), times).await;
}
