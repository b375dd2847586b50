//! Changes the password of the user who is logged in.

use seam::prelude::*;

use crate::entities::User;

#[component(name = "changePassword", restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct ChangePassword {
    #[reflect(secret)]
    #[constraint(not_null)]
    pub current: String,
    #[reflect(secret)]
    #[constraint(not_null, length(min = 8, max = 200))]
    pub password: String,
    pub changed: bool,
}

#[methods]
impl ChangePassword {
    pub async fn change_password(
        &mut self,
        mut user: InOut<User>,
        db: Use<EntityManager>,
        hasher: Use<dyn PasswordHasher>,
        identity: Use<Identity>,
        messages: Use<Messages>,
    ) -> Result<()> {
        // The session's copy is from the login, and the row may have changed since.
        db.refresh(&mut user).await?;
        let check = hasher.verify(self.current.clone(), Some(user.password_hash.clone()));
        if !identity.throttled(&user.username, check).await? {
            messages.field_error("current", Message::key("wrongPassword"));
            return Ok(());
        }
        user.password_hash = hasher.hash(self.password.clone()).await?;
        db.save(&mut user).await?;
        identity.revoke_logins(&user.username).await?;
        messages.info(Message::key("passwordChanged"));
        self.changed = true;
        Ok(())
    }
}
