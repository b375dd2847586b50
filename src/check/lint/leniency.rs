//! Turns into warnings the loaders' errors about what Seam accepted, or an application may supply.
//!
//! The loaders stay strict, since an application should not start with something that cannot work.
//! Their errors are known here by their words, and each line of the tables has a test.

use crate::diagnostic::Problem;

const ACCEPTED: &str = "Seam accepted this, but an application here does not start with it";
const UNKNOWN: &str = "the framework has no such part; remove this, unless a module of the application supplies it";

/// Valid by one of Seam's schemas or DTDs.
const VALID_FOR_SEAM: &[&str] = &[
    "` can match no view",
    "` cannot be a name",
    "` cannot be the name of a header",
    "` cannot name a conversation",
    "` is empty",
    "`, in another spelling",
    "`<begin-conversation>` has no attribute `id`",
    "`<exception>` cannot hold `<render>`",
    "`<factory>` takes `value` or `method`, not both",
    "`error-code` cannot be `10",
    "`severity` cannot be `debug`",
    "`severity` cannot be `trace`",
    "a pattern cannot hold an expression",
    "a view id cannot have a query string",
    "may hold only one `<",
];

/// Names that another version of Seam, or a module, may have.
const OPEN_ENDED: &[&str] =
    &["there is no component", "there is no scope", "there is no function", "has no property", "application lacks"];

pub(super) fn soften(problem: &Problem) -> Problem {
    let what = problem.what().to_lowercase();
    let is_among = |known: &[&str]| !problem.is_warning() && known.iter().any(|words| what.contains(words));
    if is_among(VALID_FOR_SEAM) || (is_among(&["timeout` cannot be `", "`expires` cannot be `"]) && is_number(&what)) {
        accepted(problem)
    } else if is_among(OPEN_ENDED) && !is_misspelling(problem) {
        warning(problem, UNKNOWN.to_owned())
    } else {
        problem.clone()
    }
}

/// The same problem, as a warning that a port must act on.
pub(super) fn accepted(problem: &Problem) -> Problem {
    warning(problem, problem.hint().map_or(ACCEPTED.to_owned(), |hint| format!("{hint} ({ACCEPTED})")))
}

fn warning(problem: &Problem, hint: String) -> Problem {
    problem.place().into_iter().fold(Problem::warning(problem.what()).with_hint(hint), Problem::at)
}

fn is_number(what: &str) -> bool {
    last_quoted(what).is_some_and(|number| number.parse::<u64>().is_ok())
}

/// Whether the unknown name is within two keystrokes of the suggested one.
fn is_misspelling(problem: &Problem) -> bool {
    let letters = |text: &str| {
        let name = last_quoted(text)?.trim_start_matches("org.jboss.");
        Some(name.replace(['-', '_'], "").to_lowercase())
    };
    let meant = problem.hint().filter(|hint| hint.starts_with("did you mean")).and_then(letters);
    meant.zip(letters(problem.what())).is_some_and(|(meant, written)| strsim::osa_distance(&meant, &written) <= 2)
}

fn last_quoted(text: &str) -> Option<&str> {
    text.rsplit('`').nth(1)
}
