//! Tells apart the ways in which a database refuses the data that it is given.

use std::borrow::Cow;
use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use sea_orm::sqlx::error::{DatabaseError, ErrorKind as Violation};
use sea_orm::{DbErr, RuntimeErr, sqlx};

use super::{Error, ErrorKind};

impl ErrorKind {
    /// The key of what to tell the user, if this is such a refusal.
    pub(crate) fn refusal_key(self) -> Option<&'static str> {
        Some(match self {
            Self::EntityExists => "seam.EntityExists",
            Self::EntityReferenced => "seam.EntityReferenced",
            Self::ReferenceMissing => "seam.ReferenceMissing",
            Self::ValueMissing => "seam.ValueMissing",
            Self::ValueInvalid => "seam.ValueInvalid",
            Self::RowRefused => "seam.RowRefused",
            _ => return None,
        })
    }
}

impl Error {
    /// For a statement whose own syntax is known to be right. PostgreSQL calls it a syntax error
    /// too when text is no `tsvector`, or no value of some other types.
    pub(crate) fn of_cast(self) -> Self {
        match self.find::<DbErr>().and_then(answer).and_then(|answer| answer.code()).as_deref() {
            Some("42601") => Self::new(ErrorKind::ValueInvalid, self.to_string()),
            _ => self,
        }
    }
}

fn answer(error: &DbErr) -> Option<&dyn DatabaseError> {
    match error {
        DbErr::Exec(RuntimeErr::SqlxError(error)) | DbErr::Query(RuntimeErr::SqlxError(error)) => {
            error.as_database_error()
        }
        _ => None,
    }
}

pub(super) fn kind_of(error: &DbErr) -> Option<ErrorKind> {
    let answer = answer(error)?;
    #[cfg(feature = "mysql")]
    match answer.try_downcast_ref::<sqlx::mysql::MySqlDatabaseError>().map(|answer| answer.number()) {
        Some(1217 | 1451) => return Some(ErrorKind::EntityReferenced),
        // Not one of an enum's or a set's values; a row that no partition takes.
        Some(1265 | 1526) => return Some(ErrorKind::ValueInvalid),
        // A trigger's signal, whatever state it names.
        Some(1643 | 1644) => return Some(ErrorKind::RowRefused),
        _ => {}
    }
    let is_referenced =
        answer.try_downcast_ref::<StillReferenced>().is_some() || answer.message().starts_with("update or delete");
    Some(match (answer.kind(), answer.code().unwrap_or_default().as_ref()) {
        (Violation::UniqueViolation, _) | (_, "2579") => ErrorKind::EntityExists,
        (Violation::ForeignKeyViolation, _) if is_referenced => ErrorKind::EntityReferenced,
        (Violation::ForeignKeyViolation, _) => ErrorKind::ReferenceMissing,
        (Violation::NotNullViolation, _) => ErrorKind::ValueMissing,
        (Violation::CheckViolation | Violation::ExclusionViolation, _) => ErrorKind::RowRefused,
        // SQLite enforces `RESTRICT` as it does a trigger.
        (_, "1811") if answer.message().starts_with("FOREIGN KEY") => ErrorKind::EntityReferenced,
        (_, "23001") => ErrorKind::EntityReferenced,
        // SQLite's triggers and other constraints; PostgreSQL's `RAISE` and `ASSERT`, and a view's check.
        (_, "1811" | "19" | "P0001" | "P0004" | "44000" | "45000") => ErrorKind::RowRefused,
        // Too big, or of the wrong type, for SQLite; too big for an index of PostgreSQL's.
        (_, "18" | "20" | "3091" | "54000") => ErrorKind::ValueInvalid,
        // Dividing by zero is the statement's fault.
        (_, state) if state.len() == 5 && state.starts_with("22") && state != "22012" => ErrorKind::ValueInvalid,
        (_, state) if state.len() == 5 && state.starts_with("23") && !answer.message().contains("ambiguous") => {
            ErrorKind::RowRefused
        }
        _ => return None,
    })
}

/// Says that a broken foreign key was broken by a delete, which SQLite does not.
pub(crate) fn blame_delete(error: DbErr) -> DbErr {
    match answer(&error).filter(|_| kind_of(&error) == Some(ErrorKind::ReferenceMissing)) {
        Some(answer) => {
            let blamed =
                StillReferenced { message: answer.message().to_owned(), code: answer.code().map(Cow::into_owned) };
            DbErr::Exec(RuntimeErr::SqlxError(Arc::new(sqlx::Error::Database(Box::new(blamed)))))
        }
        None => error,
    }
}

#[derive(Debug)]
struct StillReferenced {
    message: String,
    code: Option<String>,
}

impl fmt::Display for StillReferenced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl StdError for StillReferenced {}

impl DatabaseError for StillReferenced {
    fn message(&self) -> &str {
        &self.message
    }

    fn code(&self) -> Option<Cow<'_, str>> {
        self.code.as_deref().map(Cow::Borrowed)
    }

    fn kind(&self) -> Violation {
        Violation::ForeignKeyViolation
    }

    fn as_error(&self) -> &(dyn StdError + Send + Sync + 'static) {
        self
    }

    fn as_error_mut(&mut self) -> &mut (dyn StdError + Send + Sync + 'static) {
        self
    }

    fn into_error(self: Box<Self>) -> Box<dyn StdError + Send + Sync + 'static> {
        self
    }
}
