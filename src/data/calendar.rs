//! Dates and times as SQLite databases spell them.
//!
//! The same functions read a column and order it, so a row is always found by the value that it shows.

use std::cmp::Ordering;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

type Collation = fn(&str, &str) -> Ordering;

pub(super) const BY_DATE: &str = "seam_date";
pub(super) const BY_MOMENT: &str = "seam_moment";
pub(super) const BY_TIME: &str = "seam_time";

/// What every SQLite connection learns.
pub(super) const COLLATIONS: [(&str, Collation); 3] = [
    (BY_DATE, |a, b| compare(a, b, date)),
    (BY_MOMENT, |a, b| compare(a, b, moment)),
    (BY_TIME, |a, b| compare(a, b, time)),
];

/// Text that means nothing comes last.
fn compare<T: Ord>(a: &str, b: &str, read: fn(&str) -> Option<T>) -> Ordering {
    read(a).ok_or(a).cmp(&read(b).ok_or(b))
}

/// The day as it is written, whatever time and offset follow it.
pub(super) fn date(text: &str) -> Option<NaiveDate> {
    written(text).map(|(local, _)| local.date())
}

/// In UTC if it has an offset.
pub(super) fn moment(text: &str) -> Option<NaiveDateTime> {
    written(text).and_then(|(local, offset)| local.checked_sub_signed(offset))
}

pub(super) fn time(text: &str) -> Option<NaiveTime> {
    let of_moment = || text.parse::<f64>().is_err().then(|| moment(text))?.map(|moment| moment.time());
    clock(text.trim()).map(|(time, offset)| time - offset).or_else(of_moment)
}

fn written(text: &str) -> Option<(NaiveDateTime, TimeDelta)> {
    let text = text.trim();
    let (day, rest) = text.split_once(['T', 't', ' ']).unwrap_or((text, ""));
    let mut parts = day.splitn(3, ['-', '/']);
    let (Some(year), Some(month), Some(day)) =
        (parts.next().filter(|year| year.len() == 4), parts.next(), parts.next())
    else {
        return counted(text.parse().ok()?).map(|moment| (moment, TimeDelta::zero()));
    };
    let (day, zone) = day.split_at(day.bytes().take_while(u8::is_ascii_digit).count());
    let date = NaiveDate::from_ymd_opt(digits(year)?.try_into().ok()?, digits(month)?, digits(day)?)?;
    let (time, offset) = match (zone, rest.trim_start()) {
        (zone, "") => (NaiveTime::MIN, offset(zone)?),
        ("", rest) => clock(rest)?,
        _ => return None,
    };
    Some((date.and_time(time), offset))
}

/// A Julian day, `20200102`, or Unix time in seconds or milliseconds. Their ranges tell them apart.
fn counted(number: f64) -> Option<NaiveDateTime> {
    const JULIAN_EPOCH: f64 = 2_440_587.5;
    let whole = number as u32;
    let packed = NaiveDate::from_ymd_opt((whole / 10_000) as i32, whole / 100 % 100, whole % 100);
    let milliseconds = match (number, packed) {
        (1_721_425.5..5_373_484.5, _) => (number - JULIAN_EPOCH) * 86_400_000.0,
        (19_000_101.0..22_000_101.0, Some(date)) if number.fract() == 0.0 => return Some(date.into()),
        (-6e10..2.534e11, _) => number * 1000.0,
        (-6e13..2.534e14, _) => number,
        _ => return None,
    };
    DateTime::from_timestamp_millis(milliseconds.round() as i64).map(|instant| instant.naive_utc())
}

fn clock(text: &str) -> Option<(NaiveTime, TimeDelta)> {
    let (time, zone) = text.split_at(text.find(|c| !matches!(c, '0'..='9' | ':' | '.')).unwrap_or(text.len()));
    let (time, fraction) = time.split_once('.').unwrap_or((time, ""));
    let mut parts = time.splitn(3, ':').map(digits);
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let nanoseconds = match &fraction[..fraction.len().min(9)] {
        "" => 0,
        kept => digits(kept)? * 10u32.pow(9 - kept.len() as u32),
    };
    Some((NaiveTime::from_hms_nano_opt(hour, minute, second, nanoseconds)?, offset(zone.trim_start())?))
}

fn offset(text: &str) -> Option<TimeDelta> {
    if matches!(text, "" | "Z" | "z" | "UTC" | "GMT") {
        return Some(TimeDelta::zero());
    }
    let (sign, size) =
        text.strip_prefix('+').map(|size| (1, size)).or(text.strip_prefix('-').map(|size| (-1, size)))?;
    let (hours, minutes) = size.split_once(':').or(size.split_at_checked(2))?;
    let (hours, minutes) = (digits(hours)?, if minutes.is_empty() { 0 } else { digits(minutes)? });
    (hours < 24 && minutes < 60).then(|| TimeDelta::minutes(sign * i64::from(hours * 60 + minutes)))
}

fn digits(text: &str) -> Option<u32> {
    text.bytes().all(|digit| digit.is_ascii_digit()).then(|| text.parse().ok())?
}
