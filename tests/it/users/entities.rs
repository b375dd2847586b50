//! A schema with every part that the database store can map.

/// An entity with no relations, from its marks and fields.
macro_rules! entity {
    ($module:ident, $table:literal, $(#[$marks:meta])* { $($fields:tt)* }) => {
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect)]
            #[sea_orm(table_name = $table)]
            $(#[$marks])*
            pub struct Model { $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

pub(super) use entity;

// The name has no unique index, as in many a schema that Hibernate made.
entity!(account, "account", #[security(roles = super::account_role::Model)] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(principal)]
    pub username: String,
    #[security(password)]
    pub password_hash: Option<String>,
    #[security(first_name)]
    pub given: Option<String>,
    #[security(last_name)]
    pub family: Option<String>,
    #[security(enabled)]
    pub active: bool,
    #[sea_orm(unique)]
    #[constraint(email)]
    pub email: Option<String>,
});

// The same table, for a store that keeps only roles.
entity!(outsider, "account", #[security(roles = super::account_role::Model)] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[security(principal)]
    pub username: String,
    pub active: bool,
});

entity!(role, "app_role", #[security(groups = super::role_group::Model)] {
    #[sea_orm(primary_key)]
    pub id: i64,
    #[sea_orm(unique)]
    #[security(role_name)]
    pub name: String,
    #[security(conditional)]
    pub conditional: bool,
});

entity!(role_group, "role_group", {
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(role)]
    pub role_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(group)]
    pub group_id: i64,
});

/// It refers to a user by key and to a role by name, and has a key of its own.
pub mod account_role {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "account_role")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[security(user)]
        pub account_id: i32,
        #[security(role)]
        pub role: String,
        pub reason: Option<String>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "super::account::Entity", from = "Column::AccountId", to = "super::account::Column::Id")]
        Account,
        #[sea_orm(belongs_to = "super::role::Entity", from = "Column::Role", to = "super::role::Column::Name")]
        Role,
    }

    impl ActiveModelBehavior for ActiveModel {}
}
