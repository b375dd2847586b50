//! Files that stand for the content of a binary column.

use futures_util::future::LocalBoxFuture;

use super::{Content, File, media};
use crate::data::{AsEntity, Attachment, EntityManager};
use crate::diagnostic::Result;
use crate::reflect::Object;

/// Starts the id of a stand-in, as no digest can.
pub(super) const IN_COLUMN: &str = "column:";

impl Attachment for File {
    fn stand_in(column: &str, size: u64) -> Self {
        Self::of(column, media::guess("", &[]), Content::stored(format!("{IN_COLUMN}{column}"), size, None))
    }

    fn column(&self) -> Option<&str> {
        self.content.column()
    }

    fn mark(&self) -> String {
        format!("{} {}", self.size, self.id())
    }

    fn content(self) -> LocalBoxFuture<'static, Result<Vec<u8>>> {
        Box::pin(async move { self.bytes().await })
    }
}

impl EntityManager {
    /// The file in one of an entity's `#[reflect(blob = "…")]` fields, with its content.
    ///
    /// One that is read from the database is named after its column, and its content gives its
    /// type. An upload that is not saved yet comes as it is.
    pub async fn content(&self, entity: &impl AsEntity, field: &Option<File>) -> Result<Option<File>> {
        let Some(column) = field.as_ref().and_then(File::column) else { return Ok(field.clone()) };
        let file = self.blob(&entity.as_entity().snapshot(), column).await?.map(|bytes| File::new("", bytes));
        Ok(file.map(|file| file.clone().with_name(&File::name_for(column, file.content_type()))))
    }
}
