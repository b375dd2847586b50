//! What a view requires before anything runs on it, and where a refused user goes.

use super::{Navigator, Next};
use crate::conversation::{Carry, Ending, Messages, Redirect};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::Message;
use crate::pages::definition::{Page, Restrict, ViewRef};
use crate::pages::{Address, ViewId};
use crate::reflect::Value;
use crate::security::Identity;

impl Navigator {
    /// `None` lets the request through. `continues` says whether the request is from a page whose
    /// conversation it cannot do without, and is absent for one that gives its conversation up.
    pub async fn guard(&self, continues: Option<bool>) -> Result<Option<Next>> {
        let view = self.view();
        let stack = self.routes().pages.stack(&view);
        let is_lost = self.progress().lost.is_some();
        for page in &stack {
            if self.needs_login(&view, &[page]).await? {
                return self.refuse_anonymous().await.map(Some);
            }
            let is_lacking = continues.is_some() && !self.conversation.is_under_way() && !self.progress().stranded;
            if page.conversation_required && is_lacking {
                // A user whose session has expired must log in again before anything else helps.
                if is_lost && self.needs_login(&view, &stack).await? {
                    return self.refuse_anonymous().await.map(Some);
                }
                return match self.lack_conversation().await? {
                    // With nowhere else to go the view is shown, so its narrower entries count too.
                    Next::Render if self.needs_login(&view, &stack).await? => self.refuse_anonymous().await.map(Some),
                    next => Ok(Some(next)),
                };
            }
        }
        if continues == Some(true) && is_lost { self.lack_conversation().await.map(Some) } else { Ok(None) }
    }

    async fn needs_login(&self, view: &ViewId, pages: &[&Page]) -> Result<bool> {
        for condition in pages.iter().flat_map(|page| &page.login_required) {
            if Identity::of(&self.contexts).is_logged_in() {
                break;
            }
            // Only false opens the page, since a misspelt name is null.
            if !matches!(self.contexts.evaluator(&[]).value(condition).await?, Value::Bool(false)) {
                return Ok(self.login_view().await?.as_ref() != Some(view) && !self.routes().is_openid(view));
            }
        }
        Ok(false)
    }

    pub(super) async fn login_view(&self) -> Result<Option<ViewId>> {
        match &self.routes().pages.login_view {
            Some(view) => self.resolve(view).await.map(Some),
            None => Ok(None),
        }
    }

    /// Evaluates nothing, so a login view that an expression names does not count.
    pub fn is_at_login(&self) -> bool {
        matches!(&self.routes().pages.login_view, Some(ViewRef::Fixed(login, _)) if *login == self.view())
    }

    async fn refuse_anonymous(&self) -> Result<Next> {
        self.contexts.announce("seam.security.notLoggedIn", Vec::new()).await?;
        let view =
            self.login_view().await?.ok_or_else(|| Error::new(ErrorKind::NotLoggedIn, "this page needs a login"))?;
        self.send_to_login(view).await
    }

    pub(super) async fn send_to_login(&self, login: ViewId) -> Result<Next> {
        Messages::of(&self.contexts).warn(Message::key("seam.NotLoggedIn"));
        self.remember_target().await?;
        self.redirect(&Redirect::to(login.as_str())).await
    }

    pub(super) fn declares(&self, view: &ViewId, name: &str) -> bool {
        self.routes().pages.stack(view).iter().flat_map(|page| &page.params).any(|param| param.name == name)
    }

    /// The answer to a form or link from an earlier session or release, which must not run.
    pub async fn refuse_outdated(&self) -> Result<Next> {
        if let Some(back) = self.return_target() {
            return Ok(back);
        }
        // The user has logged in from another tab, so trying again would be no use.
        if Identity::of(&self.contexts).is_logged_in() && self.login_view().await? == Some(self.view()) {
            Messages::of(&self.contexts).warn(Message::key("seam.AlreadyLoggedIn"));
            return Ok(self.reload());
        }
        Err(Error::new(ErrorKind::ViewExpired, "the page is from an earlier session or release"))
    }

    /// Tells the user why there is no conversation, and sends them somewhere that needs none.
    pub(super) async fn lack_conversation(&self) -> Result<Next> {
        self.contexts.announce("seam.noConversation", Vec::new()).await?;
        self.explain_lack().await
    }

    pub(super) async fn explain_lack(&self) -> Result<Next> {
        let (view, lost) = (self.view(), self.progress().lost.clone());
        let (mut key, mut result, mut parent) = ("seam.NoConversation", None, None);
        if let Some(id) = lost {
            let fate = self.conversation.fate(&id).await?;
            let kind;
            (kind, key) = match fate.ending {
                Ending::Completed => (ErrorKind::ConversationFinished, "seam.ConversationFinished"),
                Ending::Cancelled => (ErrorKind::ConversationFinished, "seam.ConversationCancelled"),
                Ending::Expired => (ErrorKind::ConversationExpired, "seam.ConversationExpired"),
                Ending::Evicted => (ErrorKind::ConversationExpired, "seam.ConversationEvicted"),
            };
            let error = Error::new(kind, Message::key(key).resolve(&self.contexts).await);
            if self.is_mapped(&error) {
                return Err(error);
            }
            (result, parent) = (fate.result.as_deref().map(Address::parse), fate.parent);
            self.conversation.follow_ended(&id).await?;
        }
        Messages::of(&self.contexts).warn(Message::key(key));
        let can_show = |result: &Address| parent.is_some() || !self.routes().requires_conversation(&result.view);
        if let Some(mut result) = result.filter(can_show) {
            result.query.extend(parent.map(|id| (self.conversation.settings.parent_parameter.clone(), id)));
            return Ok(Next::Redirect(result, Carry::Current));
        }
        let pages = &self.routes().pages;
        let own = pages.stack(&view).into_iter().rev().filter_map(|page| page.no_conversation_view.as_ref());
        for candidate in own.chain(&pages.no_conversation_view) {
            let candidate = self.resolve(candidate).await?;
            if !self.routes().requires_conversation(&candidate) {
                return self.redirect(&Redirect::to(candidate.as_str())).await;
            }
        }
        let mut progress = self.progress();
        progress.stranded = true;
        progress.stepped.extend(self.routes().requires_conversation(&view).then_some(view));
        Ok(Next::Render)
    }

    /// Checks the restrictions of a postback's view, before its form is applied.
    pub async fn restrict_postback(&self) -> Result<()> {
        self.restrict_all("restore").await
    }

    /// Checks the restrictions of the view that a link leads to, before the link's action runs.
    pub async fn restrict_link(&self) -> Result<()> {
        self.restrict_all("render").await
    }

    async fn restrict_all(&self, action: &str) -> Result<()> {
        for page in self.routes().pages.stack(&self.view()) {
            self.restrict(page, action).await?;
        }
        Ok(())
    }

    pub(super) async fn restrict(&self, page: &Page, action: &str) -> Result<()> {
        let identity = Identity::of(&self.contexts);
        match &page.restrict {
            Some(Restrict::Condition(condition)) => identity.check_restriction(condition).await,
            // Rules and stored permissions that come from Seam spell a view id with its suffix.
            Some(Restrict::Permission) => {
                let view = self.view().to_string();
                identity.check_permission_on_either(&view, &format!("{view}.xhtml"), action).await
            }
            None => Ok(()),
        }
    }
}
