//! One article.

use sea_orm::QueryOrder;
use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "entry")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    /// The end of its address. It comes from the first title and never changes, so that bookmarks last.
    pub slug: String,
    #[constraint(not_null, length(max = 100))]
    pub title: String,
    #[constraint(not_null, length(max = 250))]
    pub summary: String,
    /// In Seam Text.
    #[constraint(not_null, length(max = 16000))]
    pub body: String,
    pub published: DateTimeUtc,
    #[reflect(version)]
    pub version: i32,
}

impl Model {
    pub fn newest_first() -> Select<Entity> {
        Entity::find().order_by_desc(Column::Published).order_by_desc(Column::Id)
    }

    pub fn at(slug: &str) -> Select<Entity> {
        Entity::find().filter(Column::Slug.eq(slug))
    }

    /// The title's words, with a number if another entry has them already.
    pub async fn free_slug(title: &str, db: &EntityManager) -> Result<String> {
        let title = title.to_lowercase().replace(['\'', '’'], "");
        let words: Vec<_> = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let stem = if words.is_empty() { "entry".to_owned() } else { words.join("-") };
        let (mut slug, mut number) = (stem.clone(), 1);
        while db.one(Self::at(&slug)).await?.is_some() {
            number += 1;
            slug = format!("{stem}-{number}");
        }
        Ok(slug)
    }
}

impl ActiveModelBehavior for ActiveModel {}
