//! Anyone can comment, and the author can remove a comment.

use seam::prelude::*;

use crate::entities::{Comment, Entry};

#[component(name = "commenting")]
#[derive(Default)]
pub struct Commenting {
    pub draft: Comment,
    db: Use<EntityManager>,
    messages: Use<Messages>,
}

#[methods]
impl Commenting {
    pub async fn post(&mut self, entry: In<Option<Entry>>, clock: Use<dyn Clock>) -> Result<()> {
        let entry = entry.as_ref().ok_or_else(|| Error::new(ErrorKind::NotFound, "There is no such entry."))?;
        (self.draft.entry_id, self.draft.posted) = (entry.id, clock.now());
        self.db.persist(&mut self.draft).await?;
        self.messages.info(format!("Thank you, {}. Your comment is below the entry.", self.draft.name));
        Ok(())
    }

    #[restrict("#{identity.loggedIn}")]
    pub async fn remove(&self, comment: Comment) -> Result<()> {
        self.db.remove(&comment).await?;
        self.messages.info(format!("The comment by {} is removed.", comment.name));
        Ok(())
    }
}
