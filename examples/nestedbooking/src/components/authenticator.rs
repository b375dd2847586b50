//! Checks a login, and keeps the guest in the session.

use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};
use seam::prelude::*;

use crate::entities::{Guest, guest};

#[component(name = "authenticator", scope = stateless)]
#[derive(Default)]
pub struct Authenticator;

#[methods]
impl Authenticator {
    pub async fn authenticate(
        &self,
        credentials: In<Credentials>,
        db: Use<EntityManager>,
        hasher: Use<dyn PasswordHasher>,
        #[outject(scope = session)] guest: Out<Option<Guest>>,
    ) -> Result<bool> {
        let known = db.one(guest::Entity::find().filter(guest::Column::Username.eq(&credentials.username))).await?;
        let hash = known.as_ref().map(|known| known.password_hash.clone());
        let is_right = hasher.verify(credentials.password.clone(), hash).await?;
        guest.set(known.filter(|_| is_right));
        Ok(is_right)
    }
}
