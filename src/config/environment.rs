//! How keys are spelt as environment variables.

use crate::reflect::Name;

const PREFIX: &str = "SEAM_";

/// Variables that hosting platforms set, each with the variable it stands in for.
pub(super) const CONVENTIONAL: [(&str, &str); 2] =
    [("PORT", "SEAM_SERVER_PORT"), ("DATABASE_URL", "SEAM_DATABASE_URL")];

/// Whether a variable is meant for the framework.
pub(super) fn is_ours(variable: &str) -> bool {
    variable.starts_with(PREFIX)
}

/// The variables that set `key`, best first. `pageSize` and `page-size` are one key, so both
/// `SEAM_PAGESIZE` and `SEAM_PAGE_SIZE` set it.
pub(super) fn variables(key: &str) -> [String; 3] {
    let name = Name::new(key);
    [variable(key), variable(&name.snake().replace("._", ".")), variable(name.as_str())]
}

fn variable(key: &str) -> String {
    let letters = key.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' });
    PREFIX.chars().chain(letters).collect()
}
