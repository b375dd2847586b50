//! The last phase of a page request: stores what lives on, and makes the response.

use super::{Reply, Request, leaving};
use crate::container::unwound;
use crate::conversation::{Carry, Leaving};
use crate::data::Transaction;
use crate::diagnostic::ErrorKind;
use crate::i18n::{Locale, Message};
use crate::pages::Next;
use crate::state::SessionId;
use crate::web::exchange::{Outgoing, error_header};

impl Request<'_> {
    pub(super) async fn finish(self, reply: Reply, sent_id: &SessionId) -> Outgoing {
        let (navigator, work) = (&self.navigator, &self.work);
        let redirect = |location| Outgoing::redirect(if self.is_post { 303 } else { 302 }, location);
        let reply = match reply {
            Reply::Other(Next::Download(_)) if self.is_partial => {
                tracing::error!("a file cannot answer a partial update; give its button or link `update=\"\"`");
                Reply::Other(Next::Status(500, String::new()))
            }
            reply => reply,
        };
        let leaving = if let Reply::Other(next) = &reply { leaving(next) } else { Leaving::default() };
        let for_script = if self.is_partial { self.for_script(&reply) } else { None };
        let (languages, is_worded) = (
            &self.site.languages,
            matches!(reply, Reply::Page(_) | Reply::Verdicts(_) | Reply::Other(Next::Status(..))),
        );
        let locale = match is_worded {
            true => unwound(async { Ok(languages.locale(&work.contexts).await) }).await.unwrap_or_default(),
            false => languages.users_locale(&work.contexts),
        };
        let (mut outgoing, address) = match reply {
            Reply::Verdicts(json) => (Outgoing::new(200, json), None),
            Reply::Page(html) => (Outgoing { view: Some(navigator.view()), ..Outgoing::new(200, html) }, None),
            Reply::Other(Next::Redirect(address, carry)) => (Outgoing::new(302, String::new()), Some((address, carry))),
            Reply::Other(Next::Download(file)) => {
                (Outgoing { download: Some(file), ..Outgoing::new(200, String::new()) }, None)
            }
            Reply::Other(Next::External(url)) => (redirect(url), None),
            Reply::Other(Next::Status(status, text)) => {
                (Outgoing::new(status, Box::pin(self.error_page(status, &text, &locale)).await), None)
            }
            Reply::Other(Next::Render) => (self.site.refuse(500, &Message::new(""), &locale), None),
        };
        let finished = unwound(std::pin::pin!(work.finish(&leaving))).await;
        work.release().await;
        let flash = match finished {
            Ok(flash) => flash,
            // The state went with the data, so saying that nothing was done would be wrong.
            Err(error) if work.may_have_saved() => {
                tracing::error!("what followed the request's commit was not stored: {error:?}");
                None
            }
            Err(error) if error.kind() == ErrorKind::ViewExpired => {
                return self.site.refuse(409, &Message::key("seam.ViewExpired"), &locale);
            }
            Err(error) => return self.site.fail(&error, &locale),
        };
        if let Some((address, carry)) = address {
            let is_empty = carry == Carry::Current && flash.is_none() && !work.conversation.leaves_trace();
            outgoing = redirect(navigator.location(address, if is_empty { &Carry::Nothing } else { &carry }));
        }
        outgoing.headers.extend(navigator.take_headers().into_iter().chain(for_script));
        if is_worded {
            languages.describe(&locale, Some(&work.contexts), &mut outgoing.headers);
        }
        languages.remember(&work.contexts, &mut outgoing.headers);
        // A missing image must not replace the cookie that its page is still on its way to set.
        let session = Some(work.session.id()).filter(|id| id != sent_id || outgoing.status != 404);
        Outgoing { session, flash, spent_flash: self.spent_flash, ..outgoing }
    }

    /// The header that a partial request gets with this reply.
    fn for_script(&self, reply: &Reply) -> Option<(String, String)> {
        let (name, value) = match reply {
            Reply::Page(_) | Reply::Other(Next::Redirect(..)) => ("Seam-Revision", self.revision.to_string()),
            Reply::Verdicts(_) => ("Content-Type", "application/json".to_owned()),
            Reply::Other(Next::Status(_, text)) => error_header(text),
            Reply::Other(_) => return None,
        };
        Some((name.to_owned(), value))
    }

    async fn error_page(&self, status: u16, text: &str, locale: &Locale) -> String {
        if let Some(page) = self.site.explain(status, &self.work.contexts) {
            return page;
        }
        let (views, transaction) = (&self.site.views, Transaction::of(&self.work.contexts));
        transaction.set_rendering(true);
        let page = unwound(async { Ok(views.error_page(&self.navigator, &self.work, status, text).await) }).await;
        transaction.set_rendering(false);
        page.unwrap_or_else(|_| views.plain_error_page(status, text, locale))
    }
}
