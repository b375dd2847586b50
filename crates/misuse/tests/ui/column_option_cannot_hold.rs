use sea_orm::entity::prelude::*;
use seam::{File, Reflect};

#[derive(Clone, Debug, DeriveEntityModel, Reflect)]
#[sea_orm(table_name = "film")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[reflect(generated)]
    pub id: i64,
    #[reflect(default)]
    pub copies: i32,
    #[reflect(blob)]
    pub poster: Vec<u8>,
    #[sea_orm(ignore)]
    #[reflect(blob)]
    pub stills: Vec<File>,
    #[sea_orm(ignore)]
    #[reflect(loose)]
    pub remark: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

#[derive(Clone, Reflect)]
pub struct Search {
    #[reflect(loose)]
    pub title: String,
}

fn main() {}
