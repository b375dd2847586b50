//! Runs a script's hooks when the lifecycle asks for them, and keeps what the test will want to know.

use std::fmt;
use std::sync::Mutex;

use async_trait::async_trait;

use super::{Hook, Hooks};
use crate::container::{Contexts, locked, unwound};
use crate::conversation::Messages;
use crate::diagnostic::{Error, Result};
use crate::el::Expression;
use crate::i18n::Message;
use crate::pages::{Navigator, Next};
use crate::reflect::Value;
use crate::testing::evaluate::Trail;
use crate::web::StandIn;

pub(crate) struct Performance {
    hooks: Mutex<Hooks>,
    record: Mutex<Record>,
}

#[derive(Debug, Default)]
pub(super) struct Record {
    pub validation_failed: bool,
    pub outcome: Option<Value>,
    pub rendered: bool,
    pub conversation_id: Option<String>,
    pub is_long_running: bool,
    pub messages: Vec<String>,
    pub error: Option<Error>,
}

impl Performance {
    pub(super) fn new(hooks: Hooks) -> Self {
        Self { hooks: Mutex::new(hooks), record: Mutex::default() }
    }

    pub(super) fn take_record(&self) -> Record {
        std::mem::take(&mut locked(&self.record))
    }

    /// The lifecycle turns a failure into a response, so it is noted here.
    async fn run(&self, name: &str, pick: fn(&mut Hooks) -> &mut Option<Hook>, contexts: &Contexts) -> Result<()> {
        let Some(hook) = pick(&mut locked(&self.hooks)).take() else { return Ok(()) };
        let note = |error: &Error| {
            locked(&self.record).error.get_or_insert(error.clone().context(format!("the hook `{name}` failed")));
        };
        unwound(hook(contexts.clone())).await.inspect_err(note)
    }
}

#[async_trait(?Send)]
impl StandIn for Performance {
    async fn bind(&self, contexts: &Contexts) -> Result<Vec<Message>> {
        self.run("validate", |hooks| &mut hooks.validate, contexts).await?;
        let complaints = std::mem::take(&mut *locked(&contexts.locals().get_or_default::<Trail>().complaints));
        locked(&self.record).validation_failed = !complaints.is_empty();
        if complaints.is_empty() {
            self.run("update", |hooks| &mut hooks.update, contexts).await?;
        }
        Ok(complaints)
    }

    async fn act(&self, navigator: &Navigator) -> Result<Next> {
        if locked(&self.hooks).invoke.is_none() {
            return Ok(Next::Render);
        }
        let trail = navigator.contexts.locals().get_or_default::<Trail>();
        // A call from an earlier hook is not the button's.
        locked(&trail.action).take();
        let acted = async {
            self.run("invoke", |hooks| &mut hooks.invoke, &navigator.contexts).await?;
            let (action, outcome) = locked(&trail.action).take().unwrap_or((Expression::literal(""), Value::Null));
            locked(&self.record).outcome = Some(outcome.clone());
            Ok((action, outcome))
        };
        navigator.act_by(acted).await
    }

    async fn render(&self, contexts: &Contexts) -> Result<String> {
        locked(&self.record).rendered = true;
        self.run("render", |hooks| &mut hooks.render, contexts).await.map(|()| String::new())
    }

    async fn finish(&self, navigator: &Navigator) {
        let (messages, conversation) = (Messages::of(&navigator.contexts), &navigator.conversation);
        messages.settle().await;
        let mut record = locked(&self.record);
        record.messages = messages.notices().into_iter().map(|notice| notice.text).collect();
        record.conversation_id = Some(conversation.id());
        record.is_long_running = conversation.is_under_way();
    }
}

impl fmt::Debug for Performance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Performance").finish_non_exhaustive()
    }
}
