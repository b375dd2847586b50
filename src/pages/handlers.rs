//! Which handler an error gets.

use super::definition::{
    ConversationChange, ConversationControl, ErrorResponse, Exception, LogLevel, Message, Redirect, RedirectTo, ViewRef,
};
use crate::container::spec::Marker;
use crate::container::{Container, ErrorClass};
use crate::conversation::End;
use crate::diagnostic::{Cause, Error, ErrorKind, Problem, Problems, suggest};
use crate::el::Expression;
use crate::i18n::Severity;

type Handler = (ErrorClass, Exception);

#[derive(Default)]
pub(super) struct Handlers {
    /// The application's `<exception class>` entries, then its errors' attributes.
    own: Vec<Handler>,
    /// The framework's entries.
    built_in: Vec<Handler>,
    /// The entry without a class.
    pub last: Option<Exception>,
}

impl Handlers {
    pub fn new(exceptions: Vec<Exception>, container: &Container, problems: &mut Problems) -> Self {
        let mut handlers = Self::default();
        for exception in exceptions {
            let Some((name, place)) = &exception.class else {
                handlers.last.get_or_insert(exception);
                continue;
            };
            match container.errors.resolve(name) {
                Some(class) if exception.file == 0 => handlers.built_in.push((class, exception)),
                Some(class) => handlers.own.push((class, exception)),
                None => {
                    let hint = suggest(
                        name.rsplit('.').next().unwrap_or(name).trim_end_matches("Exception"),
                        container.errors.names(),
                    );
                    let hint = if hint.is_empty() { "mark the error's type `#[exception]`".to_owned() } else { hint };
                    let problem = Problem::warning(format!("there is no error `{name}`, so this handler is skipped"));
                    problems.push(problem.at(place).with_hint(hint));
                }
            }
        }
        for attribute in ["redirect", "http_error"] {
            for spec in container.errors.declared() {
                let marked = Marker::find(spec.markers, attribute).map(|marker| from_attribute(marker, problems));
                handlers.own.extend(marked.map(|exception| (ErrorClass::of(spec), exception)));
            }
        }
        handlers
    }

    pub fn all(&self) -> impl Iterator<Item = &Exception> {
        self.own.iter().chain(&self.built_in).map(|(_, exception)| exception).chain(&self.last)
    }

    pub fn own<'e>(&self, error: &'e Error) -> Option<(&Exception, Cause<'e>)> {
        use ErrorKind::{Authorization, BadRequest, EntityNotFound, NotFound, NotLoggedIn, UnauthorizedCommand};
        // A refusal is no failure of the application, so it stands whatever catches the rest.
        let is_refusal = matches!(
            error.kind(),
            BadRequest | NotLoggedIn | Authorization | UnauthorizedCommand | NotFound | EntityNotFound
        );
        first(self.own.iter().filter(|(class, _)| !(is_refusal && class.is_everything())), error)
    }

    pub fn built_in<'e>(&self, error: &'e Error) -> Option<(&Exception, Cause<'e>)> {
        first(self.built_in.iter(), error)
    }

    /// Whether the application has a handler for this very error, rather than for any.
    pub fn names(&self, error: &Error) -> bool {
        first(self.own.iter().filter(|(class, _)| !class.is_everything()), error).is_some()
    }
}

impl super::Routes {
    /// The application's `<exception>` entries that are in force, each with its class.
    pub fn written_handlers(&self) -> impl Iterator<Item = (Option<&str>, &Exception)> {
        let classed = self.handlers.own.iter().filter_map(|(_, entry)| Some((Some(&*entry.class.as_ref()?.0), entry)));
        classed.chain(self.handlers.last.iter().map(|entry| (None, entry)))
    }
}

/// Each handler is tried on the whole chain of causes, innermost first, before the next.
fn first<'h, 'e>(
    mut handlers: impl Iterator<Item = &'h Handler>,
    error: &'e Error,
) -> Option<(&'h Exception, Cause<'e>)> {
    let mut causes = error.causes();
    let (exception, index) = handlers
        .find_map(|(class, exception)| Some((exception, causes.iter().rposition(|cause| class.matches(cause))?)))?;
    Some((exception, causes.swap_remove(index)))
}

fn from_attribute(marker: &Marker, problems: &mut Problems) -> Exception {
    let place = marker.place.clone();
    let mut expression = |key| problems.keep(Expression::parse(marker.get(key)?, &place));
    let message = Some(Message { text: expression("message"), severity: Severity::Info, field: None });
    let response = match marker.name {
        "redirect" => {
            let to = expression("view_id").map(ViewRef::of).map_or(RedirectTo::CurrentView, RedirectTo::View);
            ErrorResponse::Redirect(Redirect { to, params: Vec::new(), include_page_params: true, message })
        }
        _ => ErrorResponse::HttpError {
            status: marker.get("code").and_then(|code| code.parse().ok()).unwrap_or(500),
            message,
        },
    };
    let end =
        ConversationControl { change: ConversationChange::End(End::default()), condition: None, place: place.clone() };
    let conversation = marker.flag("end").then_some(end);
    Exception { class: None, log: Some(LogLevel::Info), conversation, response, file: usize::MAX }
}
