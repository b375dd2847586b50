//! Destroys conversations and sessions that are over, running their components' destroy methods.

use std::sync::Arc;
use std::time::Duration;

use super::frame::{Frame, MARKER, RECORD};
use super::{Current, Ending, Leaving, Work};
use crate::container::{Container, Scope};
use crate::data::Transaction;
use crate::diagnostic::Result;
use crate::state::{Age, Change, Head, Session};

impl Work {
    /// Runs the destroy methods of a conversation that need not be the current one.
    async fn destroy_frame(&self, ancestors: Vec<Frame>, frame: Frame) {
        if !self.contexts.has_destroy_work(Scope::Conversation, frame.variables.keys()) {
            return;
        }
        let other = Self::beside(self);
        {
            let mut state = other.conversation.state();
            (state.ancestors, state.frame) = (ancestors, frame);
        }
        if let Err(error) = other.activate_conversations().await {
            tracing::warn!("a conversation is destroyed as it was stored: {error}");
        }
        other.contexts.destroy(Scope::Conversation).await;
        other.contexts.destroy(Scope::Event).await;
    }

    /// Destroys stored conversations with all their descendants, the innermost first.
    async fn destroy_trees(
        &self,
        mut ids: Vec<String>,
        marker: Option<(Ending, &Leaving)>,
        changes: &mut Vec<Change>,
    ) -> Result<()> {
        let conversation = &self.conversation;
        let mut next = 0;
        while let Some(id) = ids.get(next) {
            let children = conversation.facts_of(id).await?.map(|facts| facts.children).unwrap_or_default();
            ids.extend(children.into_iter().filter(|child| !ids.contains(child)).collect::<Vec<_>>());
            next += 1;
        }
        for id in ids.iter().rev() {
            let record = format!("{RECORD}{id}");
            let is_own = conversation.state().frames().any(|frame| frame.id == *id);
            if is_own || deletes(changes, &record) || self.session.head(&record).is_none() {
                continue;
            }
            if let Some((ancestors, frame)) = conversation.load(id).await? {
                if let Some((ending, leaving)) = marker.filter(|_| frame.facts.long_running) {
                    changes.push(conversation.marker(&frame, ending, &frame.facts.epoch, leaving)?);
                }
                self.destroy_frame(ancestors, frame).await;
            }
            changes.push(Change::Delete(record));
        }
        Ok(())
    }

    /// The changes that end the descendants of whatever this request ended.
    pub(super) async fn end_descendants(&self, leaving: &Leaving) -> Result<Vec<Change>> {
        let ended: Vec<(Ending, Vec<String>)> = {
            let state = self.conversation.state();
            state
                .chain()
                .chain(&state.left)
                .filter_map(|frame| Some((frame.ending?, frame.facts.children.clone())))
                .collect()
        };
        let mut changes = Vec::new();
        for (ending, children) in ended {
            self.destroy_trees(children, Some((ending, leaving)), &mut changes).await?;
        }
        Ok(changes)
    }

    /// Runs the destroy methods of the request's own conversations that end with it.
    pub(super) async fn destroy_temporary(&self, carried: bool) {
        let (left, mut ancestors) = {
            let state = self.conversation.state();
            (state.left.clone(), state.ancestors.clone())
        };
        for frame in left.into_iter().filter(|frame| !frame.facts.long_running) {
            self.destroy_frame(Vec::new(), frame).await;
        }
        if carried || self.conversation.is_long_running() {
            return;
        }
        self.contexts.destroy(Scope::Conversation).await;
        while let Some(frame) = ancestors.pop_if(|frame| !frame.facts.long_running) {
            self.destroy_frame(ancestors.clone(), frame).await;
        }
    }

    /// Destroys the session's other conversations that timed out, were asked to go, or are too many.
    pub(super) async fn destroy_others(&self, changes: &mut Vec<Change>) -> Result<()> {
        let (conversation, now) = (&self.conversation, self.session.records.now());
        let (own, doomed): (Vec<String>, _) = {
            let mut state = conversation.state();
            (state.chain().chain(&state.left).map(Frame::record).collect(), std::mem::take(&mut state.doomed))
        };
        let (heads, most) = (self.session.heads(), conversation.settings.most_per_session);
        // Mostly there is nothing to do, which must not take longer to find for a session with many conversations.
        let has_work = !doomed.is_empty()
            || heads.under(RECORD).len() + own.len() > most
            || heads.under(RECORD).any(|head| head.expires <= now);
        let mut others: Vec<&Head> = Vec::new();
        if has_work {
            others.extend(heads.under(RECORD).filter(|head| !own.contains(&head.name)));
        }
        others.sort_by_key(|head| head.used);
        let nowhere = Leaving::default();
        let mut kept = Vec::new();
        for head in others {
            let id = head.name[RECORD.len()..].to_owned();
            if doomed.contains(&id) && self.hold_tree(&id, conversation.settings.wait).await? {
                Box::pin(self.destroy_trees(vec![id], Some((Ending::Cancelled, &nowhere)), changes)).await?;
            } else if head.expires <= now && self.hold_tree(&id, Duration::ZERO).await? {
                // Another request may have used it since this one began.
                let Some(facts) = conversation.facts_of(&id).await? else { continue };
                if self.session.head(&head.name).is_some_and(|head| head.expires <= now) {
                    if facts.long_running
                        && let Err(error) = self
                            .contexts
                            .announce("seam.conversationTimeout", vec![facts.natural.as_deref().unwrap_or(&id).into()])
                            .await
                    {
                        tracing::warn!("a listener of `seam.conversationTimeout` failed: {error}");
                    }
                    // No marker means expired, but one from an earlier life would say otherwise,
                    // and a child's leads back to its parent.
                    let needs_marker = conversation.has_ended(&id) || !facts.ancestors.is_empty();
                    self.destroy_trees(vec![id], needs_marker.then_some((Ending::Expired, &nowhere)), changes).await?;
                }
            } else {
                kept.push(id);
            }
        }
        // A conversation that began beside a write to the database is stored already.
        let excess = (kept.len() + own.iter().filter(|name| self.stays(changes, name)).count()).saturating_sub(most);
        if excess > 0 {
            Box::pin(self.evict(kept, excess, changes)).await?;
        }
        let heads = self.session.heads();
        let mut markers: Vec<&Head> = heads.under(MARKER).collect();
        if markers.len() > most * 2 {
            markers.select_nth_unstable_by_key(most * 2, |head| std::cmp::Reverse(head.used));
        }
        let stale: Vec<_> = markers
            .into_iter()
            .enumerate()
            .filter(|(index, head)| head.expires <= now || *index >= most * 2)
            .map(|(_, head)| head.name.clone())
            .filter(|name| !puts(changes, name))
            // A store outside the database may have missed the end, and only the marker overrules it.
            .filter(|name| self.session.head(&name.replacen(MARKER, RECORD, 1)).is_none())
            .collect();
        changes.extend(stale.into_iter().map(Change::Delete));
        let spent = conversation.spent_aliases(|name| self.stays(changes, name));
        changes.extend(spent.into_iter().map(Change::Delete));
        Ok(())
    }

    /// Whether a record exists once the changes are made.
    fn stays(&self, changes: &[Change], name: &str) -> bool {
        match self.session.head(name) {
            Some(_) => !deletes(changes, name),
            None => puts(changes, name),
        }
    }

    /// Those that hold no input go first; among equals, the longest idle.
    async fn evict(&self, oldest_first: Vec<String>, excess: usize, changes: &mut Vec<Change>) -> Result<()> {
        let mut ranked = Vec::new();
        for id in oldest_first {
            let facts = self.conversation.facts_of(&id).await?.unwrap_or_default();
            ranked.push((facts.has_input || !facts.children.is_empty(), id));
        }
        ranked.sort_by_key(|(is_valued, _)| *is_valued);
        for (_, id) in ranked.into_iter().take(excess) {
            if self.hold_tree(&id, Duration::ZERO).await? {
                self.destroy_trees(vec![id], Some((Ending::Evicted, &Leaving::default())), changes).await?;
            }
        }
        Ok(())
    }

    async fn hold_tree(&self, id: &str, wait: Duration) -> Result<bool> {
        let root = self.conversation.facts_of(id).await?.and_then(|facts| facts.ancestors.into_iter().next());
        self.conversation.hold(root.as_deref().unwrap_or(id), wait).await
    }

    /// Destroys the session by the changes that `clear` it: its conversations, then its own context.
    /// The records go first, so that of several requests or nodes only one runs the destroy methods.
    pub(super) async fn destroy_session(&self, clear: &[Change]) -> Result<()> {
        let conversation: &Current = &self.conversation;
        let has_files = Box::pin(self.session.rescue_files()).await;
        let mut frames: Vec<Frame> = {
            let state = conversation.state();
            state.left.iter().chain(state.chain()).filter(|frame| frame.facts.long_running).cloned().collect()
        };
        for head in self.session.heads().under(RECORD) {
            let id = &head.name[RECORD.len()..];
            let is_own = conversation.state().frames().any(|frame| frame.id == id);
            if !is_own {
                frames.extend(conversation.load_one(id, Age::Latest).await?);
            }
        }
        if self.session.head("").is_some()
            && !self.session.records.commit(&self.session.key(), clear, &Transaction::of(&self.contexts)).await?
        {
            return Ok(());
        }
        if has_files {
            Box::pin(self.session.count_files()).await;
        }
        self.session.abandon();
        if let Err(error) = self.activate().await {
            tracing::warn!("a session is destroyed as it was stored: {error}");
        }
        frames.sort_by_key(|frame| std::cmp::Reverse(frame.facts.ancestors.len()));
        for frame in &frames {
            let ancestors =
                frames.iter().rev().filter(|other| frame.facts.ancestors.contains(&other.id)).cloned().collect();
            self.destroy_frame(ancestors, frame.clone()).await;
        }
        self.contexts.destroy(Scope::Session).await;
        Ok(())
    }

    /// Destroys a session if it has been idle for too long.
    pub async fn expire(container: &Arc<Container>, session: Session) -> Result<()> {
        let clear = [Change::Clear(session.records.now())];
        Self::end_session(container, session, &clear).await
    }

    /// Destroys a session that is not this request's, however lately it was used.
    pub async fn end(container: &Arc<Container>, session: Session) -> Result<()> {
        Self::end_session(container, session, &[Change::Clear(i64::MAX)]).await
    }

    /// Keeps the sessions of mere visitors, such as crawlers, within their limit.
    pub(super) async fn make_room_for_visitor(&self) -> Result<()> {
        let records = &self.session.records;
        let Some(oldest) = records.admit_visitor(self.session.key().to_string()) else { return Ok(()) };
        let session = Session::abandoned(records.clone(), oldest).await?;
        if !session.is_visitor() {
            return Ok(());
        }
        Self::end_session(self.contexts.container(), session, &[Session::still_visitor(), Change::Clear(i64::MAX)])
            .await
    }

    async fn end_session(container: &Arc<Container>, session: Session, clear: &[Change]) -> Result<()> {
        let work = Self::new(container, Arc::new(session), false)?;
        work.destroy_session(clear).await?;
        work.contexts.destroy(Scope::Event).await;
        Ok(())
    }
}

fn puts(changes: &[Change], record: &str) -> bool {
    changes.iter().any(|change| matches!(change, Change::Put { head, .. } if head.name == record))
}

fn deletes(changes: &[Change], record: &str) -> bool {
    changes.iter().any(|change| matches!(change, Change::Delete(name) if name == record))
}
