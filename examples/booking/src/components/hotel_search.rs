//! The search on the main page. It belongs to the session, so it is still there after a booking.

use sea_orm::PaginatorTrait;
use seam::prelude::*;

use crate::entities::Hotel;

const PAGE_SIZE: u64 = 10;

#[component(name = "hotelSearch", scope = session, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct HotelSearch {
    #[constraint(length(max = 100))]
    pub search_string: String,
    /// Counted from 0.
    pub page: u64,
    pub page_count: u64,
    pub found: u64,
    #[data_model]
    hotels: Vec<Hotel>,
}

#[methods]
impl HotelSearch {
    #[factory("hotels")]
    pub async fn find(&mut self, db: Use<EntityManager>) -> Result<()> {
        self.show_page(0, db).await
    }

    pub async fn show_page(&mut self, page: u64, db: Use<EntityManager>) -> Result<()> {
        let pages = Hotel::matching(&self.search_string).paginate(&*db, PAGE_SIZE);
        self.found = pages.num_items().await?;
        self.page_count = self.found.div_ceil(PAGE_SIZE);
        self.page = page.min(self.page_count.saturating_sub(1));
        self.hotels = pages.fetch_page(self.page).await?;
        Ok(())
    }
}
