//! Expressions that a test writes as plain text.

use std::sync::Mutex;

use crate::container::{Contexts, Expressions, locked};
use crate::data::{Checks, Input};
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::i18n::Message;
use crate::reflect::{Reflect, Value};

/// Reads, sets, checks and calls by expression, on the [`Contexts`] that
/// [`TestApp::run`](super::TestApp::run) and the hooks of a [`Script`](super::Script) are given.
///
/// Each method fails if the text is not an expression, or cannot be evaluated.
pub trait Evaluate {
    /// The expression's value.
    fn value<T: Reflect>(&self, expression: &str) -> impl Future<Output = Result<T>>;

    /// Assigns to the variable, property or item that the expression names.
    fn assign(&self, expression: &str, value: impl Reflect) -> impl Future<Output = Result<()>>;

    /// Calls the method that the expression names, and gives its outcome.
    fn invoke(&self, expression: &str) -> impl Future<Output = Result<Value>>;

    /// Whether a field that is bound to the expression would accept this text. Nothing is assigned.
    fn validate(&self, expression: &str, typed: &str) -> impl Future<Output = Result<bool>>;
}

/// What has been evaluated in one request, for a script to go on from.
#[derive(Default)]
pub(super) struct Trail {
    pub complaints: Mutex<Vec<Message>>,
    /// The last one, with its outcome.
    pub action: Mutex<Option<(Expression, Value)>>,
}

impl Evaluate for Contexts {
    async fn value<T: Reflect>(&self, expression: &str) -> Result<T> {
        self.component::<Expressions>()?.value(&Expression::parse_trusted(expression)?).await
    }

    async fn assign(&self, expression: &str, value: impl Reflect) -> Result<()> {
        self.component::<Expressions>()?.assign(&Expression::parse_trusted(expression)?, value).await
    }

    async fn invoke(&self, expression: &str) -> Result<Value> {
        let action = Expression::parse_trusted(expression)?;
        let outcome = self.component::<Expressions>()?.invoke(&action, ()).await?;
        *locked(&self.locals().get_or_default::<Trail>().action) = Some((action, outcome.clone()));
        Ok(outcome)
    }

    async fn validate(&self, expression: &str, typed: &str) -> Result<bool> {
        let target = self.evaluator(&[]).target(&Expression::parse_trusted(expression)?).await?;
        let label = target.field().map_or_else(|| expression.to_owned(), |field| field.caption());
        let checks = Checks { field: target.field(), ..Checks::default() };
        let input = Input { contexts: self, label: &label, ty: target.ty(), checks };
        let Err(refusal) = input.accept(&[typed]).await? else { return Ok(true) };
        locked(&self.locals().get_or_default::<Trail>().complaints).push(refusal.message(&label));
        Ok(false)
    }
}
