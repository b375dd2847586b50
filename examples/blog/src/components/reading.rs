//! The entry that the address names. Nothing loads it beforehand: a factory runs when its variable is first wanted.

use seam::prelude::*;

use crate::entities::{Comment, Entry};

#[component(name = "reading")]
#[derive(Default)]
pub struct Reading {
    pub slug: Option<String>,
}

#[methods]
impl Reading {
    #[factory(scope = event, auto_create)]
    async fn entry(&self, db: Use<EntityManager>) -> Result<Option<Entry>> {
        match &self.slug {
            Some(slug) => db.one(Entry::at(slug)).await,
            None => Ok(None),
        }
    }

    #[factory(scope = event)]
    async fn comments(&self, entry: In<Entry>, db: Use<EntityManager>) -> Result<Vec<Comment>> {
        db.list(Comment::on(&entry)).await
    }
}
