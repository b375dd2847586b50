//! `#[begin]`, `#[end]`, `#[cancel]` and `#[conversational]`.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::{Current, Ending};
use crate::container::{Advice, Aspect, Call, Marked};
use crate::data::FlushMode;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Object, Value, same_word};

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
    Begin(Begin),
    End(End, Ending),
}

impl Boundary {
    const ASPECT: Aspect = Aspect { name: "conversation", plan: Self::plan };

    fn plan(marked: &mut Marked<'_>) -> Option<Arc<dyn Advice>> {
        let marker = ["begin", "end", "cancel"].into_iter().find_map(|name| marked.on_method(name))?;
        let flush_mode = marker.get("flush_mode").and_then(FlushMode::parse);
        let end = End { before_redirect: marker.flag("before_redirect"), root: marker.flag("root") };
        let kind = match marker.name {
            "begin" => Kind::Begin(Begin { join: marker.flag("join"), nested: marker.flag("nested"), flush_mode }),
            "end" => Kind::End(end, Ending::Completed),
            _ => Kind::End(end, Ending::Cancelled),
        };
        Some(Arc::new(Self { kind, outcomes: marker.all("if_outcome").collect() }))
    }
}

impl Advice for Boundary {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let (contexts, conversation) = (call.contexts(), Current::of(call.contexts())?);
            match self.kind {
                Kind::Begin(begin) => conversation.check_begin(begin, &format!("`{}`", call.label()))?,
                Kind::End(_, Ending::Completed) => conversation.check_fresh()?,
                Kind::End(..) => {}
            }
            let outcome = Outcome(call.proceed().await?);
            if call.succeeded(&outcome.0)
                && (self.outcomes.is_empty() || self.outcomes.iter().any(|listed| outcome.is(listed)))
            {
                match self.kind {
                    Kind::Begin(begin) => drop(conversation.begin(contexts, begin).await?),
                    Kind::End(end, ending) => conversation.end(contexts, end, ending).await?,
                }
            }
            Ok(outcome.0)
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
