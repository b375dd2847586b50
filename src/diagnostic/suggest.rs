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
