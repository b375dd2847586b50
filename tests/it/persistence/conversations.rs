//! The persistence context from one request of a conversation to the next.

use seam::prelude::*;

use super::library::{Book, open, shelf, work};
use crate::kit::app;

#[component(name = "editor", scope = conversation)]
#[derive(Default)]
struct Editor;

#[methods]
impl Editor {
    #[begin]
    pub async fn edit(&self, db: Use<EntityManager>, book: Out<Option<Book>>) -> Result<()> {
        book.set(db.find(1).await?);
        Ok(())
    }

    #[begin(nested)]
    pub fn nest(&self) {}

    pub async fn restock(&self, mut book: InOut<Book>, db: Use<EntityManager>) -> Result<()> {
        book.copies += 1;
        db.save(&mut book).await
    }

    #[cancel]
    pub fn scribble(&self, mut book: InOut<Book>) {
        book.copies = 99;
    }
}

const HOME: &str = r##"<s:form>
  <s:submit action="#{editor.edit}">Edit</s:submit>
  <s:submit action="#{editor.nest}">Nest</s:submit>
  <s:submit action="#{editor.restock}">Restock</s:submit>
  <s:submit action="#{editor.scribble}">Scribble</s:submit>
</s:form>"##;

#[actix_web::test]
async fn a_later_request_or_a_nested_conversation_saves_only_what_it_changed() {
    for steps in [&["Restock"][..], &["Nest", "Restock"]] {
        let app = open(app(module_path!()).file("templates/home.html", HOME)).await;
        let mut tab = app.open("/").await;
        tab.press("Edit").await;
        work(&app, async |_, db| db.save(&mut Book { title: "Emma II".into(), ..db.find(1).await?.unwrap() }).await)
            .await;
        for step in steps {
            tab.press(step).await;
        }
        assert_eq!(shelf(&app).await, ["Emma II×2"], "after {steps:?}");

        assert_eq!(tab.press("Scribble").await.status(), 200);
        assert_eq!(shelf(&app).await, ["Emma II×2"]);
    }
}
