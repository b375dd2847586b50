//! `#[begin]`, `#[end]`, `#[cancel]` and `#[conversational]`.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::natural::id_text;
use super::{Current, Ending};
use crate::container::spec::MethodSpec;
use crate::container::{Advice, Aspect, Call, Marked};
use crate::data::FlushMode;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Name, Object, Value, same_word};

const MARKERS: [&str; 3] = ["begin", "end", "cancel"];

pub(crate) const ASPECTS: [Aspect; 2] = [Boundary::ASPECT, Conversational::ASPECT];

/// What to do about a conversation that is under way already.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Begin {
    pub join: bool,
    pub nested: bool,
    /// Unset, the mode stays as it is.
    pub flush_mode: Option<FlushMode>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct End {
    pub before_redirect: bool,
    pub root: bool,
}

/// What an action gave, as navigation reads it.
pub(crate) struct Outcome(pub Value);

impl Outcome {
    /// An enum's variant matches in any spelling: `SoldOut` is `sold_out` and `soldOut`.
    pub fn is(&self, written: &str) -> bool {
        match self.0.peek().variant_name() {
            Some(variant) => same_word(variant, written),
            None => !self.0.is_null() && self.0.to_string() == written,
        }
    }
}

struct Boundary {
    kind: Kind,
    /// Empty if any success will do.
    outcomes: Vec<&'static str>,
}

enum Kind {
    /// With the expression for its natural id.
    Begin(Begin, Option<Expression>),
    End(End, Ending),
    /// Any other method of a component that begins or ends conversations.
    Beside,
}

impl Boundary {
    const ASPECT: Aspect = Aspect { name: "conversation", plan: Self::plan };

    fn plan(marked: &mut Marked<'_>) -> Option<Arc<dyn Advice>> {
        let marker_of = |method: &'static MethodSpec| MARKERS.into_iter().find_map(|name| method.marker(name));
        let Some(marker) = marker_of(marked.method?) else {
            marked.methods.iter().copied().find_map(marker_of)?;
            return Some(Arc::new(Self { kind: Kind::Beside, outcomes: Vec::new() }));
        };
        let flush_mode = marker.get("flush_mode").and_then(FlushMode::parse);
        let end = End { before_redirect: marker.flag("before_redirect"), root: marker.flag("root") };
        let kind = match marker.name {
            "begin" => Kind::Begin(
                Begin { join: marker.flag("join"), nested: marker.flag("nested"), flush_mode },
                marker.get("id").map(|id| marked.expression(id, &marker.place)),
            ),
            "end" => Kind::End(end, Ending::Completed),
            _ => Kind::End(end, Ending::Cancelled),
        };
        Some(Arc::new(Self { kind, outcomes: marker.all("if_outcome").collect() }))
    }

    /// Runs the method, and says whether its outcome is one that begins or ends.
    async fn run(&self, call: &mut Call<'_>) -> Result<(Value, bool)> {
        let outcome = Outcome(call.proceed().await?);
        let is_listed = self.outcomes.is_empty() || self.outcomes.iter().any(|listed| outcome.is(listed));
        let acts = is_listed && call.succeeded(&outcome.0);
        Ok((outcome.0, acts))
    }

    async fn begin(&self, call: &mut Call<'_>, begin: Begin, id: Option<&Expression>) -> Result<Value> {
        let (contexts, conversation) = (call.contexts(), Current::of(call.contexts())?);
        let wanted = conversation.state().wanted.clone();
        let wanted = wanted.filter(|_| id.is_none() && !conversation.is_under_way());
        let names =
            call.spec().into_iter().flat_map(|method| method.arguments).map(|argument| Name::new(argument.name));
        let values = call.arguments().iter().map(|value| value.clone().into());
        let locals: Vec<_> = if id.is_some() { names.zip(values).collect() } else { Vec::new() };
        let natural_id = async || match (id, &wanted) {
            (Some(id), _) => id_text(contexts, id, &locals).await,
            (None, Some(wanted)) => wanted.current_id(contexts).await,
            (None, None) => Ok(None),
        };
        let (known, who) = (natural_id().await?, format!("`{}`", call.label()));
        if !conversation.may_begin(contexts, begin, known.as_deref(), &who).await? {
            return Ok(Value::Null);
        }
        let (outcome, acts) = self.run(call).await?;
        if !(acts && conversation.begin(contexts, begin).await?) {
            return Ok(outcome);
        }
        // The method itself may have set what the id is made from.
        let natural = if known.is_some() { known } else { natural_id().await? };
        match (natural, id, &wanted) {
            (Some(natural), ..) => {
                if !conversation.adopt(contexts, &natural).await? {
                    conversation.resume(contexts, &natural).await?;
                }
                Ok(outcome)
            }
            (None, Some(id), _) => {
                let what = format!("{who} has no id for its conversation, because `{}` is null", id.text());
                Err(Error::new(ErrorKind::IllegalState, what))
            }
            (None, None, Some(wanted)) => Err(wanted.no_value()),
            (None, None, None) => Ok(outcome),
        }
    }

    async fn end(&self, call: &mut Call<'_>, end: End, ending: Ending) -> Result<Value> {
        let conversation = Current::of(call.contexts())?;
        if ending == Ending::Completed {
            conversation.check_fresh()?;
        }
        let (outcome, acts) = self.run(call).await?;
        if acts {
            conversation.end(call.contexts(), end, ending).await?;
        }
        Ok(outcome)
    }
}

impl Advice for Boundary {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let result = match &self.kind {
                Kind::Begin(begin, id) => Box::pin(self.begin(call, *begin, id.as_ref())).await,
                Kind::End(end, ending) => Box::pin(self.end(call, *end, *ending)).await,
                Kind::Beside => call.proceed().await,
            };
            if let Err(error) = &result
                && let Ok(conversation) = Current::of(call.contexts())
            {
                Box::pin(conversation.abandon_for(call.contexts(), error)).await;
            }
            result
        })
    }
}

struct Conversational;

impl Conversational {
    const ASPECT: Aspect = Aspect {
        name: "conversational",
        plan: |marked| {
            let exempt = marked.method?.is_lifecycle() || marked.on_method("begin").is_some();
            marked.on_method("conversational").or(marked.on_component("conversational").filter(|_| !exempt))?;
            Some(Arc::new(Self))
        },
    };
}

impl Advice for Conversational {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            if Current::of(call.contexts())?.is_under_way() {
                return call.proceed().await;
            }
            call.contexts().announce("seam.noConversation", Vec::new()).await?;
            Err(Error::new(ErrorKind::NoConversation, format!("`{}` needs a long-running conversation", call.label())))
        })
    }
}
