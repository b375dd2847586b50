//! The session's open conversations, as a list that the user can switch between.

use chrono::{DateTime, Utc};

use super::frame::{Facts, RECORD};
use super::{Carry, Conversation, Current, Ending, Redirect};
use crate::container::Use;
use crate::diagnostic::Result;
use crate::{Reflect, component, methods};

/// One row of `conversationList` or `conversationStack`.
#[derive(Clone, Reflect)]
struct ConversationEntry {
    #[reflect(key)]
    pub id: String,
    pub description: String,
    pub view_id: Option<String>,
    pub start_datetime: DateTime<Utc>,
    pub last_datetime: DateTime<Utc>,
    pub current: bool,
    pub nested: bool,
    /// `id`, unless that is a natural one.
    own_id: String,
}

#[methods(no_handle)]
impl ConversationEntry {
    /// Goes to the page that the conversation last showed.
    pub fn select(&self, conversation: Use<Conversation>) {
        self.switch_to(&conversation.current);
    }

    pub async fn destroy(&self, conversation: Use<Conversation>) -> Result<()> {
        let current = &conversation.current;
        if !current.state().chain().any(|frame| frame.id == self.own_id) {
            current.doom(&self.own_id);
            return Ok(());
        }
        while current.id() != self.own_id {
            conversation.cancel().await?;
            conversation.pop();
        }
        conversation.cancel().await
    }
}

impl ConversationEntry {
    fn switch_to(&self, current: &Current) {
        if self.view_id.is_some() {
            let carry = if self.current { Carry::Current } else { Carry::Other(self.own_id.clone()) };
            current.request(Redirect::within(self.view_id.clone(), carry));
        }
    }
}

impl Current {
    /// Cancels a conversation that the request is not in, with its descendants.
    fn doom(&self, id: &str) {
        let mut state = self.state();
        state.end_tree(id, Ending::Cancelled);
        state.doomed.push(id.to_owned());
    }

    pub(super) fn doom_others(&self) {
        let heads = self.session.heads();
        let stored = heads.under(RECORD).map(|head| head.name[RECORD.len()..].to_owned());
        let others: Vec<String> = {
            let state = self.state();
            let all = stored.chain(state.left.iter().map(|frame| frame.id.clone()));
            all.filter(|id| state.chain().all(|frame| frame.id != *id)).collect()
        };
        others.iter().for_each(|id| self.doom(id));
    }

    async fn entries(&self) -> Result<Vec<ConversationEntry>> {
        let (now, state) = (self.session.records.now(), self.state().clone());
        let mut entries: Vec<_> =
            state.chain().rev().filter_map(|frame| self.entry(&frame.id, frame.facts.clone(), now)).collect();
        let heads = self.session.heads();
        let mut heads: Vec<_> = heads.under(RECORD).collect();
        heads.sort_by_key(|head| std::cmp::Reverse(head.used));
        for head in heads.iter().filter(|head| head.expires > now) {
            let id = &head.name[RECORD.len()..];
            if state.chain().any(|frame| frame.id == id) {
                continue;
            }
            let facts = match state.left.iter().find(|frame| frame.id == id) {
                Some(frame) => Some(frame.facts.clone()),
                None => self.facts_of(id).await?,
            };
            let is_doomed =
                |facts: &Facts| state.doomed.iter().any(|doomed| doomed == id || facts.ancestors.contains(doomed));
            entries.extend(facts.filter(|facts| !is_doomed(facts)).and_then(|facts| self.entry(id, facts, head.used)));
        }
        Ok(entries)
    }

    fn entry(&self, id: &str, facts: Facts, used: i64) -> Option<ConversationEntry> {
        Some(ConversationEntry {
            id: facts.natural.unwrap_or_else(|| id.to_owned()),
            own_id: id.to_owned(),
            nested: !facts.ancestors.is_empty(),
            description: facts.description.filter(|_| facts.long_running)?,
            view_id: facts.view,
            start_datetime: DateTime::from_timestamp_millis(facts.started)?,
            last_datetime: DateTime::from_timestamp_millis(used)?,
            current: self.stamp().is_some_and(|stamp| stamp.0 == id),
        })
    }
}

#[component(name = "seam.core.conversationEntries", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct ConversationEntries {}

#[methods(no_handle)]
impl ConversationEntries {
    /// The current conversation and its ancestors, root first.
    #[factory("seam.conversationStack", scope = stateless)]
    fn stack(&self, conversation: Use<Conversation>) -> Vec<ConversationEntry> {
        let current = &conversation.current;
        let (now, state) = (current.session.records.now(), current.state().clone());
        state.chain().filter_map(|frame| current.entry(&frame.id, frame.facts.clone(), now)).collect()
    }

    /// The long-running conversations that have a description, the last used first.
    #[factory("seam.conversationList", scope = stateless)]
    async fn list(&self, conversation: Use<Conversation>) -> Result<Vec<ConversationEntry>> {
        conversation.current.entries().await
    }
}

/// One option of the switcher's menu.
#[derive(Clone, Reflect)]
struct SelectItem {
    #[reflect(key)]
    pub value: String,
    pub label: String,
}

/// A menu of the open conversations, to which a page may add outcomes of its own.
#[component(name = "seam.faces.switcher", scope = event, precedence = built_in)]
#[derive(Default)]
struct Switcher {
    pub conversation_id_or_outcome: Option<String>,
}

#[methods(no_handle)]
impl Switcher {
    #[create]
    fn start_at_current(&mut self, conversation: Use<Conversation>) {
        let running = conversation.current.state().running().map(|frame| frame.public_id());
        self.conversation_id_or_outcome = running.or_else(|| Some(conversation.id()));
    }

    pub async fn select_items(&self, conversation: Use<Conversation>) -> Result<Vec<SelectItem>> {
        let entries = conversation.current.entries().await?;
        Ok(entries.into_iter().map(|entry| SelectItem { value: entry.id, label: entry.description }).collect())
    }

    /// Switches to the chosen conversation, or gives the chosen outcome.
    pub async fn select(&self, conversation: Use<Conversation>) -> Result<Option<String>> {
        let Some(chosen) = &self.conversation_id_or_outcome else { return Ok(None) };
        if let Some(entry) = conversation.current.entries().await?.iter().find(|entry| entry.id == *chosen) {
            entry.switch_to(&conversation.current);
            return Ok(None);
        }
        let is_id = chosen.starts_with(|first: char| first.is_ascii_digit()) || chosen.contains(':');
        Ok(Some(chosen.clone()).filter(|outcome| !is_id && !outcome.is_empty()))
    }
}
