use super::*;

fn try_format(options: &[(&str, &str)]) -> Result<DateFormat, String> {
    DateFormat::new(&options.iter().map(|(key, value)| (key.to_string(), value.to_string())).collect())
}

fn format(options: &[(&str, &str)]) -> DateFormat {
    try_format(options).unwrap()
}

fn pattern(pattern: &str) -> DateFormat {
    format(&[("pattern", pattern)])
}

fn iso(text: &str) -> Moment {
    Moment::from_iso(text).unwrap()
}

#[test]
fn styles_follow_the_locale() {
    let written = |options: &[(&str, &str)]| format(options).format(iso("2024-03-05T14:07:09")).unwrap();
    assert_eq!(written(&[]), "Mar 5, 2024");
    assert_eq!(written(&[("date_style", "full")]), "Tuesday, March 5, 2024");
    assert_eq!(written(&[("type", "both"), ("dateStyle", "short"), ("time-style", "short")]), "3/5/24 2:07 PM");
    assert_eq!(written(&[("type", "both"), ("dateStyle", "short"), ("locale", "en_GB")]), "05/03/2024 14:07:09");
}

#[test]
fn a_pattern_has_java_s_letters_and_quotes() {
    let format = format(&[("pattern", "EEE d MMM yy 'at' hh 'o''clock' a, s.SSS z Z X XXX %"), ("timeZone", "CET")]);
    let written = format.format(iso("2024-07-05T22:07:09.045Z")).unwrap();
    assert_eq!(written, "Sat 6 Jul 24 at 12 o'clock AM, 9.045 CEST +0200 +02 +02:00 %");
}

#[test]
fn only_an_instant_moves_to_the_zone() {
    let format = format(&[("pattern", "d HH:mm"), ("timeZone", "America/New_York")]);
    let written = ["2024-01-10T02:00:00Z", "2024-01-10T02:00", "2024-01-10"].map(|at| format.format(iso(at)).unwrap());
    assert_eq!(written, ["9 21:00", "10 02:00", "10 00:00"]);
}

#[test]
fn a_time_alone_has_no_date_and_no_zone() {
    assert!(format(&[]).format(iso("14:07")).is_err());
    assert_eq!(format(&[("type", "time"), ("timeStyle", "long")]).format(iso("14:07")).unwrap(), "2:07:00 PM");
}

#[test]
fn reading_gives_the_fields_that_the_format_has() {
    for (letters, typed, expected) in [
        ("MMM d, yyyy", " march 5,2024 ", "2024-03-05"),
        ("M/d/yy", "03/05/1931", "1931-03-05"),
        ("M/d/yy", "3/5/24", "2024-03-05"),
        ("MM/yyyy", "3/2024", "2024-03-01"),
        ("h:mm a", "12:30am", "00:30"),
        ("yyyyMMddHHmm", "202403051407", "2024-03-05T14:07"),
        ("yyyy-MM-dd'T'HH:mmXXX", "2024-03-05T00:30+01:00", "2024-03-04T23:30"),
        ("yyyy-MM-dd HH:mm z", "2024-03-05 00:30", "2024-03-05T00:30"),
    ] {
        assert_eq!(pattern(letters).parse(typed), Some(iso(expected)), "{typed}");
    }
}

#[test]
fn what_does_not_exist_or_fit_is_refused() {
    for (letters, typed) in [
        ("d/M/yyyy", "31/2/2024"),
        ("d/M/yyyy", "1/2/24"),
        ("d/M/yyyy", "1/2/2024 or so"),
        ("d/M/yyyy", ""),
        ("E d/M/yyyy", "Mon 5/3/2024"),
        ("HH:mm", "24:00"),
        ("HH:mm:ss", "10:00:60"),
        ("h:mm a", "13:00 PM"),
        ("HH:mm z", "10:00 NOWHERE"),
    ] {
        assert_eq!(pattern(letters).parse(typed), None, "{typed}");
    }
}

#[test]
fn a_skipped_hour_has_no_instant_and_a_repeated_one_has_its_first() {
    let format = format(&[("timeZone", "Europe/London")]);
    let instant = |local: &str| format.to_instant(local.parse().unwrap()).map(Moment::Instant);
    assert_eq!(instant("2024-03-31T01:30:00"), None);
    assert_eq!(instant("2024-10-27T01:30:00"), Some(iso("2024-10-27T00:30:00Z")));
}

#[test]
fn a_mistaken_option_comes_with_a_way_out() {
    for (key, value, advice) in [
        ("dateStile", "long", "did you mean `dateStyle`?"),
        ("dateStyle", "shrot", "did you mean `short`?"),
        ("timeZone", "Europe/Pariss", "did you mean `Europe/Paris`?"),
        ("locale", "de", "not supported yet"),
        ("pattern", "YYYY", "did you mean `y`?"),
        ("pattern", "d 'of", "never closed"),
        ("pattern", "", "shows nothing"),
    ] {
        let error = try_format(&[(key, value)]).unwrap_err();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn every_style_reads_its_own_example() {
    for locale in ["en", "en-GB"] {
        for zone in ["UTC", "America/Sao_Paulo", "Asia/Kathmandu", "Australia/Sydney"] {
            for shown in ["date", "time", "both"] {
                for style in ["short", "medium", "long", "full"] {
                    let keys = ["locale", "timeZone", "type", "dateStyle", "timeStyle"];
                    let options: Vec<_> = keys.into_iter().zip([locale, zone, shown, style, style]).collect();
                    let format = format(&options);
                    assert!(format.parse(&format.example()).is_some(), "{}", format.example());
                }
            }
        }
    }
}

#[test]
fn no_pattern_text_or_moment_panics() {
    let letters = ["y", "yy", "M", "MMM", "d", "E", "H", "h", "m", "s", "S", "a", "z", "Z", "X", "'", " ", "\u{e9}"];
    let typed = ["1", "12", "2024", "99999999999999999", "May", "pm", "+", "-", ":", "Z", "T", " ", "\u{e9}"];
    let edges = [NaiveDateTime::MIN, NaiveDateTime::MAX, NaiveDateTime::default()];
    let mut random = fastrand::Rng::with_seed(3);
    let mut mixed =
        |pieces: &[&str]| -> String { (0..random.usize(..6)).map(|_| pieces[random.usize(..pieces.len())]).collect() };
    for zone in ["Pacific/Kiritimati", "America/Adak"].repeat(1000) {
        let Ok(format) = try_format(&[("pattern", &mixed(&letters)), ("timeZone", zone)]) else { continue };
        let text = mixed(&typed);
        let _ = (format.parse(&text), format.parse(&format.example()), Moment::from_iso(&text));
        for edge in edges {
            let _ = [Moment::Local(edge), Moment::Instant(edge.and_utc())].map(|moment| format.format(moment));
            let _ = format.to_instant(edge);
        }
    }
}
