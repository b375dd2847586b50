//! The session's open conversations, as a list that the user can switch between.

use chrono::{DateTime, Utc};

use super::frame::{Facts, RECORD};
use super::{Carry, Conversation, Current, End, Ending, Redirect};
use crate::container::{Contexts, Use};
use crate::diagnostic::Result;
use crate::{Reflect, component, methods};

/// One row of `conversationList`.
#[derive(Clone, Reflect)]
struct ConversationEntry {
    #[reflect(key)]
    pub id: String,
    pub description: String,
    pub view_id: Option<String>,
    pub start_datetime: DateTime<Utc>,
    pub last_datetime: DateTime<Utc>,
    pub current: bool,
}

#[methods(no_handle)]
impl ConversationEntry {
    /// Goes to the page that the conversation last showed.
    pub fn select(&self, conversation: Use<Conversation>) {
        if let Some(view) = &self.view_id {
            let carry = if self.current { Carry::Current } else { Carry::Other(self.id.clone()) };
            conversation.current.request(Redirect { carry, ..Redirect::to(view) });
        }
    }

    pub async fn destroy(&self, conversation: Use<Conversation>, contexts: Use<Contexts>) -> Result<()> {
        let current = &conversation.current;
        if !current.state().chain().any(|frame| frame.id == self.id) {
            current.state().doomed.push(self.id.clone());
            return Ok(());
        }
        while current.id() != self.id {
            current.end(&contexts, End::default(), Ending::Cancelled).await?;
            current.state().pop();
        }
        current.end(&contexts, End::default(), Ending::Cancelled).await
    }
}

impl Current {
    fn entry(&self, id: &str, facts: Facts, used: i64) -> Option<ConversationEntry> {
        Some(ConversationEntry {
            id: id.to_owned(),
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
        let current = &conversation.current;
        let (now, state) = (current.session.records.now(), current.state().clone());
        let mut entries: Vec<_> =
            state.chain().rev().filter_map(|frame| current.entry(&frame.id, frame.facts.clone(), now)).collect();
        let mut heads = current.session.heads(RECORD);
        heads.sort_by_key(|head| std::cmp::Reverse(head.used));
        for head in heads.iter().filter(|head| head.expires > now) {
            let id = &head.name[RECORD.len()..];
            if state.chain().any(|frame| frame.id == id) || state.doomed.iter().any(|doomed| doomed == id) {
                continue;
            }
            let facts = match state.left.iter().find(|frame| frame.id == id) {
                Some(frame) => Some(frame.facts.clone()),
                None => current.summary(id).await?.map(|summary| summary.facts),
            };
            entries.extend(facts.and_then(|facts| current.entry(id, facts, head.used)));
        }
        Ok(entries)
    }
}
