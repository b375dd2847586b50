//! What the engine tells the application: events for listeners, and failures for a handler.

use seam::prelude::*;
use seam::{Name, Place, Problem, Value};

use crate::engine::Change;

/// What the method `on_rule_event` of a working memory's listener is given.
#[derive(Clone, Debug, Reflect)]
#[non_exhaustive]
pub struct RuleEvent {
    /// What happened.
    pub kind: RuleEventKind,
    /// The rule that fires, or whose consequence made the change.
    pub rule: Option<String>,
    /// The fact that changed, or those that the rule matched.
    pub facts: Vec<Value>,
}

/// What a [`RuleEvent`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[non_exhaustive]
pub enum RuleEventKind {
    /// A fact was added.
    Inserted,
    /// A fact was replaced.
    Updated,
    /// A fact was removed.
    Retracted,
    /// A rule's consequence is about to run.
    Fired,
}

/// What the method `handle_exception` of a rule base's handler is given.
///
/// If that method succeeds, firing goes on with the next activation. If it fails, firing stops.
#[derive(Clone, Debug, Reflect)]
pub struct RuleFailure {
    /// The name of the rule whose consequence failed.
    pub rule: String,
    /// The facts that it matched.
    pub facts: Vec<Value>,
    error: Error,
}

impl RuleFailure {
    pub(crate) fn new(rule: &str, facts: Vec<Value>, error: Error) -> Self {
        Self { rule: rule.to_owned(), facts, error }
    }

    /// What went wrong. [`Error::find`] gives the error of the method that failed.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

/// The name under which a hook's expression sees its argument.
pub(crate) const ARGUMENT: &str = "$argument";

#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub listeners: Vec<Listener>,
    pub handler: Option<Expression>,
}

#[derive(Clone)]
pub(crate) enum Listener {
    Call(Expression),
    /// Drools' two debugging listeners: of firings, or else of changes to facts.
    Log {
        firings: bool,
    },
}

impl Listener {
    pub fn named(written: &Expression, place: &Place) -> Result<Self, Problem> {
        match written.text().trim().strip_prefix("org.drools.event.").map(|class| class.trim_start_matches("rule.")) {
            Some("DebugAgendaEventListener") => Ok(Self::Log { firings: true }),
            Some("DebugWorkingMemoryEventListener") => Ok(Self::Log { firings: false }),
            _ => call_on(written, "onRuleEvent", place).map(Self::Call),
        }
    }
}

/// The component that `#{audit}`, `audit` or the Java class `com.acme.Audit` names.
pub(crate) fn component_in(written: &Expression) -> Result<Name, Problem> {
    let text = written.text().trim();
    let name = text.strip_prefix("#{").and_then(|rest| rest.strip_suffix('}')).unwrap_or(text).trim();
    let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !name.split('.').all(is_word) {
        let problem = Problem::error(format!("`{text}` must name a component")).with_hint("write `#{itsName}`");
        return Err(written.place().into_iter().fold(problem, Problem::at));
    }
    let class = name.rsplit('.').next().filter(|last| name == text && last.starts_with(char::is_uppercase));
    let parts = class.map(|class| class.split_at(class.ceil_char_boundary(1)));
    Ok(Name::new(&parts.map_or(name.to_owned(), |(initial, rest)| initial.to_lowercase() + rest)))
}

/// A call of one method of the component that `written` names.
pub(crate) fn call_on(written: &Expression, method: &str, place: &Place) -> Result<Expression, Problem> {
    let code = format!("{}.{method}({ARGUMENT})", component_in(written)?);
    Expression::translated(&code, written.place().unwrap_or(place))
}

impl Hooks {
    pub async fn tell(&self, expressions: &Expressions, event: impl Fn() -> RuleEvent) -> Result<()> {
        for listener in &self.listeners {
            match (listener, event()) {
                (Listener::Call(call), event) => _ = expressions.with(ARGUMENT, event).invoke(call, ()).await?,
                (Listener::Log { firings }, event) if *firings == (event.kind == RuleEventKind::Fired) => {
                    // Only their types, since a fact may hold what no log should.
                    let facts: Vec<_> = event.facts.iter().filter_map(Value::data_type).map(|ty| ty.name()).collect();
                    tracing::info!(rule = event.rule, "{:?}: {}", event.kind, facts.join(", "));
                }
                (Listener::Log { .. }, _) => {}
            }
        }
        Ok(())
    }

    pub async fn tell_of(&self, expressions: &Expressions, changes: &[Change], rule: Option<&str>) -> Result<()> {
        for Change { what, value, .. } in changes {
            let event = || RuleEvent { kind: *what, rule: rule.map(str::to_owned), facts: vec![value.clone()] };
            self.tell(expressions, event).await?;
        }
        Ok(())
    }

    /// Succeeds if firing may go on.
    pub async fn handle(&self, expressions: &Expressions, failure: RuleFailure) -> Result<()> {
        match &self.handler {
            Some(handler) => expressions.with(ARGUMENT, failure).invoke(handler, ()).await.map(drop),
            None => Err(failure.error),
        }
    }
}
