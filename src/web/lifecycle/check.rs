//! The request that checks one field. All that it does is undone.

use super::{Reply, Request};
use crate::conversation::Messages;
use crate::data::Transaction;
use crate::diagnostic::{ErrorKind, Result};
use crate::i18n::Message;
use crate::pages::Next;
use crate::view::Submission;

impl Request<'_> {
    pub(super) async fn check(&self, submission: &Submission) -> Result<Reply> {
        let (navigator, work) = (&self.navigator, &self.work);
        work.begin();
        if let Some(refused) = self.admit(Some(submission), None).await? {
            return self.commit(navigator.filtered(refused), false, None).await.map(Reply::Other);
        }
        let judged = async {
            let complaints = submission.check(&work.contexts).await?;
            complaints.into_iter().for_each(|complaint| Messages::of(&work.contexts).error(complaint));
            Transaction::of(&work.contexts).set_rendering(true);
            self.site.views.verdicts(navigator, work, submission.typed(), &submission.judged()).await
        };
        let verdicts = judged.await;
        work.roll_back().await;
        // A handler in `pages.xml` might end the conversation, which leaving a field must never do.
        let (status, key) = match verdicts {
            Ok(verdicts) => return Ok(Reply::Verdicts(verdicts)),
            Err(error) if error.kind() == ErrorKind::NotLoggedIn => (401, "seam.error.notLoggedIn"),
            Err(error) if error.kind() == ErrorKind::Authorization => (403, "seam.error.notAuthorized"),
            Err(error) => return Ok(Reply::Other(navigator.unhandled(&error))),
        };
        Ok(Reply::Other(Next::Status(status, Message::key(key).resolve(&work.contexts).await)))
    }
}
