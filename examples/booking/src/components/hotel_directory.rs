//! Every hotel on one page. The list lasts for one request, so it is never out of date.

use seam::prelude::*;

use crate::entities::Hotel;

#[component(name = "hotelDirectory", scope = stateless, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct HotelDirectory;

#[methods]
impl HotelDirectory {
    #[factory("allHotels", scope = event)]
    async fn load(&self, db: Use<EntityManager>) -> Result<Vec<Hotel>> {
        db.list(Hotel::by_name()).await
    }
}
