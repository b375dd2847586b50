//! A page request in which the test plays the view's part.

mod performance;

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

pub(super) use self::performance::Performance;
use self::performance::Record;
use super::{Browser, Request, Response};
use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

type Hook = Box<dyn FnOnce(Contexts) -> LocalBoxFuture<'static, Result<()>> + Send>;

#[derive(Default)]
struct Hooks {
    validate: Option<Hook>,
    update: Option<Hook>,
    invoke: Option<Hook>,
    render: Option<Hook>,
}

/// A request for a view, with code in place of its markup. [`Browser::play`] sends it.
///
/// It passes through the real filters, session, conversation, transactions and `pages.xml`. The
/// hooks run on the application's thread, in the order in which they are listed here.
///
/// ```no_run
/// use seam::testing::{Evaluate, Script};
///
/// # async fn story(browser: seam::testing::Browser) {
/// let script = Script::postback("/register")
///     .update(async |page| page.assign("#{user.name}", "Ada".to_owned()).await)
///     .invoke(async |page| page.invoke("#{register.register}").await);
///
/// assert_eq!(browser.play(script).await.response().header("Location"), Some("/welcome"));
/// # }
/// ```
#[must_use = "pass it to `Browser::play`"]
pub struct Script {
    request: Request,
    hooks: Hooks,
    allows_error: bool,
}

impl Script {
    /// A `GET` of a view's address, whose query may hold page parameters.
    pub fn get(url: impl Into<String>) -> Self {
        Self { request: Request::get(url), hooks: Hooks::default(), allows_error: false }
    }

    /// What a form on that view would send.
    pub fn postback(url: impl Into<String>) -> Self {
        Self { request: Request::post(url), ..Self::get("") }
    }

    /// Goes on in the conversation with this [id](Played::conversation_id).
    pub fn conversation(mut self, id: &str) -> Self {
        let joint = if self.request.url.contains('?') { '&' } else { '?' };
        self.request.url.push(joint);
        self.request.url.extend(["conversationId="].into_iter().chain(form_urlencoded::byte_serialize(id.as_bytes())));
        self
    }

    /// Checks the input. If [`Evaluate::validate`](super::Evaluate::validate) refuses any of it,
    /// the next two hooks are skipped.
    pub fn validate<T>(mut self, hook: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static) -> Self {
        self.hooks.validate = Some(boxed(hook));
        self
    }

    /// Changes the model, as a form's fields do.
    pub fn update<T>(mut self, hook: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static) -> Self {
        self.hooks.update = Some(boxed(hook));
        self
    }

    /// Does what the button does. Navigation goes by the last action that it calls with
    /// [`Evaluate::invoke`](super::Evaluate::invoke), and by that action's outcome.
    pub fn invoke<T>(mut self, hook: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static) -> Self {
        self.hooks.invoke = Some(boxed(hook));
        self
    }

    /// Reads what the view would show. Like a view, it cannot write to the database.
    pub fn render<T>(mut self, hook: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static) -> Self {
        self.hooks.render = Some(boxed(hook));
        self
    }

    /// Lets a hook return an error without failing the test, to see what `pages.xml` makes of it.
    pub fn allow_error(self) -> Self {
        Self { allows_error: true, ..self }
    }
}

fn boxed<T>(hook: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static) -> Hook {
    Box::new(|contexts| Box::pin(async { hook(contexts).await.map(drop) }))
}

impl Browser {
    /// Sends a script as this user. A redirect is returned, not followed.
    ///
    /// # Panics
    /// If a hook panics or fails, if the request ends before a `render` hook has run, or if a
    /// `GET` has any other hook.
    pub async fn play(&self, script: Script) -> Played {
        let Script { mut request, hooks, allows_error } = script;
        let (is_postback, expects_render) = (request.method == "POST", hooks.render.is_some());
        let has_form = [&hooks.validate, &hooks.update, &hooks.invoke].into_iter().any(Option::is_some);
        assert!(is_postback || !has_form, "a GET has only the hook `render`; use `Script::postback` for the others");

        let performance = Arc::new(Performance::new(hooks));
        request.performance = Some(performance.clone());
        let (response, record) = (self.send(request).await, performance.take_record());

        match &record.error {
            Some(error) if error.kind() == ErrorKind::Panic || !allows_error => panic!("{error}"),
            Some(_) => {}
            None => assert!(record.rendered || !expects_render, "the hook `render` did not run: {response:?}"),
        }
        Played { response, record }
    }
}

/// How a [`Script`] went.
#[derive(Debug)]
pub struct Played {
    response: Response,
    record: Record,
}

impl Played {
    /// The status, headers and view id. A view that would have rendered has an empty body.
    pub fn response(&self) -> &Response {
        &self.response
    }

    /// The id of the conversation that the request ended in, be it long-running or temporary.
    /// `None` if the request was answered before it had one, as by a filter.
    pub fn conversation_id(&self) -> Option<&str> {
        self.record.conversation_id.as_deref()
    }

    /// Whether the request left that conversation long-running, or nested in one that is.
    pub fn is_long_running(&self) -> bool {
        self.record.is_long_running
    }

    /// Whether the hook `validate` had any input refused.
    pub fn validation_failed(&self) -> bool {
        self.record.validation_failed
    }

    /// What navigation went by, if the hook `invoke` ran to its end.
    pub fn outcome(&self) -> Option<&Value> {
        self.record.outcome.as_ref()
    }

    /// The messages for the user.
    pub fn messages(&self) -> &[String] {
        &self.record.messages
    }

    /// What a hook failed with, after [`Script::allow_error`].
    pub fn error(&self) -> Option<&Error> {
        self.record.error.as_ref()
    }
}
