//! Hints for misspelt names.

/// "did you mean …?" if a known name is close, else the known names if they are few, else nothing.
pub(crate) fn suggest<S: AsRef<str>>(written: &str, known: impl IntoIterator<Item = S>) -> String {
    const MOST_LISTED: usize = 12;
    const LONGEST_NAME: usize = 200;
    if written.len() > LONGEST_NAME {
        return String::new();
    }
    let mut known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    known.sort();
    known.dedup();
    let lower = written.to_lowercase();
    let closest = known.iter().map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name)).min();
    match closest {
        Some((distance, name)) if distance <= lower.len().div_ceil(3).min(4) => format!("did you mean `{name}`?"),
        Some(_) if known.len() <= MOST_LISTED => format!("expected one of `{}`", known.join("`, `")),
        _ => String::new(),
    }
}

/// The known name that is so close to `written` that a slip is the only likely cause.
pub(crate) fn misspelling_of<S: AsRef<str>>(written: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    let letters = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    let own = letters(written);
    let most = match own.trim_start_matches('/').chars().count() {
        0..=2 => 0,
        3..=6 => 1,
        7..=200 => 2,
        _ => return None,
    };
    let candidates = known.into_iter().filter_map(|name| {
        let other = Some(letters(name.as_ref())).filter(|other| other.len().abs_diff(own.len()) <= 2 * most)?;
        Some((strsim::osa_distance(&own, &other), name.as_ref().to_owned()))
    });
    candidates.min().filter(|(distance, _)| *distance <= most).map(|(_, name)| name)
}
