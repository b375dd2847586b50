//! Checks a login, as `components.xml` asks, and keeps the account in the session as `user`.

use seam::prelude::*;

use crate::entities::User;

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
        #[outject(scope = session)] user: Out<Option<User>>,
    ) -> Result<bool> {
        let found = db.one(User::named(&credentials.username)).await?;
        let hash = found.as_ref().map(|found| found.password_hash.clone());
        let accepted = hasher.verify(credentials.password.clone(), hash).await?;
        user.set(found.filter(|_| accepted));
        Ok(accepted)
    }
}
