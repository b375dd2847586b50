//! Lets `seam-gen dev` show a page again after an edit, in its conversation and without repeating what led to it.

use std::sync::Arc;

use super::Navigator;
use crate::config::Stage;
use crate::conversation::{Carry, ShownAgain};
use crate::diagnostic::Result;
use crate::pages::{Address, value_of};

/// The parameter by which a request says that its page has been shown before.
const AGAIN: &str = "_again";

impl Navigator {
    fn is_reloadable(&self) -> bool {
        let config = &self.contexts.container().config;
        config.stage() == Stage::Development && config.get("dev.reload").ok().flatten() == Some(true)
    }

    /// Such a page has begun its conversation already, and run the actions that are for the first visit.
    pub(super) fn note_if_shown_again(&self) {
        if value_of(&self.asked().parameters, AGAIN).is_some()
            && self.is_reloadable()
            && self.conversation.is_under_way()
        {
            self.contexts.locals().insert(Arc::new(ShownAgain));
        }
    }

    /// Adds the header `Seam-Again`, with the address at which a `GET` shows the page that was just rendered.
    pub async fn offer_again(&self, is_post: bool) {
        if self.is_reloadable()
            && let Ok(url) = Box::pin(self.address_again(is_post)).await
        {
            self.progress().headers.push(("Seam-Again".to_owned(), url));
        }
    }

    async fn address_again(&self, is_post: bool) -> Result<String> {
        let view = self.view();
        // What was posted may be a password, so it stays out of an address.
        let mut query = if is_post || view != self.asked().view { Vec::new() } else { self.own_parameters() };
        let from_model = self.page_parameters(&view).await?;
        query.retain(|(name, _)| value_of(&from_model, name).is_none());
        query.extend(from_model);
        let carry = self.conversation.stamp().map_or(Carry::Nothing, |stamp| Carry::Other(stamp.0));
        query.extend((carry != Carry::Nothing).then(|| (AGAIN.to_owned(), "1".to_owned())));
        Ok(self.location(Address::new(view, query), &carry))
    }
}
