use seam::prelude::*;

#[derive(Clone, Reflect)]
struct Visitor {
    #[security(principal)]
    pub name: String,
}

mod account {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "account")]
    #[security(roles = "account_role")]
    pub struct Model {
        #[sea_orm(primary_key)]
        #[security(principle)]
        pub id: i32,
        #[security(password(legacy = "sha1"))]
        pub hash: String,
        #[security(password)]
        pub older: String,
        #[security(salt(rounds = 0))]
        pub salt: String,
        #[security(enabled = true)]
        pub enabled: bool,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

fn main() {}
