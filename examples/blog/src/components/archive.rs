//! The list of entries, a page at a time.

use sea_orm::QuerySelect;
use seam::prelude::*;

use crate::entities::Entry;

const PAGE_SIZE: u64 = 4;

#[component(name = "archive")]
#[derive(Default)]
pub struct Archive {
    /// From the address, and counted from 1. The front page has none.
    #[constraint(min = 1)]
    pub page: Option<u32>,
}

#[methods]
impl Archive {
    pub fn number(&self) -> u64 {
        self.page.unwrap_or(1).into()
    }

    pub fn has_page(&self, #[inject(create)] page_count: In<u64>) -> bool {
        self.number() <= *page_count
    }

    /// An empty blog still has its front page.
    #[factory(scope = event)]
    async fn page_count(&self, db: Use<EntityManager>) -> Result<u64> {
        Ok(db.count(Entry::newest_first()).await?.div_ceil(PAGE_SIZE).max(1))
    }

    #[factory(scope = event)]
    async fn entries(&self, db: Use<EntityManager>) -> Result<Vec<Entry>> {
        db.list(Entry::newest_first().offset((self.number() - 1) * PAGE_SIZE).limit(PAGE_SIZE)).await
    }
}
