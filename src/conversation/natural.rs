//! Natural ids, by which an application names a conversation after what it is about.
//!
//! Such an id is a second name. The conversation keeps its random one, which is all that forms,
//! records and cookies hold. So users' text reaches none of them, naming a conversation breaks no
//! open page, and two lives of one natural id are two conversations.
//!
//! An alias is an empty record whose name has the natural id's digest and the random id. A request
//! gives the name only while it holds the name's lock, so at most one running conversation has it.

use std::time::Duration;

use super::frame::{Frame, MARKER, RECORD};
use super::{Carry, Current, End, Ending, Redirect};
use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::ast::Part;
use crate::el::{Expression, Operand};
use crate::reflect::Name;
use crate::state::{Change, Guard, Head, digest};

const ALIAS: &str = "n/";

/// A `<conversation>` of `pages.xml`.
#[derive(Clone, Debug)]
pub(crate) struct Natural {
    pub name: String,
    /// The request parameter that carries the value.
    pub parameter: String,
    pub value: Option<Expression>,
}

impl Natural {
    pub fn id(&self, value: &str) -> String {
        format!("{}:{value}", self.name)
    }

    /// The value in a natural id, if the id is one of these.
    pub fn value_in<'a>(&self, id: &'a str) -> Option<&'a str> {
        id.strip_prefix(&self.name)?.strip_prefix(':')
    }

    /// The value that the request's conversation has, or else the one that the model gives.
    pub async fn current_value(&self, contexts: &Contexts) -> Result<Option<String>> {
        match (Current::of(contexts)?.value_of(self), &self.value) {
            (None, Some(value)) => id_text(contexts, value, &[]).await,
            (known, _) => Ok(known),
        }
    }

    pub async fn current_id(&self, contexts: &Contexts) -> Result<Option<String>> {
        Ok(self.current_value(contexts).await?.map(|value| self.id(&value)))
    }

    pub fn no_value(&self) -> Error {
        let why = match &self.value {
            Some(value) => format!("`{}` is null", value.text()),
            None => "it has no `parameter-value`".to_owned(),
        };
        Error::new(ErrorKind::IllegalState, format!("the conversation `{}` has no id, because {why}", self.name))
    }
}

/// `None` if any expression in it is null or empty, so that `order:#{id}` never names all orders alike.
pub(super) async fn id_text(
    contexts: &Contexts,
    id: &Expression,
    locals: &[(Name, Operand)],
) -> Result<Option<String>> {
    let mut text = String::new();
    for part in id.parts()? {
        match part {
            Part::Text(fixed) => text.push_str(fixed),
            Part::Eval(node) => match contexts.evaluator(locals).value_of(node).await?.to_string() {
                nothing if nothing.is_empty() => return Ok(None),
                value => text.push_str(&value),
            },
        }
    }
    Ok(Some(text))
}

fn aliases_of(natural: &str) -> String {
    format!("{ALIAS}{}/", digest(natural, 18))
}

fn target(alias: &Head) -> &str {
    alias.name.rsplit('/').next().unwrap_or_default()
}

impl Frame {
    fn runs_as(&self, natural: &str) -> bool {
        self.facts.long_running && self.facts.natural.as_deref() == Some(natural)
    }
}

impl Current {
    /// Whether the request is in the running conversation with this natural id, or nested in it.
    pub fn is_named(&self, natural: &str) -> bool {
        self.state().chain().any(|frame| frame.runs_as(natural))
    }

    /// Whether the natural id alone leads to the conversation that links and forms continue.
    pub fn is_reached_by(&self, natural: &str) -> bool {
        self.state().running().is_some_and(|frame| frame.runs_as(natural))
    }

    /// The value in the id of the innermost conversation of this kind that the request is in.
    pub fn value_of(&self, kind: &Natural) -> Option<String> {
        self.state().chain().rev().find_map(|frame| kind.value_in(frame.facts.natural.as_ref()?).map(str::to_owned))
    }

    /// The natural id of another conversation.
    pub async fn natural_of(&self, id: &str) -> Result<Option<String>> {
        let own = self.state().frames().find(|frame| frame.id == id).map(|frame| frame.facts.natural.clone());
        match own {
            Some(natural) => Ok(natural),
            None => Ok(self.facts_of(id).await?.and_then(|facts| facts.natural)),
        }
    }

    /// The conversation that last had this natural id. It may have ended.
    pub fn last_named(&self, natural: &str) -> Option<String> {
        let heads = self.session.heads();
        heads.under(ALIAS).next()?;
        heads.under(&aliases_of(natural)).max_by_key(|alias| alias.used).map(|alias| target(alias).to_owned())
    }

    /// Notes that a `#[begin]` method is to start or resume a conversation of this kind.
    pub fn want(&self, kind: &Natural) {
        self.state().wanted = Some(kind.clone());
    }

    /// Enters the running conversation with this natural id, or its descendant that is first among
    /// `inner`. If there is none, no other request can start one until this one is over.
    pub async fn enter_named(&self, natural: &str, inner: &[&str]) -> Result<bool> {
        self.check_length(natural)?;
        if !self.try_named(natural, inner).await? {
            self.await_turn(&aliases_of(natural)).await?;
            if !self.try_named(natural, inner).await? {
                return Ok(false);
            }
        }
        self.state().came_by_name = true;
        Ok(true)
    }

    async fn try_named(&self, natural: &str, inner: &[&str]) -> Result<bool> {
        let Some(named) = self.last_named(natural) else { return Ok(false) };
        if self.facts_of(&named).await?.is_none_or(|facts| !facts.long_running) {
            return Ok(false);
        }
        let (held, fits) =
            (locked(&self.guards).len(), |chain: &[Frame]| chain.iter().any(|frame| frame.runs_as(natural)));
        for id in inner {
            let is_below = self.facts_of(id).await?.is_some_and(|facts| facts.ancestors.contains(&named));
            if is_below && self.restore_if(id, fits).await? {
                return Ok(true);
            }
        }
        if self.restore_if(&named, fits).await? {
            return Ok(true);
        }
        // It ended during the wait. Whoever holds the name's lock may be waiting for this one.
        let spare = locked(&self.guards).split_off(held);
        Guard::release_all(spare.into_iter().map(|(_, guard)| guard)).await;
        Ok(false)
    }

    /// Gives the request's temporary conversation the natural id of its page, in place of any that
    /// it had in an earlier request.
    pub fn name_temporary(&self, natural: Option<String>) {
        let mut state = self.state();
        state.chain_mut().filter(|frame| !frame.facts.long_running).for_each(|frame| frame.facts.natural = None);
        if state.running().is_none() {
            state.frame.facts.natural = natural;
        }
    }

    /// A temporary conversation that is about to begin loses its natural id if another has taken it.
    pub(super) async fn confirm_name(&self, contexts: &Contexts) -> Result<()> {
        let Some(natural) = self.state().frame.facts.natural.clone() else { return Ok(()) };
        if self.reserve(contexts, &natural).await?.is_some() {
            self.state().frame.facts.natural = None;
        }
        Ok(())
    }

    /// Asks for a redirect to the running conversation with this natural id, if there is one.
    pub async fn resume(&self, contexts: &Contexts, natural: &str) -> Result<bool> {
        let Some(other) = self.reserve(contexts, natural).await? else { return Ok(false) };
        self.request(Redirect::within(other.facts.view, Carry::Other(other.id)));
        Ok(true)
    }

    /// Gives the running conversation a natural id. If another has it, one that this request began is
    /// given up in its favour, and the result is `false`.
    pub async fn adopt(&self, contexts: &Contexts, natural: &str) -> Result<bool> {
        if self.is_named(natural) {
            return Ok(true);
        }
        if self.reserve(contexts, natural).await?.is_none() {
            if let Some(frame) = self.state().running() {
                frame.facts.natural = Some(natural.to_owned());
            }
            return Ok(true);
        }
        if !self.state().frame.is_new {
            let what = format!("the conversation cannot take the id {natural:?}, which another one has");
            return Err(Error::new(ErrorKind::IllegalState, what));
        }
        self.end(contexts, End::default(), Ending::Cancelled).await?;
        self.state().leave();
        Ok(false)
    }

    /// Gives the running conversation with this natural id, or else keeps the id for this request.
    async fn reserve(&self, contexts: &Contexts, natural: &str) -> Result<Option<Frame>> {
        if let Some(other) = self.bearer(natural).await? {
            return Ok(Some(other));
        }
        let wait = if contexts.must_not_wait() { Duration::ZERO } else { self.settings.wait };
        self.take_turn(&aliases_of(natural), wait).await?;
        self.bearer(natural).await
    }

    /// The running conversation with this natural id, even if it began after this request did.
    pub(super) async fn bearer(&self, natural: &str) -> Result<Option<Frame>> {
        self.check_length(natural)?;
        if let Some(own) = self.state().frames().find(|frame| frame.runs_as(natural)) {
            return Ok(Some(own.clone()));
        }
        let (heads, aliases) = (self.session.records.heads(&self.session.key()).await?, aliases_of(natural));
        for id in heads.under(&aliases).map(target) {
            let is_own = self.state().frames().any(|frame| frame.id == id);
            if !is_own
                && let Some(other) = self.load(id).await?.map(|(_, frame)| frame).filter(|frame| frame.runs_as(natural))
            {
                return Ok(Some(other));
            }
        }
        Ok(None)
    }

    /// Before a redirect from a temporary conversation: if a running one has this natural id, leaves
    /// the variables behind, so that the messages alone travel there.
    pub async fn yield_to(&self, natural: &str) -> Result<()> {
        if self.bearer(natural).await?.is_some() {
            self.leave();
        }
        Ok(())
    }

    fn check_length(&self, natural: &str) -> Result<()> {
        let (length, most) = (natural.len(), self.settings.longest_natural_id);
        if length <= most {
            return Ok(());
        }
        let what = format!("the conversation's id has {length} bytes, but `limits.natural-id` allows {most}");
        Err(Error::new(ErrorKind::BadRequest, what))
    }

    /// The changes that make a running conversation's natural id lead to it alone.
    pub(super) fn alias_changes(&self, frame: &Frame) -> Result<Vec<Change>> {
        let Some(natural) = frame.facts.natural.as_ref().filter(|_| frame.facts.long_running) else {
            return Ok(Vec::new());
        };
        let aliases = aliases_of(natural);
        let name = format!("{aliases}{}", frame.id);
        if self.session.head(&name).is_some() {
            return Ok(Vec::new());
        }
        let heads = self.session.heads();
        let earlier = heads.under(&aliases).map(|alias| Change::Delete(alias.name.clone()));
        Ok(earlier.chain([self.session.put(self.session.records.head(&name, self.settings.timeout), &())?]).collect())
    }

    /// The aliases whose conversation has neither record nor marker, as `stays` tells.
    pub(super) fn spent_aliases(&self, stays: impl Fn(&str) -> bool) -> Vec<String> {
        let is_spent = |alias: &Head| [RECORD, MARKER].iter().all(|kind| !stays(&format!("{kind}{}", target(alias))));
        self.session
            .heads()
            .under(ALIAS)
            .filter(|alias| stays(&alias.name) && is_spent(alias))
            .map(|alias| alias.name.clone())
            .collect()
    }
}
