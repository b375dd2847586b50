//! The error of a running application.

use std::any::Any;
use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use sea_orm::{DbErr, RuntimeErr, sqlx};

use super::Place;

/// The result of a component's method, or of a call to the framework.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure while the application runs. Any standard error converts into it with `?` and keeps
/// its type, so that `pages.xml` can map it and [`Error::find`] can get it back.
#[derive(Clone)]
pub struct Error(Arc<Link>);

struct Link {
    kind: ErrorKind,
    what: What,
}

enum What {
    Text(String),
    Typed(Box<dyn StdError + Send + Sync>),
    Context(String, Error),
    At(Place, Error),
}

/// The failures that the framework itself tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The user must log in first.
    NotLoggedIn,
    /// The user is logged in, but not allowed.
    Authorization,
    /// The authenticator refused a login.
    Login,
    /// A form token or action reference is missing, forged or another browser's.
    UnauthorizedCommand,
    /// The request cannot be understood.
    BadRequest,
    /// No view has this address.
    NotFound,
    /// A genuine form or link belongs to an earlier session or release.
    ViewExpired,
    /// A long-running conversation is needed, and there is none.
    NoConversation,
    /// The request continues a conversation that was completed or cancelled.
    ConversationFinished,
    /// The request continues a conversation that timed out or was evicted.
    ConversationExpired,
    /// Another request held the conversation, or the database's writer, for too long.
    ConcurrentRequestTimeout,
    /// Another request held a component for too long.
    LockTimeout,
    /// The page that was confirmed showed data which has changed since.
    StaleForm,
    /// The database or the state store cannot be reached, is full, or gave the transaction up.
    /// Trying again may help.
    Unavailable,
    /// The database refused a statement.
    Persistence,
    /// A row does not exist.
    EntityNotFound,
    /// A row with this key or unique value exists already.
    EntityExists,
    /// A row cannot be deleted, or its key changed, while others refer to it.
    EntityReferenced,
    /// A foreign key refers to a row that does not exist.
    ReferenceMissing,
    /// A column that must have a value was given none.
    ValueMissing,
    /// A value is too long for its column, out of its range, or not of its type.
    ValueInvalid,
    /// A `CHECK` constraint or a trigger refused a row.
    RowRefused,
    /// Someone else changed or deleted the row first.
    OptimisticLock,
    /// A variable that a method requires has no value.
    Required,
    /// A component was needed while one of its `&mut self` methods was running.
    CyclicDependency,
    /// A value does not convert to the type that is needed.
    Conversion,
    /// A value breaks a constraint.
    Validation,
    /// An expression cannot be evaluated.
    Expression,
    /// The call is not allowed now, such as beginning a conversation twice.
    IllegalState,
    /// The application's code panicked.
    Panic,
    /// Anything else, the application's own errors included.
    Other,
}

/// One step of an error's chain of causes.
pub(crate) struct Cause<'a> {
    pub kind: ErrorKind,
    pub typed: Option<&'a (dyn StdError + 'static)>,
    pub text: String,
}

impl Error {
    /// An error of one of the framework's kinds.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Arc::new(Link { kind, what: What::Text(message.into()) }))
    }

    /// An error that is only a message.
    pub fn msg(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Other, message)
    }

    /// Says what was being done. The error keeps its kind and becomes the cause.
    pub fn context(self, doing: impl Into<String>) -> Self {
        Self(Arc::new(Link { kind: self.kind(), what: What::Context(doing.into(), self) }))
    }

    /// Notes a place that it passed through, for the error page. Its text and causes stay as they are.
    pub(crate) fn at(self, place: &Place) -> Self {
        Self(Arc::new(Link { kind: self.kind(), what: What::At(place.clone(), self) }))
    }

    /// The places that it passed through, innermost first.
    pub(crate) fn places(&self) -> Vec<&Place> {
        match &self.0.what {
            What::At(place, inner) => [inner.places(), vec![place]].concat(),
            What::Context(_, inner) => inner.places(),
            What::Text(_) | What::Typed(_) => Vec::new(),
        }
    }

    /// Which of the framework's failures this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The outermost error of type `E` in the chain of causes.
    pub fn find<E: StdError + 'static>(&self) -> Option<&E> {
        self.causes().into_iter().find_map(|cause| cause.typed?.downcast_ref())
    }

    /// The chain of causes, outermost first.
    pub(crate) fn causes(&self) -> Vec<Cause<'_>> {
        // A `source` that loops must not hang the request.
        const LONGEST_CHAIN: usize = 64;
        let plain = |kind, text: &str| Cause { kind, typed: None, text: text.to_owned() };
        match &self.0.what {
            What::Text(text) => vec![plain(self.kind(), text)],
            What::At(_, inner) => inner.causes(),
            What::Context(doing, cause) => {
                let mut causes = cause.causes();
                causes.insert(0, plain(ErrorKind::Other, doing));
                causes
            }
            What::Typed(error) => {
                let outermost: &(dyn StdError + 'static) = error.as_ref();
                std::iter::successors(Some(outermost), |error| (*error).source())
                    .take(LONGEST_CHAIN)
                    .map(|error| Cause { kind: kind_of(error), typed: Some(error), text: error.to_string() })
                    .collect()
            }
        }
    }
}

fn kind_of(error: &(dyn StdError + 'static)) -> ErrorKind {
    match error.downcast_ref::<DbErr>() {
        None => ErrorKind::Other,
        Some(DbErr::RecordNotFound(_)) => ErrorKind::EntityNotFound,
        Some(DbErr::RecordNotUpdated) => ErrorKind::OptimisticLock,
        Some(DbErr::ConnectionAcquire(_)) => ErrorKind::ConcurrentRequestTimeout,
        Some(error) if let Some(refusal) = super::refusal::kind_of(error) => refusal,
        Some(DbErr::Conn(_)) => ErrorKind::Unavailable,
        Some(DbErr::Exec(RuntimeErr::SqlxError(error)) | DbErr::Query(RuntimeErr::SqlxError(error)))
            if may_pass(error) =>
        {
            ErrorKind::Unavailable
        }
        Some(_) => ErrorKind::Persistence,
    }
}

/// Whether the fault lies with the database's condition rather than with the statement.
fn may_pass(error: &sqlx::Error) -> bool {
    // Busy, no memory, read-only, I/O, full, cannot open.
    const SQLITE: [u32; 6] = [5, 7, 8, 10, 13, 14];
    // Connection, deadlock, resources, shutdown, system, a standby, a killed connection.
    const STATES: [&str; 7] = ["08", "40", "53", "57", "58", "25006", "70100"];
    const MYSQL: [&str; 4] = ["is full", "Disk full", "No space left", "Lock wait timeout"];
    let sqlx::Error::Database(refusal) = error else {
        use sqlx::Error::{Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
        return matches!(error, Io(_) | Tls(_) | Protocol(_) | PoolClosed | PoolTimedOut | WorkerCrashed);
    };
    match refusal.code().unwrap_or_default().as_ref() {
        "HY000" => MYSQL.iter().any(|words| refusal.message().contains(words)),
        state if state.len() == 5 => STATES.iter().any(|class| state.starts_with(class)),
        code => code.parse::<u32>().is_ok_and(|code| SQLITE.contains(&(code & 0xff))),
    }
}

/// The message of a caught panic.
pub(crate) fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

impl<E: StdError + Send + Sync + 'static> From<E> for Error {
    fn from(error: E) -> Self {
        Self(Arc::new(Link { kind: kind_of(&error), what: What::Typed(Box::new(error)) }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.what {
            What::Text(text) => f.write_str(text),
            What::Typed(error) => error.fmt(f),
            What::At(_, inner) => fmt::Display::fmt(inner, f),
            What::Context(doing, cause) => write!(f, "{doing}: {cause}"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<String> = self.causes().into_iter().map(|cause| cause.text).collect();
        f.write_str(&texts.join("\n  caused by: "))
    }
}
