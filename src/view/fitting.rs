//! Which texts HTML's typed inputs can hold.

use chrono::{NaiveDate, Weekday};

/// False if a browser would drop or replace `text` as the value of an input of this type, in lower case.
pub(crate) fn fits_input(input_type: &str, text: &str) -> bool {
    match input_type {
        "number" | "range" => is_number(text),
        "date" => is_date(text),
        "month" => is_date(&format!("{text}-01")),
        "week" => is_week(text),
        "time" => is_time(text),
        "datetime-local" => text.split_once(['T', ' ']).is_some_and(|(date, time)| is_date(date) && is_time(time)),
        "color" => text
            .strip_prefix('#')
            .is_some_and(|hex| hex.len() == 6 && hex.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'))),
        _ => true,
    }
}

fn digits(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<u32> {
    text.parse().ok().filter(|_| lengths.contains(&text.len()) && !text.starts_with('+'))
}

fn year(text: &str) -> Option<i32> {
    digits(text, 4..=6).filter(|year| *year > 0)?.try_into().ok()
}

fn is_number(text: &str) -> bool {
    let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
    !text.starts_with('+') && !mantissa.ends_with('.') && text.parse().is_ok_and(f64::is_finite)
}

fn is_date(text: &str) -> bool {
    let read = || {
        let [y, m, d] = text.split('-').collect::<Vec<_>>()[..] else { return None };
        NaiveDate::from_ymd_opt(year(y)?, digits(m, 2..=2)?, digits(d, 2..=2)?)
    };
    read().is_some()
}

fn is_week(text: &str) -> bool {
    let read = |(y, week)| NaiveDate::from_isoywd_opt(year(y)?, digits(week, 2..=2)?, Weekday::Mon);
    text.split_once("-W").and_then(read).is_some()
}

fn is_time(text: &str) -> bool {
    let below = |text: &str, limit: u32| digits(text, 2..=2).is_some_and(|number| number < limit);
    match text.split(':').collect::<Vec<_>>()[..] {
        [hour, minute] => below(hour, 24) && below(minute, 60),
        [hour, minute, second] => {
            let (whole, fraction) = second.split_once('.').unwrap_or((second, "0"));
            below(hour, 24) && below(minute, 60) && below(whole, 60) && digits(fraction, 1..=3).is_some()
        }
        _ => false,
    }
}
