//! From an error to what the user sees.

use serde::{Deserialize, Serialize};

use super::{Navigator, Next};
use crate::Reflect;
use crate::container::Scope;
use crate::conversation::{Carry, Ending, Messages};
use crate::diagnostic::{Cause, Error, ErrorKind, Result};
use crate::i18n::Message;
use crate::pages::Address;
use crate::pages::definition::{ErrorResponse, Exception, LogLevel};
use crate::reflect::{Name, Value};

/// Counts the redirects in a row that errors caused, to stop an error page that fails itself.
const ERROR_REDIRECTS: &str = "seam.errorRedirects";
const MOST_ERROR_REDIRECTS: u8 = 3;

/// An error as `handledException` and `caughtException` show it.
#[derive(Clone, Reflect, Serialize, Deserialize)]
struct Failure {
    pub message: String,
    /// The declared type, or else the framework's kind.
    pub name: String,
}

impl Failure {
    fn of(error: &Error) -> Self {
        Self { message: error.to_string(), name: format!("{:?}", error.kind()) }
    }
}

impl Navigator {
    /// What to tell the user of an error that only calls for another look at the form, unless
    /// the application has a handler for it.
    pub fn complaint(&self, error: &Error) -> Option<Message> {
        let message = match error.kind() {
            _ if let Some(refusal) = error.find::<crate::security::IdentityError>() => refusal.message(),
            _ if crate::security::is_throttled(error) => Message::key("seam.loginThrottled"),
            ErrorKind::Validation => Message::new(error.causes().pop()?.text),
            ErrorKind::StaleForm => Message::key("seam.StaleForm"),
            ErrorKind::OptimisticLock => Message::key("seam.OptimisticLock"),
            kind => Message::key(kind.refusal_key().inspect(|_| tracing::info!("{error}"))?),
        };
        (!self.is_mapped(error)).then_some(message)
    }

    /// The transaction must be rolled back already.
    pub async fn handle(&self, error: &Error) -> Result<Next> {
        self.turn_back();
        let redirects = self.contexts.get(Scope::Conversation, ERROR_REDIRECTS).await?.unwrap_or(0u8);
        if redirects >= MOST_ERROR_REDIRECTS {
            self.forget_errors().await?;
            return Ok(self.unhandled(error));
        }
        let next = self.choose_handler(error).await?;
        if matches!(next, Next::Redirect(..)) && !self.asked().is_postback {
            self.contexts.set(Scope::Conversation, ERROR_REDIRECTS, redirects + 1).await?;
        }
        if matches!(next, Next::Status(503, _)) {
            self.progress().headers.push(("Retry-After".to_owned(), "1".to_owned()));
        }
        Ok(next)
    }

    /// Says that a page has rendered.
    pub async fn forget_errors(&self) -> Result<()> {
        match self.contexts.is_set(Scope::Conversation, ERROR_REDIRECTS) {
            true => self.contexts.remove(Scope::Conversation, ERROR_REDIRECTS).await,
            false => Ok(()),
        }
    }

    async fn choose_handler(&self, error: &Error) -> Result<Next> {
        let handlers = &self.routes().handlers;
        if let Some((handler, cause)) = self.own_handlers().and_then(|handlers| handlers.own(error)) {
            return self.run_handler(handler, error, cause).await;
        }
        if let Some(next) = self.by_default(error).await? {
            tracing::debug!("{error}");
            self.announce_handled(Failure::of(error)).await?;
            return Ok(next);
        }
        let last = || self.own_handlers()?.last.as_ref().filter(|_| !self.routes().debug).zip(error.causes().pop());
        if let Some((handler, cause)) = handlers.built_in(error).or_else(last) {
            return self.run_handler(handler, error, cause).await;
        }
        self.contexts.announce("seam.exceptionNotHandled", vec![Value::of(Failure::of(error))]).await?;
        Ok(self.unhandled(error))
    }

    /// The answers that need more than an entry in `pages.xml` can say.
    async fn by_default(&self, error: &Error) -> Result<Option<Next>> {
        let is_lost = self.progress().lost.is_some();
        match error.kind() {
            ErrorKind::NotLoggedIn => match self.login_view().await? {
                Some(login) if login != self.view() || self.asked().is_postback => {
                    self.send_to_login(login).await.map(Some)
                }
                _ => Ok(None),
            },
            ErrorKind::NoConversation => self.explain_lack().await.map(|next| Some(self.leaving(next))),
            ErrorKind::Required if is_lost => self.lack_conversation().await.map(|next| Some(self.leaving(next))),
            ErrorKind::ViewExpired => {
                Messages::of(&self.contexts).warn(Message::key("seam.ViewExpired"));
                Ok(Some(self.reload()))
            }
            _ => Ok(None),
        }
    }

    /// A view that failed is not rendered in the same request.
    fn leaving(&self, next: Next) -> Next {
        if matches!(next, Next::Render) { self.reload() } else { next }
    }

    pub(super) fn reload(&self) -> Next {
        let view = self.view();
        let mut query = self.own_parameters();
        query.retain(|(name, _)| !self.asked().is_postback || self.declares(&view, name));
        Next::Redirect(Address::new(view, query), Carry::Current)
    }

    /// The answer to an error that nothing handles, or whose handler failed.
    pub fn unhandled(&self, error: &Error) -> Next {
        // For the error page of debug mode.
        self.contexts.locals().insert(std::sync::Arc::new(error.clone()));
        let (status, text) = self.routes().last_resort(error);
        Next::Status(status, text)
    }

    async fn run_handler(&self, handler: &Exception, error: &Error, mut cause: Cause<'_>) -> Result<Next> {
        log(handler.log, error);
        let matches = |spec: &&&crate::container::spec::ExceptionSpec| cause.typed.is_some_and(spec.matches);
        let declared = self.contexts.container().errors.declared().iter().find(matches);
        let name = declared.map_or_else(|| format!("{:?}", cause.kind), |spec| spec.name.to_owned());
        let mut caught = Failure::of(error);
        // A database's own words name its tables, its statements and where it runs.
        let is_from_database = error.find::<sea_orm::DbErr>().is_some() || error.kind() == ErrorKind::Persistence;
        if let Some(key) = error.kind().refusal_key().or(is_from_database.then_some("seam.error.unexplained")) {
            caught.message = Message::key(key).resolve(&self.contexts).await;
            if declared.is_none() {
                cause.text.clone_from(&caught.message);
            }
        }
        let handled = Failure { message: cause.text.clone(), name };
        self.contexts.set(Scope::Conversation, "seam.handledException", handled.clone()).await?;
        self.contexts.set(Scope::Conversation, "seam.caughtException", caught).await?;
        if cause.kind == ErrorKind::NotLoggedIn {
            self.remember_target().await?;
        }
        self.control(handler.conversation.as_ref(), Ending::Cancelled).await?;
        let next = match &handler.response {
            ErrorResponse::Redirect(redirect) => {
                self.say(redirect.message.as_ref(), Some(&cause.text));
                self.follow(redirect).await?
            }
            ErrorResponse::HttpError { status, message } => {
                match message.as_ref().and_then(|message| message.text.clone()) {
                    Some(_) if handler.file == 0 && self.routes().debug => Next::Status(*status, error.to_string()),
                    Some(text) => Next::Status(*status, Message::new(text).resolve(&self.contexts).await),
                    None => Next::Status(*status, cause.text),
                }
            }
        };
        self.announce_handled(handled).await?;
        Ok(next)
    }

    async fn announce_handled(&self, handled: Failure) -> Result<()> {
        for event in [format!("seam.exceptionHandled.{}", handled.name), "seam.exceptionHandled".to_owned()] {
            self.contexts.raise(&Name::new(&event), vec![Value::of(handled.clone())]).await?;
        }
        Ok(())
    }
}

fn log(level: Option<LogLevel>, error: &Error) {
    match level {
        Some(LogLevel::Fatal | LogLevel::Error) => tracing::error!("{error:?}"),
        Some(LogLevel::Warn) => tracing::warn!("{error:?}"),
        Some(LogLevel::Info) => tracing::info!("{error:?}"),
        Some(LogLevel::Debug) => tracing::debug!("{error:?}"),
        Some(LogLevel::Trace) => tracing::trace!("{error:?}"),
        None => {}
    }
}
