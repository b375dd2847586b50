//! What `pages.xml` and the `*.page.xml` files say.
//!
//! It never changes once loaded. Defaults are filled in and expressions are parsed; whether the
//! views, components and error types that it names exist is for the check to say.

mod mentions;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Bound;
use std::time::Duration;

pub(crate) use self::mentions::Mentions;
use super::origin::Scheme;
use super::pattern::Pattern;
use super::view_id::ViewId;
use crate::container::Scope;
use crate::conversation::{Begin, End, Natural};
use crate::diagnostic::Place;
use crate::el::Expression;
use crate::i18n::Severity;
use crate::reflect::Name;

/// The entries of all the files together.
#[derive(Debug, Default)]
pub(crate) struct Pages {
    pub login_view: Option<ViewRef>,
    pub no_conversation_view: Option<ViewRef>,
    pub http_port: Option<u16>,
    pub https_port: Option<u16>,
    /// The last file's first, and each file's in document order, those without a class included.
    pub exceptions: Vec<Exception>,
    /// The `<conversation>` entries, by name.
    pub naturals: BTreeMap<String, Natural>,
    /// How many `<pages>` files have been loaded.
    pub files: usize,
    exact: BTreeMap<ViewId, Page>,
    /// By prefix.
    wildcards: BTreeMap<String, Page>,
    /// The lengths of those prefixes, so that a view's own can be looked up rather than searched for.
    prefix_lengths: BTreeSet<usize>,
    inserted: usize,
}

impl Pages {
    /// The entries that apply to a view, least specific first.
    pub fn stack(&self, view: &ViewId) -> Vec<&Page> {
        let id = view.as_str();
        let lengths = self.prefix_lengths.range(..=id.len());
        let prefixes = lengths.filter_map(|length| self.wildcards.get(id.get(..*length)?));
        // The prefix of `/hotel.*` reaches into the extension, which a view id has lost.
        let into_extension = |rest: &str| ViewId::EXTENSIONS.iter().any(|extension| extension.starts_with(rest));
        let longer = self.wildcards.range::<str, _>((Bound::Excluded(id), Bound::Unbounded));
        let extended = longer
            .map_while(|(prefix, page)| Some((prefix.strip_prefix(id).filter(|rest| *rest < "/")?, page)))
            .filter_map(|(rest, page)| into_extension(rest).then_some(page));
        prefixes.chain(extended).chain(self.exact(view)).collect()
    }

    /// The entry for this view alone.
    pub fn exact(&self, view: &ViewId) -> Option<&Page> {
        self.exact.get(view)
    }

    /// The natural conversation that a view takes part in.
    pub fn natural(&self, view: &ViewId) -> Option<&Natural> {
        self.naturals.get(&self.exact(view)?.natural.as_ref()?.0)
    }

    /// Every entry: the wildcards, then the others, each in alphabetical order.
    pub fn pages(&self) -> impl Iterator<Item = &Page> {
        self.wildcards.values().chain(self.exact.values())
    }

    /// Adds an entry, in place of any earlier one with its pattern.
    pub(super) fn insert(&mut self, mut page: Page) {
        page.position = self.inserted;
        self.inserted += 1;
        match &page.pattern {
            ViewPattern::Exact(view) => self.exact.insert(view.clone(), page),
            ViewPattern::Prefix(prefix) => {
                self.prefix_lengths.insert(prefix.len());
                self.wildcards.insert(prefix.clone(), page)
            }
        };
    }
}

/// One `<page>`.
#[derive(Debug)]
pub(crate) struct Page {
    pub pattern: ViewPattern,
    /// Of the `view-id`, or of the element in a `*.page.xml`.
    pub pattern_place: Place,
    /// Counts the entries of all files, in the order of loading.
    pub position: usize,
    pub scheme: Option<Scheme>,
    /// A wildcard has none.
    pub rewrites: Vec<Pattern>,
    /// A condition, under which the user must be logged in.
    pub login_required: Option<Expression>,
    pub conversation_required: bool,
    /// False lets another site post to the view, as a payment provider does.
    pub token_required: Option<bool>,
    pub no_conversation_view: Option<ViewRef>,
    /// The name of its natural conversation.
    pub natural: Option<(String, Place)>,
    /// False for `switch="disabled"`.
    pub switchable: bool,
    pub timeout: Option<Duration>,
    pub concurrent_request_timeout: Option<Duration>,
    pub description: Option<Expression>,
    pub bundle: Option<(String, Place)>,
    /// What the view is written in, whatever the user has chosen.
    pub locale: Option<Expression>,
    pub params: Vec<Param>,
    pub restrict: Option<Restrict>,
    pub expires: Option<Duration>,
    pub headers: Vec<Header>,
    pub conversation: Option<ConversationControl>,
    pub inputs: Vec<Assignment>,
    pub events: Vec<Name>,
    /// The `action` attribute, then the `<action>` children.
    pub actions: Vec<Action>,
    /// No two have the same `from_action`.
    pub navigations: Vec<Navigation>,
}

impl Page {
    /// The view, unless the entry is a wildcard.
    pub fn view(&self) -> Option<&ViewId> {
        match &self.pattern {
            ViewPattern::Exact(view) => Some(view),
            ViewPattern::Prefix(_) => None,
        }
    }
}

/// The views that an entry applies to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ViewPattern {
    Exact(ViewId),
    /// What stands before the `*`: nothing, or a path from `/`.
    Prefix(String),
}

impl fmt::Display for ViewPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(view) => view.fmt(f),
            Self::Prefix(prefix) => write!(f, "{prefix}*"),
        }
    }
}

/// An attribute that names a view to go to.
#[derive(Clone, Debug)]
pub(crate) enum ViewRef {
    Fixed(ViewId, Place),
    Computed(Expression),
}

#[derive(Debug)]
pub(crate) enum Restrict {
    /// An empty `<restrict/>`: the user needs a permission on the view id.
    Permission,
    Condition(Expression),
}

/// A `<param>` of a page or a redirect.
#[derive(Debug)]
pub(crate) struct Param {
    pub name: String,
    pub value: Option<Expression>,
    pub converter: Option<Lookup>,
    pub validator: Option<Lookup>,
    /// Whether it must be the id of one of the application's views.
    pub names_view: bool,
    pub required: bool,
    /// Its own `validateModel`, else its page's `validate-model`, else true.
    pub validate_model: bool,
}

/// How a converter or validator is found. An id wins where both are written.
#[derive(Debug)]
pub(crate) enum Lookup {
    Id(String, Place),
    Computed(Expression),
}

#[derive(Debug)]
pub(crate) struct Header {
    /// Valid as the name of an HTTP header.
    pub name: String,
    pub value: Expression,
}

/// An `<in>` or `<out>`.
#[derive(Debug)]
pub(crate) struct Assignment {
    pub name: Name,
    /// Where the name stands.
    pub place: Place,
    pub value: Expression,
    /// An `<out>` always has one, the conversation by default.
    pub scope: Option<Scope>,
}

#[derive(Debug)]
pub(crate) struct Action {
    /// Text that does not start with `#{` is the outcome itself.
    pub execute: Expression,
    pub condition: Option<Expression>,
    pub on_postback: bool,
}

/// A `<begin-conversation>` or `<end-conversation>`.
#[derive(Debug)]
pub(crate) struct ConversationControl {
    pub change: ConversationChange,
    pub condition: Option<Expression>,
    pub place: Place,
}

#[derive(Debug)]
pub(crate) enum ConversationChange {
    Begin { begin: Begin, natural: Option<(String, Place)>, pageflow: Option<(String, Place)> },
    End(End),
}

#[derive(Debug)]
pub(crate) struct Navigation {
    pub from_action: Option<Expression>,
    pub evaluate: Option<Expression>,
    pub rules: Vec<Rule>,
    /// The elements directly inside, for when no rule matches. There may be none.
    pub otherwise: Effects,
    pub place: Place,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub if_outcome: Option<(String, Place)>,
    pub condition: Option<Expression>,
    pub effects: Effects,
}

/// What a rule does, in the order in which it is done.
#[derive(Debug)]
pub(crate) struct Effects {
    pub conversation: Option<ConversationControl>,
    pub outputs: Vec<Assignment>,
    pub events: Vec<Name>,
    pub destination: Option<Destination>,
}

#[derive(Debug)]
pub(crate) enum Destination {
    /// Without a view, the current one.
    Render {
        view: Option<ViewRef>,
        message: Option<Message>,
    },
    Redirect(Redirect),
}

#[derive(Debug)]
pub(crate) struct Redirect {
    pub to: RedirectTo,
    pub params: Vec<Param>,
    pub include_page_params: bool,
    pub message: Option<Message>,
}

#[derive(Debug)]
pub(crate) enum RedirectTo {
    CurrentView,
    View(ViewRef),
    Url(Expression),
}

#[derive(Debug)]
pub(crate) struct Message {
    /// Absent for an empty `<message/>`, which in an `<exception>` stands for the error's own text.
    pub text: Option<Expression>,
    pub severity: Severity,
    /// The `for` attribute.
    pub field: Option<String>,
}

/// An `<exception>` that has a response; one without is dropped.
#[derive(Debug)]
pub(crate) struct Exception {
    /// Absent for the handler that takes any error.
    pub class: Option<(String, Place)>,
    /// Absent for `log="false"`.
    pub log: Option<LogLevel>,
    /// Never a beginning.
    pub conversation: Option<ConversationControl>,
    pub response: ErrorResponse,
    /// Which `<pages>` file it is from, counted from 0 in the order of loading.
    pub file: usize,
}

#[derive(Debug)]
pub(crate) enum ErrorResponse {
    Redirect(Redirect),
    /// The status is from 200 to 599.
    HttpError {
        status: u16,
        message: Option<Message>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LogLevel {
    Fatal,
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}
