//! Carries out what the page definitions say, for one request.

mod again;
mod arrival;
mod destination;
mod download;
mod external;
mod failures;
mod guards;
mod http_error;
mod navigate;
#[cfg(feature = "openid")]
mod openid;
mod parameters;
mod redirect;
mod return_target;
mod steps;
mod texts;

use std::sync::{Arc, Mutex, MutexGuard};

use super::definition::ViewRef;
use super::handlers::Handlers;
use super::{Address, Origin, Pairs, RequestTest, Routes, ViewId};
use crate::container::{Bindings, Contexts, Scope, locked};
use crate::conversation::{Carry, Current};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

pub(crate) use arrival::CONVERSATION_NAME;
pub(crate) use download::Download;
pub(crate) use external::RedirectHosts;
pub use http_error::HttpError;
pub(crate) use steps::{PROPAGATION, Propagation};

/// The name that Seam gives the conversation id, which is read beside the configured one.
pub(super) const SEAM_ID: &str = "conversationId";
pub(super) const SEAM_PARENT_ID: &str = "parentConversationId";

/// How a request goes on.
pub(crate) enum Next {
    /// With the current view.
    Render,
    /// The address has no conversation id yet.
    Redirect(Address, Carry),
    External(String),
    Download(Download),
    /// With the error page and this text.
    Status(u16, String),
}

/// What a request asked for.
pub(crate) struct Asked {
    pub view: ViewId,
    /// Decoded, and without the context path.
    pub path: String,
    pub origin: Origin,
    /// Those in the path, the query, and those fields of a form that are no control's.
    pub parameters: Pairs,
    pub is_postback: bool,
}

/// One request's way through the views. It holds no contexts, so that they can hold it.
struct Visit {
    routes: Arc<Routes>,
    asked: Asked,
    progress: Mutex<Progress>,
}

struct Progress {
    view: ViewId,
    /// The views whose steps have run, or are to be skipped.
    stepped: Vec<ViewId>,
    /// Set once the user has been told that a conversation is missing, with nowhere to send them.
    stranded: bool,
    /// The conversation that the request named, if it no longer runs.
    lost: Option<String>,
    /// The page's variables when the action began, or else as they were restored.
    page_before: Bindings,
    headers: Pairs,
    /// What `httpError` was told to send, or the way to an OpenID provider.
    status: Option<Next>,
    /// Whether any navigation has been searched.
    #[cfg_attr(not(feature = "openid"), allow(dead_code))]
    has_navigated: bool,
}

/// A handle to the request's visit.
#[derive(Clone)]
pub(crate) struct Navigator {
    pub contexts: Contexts,
    pub conversation: Arc<Current>,
    visit: Arc<Visit>,
}

impl Navigator {
    pub fn start(contexts: &Contexts, routes: Arc<Routes>, asked: Asked) -> Result<Self> {
        let progress = Progress {
            view: asked.view.clone(),
            stepped: Vec::new(),
            stranded: false,
            lost: None,
            page_before: Bindings::default(),
            headers: Vec::new(),
            status: None,
            has_navigated: false,
        };
        contexts.offer_parameters(&asked.parameters);
        contexts.locals().insert(Arc::new(Visit { routes, asked, progress: Mutex::new(progress) }));
        Self::of(contexts)
    }

    pub fn of(contexts: &Contexts) -> Result<Self> {
        let visit = contexts
            .locals()
            .find()
            .ok_or_else(|| Error::new(ErrorKind::IllegalState, "there is no page request here"))?;
        Ok(Self { contexts: contexts.clone(), conversation: Current::of(contexts)?, visit })
    }

    pub fn routes(&self) -> &Routes {
        &self.visit.routes
    }

    pub fn asked(&self) -> &Asked {
        &self.visit.asked
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        locked(&self.visit.progress)
    }

    /// The view that will render, unless something navigates.
    pub fn view(&self) -> ViewId {
        self.progress().view.clone()
    }

    /// Goes back to the view that was asked for, after what led away from it was undone.
    pub fn turn_back(&self) {
        let mut progress = self.progress();
        (progress.view, progress.status) = (self.asked().view.clone(), None);
    }

    /// The address as this request's browser must ask for it.
    pub fn url(&self, address: &Address) -> String {
        self.routes().url(address, &self.asked().origin)
    }

    fn is_covered_by(&self, filter: &RequestTest) -> bool {
        filter(&self.asked().path, &self.asked().view)
    }

    /// The application's handlers, unless `<web:exception-filter>` leaves this request out.
    fn own_handlers(&self) -> Option<&Handlers> {
        self.is_covered_by(&self.routes().reach.handlers).then_some(&self.routes().handlers)
    }

    /// Whether a handler of the application's is for this very error, rather than for any.
    fn is_mapped(&self, error: &Error) -> bool {
        self.own_handlers().is_some_and(|handlers| handlers.names(error))
    }

    pub fn take_headers(&self) -> Pairs {
        std::mem::take(&mut self.progress().headers)
    }

    /// Notes the page's variables, so that only those set from now on follow to another view.
    pub fn note_page_variables(&self) {
        if let Some(page) = self.contexts.context(Scope::Page) {
            self.progress().page_before =
                page.names().into_iter().map(|name| (name.clone(), page.get(&name))).collect();
        }
    }

    fn show(&self, view: ViewId) {
        let mut progress = self.progress();
        if let Some(page) = self.contexts.context(Scope::Page).filter(|_| view != progress.view) {
            let untouched = progress.page_before.iter().filter(|(name, before)| page.get(name).is(before));
            untouched.for_each(|(name, _)| page.set(name, Value::Null));
        }
        progress.view = view;
    }

    /// The request's own parameters, without those that the framework adds.
    fn own_parameters(&self) -> Pairs {
        let settings = &self.conversation.settings;
        let ours = [
            &settings.id_parameter,
            &settings.parent_parameter,
            SEAM_ID,
            SEAM_PARENT_ID,
            PROPAGATION,
            CONVERSATION_NAME,
        ];
        self.asked()
            .parameters
            .iter()
            .filter(|(name, _)| !name.starts_with('_') && !ours.contains(&name.as_str()))
            .cloned()
            .collect()
    }

    async fn resolve(&self, view: &ViewRef) -> Result<ViewId> {
        match view {
            ViewRef::Fixed(view, _) => Ok(view.clone()),
            ViewRef::Computed(expression) => {
                servable(ViewId::new(&self.contexts.evaluator(&[]).value(expression).await?.to_string()))
            }
        }
    }
}

/// A view that was named at run time may come from a user's text.
fn servable(view: ViewId) -> Result<ViewId> {
    match view.is_servable() || view.as_str() == "/" {
        true => Ok(view),
        false => Err(Error::new(ErrorKind::NotFound, format!("{view:?} cannot be a view"))),
    }
}
