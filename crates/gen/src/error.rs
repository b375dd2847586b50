//! Why a command failed, and what to do about it.

use std::path::Path;
use std::process::ExitCode;
use std::{fmt, io};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// It is no `std::error::Error`, so that any of those converts into it with `?`.
#[derive(Debug)]
pub struct Error {
    what: String,
    hints: Vec<String>,
    code: u8,
}

impl Error {
    pub fn new(what: impl Into<String>) -> Self {
        Self { what: what.into(), hints: Vec::new(), code: 1 }
    }

    pub fn io(doing: &str, path: &Path, cause: io::Error) -> Self {
        Self::new(format!("cannot {doing} `{}`: {cause}", path.display()))
    }

    /// A failure that has been explained already.
    pub fn exit(code: u8) -> Self {
        Self { code, ..Self::new("") }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Prints it, and gives the status to exit with.
    pub fn report(&self) -> ExitCode {
        if !self.what.is_empty() {
            let hints: String = self.hints.iter().map(|hint| format!("\n  hint: {hint}")).collect();
            crate::cli::complain(format_args!("error: {}{hints}", self.what));
        }
        ExitCode::from(self.code)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}
