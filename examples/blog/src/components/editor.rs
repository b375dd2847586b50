//! Writes an entry, or changes one. Each tab has its own draft, and readers see nothing of it until it is published.

use seam::prelude::*;

use crate::entities::Entry;

#[component(name = "editor", scope = conversation, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct Editor {
    pub draft: Entry,
}

#[methods]
impl Editor {
    pub fn is_new(&self) -> bool {
        self.draft.id == 0
    }

    /// Starts from the entry that the address names, if any. Coming back to a draft keeps it.
    #[begin(join)]
    pub fn open(&mut self, entry: In<Option<Entry>>) {
        if let Some(entry) = entry.as_ref().filter(|entry| entry.id != self.draft.id) {
            self.draft = entry.clone();
        }
    }

    #[end]
    pub async fn publish(
        &mut self,
        db: Use<EntityManager>,
        clock: Use<dyn Clock>,
        messages: Use<Messages>,
    ) -> Result<Redirect> {
        if self.is_new() {
            self.draft.slug = Entry::free_slug(&self.draft.title, &db).await?;
            self.draft.published = clock.now();
            db.persist(&mut self.draft).await?;
            messages.info("Your entry is published.");
        } else {
            db.save(&mut self.draft).await?;
            messages.info("Your changes are published.");
        }
        Ok(self.to_entry())
    }

    #[cancel(before_redirect)]
    pub fn cancel(&self) -> Redirect {
        if self.is_new() { Redirect::to("/home") } else { self.to_entry() }
    }

    fn to_entry(&self) -> Redirect {
        Redirect::to("/entry").param("slug", self.draft.slug.as_str())
    }
}
