//! A Home's three writes, with their messages and events.
//!
//! The Home changes only once the flush has succeeded, so after a refusal it still has the user's input.

use std::sync::Arc;

use super::id::Id;
use super::keeper::Keeper;
use super::state::HomeState;
use crate::container::Events;
use crate::conversation::Messages;
use crate::data::{EntityManager, Transaction};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::Message;
use crate::reflect::Value;

/// Among a request's locals once a Home has inserted or deleted its row, which sending the form again must not repeat.
pub(crate) struct Unrepeatable;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verb {
    Create,
    Update,
    Delete,
}

impl Verb {
    fn done(self) -> &'static str {
        match self {
            Self::Create => "created",
            Self::Update => "updated",
            Self::Delete => "deleted",
        }
    }
}

impl Keeper<'_> {
    pub async fn write(&self, verb: Verb) -> Result<()> {
        let transaction = Transaction::of(self.contexts);
        let work = Box::pin(async {
            self.send(verb, &transaction).await?;
            let text = self.hook(&format!("{}_message", verb.done())).await?;
            Messages::of(self.contexts).info(text.to_string());
            let events = self.contexts.component::<Events>()?;
            events.raise_on_commit("seam.afterTransactionSuccess", ());
            events.raise_on_commit(&format!("seam.afterTransactionSuccess.{}", self.entity.entity_name()), ());
            Ok(())
        });
        if transaction.is_active() || transaction.is_rendering() {
            return work.await;
        }
        transaction.start();
        transaction.enclose(work).await
    }

    async fn send(&self, verb: Verb, transaction: &Transaction) -> Result<()> {
        let (state, db) = (self.resolved().await?, self.manager().await?);
        if state.instance.is_null() {
            return Err(Error::new(ErrorKind::IllegalState, "the transaction is marked to roll back"));
        }
        let row = match (verb, state.row.is_defined()) {
            (Verb::Create, false) => db.insert(state.instance.clone()).await?,
            // The form was drawn for a new row, and the Home has come to a stored one since.
            (Verb::Create, true) if self.differs_from_row(&db, &state.instance) => {
                let text = Message::key("seam.home.notNew").resolve(self.contexts).await;
                return Err(Error::new(ErrorKind::Validation, text));
            }
            // A second click on Save finds the row there, and a staged insert still takes changes.
            (Verb::Create | Verb::Update, true) => {
                db.moving(self.unmoved(&state).await?, EntityManager::update).await?
            }
            (Verb::Delete, true) => {
                db.delete(self.with_key(state.instance.clone(), &state.row)?).await?;
                state.instance.clone()
            }
            (_, false) => {
                let what = format!("`{}` has no stored row that could be {}", self.base.name()?, verb.done());
                return Err(Error::new(ErrorKind::EntityNotFound, what));
            }
        };
        // Were the error caught, the refused change would stay staged, and spoil every later flush.
        db.flush().await.inspect_err(|_| transaction.set_rollback_only())?;

        let mut row = db.ledger().keys().settle(&row)?;
        if let Some(written) = db.known(&row)?.filter(|written| verb != Verb::Delete && !written.is_null()) {
            row = self.table.mixed(&row, (self.table.cells)(&written), &written)?;
        }
        if verb != Verb::Update {
            self.contexts.locals().insert(Arc::new(Unrepeatable));
        }
        let change = |state: &mut HomeState| {
            if verb == Verb::Create {
                state.id = Id::of_row(&row);
            }
            state.keep(row, verb != Verb::Delete);
        };
        self.base.update(change).await?;
        self.follow_row().await.map(drop)
    }

    fn differs_from_row(&self, db: &EntityManager, instance: &Value) -> bool {
        let stored = db.snapshots().get(&db.unit, instance);
        stored.is_some_and(|stored| (self.table.cells)(&stored) != (self.table.cells)(instance))
    }

    /// The managed instance. With another key, saving it would overwrite another row.
    pub async fn unmoved(&self, state: &HomeState) -> Result<Value> {
        let keys = self.manager().await?.ledger().keys();
        let (own, read) =
            (keys.settle(&state.instance)?, keys.settle(&self.with_key(state.instance.clone(), &state.row)?)?);
        if Id::of_row(&own) == Id::of_row(&read) {
            return Ok(own);
        }
        Err(Error::new(ErrorKind::Validation, Message::key("seam.home.keyChanged").resolve(self.contexts).await))
    }

    pub async fn message(&self, verb: Verb) -> Result<String> {
        let state = self.state().await?;
        let (configured, usual) = match verb {
            Verb::Create => (&state.created_message, Message::key("seam.home.created")),
            Verb::Update => (&state.updated_message, Message::key("seam.home.updated")),
            Verb::Delete => (&state.deleted_message, Message::key("seam.home.deleted")),
        };
        let message = Message::key(format!("{}_{}", self.entity.entity_name(), verb.done()));
        let message = match configured {
            Some(own) => message.or(own.clone()),
            None => message.or(usual.resolve(self.contexts).await),
        };
        Ok(message.resolve(self.contexts).await)
    }
}
