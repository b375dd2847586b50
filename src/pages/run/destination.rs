//! Which conversation a redirect leads into, and how its URL says so.

use super::{Navigator, Next, SEAM_ID, SEAM_PARENT_ID, servable};
use crate::container::Scope;
use crate::conversation::{Carry, Natural, Redirect};
use crate::diagnostic::Result;
use crate::pages::{Address, ViewId, value_of};

impl Navigator {
    pub async fn redirect(&self, redirect: &Redirect) -> Result<Next> {
        let view = servable(redirect.view.as_deref().map_or_else(|| self.view(), ViewId::new))?;
        // Another conversation's parameters are not in this one's model.
        let from_model = redirect.page_parameters && !matches!(redirect.carry, Carry::Other(_));
        let page_parameters = if from_model { self.page_parameters(&view).await? } else { Vec::new() };
        let (mut address, mut carry) =
            (Address::with(view, &redirect.parameters, &page_parameters), redirect.carry.clone());
        match (self.routes().natural(&address.view), &redirect.carry) {
            (Some(natural), Carry::Current) => self.lead_into(natural, &mut address).await?,
            (Some(natural), Carry::Other(id)) => {
                if let Some(value) =
                    self.conversation.natural_of(id).await?.as_deref().and_then(|id| natural.value_in(id))
                {
                    address.query.push((natural.parameter.clone(), value.to_owned()));
                    carry = Carry::Nothing;
                }
            }
            _ => {}
        }
        if carry == Carry::Current && self.routes().pages.exact(&address.view).is_none_or(|page| page.switchable) {
            self.conversation.head_for(address.view.as_str());
        }
        Ok(Next::Redirect(address, carry))
    }

    /// A redirect to a URL, which takes the conversation along if it is one of this application's pages.
    pub(super) fn go_to(&self, url: String) -> Next {
        let own = self.routes().own_address(&url).filter(|_| self.is_covered_by(&self.routes().reach.propagation));
        own.map_or(Next::External(url), |address| Next::Redirect(address, Carry::Current))
    }

    /// Takes the conversation off a redirect, if `<web:redirect-filter>` leaves this request out.
    pub fn filtered(&self, next: Next) -> Next {
        match next {
            Next::Redirect(address, Carry::Current) if !self.is_covered_by(&self.routes().reach.propagation) => {
                Next::Redirect(address, Carry::Nothing)
            }
            next => next,
        }
    }

    /// The status or the redirect that a component has asked for, if any has.
    pub(super) async fn requested(&self) -> Result<Option<Next>> {
        if let Some(status) = self.requested_status() {
            return Ok(Some(status));
        }
        match self.conversation.requested() {
            Some(redirect) => self.redirect(&redirect).await.map(Some),
            None => Ok(None),
        }
    }

    /// Makes the current conversation the natural one of the address, or leaves it for that one.
    async fn lead_into(&self, natural: &Natural, address: &mut Address) -> Result<()> {
        let (conversation, contexts) = (&self.conversation, &self.contexts);
        let value = match value_of(&address.query, &natural.parameter).filter(|value| !value.is_empty()) {
            Some(given) => given.to_owned(),
            None => {
                let value = natural.current_value(contexts).await?.ok_or_else(|| natural.no_value())?;
                address.query.retain(|(name, _)| *name != natural.parameter);
                address.query.push((natural.parameter.clone(), value.clone()));
                value
            }
        };
        let id = natural.id(&value);
        if conversation.is_named(&id) {
            Ok(())
        } else if conversation.value_of(natural).is_some_and(|own| own != value) {
            // The conversation about one thing does not become the conversation about another.
            conversation.leave();
            Ok(())
        } else if conversation.is_under_way() {
            conversation.adopt(contexts, &id).await.map(drop)
        } else {
            conversation.yield_to(&id).await
        }
    }

    /// The URL of a redirect, with the ids of the conversation as it now stands.
    pub fn location(&self, mut address: Address, carry: &Carry) -> String {
        let (conversation, natural) = (&self.conversation, self.routes().natural_id(&address.view, &address.query));
        let (id, parent) = match carry {
            Carry::Current => match conversation.redirect_ids() {
                (_, None) if natural.is_some_and(|natural| conversation.is_reached_by(&natural)) => (None, None),
                ids => ids,
            },
            Carry::Nothing => (None, None),
            Carry::Other(id) => (Some(id.clone()), None),
        };
        let settings = &conversation.settings;
        let ids = [([&settings.id_parameter, SEAM_ID], id), ([&settings.parent_parameter, SEAM_PARENT_ID], parent)];
        for (names, id) in ids {
            if names.iter().all(|name| value_of(&address.query, name).is_none()) {
                address.query.extend(id.map(|id| (names[0].to_owned(), id)));
            }
        }
        address.query.extend(self.sealed_target(Scope::Conversation).filter(|_| *carry == Carry::Current));
        self.url(&address)
    }
}
