//! The list that the page shows, and what its buttons do to the row that they stand in.

use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};
use seam::prelude::*;

use crate::message::{Column, Entity, Model as Message};

#[component(name = "messageManager", scope = session)]
#[derive(Default)]
pub struct MessageManager {
    /// Published as the variable `messageList` after each call.
    #[data_model]
    message_list: Option<Vec<Message>>,
    /// The row whose button was pressed.
    #[selection]
    selected: Option<Message>,
}

#[methods]
impl MessageManager {
    /// Runs when a page mentions `messageList` and it has no value yet.
    #[factory("messageList")]
    async fn find_messages(&mut self, db: Use<EntityManager>) -> Result<()> {
        self.message_list = Some(db.list(Entity::find().order_by_desc(Column::Datetime)).await?);
        Ok(())
    }

    pub async fn select(&mut self, message: Out<Option<Message>>, db: Use<EntityManager>) -> Result<()> {
        let Some(row) = self.selected.take() else { return Ok(()) };
        // Not `db.save`, which would fail if another visitor has deleted the row since it was listed.
        Entity::update_many()
            .col_expr(Column::Read, Expr::value(true))
            .filter(Column::Id.eq(row.id))
            .exec(&*db)
            .await?;
        message.set(db.find(row.id).await?);
        self.find_messages(db).await
    }

    pub async fn delete(&mut self, message: Out<Option<Message>>, db: Use<EntityManager>) -> Result<()> {
        let Some(row) = self.selected.take() else { return Ok(()) };
        Entity::delete_by_id(row.id).exec(&*db).await?;
        message.set(None);
        self.find_messages(db).await
    }
}
