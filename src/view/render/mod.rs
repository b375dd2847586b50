//! Renders a view, in as many passes as it takes.
//!
//! Tera is synchronous, so a value that is not ready ends the pass. It is awaited and remembered,
//! and the view renders again. Only the last pass's output is used.

mod call;
mod callbacks;
mod checks;
mod direct;
mod downloads;
mod formats;
mod formatted;
mod forms;
mod images;
mod inputs;
mod labels;
mod links;
mod loops;
mod messages;
mod nodes;
mod partial;
mod pulls;
mod record;
mod tables;
mod texts;
mod variables;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use self::call::Call;
use self::callbacks::argument;
pub(super) use self::callbacks::{filter_names, function_names, register};
use self::labels::Seen;
use self::loops::Loop;
use self::messages::Notices;
use self::nodes::Nodes;
use self::pulls::Pulls;
use self::record::record;
use self::texts::error_context;
use super::drafts::Drafts;
use super::sites::Sites;
use super::typed::Typed;
use super::{ERROR_PAGE, PLAIN_ERROR_PAGE, Views};
use crate::container::{Bindings, Variables};
use crate::conversation::{Messages, Notice, Stamp, Work};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::{Languages, Locale, Region};
use crate::pages::Navigator;
use crate::state::Session;

/// How often a finished page is rendered again because rendering changed what it was made from.
const MOST_CORRECTIONS: usize = 8;

thread_local! {
    /// Set for the length of one pass, which never awaits.
    static CURRENT: RefCell<Option<Rc<Render>>> = const { RefCell::new(None) };
}

/// Why a call from a template has no result.
enum Stop {
    /// The pass must end, so that something can be awaited.
    Waiting,
    /// The pass goes on with a stand-in, and is thrown away.
    Skipped,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Step<T> = Result<T, Stop>;

/// One rendering, over all its passes.
struct Render {
    sites: Arc<Sites>,
    asset_url: super::AssetUrl,
    navigator: Navigator,
    session: Arc<Session>,
    variables: Arc<Variables>,
    region: Region,
    languages: Arc<Languages>,
    typed: Typed,
    drafts: Option<Drafts>,
    /// The fields whose decorations are kept apart.
    watched: HashSet<String>,
    pulls: Pulls,
    formats: formats::Recent,
    nodes: Nodes,
    pass: RefCell<Pass>,
}

/// What one pass has met so far.
#[derive(Default)]
struct Pass {
    open: Vec<Call>,
    loops: Vec<Loop>,
    notices: Notices,
    outline: Outline,
    /// The outline of the last whole pass, for a tag that depends on what follows it.
    earlier: Rc<Outline>,
    looked_ahead: bool,
    /// Whether the next input has a label already.
    label_waits: bool,
    /// How often each name or id has been given out.
    taken: foldhash::HashMap<(&'static str, String), usize>,
    /// The page's variables, once a form has sealed them.
    sealed: Option<Option<String>>,
    /// The forms of buttons, which cannot stand inside another form.
    extra_forms: Vec<String>,
    /// Where the links in loops lead, by tag.
    ways: foldhash::HashMap<usize, Rc<links::Way>>,
    needs_script: bool,
    table_parameters: Option<Rc<crate::pages::Pairs>>,
    /// Those of the watched fields, by name.
    decorations: HashMap<String, String>,
    /// What the view answers with in place of its markup.
    download: Option<crate::pages::Download>,
    failure: Option<Error>,
}

#[derive(Default, PartialEq)]
struct Outline {
    inputs: Vec<Seen>,
    /// The messages that are shown beside their fields.
    shown: BTreeSet<usize>,
    /// The ids of the tables that have links.
    tables: Vec<String>,
}

/// Clears the thread's rendering even if the pass panics.
struct Entered;

impl Drop for Entered {
    fn drop(&mut self) {
        CURRENT.set(None);
    }
}

impl Render {
    /// The language and the time zone that the page is written for.
    fn region(&self) -> &Region {
        &self.region
    }

    /// What a page's forms and messages were made from. If rendering changes it, they are wrong.
    fn premises(&self) -> (Option<Stamp>, Vec<Notice>, Bindings) {
        (self.navigator.conversation.stamp(), Messages::of(&self.navigator.contexts).notices(), self.variables.all())
    }
}

impl Views {
    /// The navigator's current view.
    pub async fn render(&self, navigator: &Navigator, work: &Work, typed: Typed) -> Result<String> {
        let template = navigator.view().template();
        if !self.sources.contains_key(&template) {
            return Err(Error::new(
                ErrorKind::NotFound,
                format!("no action left the view `{}`, which has no template", navigator.view()),
            ));
        }
        self.render_template(&template, &tera::Context::new(), navigator, work, typed).await
    }

    /// The application's error page, which can use all that a view can.
    pub async fn error_page(&self, navigator: &Navigator, work: &Work, status: u16, text: &str) -> String {
        let locale = self.languages.locale(&work.contexts).await;
        let context = error_context(status, text, &self.languages, &locale);
        let rendered = self.render_template(ERROR_PAGE, &context, navigator, work, Typed::new()).await;
        rendered
            .inspect_err(|error| tracing::error!("the error page failed: {error}"))
            .unwrap_or_else(|_| self.plain_error_page(status, text, &locale))
    }

    pub fn plain_error_page(&self, status: u16, text: &str, locale: &Locale) -> String {
        let context = error_context(status, text, &self.languages, locale);
        self.tera.render(PLAIN_ERROR_PAGE, &context).unwrap_or_else(|_| super::html::escape(text))
    }

    async fn render_template(
        &self,
        template: &str,
        context: &tera::Context,
        navigator: &Navigator,
        work: &Work,
        typed: Typed,
    ) -> Result<String> {
        let render = Rc::new(self.start(navigator, work, typed).await);
        let (mut html, pass) = self.passes(template, context, &render).await?;
        pass.download.iter().for_each(|download| work.contexts.locals().insert(Arc::new(download.clone())));
        let mut ending = pass.extra_forms.concat();
        if pass.needs_script {
            ending += &render.script().await;
        }
        if !ending.is_empty() {
            html.insert_str(html.rfind("</body>").unwrap_or(html.len()), &ending);
        }
        Ok(html)
    }

    async fn start(&self, navigator: &Navigator, work: &Work, typed: Typed) -> Render {
        Render {
            sites: self.sites.clone(),
            asset_url: self.asset_url.clone(),
            navigator: navigator.clone(),
            session: work.session.clone(),
            variables: work.page.clone(),
            region: Region::of(&work.contexts).await,
            languages: self.languages.clone(),
            typed,
            drafts: Drafts::of(&work.contexts),
            watched: HashSet::new(),
            pulls: Pulls::new(),
            formats: Default::default(),
            nodes: Nodes::default(),
            pass: RefCell::default(),
        }
    }

    /// The output of the last pass, and what it met.
    async fn passes(&self, template: &str, context: &tera::Context, render: &Rc<Render>) -> Result<(String, Pass)> {
        // One page has one locale, which is worked out once.
        render.region.locale.clone().force(self.passes_in(template, context, render)).await
    }

    async fn passes_in(&self, template: &str, context: &tera::Context, render: &Rc<Render>) -> Result<(String, Pass)> {
        let tera = self.tera_for(&render.navigator.contexts).await?;
        let (messages, mut earlier, mut corrections) = (Messages::of(&render.navigator.contexts), Rc::default(), 0);
        for name in self.ahead.get(template).into_iter().flatten() {
            // An error is remembered too, and comes up where the template reads the variable.
            _ = render.variable(name);
            render.pulls.finish(&render.navigator.contexts).await;
        }
        messages.settle().await;
        let mut passes = 0_u32;
        loop {
            passes += 1;
            let (stamp, notices, variables) = render.premises();
            render.pass.replace(Pass {
                notices: Notices::new(notices.clone(), &render.typed),
                earlier: Rc::clone(&earlier),
                ..Pass::default()
            });
            let output = {
                let _entered = Entered;
                CURRENT.set(Some(render.clone()));
                tera.render(template, context)
            };
            if render.pulls.finish(&render.navigator.contexts).await {
                continue;
            }
            let mut pass = render.pass.take();
            let html = output.map_err(|error| self.failure(&error, pass.failure.take()))?;
            messages.settle().await;
            let now = render.premises();
            let is_same_page = now.2.len() == variables.len()
                && variables.iter().all(|(name, old)| now.2.get(name).is_some_and(|new| new.is(old)));
            let is_settled =
                now.0 == stamp && now.1 == notices && is_same_page && (!pass.looked_ahead || pass.outline == *earlier);
            if is_settled || corrections == MOST_CORRECTIONS {
                tracing::debug!(template, passes, "rendered");
                return Ok((html, pass));
            }
            (earlier, corrections) = (Rc::new(pass.outline), corrections + 1);
        }
    }

    /// A component's error passes through as it is, so that `pages.xml` can map it.
    fn failure(&self, error: &tera::Error, own: Option<Error>) -> Error {
        let (what, place) = self.explain(error);
        let error = match (own, &place) {
            (Some(own), Some(place))
                if own.kind() == ErrorKind::Expression && !own.to_string().starts_with(place.file()) =>
            {
                own.context(place.to_string())
            }
            (Some(own), _) => own,
            (None, Some(place)) => Error::msg(format!("{place}: {what}")),
            (None, None) => Error::msg(what),
        };
        place.iter().fold(error, Error::at)
    }
}
