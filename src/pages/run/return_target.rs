//! The page to return to after a login.
//!
//! It reaches the login page in the conversation, and then stays with that page, so each tab has its
//! own. The login page's address has a sealed copy, which is what a reload finds.

use super::{Navigator, Next};
use crate::container::Scope;
use crate::conversation::Carry;
use crate::diagnostic::Result;
use crate::pages::{Address, value_of};
use crate::reflect::{Name, Value};
use crate::security::Identity;

pub(super) const RETURN_TARGET: &str = "seam.security.returnTarget";
const PARAMETER: &str = "_return";
/// A longer target could make an address that a proxy refuses, and so does not survive a reload.
const LONGEST_IN_URL: usize = 1500;

impl Navigator {
    /// Notes the page that the user wanted, to return to it after the login.
    pub(super) async fn remember_target(&self) -> Result<()> {
        let view = self.view();
        if self.login_view().await?.as_ref() == Some(&view) {
            return Ok(());
        }
        let mut query = match view == self.asked().view && !self.asked().is_postback {
            true => self.own_parameters(),
            false => self.own_parameters().into_iter().filter(|(name, _)| self.declares(&view, name)).collect(),
        };
        query.extend(self.progress().lost.clone().map(|id| (self.conversation.settings.id_parameter.clone(), id)));
        self.contexts.set(Scope::Conversation, RETURN_TARGET, Address::new(view, query).to_string()).await
    }

    /// Hands the target to the page that is about to render, so that each tab keeps its own.
    pub(super) async fn keep_target_with_page(&self) -> Result<()> {
        if let Some(target) = self.contexts.get::<String>(Scope::Conversation, RETURN_TARGET).await? {
            self.contexts.remove(Scope::Conversation, RETURN_TARGET).await?;
            self.contexts.set(Scope::Page, RETURN_TARGET, target).await?;
        }
        Ok(())
    }

    /// The redirect to the page that sent the user here to log in, once they have.
    pub(super) fn return_target(&self) -> Option<Next> {
        let target = self.contexts.context(Scope::Page)?.get(&Name::stored(RETURN_TARGET));
        let Value::Text(target) = target else { return None };
        let address = Address::parse(&target);
        let lost = value_of(&address.query, &self.conversation.settings.id_parameter);
        let carry = lost.map_or(Carry::Current, |id| Carry::Other(id.to_owned()));
        Identity::of(&self.contexts).is_logged_in().then_some(Next::Redirect(address, carry))
    }

    /// The parameter that takes the target in this scope along with a redirect.
    pub(super) fn sealed_target(&self, scope: Scope) -> Option<(String, String)> {
        let target = self.contexts.context(scope)?.get(&Name::stored(RETURN_TARGET));
        let target = target.as_str().filter(|target| target.len() <= LONGEST_IN_URL)?;
        Some((PARAMETER.to_owned(), self.conversation.seal_for_browser(PARAMETER, target).ok()?))
    }

    /// Takes the target from the address, unless that was made for another browser.
    pub async fn recall_target(&self) -> Result<()> {
        let sealed = value_of(&self.asked().parameters, PARAMETER);
        match sealed.and_then(|sealed| self.conversation.open_for_browser(PARAMETER, sealed)) {
            Some(target) => self.contexts.set(Scope::Page, RETURN_TARGET, target).await,
            None => Ok(()),
        }
    }
}
