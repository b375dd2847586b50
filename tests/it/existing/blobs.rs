//! Pictures in a table.

use sea_orm::{DbBackend, EntityTrait};
use seam::prelude::*;

use super::{open, texts, work};
use crate::kit::database::on_each_database;
use crate::kit::{app, assert_says};

entity!(exhibit #[sea_orm(table_name = "exhibit")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub title: String,
    #[sea_orm(ignore)]
    #[reflect(blob = "Picture")]
    pub picture: Option<seam::File>,
});

#[methods(no_handle)]
impl exhibit::Model {
    pub async fn picture_content(&self, db: Use<EntityManager>) -> Result<Option<File>> {
        db.content(self, &self.picture).await
    }
}

#[component(name = "curator", scope = conversation)]
#[derive(Default)]
struct Curator {
    pub exhibit: exhibit::Model,
}

#[methods]
impl Curator {
    #[begin(flush_mode = manual)]
    pub async fn edit(&mut self, db: Use<EntityManager>) -> Result<()> {
        self.exhibit = db.find(1).await?.unwrap();
        Ok(())
    }

    pub async fn save(&mut self, db: Use<EntityManager>) -> Result<()> {
        db.save(&mut self.exhibit).await
    }

    pub async fn all(&self, db: Use<EntityManager>) -> Result<Vec<exhibit::Model>> {
        db.list(exhibit::Entity::find()).await
    }
}

const HOME: &str = r##"<s:messages/>
{% for each in curator.all %}[{{ each.title }} {% if each.picture %}{{ each.picture.size }}{% else %}none{% endif %}]{% endfor %}
<s:download src="/picture">Download</s:download>
<s:form>
  <s:field bind="#{curator.exhibit.title}"/><s:field bind="#{curator.exhibit.picture}"/>
  <s:submit action="#{curator.edit}">Edit</s:submit><s:submit action="#{curator.save}">Save</s:submit>
  <s:submit action="#{entityManager.flush}">Flush</s:submit>
</s:form>"##;

fn png(size: usize) -> Vec<u8> {
    b"\x89PNG\r\n\x1a\n".iter().copied().cycle().take(size).collect()
}

on_each_database!(a_large_picture_is_listed_by_size_downloaded_replaced_and_removed);

async fn a_large_picture_is_listed_by_size_downloaded_replaced_and_removed(backend: DbBackend) {
    let binary = if backend == DbBackend::Postgres { "bytea" } else { "longblob" };
    let pages = app(module_path!())
        .file("templates/home.html", HOME)
        .file("templates/picture.html", r##"<s:resource data="#{curator.exhibit.pictureContent}"/>"##);
    let app = open(backend, pages, &format!(r#"CREATE TABLE exhibit (id KEY!, title text, "Picture" {binary})"#)).await;
    work(&app, async |_, db| {
        let mut vase = exhibit::Model { id: 0, title: "Vase".into(), picture: Some(File::new("", png(3_000_000))) };
        db.persist(&mut vase).await?;
        assert_says(vase.picture.unwrap().bytes().await.unwrap_err(), "`EntityManager::content`");
        Ok(())
    })
    .await;
    let stored =
        async || texts(&app, r#"SELECT concat(title, ' ', coalesce(length("Picture"), 0)) FROM exhibit"#).await;

    let mut tab = app.open("/").await;
    tab.press("Edit").await.fill("Title", "Urn").press("Save").await.press("Flush").await.assert_text("[Urn 3000000]");
    let download = tab.duplicate().follow("Download").await.download();
    assert!(download.file_name == "Picture.png" && download.bytes == png(3_000_000));

    tab.attach("Picture", "new.png", png(1_500_000)).press("Save").await.assert_text("[Urn 1500000]");
    assert_eq!(stored().await, ["Urn 3000000"]);
    app.restart().await;
    tab.press("Flush").await.fill("Title", "Jar").press("Save").await.press("Flush").await;
    assert_eq!(stored().await, ["Jar 1500000"]);

    tab.check("Remove Picture").press("Save").await.press("Flush").await.assert_text("[Jar none]");
    assert_eq!(stored().await, ["Jar 0"]);
}
