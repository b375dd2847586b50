//! What a method's markers, and its errors, mean for the transaction.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::ledger::Ledger;
use super::{FlushMode, Transaction};
use crate::container::{Advice, Aspect, Call, Marked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

pub(crate) const ASPECTS: [Aspect; 2] = [Demarcation::ASPECT, RollbackMarking::ASPECT];

/// `#[transactional]`, `#[end]`, and the flush mode of `#[begin]`.
struct Demarcation {
    need: Need,
    /// The mode, and whether the conversation is nested.
    begins: Option<(FlushMode, bool)>,
}

#[derive(PartialEq)]
enum Need {
    Required,
    /// Required, if the application has transactions.
    Ending,
    Supports,
    Mandatory,
    Never,
}

impl Demarcation {
    const ASPECT: Aspect = Aspect { name: "transaction", plan: Self::plan };

    fn plan(marked: &mut Marked<'_>) -> Option<Arc<dyn Advice>> {
        marked.method?;
        let marker = marked.on_method("transactional").or(marked.on_component("transactional"));
        let need = match marker.map(|marker| marker.get("")) {
            None if marked.on_method("end").is_some() => Need::Ending,
            None | Some(Some("supports")) => Need::Supports,
            Some(Some("mandatory")) => Need::Mandatory,
            Some(Some("never")) => Need::Never,
            Some(_) => Need::Required,
        };
        let begin = marked.on_method("begin");
        let begins = begin.and_then(|begin| Some((FlushMode::parse(begin.get("flush_mode")?)?, begin.flag("nested"))));
        Some(Arc::new(Self { need, begins }))
    }

    async fn transacted(&self, call: &mut Call<'_>) -> Result<Value> {
        let transaction = Transaction::of(call.contexts());
        let active = transaction.is_active();
        let refuse = |why| Err(Error::new(ErrorKind::IllegalState, format!("`{}` {why}", call.label())));
        match self.need {
            Need::Mandatory if !active => return refuse("must be called inside a transaction"),
            Need::Never if active => return refuse("must not be called inside a transaction"),
            Need::Never => return call.proceed().await,
            _ if transaction.is_rendering() => return call.proceed().await,
            Need::Required if transaction.is_disabled() => {
                return refuse("needs a transaction, but `components.xml` declares `no-transaction`");
            }
            _ => {}
        }
        let work = async {
            transaction.open_first().await?;
            call.proceed().await
        };
        if active { work.await } else { transaction.enclose(work).await }
    }
}

impl Advice for Demarcation {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let contexts = call.contexts();
            let begins = self.begins.filter(|(_, nested)| *nested || !Ledger(contexts).is_under_way());
            let _anticipation = begins.map(|(mode, _)| mode.anticipate(contexts));
            let result =
                if self.need == Need::Supports { call.proceed().await } else { Box::pin(self.transacted(call)).await };
            Ledger(contexts).settle_copies();
            result
        })
    }
}

/// An error that leaves a component spoils the transaction, even if the caller catches it. One that only
/// denies a permission does not: the action never sees it, and would report a success that was rolled back.
struct RollbackMarking;

impl RollbackMarking {
    const ASPECT: Aspect = Aspect { name: "rollback", plan: |marked| marked.method.map(|_| Arc::new(Self) as _) };
}

impl Advice for RollbackMarking {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let result = call.proceed().await;
            let spoils =
                |error| call.contexts().container().errors.forces_rollback(error) && super::guard::depth() == 0;
            if result.as_ref().is_err_and(spoils) {
                Transaction::of(call.contexts()).set_rollback_only();
            }
            result
        })
    }
}
