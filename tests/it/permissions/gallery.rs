//! An application of albums and prints, with its permissions in one table or in two.

use sea_orm::{EntityTrait, QueryOrder, QuerySelect};
use seam::prelude::*;

pub const SCHEMA: &[&str] = &[
    "CREATE TABLE photo_album (id KEY!, title varchar(40) NOT NULL)",
    "CREATE TABLE access_grant (id KEY!, recipient varchar(40) NOT NULL, kind varchar(4) NOT NULL,
        target varchar(80) NOT NULL, actions varchar(200) NOT NULL)",
    "CREATE TABLE member_grant (id KEY!, member varchar(40), target varchar(80), actions varchar(200))",
    "CREATE TABLE team_grant (id KEY!, team varchar(40), target varchar(80), actions varchar(200))",
];

entity!(photo_album #[sea_orm(table_name = "photo_album")] #[permissions(actions(view, comment))] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub title: String,
});

entity!(art_print #[sea_orm(table_name = "art_print")] #[permissions(name = "print", actions(view = 1, comment = 2, sell = 8))] {
    #[sea_orm(primary_key)]
    pub id: i32,
});

entity!(access_grant #[sea_orm(table_name = "access_grant")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(user, role)]
    pub recipient: String,
    #[security(discriminator)]
    pub kind: String,
    #[security(target)]
    pub target: String,
    #[security(action)]
    pub actions: String,
});

entity!(terse_grant #[sea_orm(table_name = "access_grant")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(user, role)]
    pub recipient: String,
    #[security(discriminator(user = "u", role = "r"))]
    pub kind: String,
    #[security(target)]
    pub target: String,
    #[security(action)]
    pub actions: String,
});

entity!(member_grant #[sea_orm(table_name = "member_grant")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(user)]
    pub member: Option<String>,
    #[security(target)]
    pub target: Option<String>,
    #[security(action)]
    pub actions: Option<String>,
});

entity!(team_grant #[sea_orm(table_name = "team_grant")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(role)]
    pub team: String,
    #[security(target)]
    pub target: String,
    #[security(action)]
    pub actions: String,
});

entity!(mixed_grant #[sea_orm(table_name = "team_grant")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(user, role)]
    pub team: String,
    #[security(target)]
    pub target: String,
    #[security(action)]
    pub actions: String,
});

entity!(curator #[sea_orm(table_name = "curator")] #[security(roles = super::curator_duty::Model)] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(principal)]
    pub name: String,
    #[security(password)]
    pub password: Option<String>,
});

entity!(duty #[sea_orm(table_name = "duty")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(role_name)]
    pub name: String,
    #[security(conditional)]
    pub conditional: bool,
});

entity!(curator_duty #[sea_orm(table_name = "curator_duty")] {
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(user)]
    pub curator_id: i32,
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(role)]
    pub duty_id: i32,
});

pub fn album(id: i32) -> photo_album::Model {
    photo_album::Model { id, title: format!("album{id}") }
}

pub fn print(id: i32) -> art_print::Model {
    art_print::Model { id }
}

#[component(name = "shelf", scope = event)]
#[derive(Default)]
pub struct Shelf {
    pub count: u64,
}

#[methods]
impl Shelf {
    pub async fn albums(&self, db: Use<EntityManager>) -> Result<Vec<photo_album::Model>> {
        db.list(photo_album::Entity::find().order_by_asc(photo_album::Column::Id).limit(self.count)).await
    }

    pub async fn may_edit(&self, album: photo_album::Model, identity: Use<Identity>) -> bool {
        identity.has_permission(album, "edit").await
    }

    pub async fn admit(&self, identity: Use<Identity>) -> Result<bool> {
        identity.add_role("editor").await.map(|()| true)
    }

    pub async fn shared(&self, manager: Use<PermissionManager>) -> Result<Vec<Permission>> {
        manager.list_permissions(album(3), Some("edit")).await
    }

    /// Reads before it writes, so that anything remembered would show.
    pub async fn give_up(&self, id: i32, identity: Use<Identity>, manager: Use<PermissionManager>) -> Result<()> {
        assert!(identity.has_permission(album(id), "edit").await);
        let permission = Permission::new(album(id), "edit", Recipient::user("ann"))?;
        identity.as_system(manager.revoke_permission(permission)).await?;
        assert!(!identity.has_permission(album(id), "edit").await);
        Ok(())
    }
}

/// Adds a resolver that confers a role, and is no component.
#[component(name = "introducer", scope = stateless, installed = false)]
#[derive(Default)]
pub struct Introducer;

#[methods]
impl Introducer {
    #[observer("seam.security.defaultResolverChainCreated")]
    fn introduce(&self, chain: seam::ResolverChain) -> Result<()> {
        chain.add("pals", Friends)
    }
}

/// Makes `bob` a friend of the albums with even keys, and fails for album 13.
#[component(name = "friends", scope = stateless, installed = false)]
#[derive(Default)]
pub struct Friends;

#[methods]
impl PermissionResolver for Friends {
    async fn has_permission(&self, _: Target, _: &str, _: Use<Identity>) -> Result<bool> {
        Ok(false)
    }

    async fn confers_role(&self, role: &str, target: Target, _: &str, identity: Use<Identity>) -> Result<bool> {
        match target.object::<photo_album::Model>().map(|album| album.id) {
            Some(13) => Err(Error::msg("the list of friends is lost")),
            id => Ok(role == "friend"
                && identity.username().as_deref() == Some("bob")
                && id.is_some_and(|id| id % 2 == 0)),
        }
    }
}
