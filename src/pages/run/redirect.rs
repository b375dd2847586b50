//! The `redirect` component, which remembers a page to go to.

use indexmap::IndexMap;

use super::Navigator;
use crate::container::{Contexts, Use};
use crate::conversation::{Carry, Conversation, Redirect};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::{component, methods};

#[component(name = "seam.faces.redirect", scope = conversation, precedence = built_in)]
struct RedirectComponent {
    pub view_id: Option<String>,
    pub parameters: IndexMap<String, String>,
    pub conversation_propagation_enabled: bool,
    /// Whether the capture began the conversation.
    began: bool,
}

impl Default for RedirectComponent {
    fn default() -> Self {
        Self { view_id: None, parameters: IndexMap::new(), conversation_propagation_enabled: true, began: false }
    }
}

#[methods(no_handle)]
impl RedirectComponent {
    pub fn set_view_id(&mut self, view_id: Option<String>) {
        self.view_id = view_id;
    }

    pub fn set_parameter(&mut self, name: String, value: String) {
        self.parameters.insert(name, value);
    }

    /// Redirects when the running action returns.
    pub fn execute(&self, contexts: Use<Contexts>) -> Result<()> {
        let view =
            self.view_id.as_ref().ok_or_else(|| Error::new(ErrorKind::IllegalState, "`redirect` has no `viewId`"))?;
        let redirect = self
            .parameters
            .iter()
            .fold(Redirect::to(view), |redirect, (name, value)| redirect.param(name, value.as_str()));
        let carry = if self.conversation_propagation_enabled { Carry::Current } else { Carry::Nothing };
        Navigator::of(&contexts)?.conversation.request(Redirect { carry, ..redirect });
        Ok(())
    }

    pub fn capture_current_request(&mut self, contexts: Use<Contexts>) -> Result<()> {
        let navigator = Navigator::of(&contexts)?;
        self.view_id = Some(navigator.view().to_string());
        self.parameters = navigator.own_parameters().into_iter().collect();
        Ok(())
    }

    pub async fn capture_current_view(
        &mut self,
        contexts: Use<Contexts>,
        conversation: Use<Conversation>,
    ) -> Result<()> {
        let navigator = Navigator::of(&contexts)?;
        self.capture_current_request(contexts)?;
        for (name, value) in navigator.page_parameters(&navigator.view()).await? {
            self.parameters.entry(name).or_insert(value);
        }
        self.began |= conversation.begin().await?;
        Ok(())
    }

    /// `false` if nothing was captured.
    pub async fn return_to_captured_view(
        &mut self,
        contexts: Use<Contexts>,
        conversation: Use<Conversation>,
    ) -> Result<bool> {
        if self.view_id.is_none() {
            return Ok(false);
        }
        if self.began {
            conversation.end().await?;
        }
        self.execute(contexts)?;
        (self.view_id, self.began) = (None, false);
        self.parameters.clear();
        Ok(true)
    }
}
