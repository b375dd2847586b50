//! Opens an account.

use seam::prelude::*;

use crate::entities::User;

#[component(name = "register")]
#[derive(Default)]
pub struct Register {
    pub account: User,
    #[reflect(secret)]
    #[constraint(not_null, length(min = 8, max = 200))]
    pub password: String,
    pub registered: bool,
    db: Use<EntityManager>,
    messages: Use<Messages>,
}

#[methods]
impl Register {
    pub async fn register(&mut self, hasher: Use<dyn PasswordHasher>) -> Result<()> {
        if self.db.one(User::named(&self.account.username)).await?.is_some() {
            self.messages.field_error("username", Message::key("usernameTaken"));
            return Ok(());
        }
        self.account.password_hash = hasher.hash(self.password.clone()).await?;
        self.db.persist(&mut self.account).await?;
        self.messages.info(Message::key("registered").named("username", self.account.username.clone()));
        self.registered = true;
        Ok(())
    }

    pub fn invalid(&self) {
        self.messages.warn(Message::key("correctFields"));
    }
}
