//! The CAPTCHA: one challenge for each session, which is good for one answer.
//!
//! Rendering a page makes the challenge, and fetching its image stores nothing. It is destroyed
//! before an answer is compared with it, and no rollback brings it back, so every guess costs a challenge.

mod challenge;
mod drawing;
mod glyphs;
mod sum;

use std::sync::Arc;
use std::time::Duration;

pub use self::challenge::{CaptchaPainter, CaptchaQuiz, Challenge};
use crate::container::{Container, Context, Contexts, Use};
use crate::conversation::Work;
use crate::data::Transaction;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Target;
use crate::i18n::Message;
use crate::reflect::{Name, Reflect};
use crate::state::{File, Session, SessionId};
use crate::{component, methods};

/// Under the resource path.
pub(crate) const RESOURCE: &str = "captcha";
const CHALLENGE: &str = "seam.captcha.challenge";
/// For another request of the session that is making or answering the challenge.
const WAIT: Duration = Duration::from_secs(10);

/// `captcha`, for views.
#[component(name = "seam.captcha.captcha", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct Captcha {}

#[methods(no_handle)]
impl Captcha {
    /// The question in words, for those who cannot see the image.
    pub async fn text(&self, contexts: Use<Contexts>, quiz: Use<dyn CaptchaQuiz>) -> Result<String> {
        quiz.words(current(&contexts).await?).await
    }

    /// The image's path within the application. It changes with the challenge, so that a browser fetches it again.
    pub async fn path(&self, contexts: Use<Contexts>) -> Result<String> {
        Ok(format!("{}?{}", path(contexts.container()), current(&contexts).await?.id()))
    }

    /// Always blank. A view that asks for it is about to show the field, which needs a challenge.
    pub async fn response(&self, contexts: Use<Contexts>) -> Result<String> {
        current(&contexts).await.map(|_| String::new())
    }

    /// A form judges the field along with its others. This is for every other way of assigning it.
    pub async fn set_response(&self, response: String, contexts: Use<Contexts>) -> Result<()> {
        match judge(&contexts, &response).await? {
            Some(complaint) => Err(Error::new(ErrorKind::Validation, complaint.resolve(&contexts).await)),
            None => Ok(()),
        }
    }
}

/// Where the image is, within the application.
pub(crate) fn path(container: &Container) -> String {
    let folder = container.config.get::<String>("server.resource-path").ok().flatten().unwrap_or_default();
    format!("{}/{RESOURCE}", folder.trim().trim_end_matches('/'))
}

/// Whether a field that binds this is for the answer.
pub(crate) fn is_response(target: &Target) -> bool {
    matches!(target, Target::Setter { base, .. } if base.root.downcast_ref::<Captcha>().is_some())
}

/// Uses up the session's challenge, and gives the complaint unless this answers it.
pub(crate) async fn judge(contexts: &Contexts, answer: &str) -> Result<Option<Message>> {
    let (session, name) = (contexts.locals().get::<Session>()?, Name::stored(CHALLENGE));
    // With a transaction open, this request may hold the only writer that the store has.
    let at_once = !Transaction::of(contexts).is_open();
    let challenge = session.take_for_good(&name, WAIT, at_once).await?.to::<Challenge>();
    let is_right = challenge.is_ok_and(|challenge| challenge.accepts(answer));
    Ok((!is_right).then(|| Message::key("seam.captcha.error")))
}

fn stored(session: &Session) -> Option<Challenge> {
    Context::get(session, &Name::stored(CHALLENGE)).to().ok()
}

/// The session's challenge, which is made if it has none.
pub(crate) async fn current(contexts: &Contexts) -> Result<Challenge> {
    let (session, name) = (contexts.locals().get::<Session>()?, Name::stored(CHALLENGE));
    if let Some(challenge) = stored(&session) {
        return Ok(challenge);
    }
    let new = contexts.component::<dyn CaptchaQuiz>()?.ask().await?;
    // Another tab, or another part of this page, may have made one meanwhile, and both must show the same.
    Context::claim(&*session, &name, WAIT).await?;
    Ok(stored(&session).unwrap_or_else(|| {
        Context::set(&*session, &name, new.clone().into_value());
        new
    }))
}

/// The image of a session's challenge. With no challenge it is of one that nobody can answer.
pub(crate) async fn image(container: &Arc<Container>, session: Option<SessionId>) -> Result<File> {
    let known = match session {
        Some(id) => stored(&Session::open(container.services.get()?, id).await?),
        None => None,
    };
    let paint = async |contexts: Contexts| {
        let challenge = match known {
            Some(challenge) => challenge,
            None => contexts.component::<dyn CaptchaQuiz>()?.ask().await?,
        };
        contexts.component::<dyn CaptchaPainter>()?.paint(challenge).await
    };
    Work::detached(container, paint).await
}
