//! Checks a login, as `components.xml` asks.

use seam::prelude::*;

use crate::entities::Author;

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
    ) -> Result<bool> {
        let author = db.one(Author::named(&credentials.username)).await?;
        hasher.verify(credentials.password.clone(), author.map(|author| author.password_hash)).await
    }
}
