//! One request's contexts, and the points at which what it did becomes final or is undone.
//!
//! Data and state go together. When a transaction fails, every context returns to the last
//! checkpoint, so no success is reported for nothing written and the user keeps their input.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::stack::State;
use super::{Current, Flash, Leaving, Messages, Settings};
use crate::container::{Bindings, Container, Context, Contexts, Scope, Variables, locked, unwound};
use crate::data::{Level, Lineage, Snapshots, Transaction};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::{Message, Severity};
use crate::state::{Change, Guard, Records, Session, SessionId};

pub(crate) struct Work {
    pub contexts: Contexts,
    pub session: Arc<Session>,
    pub conversation: Arc<Current>,
    pub page: Arc<Variables>,
    event: Arc<Variables>,
    may_have_saved: AtomicBool,
    checkpoint: Mutex<Option<(State, Bindings, Bindings)>>,
}

impl Work {
    pub fn new(container: &Arc<Container>, session: Arc<Session>, has_page: bool) -> Result<Self> {
        Ok(Self::with(container, session, container.services.get()?, has_page))
    }

    /// In the same session, with a conversation of its own.
    pub(super) fn beside(other: &Self) -> Self {
        Self::with(other.contexts.container(), other.session.clone(), other.conversation.settings.clone(), false)
    }

    fn with(container: &Arc<Container>, session: Arc<Session>, settings: Arc<Settings>, has_page: bool) -> Self {
        let conversation = Arc::new(Current::new(session.clone(), settings));
        let (event, page) = (Arc::<Variables>::default(), Arc::<Variables>::default());
        let always: [(Scope, Arc<dyn Context>); 3] = [
            (Scope::Event, event.clone()),
            (Scope::Conversation, conversation.clone()),
            (Scope::Session, session.clone()),
        ];
        let contexts = Contexts::new(
            container.clone(),
            always.into_iter().chain(has_page.then(|| (Scope::Page, page.clone() as _))),
        );
        contexts.locals().insert(conversation.clone());
        contexts.locals().insert(session.clone());
        contexts.locals().insert(Arc::new(lineage(conversation.clone())));
        contexts.open_supplied_scopes();
        Self {
            contexts,
            session,
            conversation,
            page,
            event,
            may_have_saved: AtomicBool::new(false),
            checkpoint: Mutex::default(),
        }
    }

    /// Runs work outside any web request, as one transaction, in contexts that end with it.
    pub async fn detached<T>(container: &Arc<Container>, work: impl AsyncFnOnce(Contexts) -> Result<T>) -> Result<T> {
        let session = Arc::new(Session::fresh(container.services.get::<Records>()?, SessionId::new()));
        session.abandon();
        let this = Self::new(container, session, false)?;
        let checked = async {
            let result = unwound(work(this.contexts.clone())).await?;
            match this.conversation.is_under_way() {
                true => Err(Error::new(
                    ErrorKind::IllegalState,
                    "work outside a web request left a long-running conversation open",
                )),
                false => Ok(result),
            }
        };
        let transaction = Transaction::of(&this.contexts);
        let result = match this.conversation.settings.managed_transactions {
            true => transaction.enclose(async { checked.await.inspect_err(|_| transaction.set_rollback_only()) }).await,
            false => checked.await,
        };
        let was_left_open = transaction.is_active();
        transaction.roll_back_databases().await;
        transaction.completed(result.is_ok() && !was_left_open).await;
        for scope in [Scope::Conversation, Scope::Event, Scope::Session] {
            this.contexts.destroy(scope).await;
        }
        result
    }

    /// Starts a phase, which [`Self::commit`] or [`Self::roll_back`] ends.
    pub fn begin(&self) {
        if self.conversation.settings.managed_transactions {
            Transaction::of(&self.contexts).activate();
        }
        self.checkpoint();
    }

    /// Marks what a failure goes back to.
    pub fn checkpoint(&self) {
        self.session.checkpoint();
        *locked(&self.checkpoint) = Some((self.conversation.state().clone(), self.page.all(), self.event.all()));
    }

    /// Ends a phase. `false` if it was marked rollback-only and its work is undone. `receipts` is
    /// asked for more changes if the phase wrote data.
    pub async fn commit(&self, leaving: &Leaving, receipts: impl FnOnce() -> Result<Vec<Change>>) -> Result<bool> {
        let (transaction, messages) = (Transaction::of(&self.contexts), Messages::of(&self.contexts));
        transaction.prepare().await?;
        messages.settle().await;
        if transaction.is_rollback_only() {
            return Box::pin(self.give_up(&transaction, &messages)).await;
        }
        if crate::data::update_copies(&self.contexts) {
            self.conversation.count_changes(false);
        }
        if transaction.is_open() || self.conversation.is_ending() {
            let (mut changes, wrote) = (self.end_descendants(leaving).await?, transaction.has_written());
            self.remember_rows();
            changes.extend(if wrote { receipts()? } else { Vec::new() });
            let awake = self.passivate_for_now().await?;
            changes.extend(self.conversation.changes(leaving, false, false)?);
            let stored = self.store(changes, &transaction).await;
            let may_have = stored.as_ref().map_or_else(|error| error.kind() == ErrorKind::Unavailable, |()| wrote);
            self.may_have_saved.fetch_or(may_have, Ordering::Relaxed);
            stored?;
            self.conversation.written(leaving);
            self.wake(awake);
        } else {
            transaction.commit_databases().await?;
        }
        self.checkpoint();
        if transaction.completed(true).await {
            messages.settle().await;
            self.checkpoint();
        }
        Ok(true)
    }

    /// Whether a phase has committed some of the application's data, or never heard whether its
    /// commit went through.
    pub fn may_have_saved(&self) -> bool {
        self.may_have_saved.load(Ordering::Relaxed)
    }

    async fn give_up(&self, transaction: &Transaction, messages: &Messages) -> Result<bool> {
        let undone = transaction.has_written() || (self.conversation.is_ending() && !self.conversation.is_abandoned());
        if undone {
            // Whatever the action said of its trouble is still true; what it said of success is not.
            let mut complaints = self.conversation.state().notices.clone();
            self.roll_back().await;
            let mut state = self.conversation.state();
            complaints.retain(|notice| notice.severity > Severity::Info && !state.notices.contains(notice));
            state.notices.extend(complaints);
        } else {
            transaction.roll_back_databases().await;
            transaction.completed(false).await;
        }
        self.contexts.announce("seam.transaction.transactionFailed", Vec::new()).await?;
        if self
            .contexts
            .evaluator(&[])
            .condition(&crate::el!("#{seam.transaction.facesTransactionEvents.transactionFailedMessageEnabled}"))
            .await?
        {
            messages.warn(Message::key("seam.TransactionFailed"));
        }
        messages.settle().await;
        self.checkpoint();
        Ok(!undone)
    }

    /// Undoes the open transaction, and all that the contexts gained since the checkpoint.
    pub async fn roll_back(&self) {
        let transaction = Transaction::of(&self.contexts);
        transaction.set_rendering(false);
        transaction.roll_back_databases().await;
        let checkpoint = locked(&self.checkpoint).clone();
        if let Some((conversation, page, event)) = checkpoint {
            *self.conversation.state() = conversation;
            self.page.replace(page);
            self.event.replace(event);
            self.session.restore();
            transaction.keep_committed();
            self.conversation.abandon_again(&self.contexts).await;
        }
        transaction.completed(false).await;
    }

    fn remember_rows(&self) {
        Snapshots::of(&self.contexts)
            .remember(|| self.conversation.state().chain().flat_map(|frame| frame.variables.clone()).collect());
    }

    /// Commits the data and the state.
    async fn store(&self, changes: Vec<Change>, transaction: &Transaction) -> Result<()> {
        let changes = if self.session.is_invalidated() { Vec::new() } else { self.session.complete(changes).await? };
        if !self.session.records.commit(&self.session.key(), &changes, transaction).await? {
            return Err(Error::new(
                ErrorKind::ViewExpired,
                "the session ended, or another node took over, while the request ran",
            ));
        }
        let was_visitor = self.session.is_visitor();
        self.session.written(&changes);
        if Session::changes_files(&changes) {
            Box::pin(self.session.count_files()).await;
        }
        if self.session.is_visitor()
            && !was_visitor
            && let Err(error) = Box::pin(self.make_room_for_visitor()).await
        {
            tracing::warn!("a visitor's session was not ended: {error}");
        }
        Ok(())
    }

    /// Ends the request: destroys what ends with it and stores the rest. Gives what must travel
    /// with the redirect, if anything.
    pub async fn finish(&self, leaving: &Leaving) -> Result<Option<Flash>> {
        let (conversation, transaction) = (&self.conversation, Transaction::of(&self.contexts));
        transaction.completed(true).await;
        Messages::of(&self.contexts).settle().await;
        let invalidated = self.session.is_invalidated();
        self.remember_rows();
        let carried = conversation.is_carried(leaving) && !invalidated;
        if carried && !conversation.is_long_running() {
            let chain: Vec<String> = conversation.state().chain().map(|frame| frame.id.clone()).collect();
            self.passivate(|frame| !frame.facts.long_running && chain.contains(&frame.id)).await?;
        }
        let flash = conversation.flash(&self.contexts, leaving, !invalidated)?;
        let mut changes = self.end_descendants(leaving).await?;
        self.destroy_temporary(carried).await;
        self.passivate(|frame| frame.facts.long_running && !invalidated).await?;
        self.passivate_session().await?;
        self.contexts.destroy(Scope::Event).await;
        if invalidated {
            Box::pin(self.destroy_session(&[Change::Clear(i64::MAX)])).await?;
        } else {
            changes.extend(conversation.changes(leaving, true, carried && flash.is_none())?);
            self.destroy_others(&mut changes).await?;
            self.store(changes, &transaction).await?;
        }
        Ok(flash.filter(|flash| !flash.sealed.is_empty()))
    }

    /// Lets the next request in, on any node.
    pub async fn release(&self) {
        let trees = std::mem::take(&mut *locked(&self.conversation.guards));
        Guard::release_all(self.session.take_guards().into_iter().chain(trees.into_iter().map(|(_, guard)| guard)))
            .await;
    }
}

/// Lets the unit of work keep its changes in each conversation of the chain.
fn lineage(conversation: Arc<Current>) -> Lineage {
    Lineage(Box::new(move |visit| {
        let mut state = conversation.state();
        let levels = state.chain_mut().map(|frame| Level {
            id: &frame.id,
            is_long_running: frame.facts.long_running,
            variables: &mut frame.variables,
        });
        visit(&mut levels.collect::<Vec<_>>());
    }))
}

impl Drop for Work {
    // A handle that outlives its request keeps the contexts alive, but must not keep their locks.
    fn drop(&mut self) {
        locked(&self.conversation.guards).clear();
    }
}

/// `<transaction:faces-transaction-events>`.
#[crate::component(name = "seam.transaction.facesTransactionEvents", scope = application, precedence = built_in)]
struct TransactionEvents {
    pub transaction_failed_message_enabled: bool,
}

impl Default for TransactionEvents {
    fn default() -> Self {
        Self { transaction_failed_message_enabled: true }
    }
}
