//! Finds the conversation that a request belongs to.
//!
//! A form or action link goes on in the conversation that showed it. Any other request goes by its
//! page's natural id, then by the id parameter, and then by the parent's.

use super::{Navigator, SEAM_ID, SEAM_PARENT_ID};
use crate::conversation::{Flash, Stamp};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::pages::value_of;

/// The parameter that asks a `#[begin]` method for a natural conversation.
pub(crate) const CONVERSATION_NAME: &str = "conversationName";

impl Navigator {
    /// Restores the conversation, and gives the id of the flash that this used up.
    pub async fn arrive(&self, stamp: Option<&Stamp>, flashes: &[Flash]) -> Result<Option<String>> {
        let (conversation, asked, settings) = (&self.conversation, self.asked(), &self.conversation.settings);
        let named = |names: [&str; 2]| {
            names.into_iter().find_map(|name| value_of(&asked.parameters, name).filter(|id| !id.is_empty()))
        };
        let id = named([&settings.id_parameter, SEAM_ID]).or(stamp.map(|stamp| stamp.0.as_str()));
        let parent = named([&settings.parent_parameter, SEAM_PARENT_ID]).filter(|_| stamp.is_none());
        let of_page = self.routes().natural_id(&asked.view, &asked.parameters).filter(|_| stamp.is_none());
        let as_id = id.filter(|id| conversation.last_named(id).is_some());
        let flash = flashes.iter().find(|flash| Some(flash.id.as_str()) == id);

        let (restored, sought) = match (of_page.as_deref().or(as_id.filter(|_| stamp.is_none())), id) {
            (Some(natural), _) => {
                let inner: Vec<&str> = id.into_iter().chain(parent).collect();
                let restored = conversation.enter_named(natural, &inner).await?
                    || conversation.restore_temporary(id.unwrap_or_default()).await?;
                (restored, conversation.last_named(natural))
            }
            (None, Some(id)) => {
                // A form whose address names its conversation by the natural id still means one life of it.
                let id = stamp.filter(|_| as_id.is_some()).map_or(id, |stamp| stamp.0.as_str());
                (conversation.restore(id, stamp.filter(|stamp| stamp.0 == id)).await?, Some(id.to_owned()))
            }
            (None, None) => (false, None),
        };
        let in_parent = match parent.filter(|_| !restored && of_page.is_none()) {
            Some(parent) => conversation.restore(parent, None).await?,
            None => false,
        };
        flash.inspect(|flash| conversation.receive(flash, restored || in_parent));
        // A temporary conversation that followed a redirect was never there to be lost.
        let is_passing = |id: &str| (restored || flash.is_some()) && stamp.is_none() && !conversation.has_ended(id);
        self.progress().lost = sought.filter(|id| !conversation.is_under_way() && !is_passing(id));
        conversation.name_temporary(of_page);
        Ok(flash.map(|flash| flash.id.clone()))
    }

    /// Notes the natural conversation that the pressed button asks for, or else the request's parameter.
    pub fn want(&self, pressed: Option<&str>) -> Result<()> {
        let Some(name) = pressed.or(value_of(&self.asked().parameters, CONVERSATION_NAME)) else { return Ok(()) };
        let unknown = || Error::new(ErrorKind::BadRequest, format!("`{CONVERSATION_NAME}` names no `<conversation>`"));
        self.conversation.want(self.routes().pages.naturals.get(name).ok_or_else(unknown)?);
        Ok(())
    }
}
