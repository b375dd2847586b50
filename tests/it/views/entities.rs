//! Options that stand for entities.

use std::sync::Arc;

use sea_orm::EntityTrait;
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::{site, texts};
use crate::kit::{assert_refused, xml};
use crate::persistence::library::{self, Book, book, titled};

pub mod seat {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "seat")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub hall: String,
        #[sea_orm(primary_key, auto_increment = false)]
        pub number: i32,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[component(name = "reader", scope = session)]
#[derive(Default)]
struct Reader {
    pub book: Option<Book>,
    pub pile: Vec<Book>,
    pub book_id: Option<i32>,
    pub seat: Option<seat::Model>,
}

#[methods]
impl Reader {
    pub async fn books(&self, db: Use<EntityManager>) -> Result<Vec<Book>> {
        db.list(book::Entity::find()).await
    }

    pub async fn seats(&self, db: Use<EntityManager>) -> Result<Vec<seat::Model>> {
        db.list(seat::Entity::find()).await
    }

    pub async fn stock_archive(&self, archive: Use<EntityManager>) -> Result<()> {
        library::create_table(&archive, book::Entity).await?;
        archive.persist(&mut titled("Sanditon")).await
    }

    pub async fn archived(&self, archive: Use<EntityManager>) -> Result<Vec<Book>> {
        archive.list(book::Entity::find()).await
    }
}

const BOOKS: &str = r##"<s:selectItems value="#{reader.books}"/>"##;

fn with_form(fields: &str) -> App {
    site(&format!("<s:messages/><s:form>{fields}<s:submit>Save</s:submit></s:form>"))
}

/// With the books "Emma" and "Persuasion".
async fn open(fields: &str) -> (Arc<TestApp>, Tab) {
    let app = library::open(with_form(fields)).await;
    library::work(&app, async |_, db| db.persist(&mut titled("Persuasion")).await).await;
    let tab = app.open("/home").await;
    (app, tab)
}

async fn change_second(app: &TestApp, copies: Option<i32>) {
    library::work(app, async move |_, db| {
        let book = db.find::<Book>(2).await?.unwrap();
        match copies {
            Some(copies) => db.save(&mut Book { copies, ..book }).await,
            None => db.remove(&book).await,
        }
    })
    .await;
}

#[tokio::test]
async fn an_entity_is_read_again_when_it_is_chosen_and_selected_by_its_key() {
    for options in [
        BOOKS.to_owned(),
        format!("{BOOKS}<s:convertEntity/>"),
        "{% for each in reader.books %}<s:option value={each} label={each.title}/>{% endfor %}".to_owned(),
        r##"{% for each in reader.books %}<s:option value="#{each}" label={each.title}/>{% endfor %}"##.to_owned(),
        r#"<s:option value="2" label="Persuasion"/>"#.to_owned(),
    ] {
        let (app, mut tab) = open(&format!(
            r##"<s:field bind="#{{reader.book}}">{options}</s:field><p>{{{{ reader.book.copies }}}}</p>"##
        ))
        .await;
        change_second(&app, Some(5)).await;
        assert_eq!(texts(tab.select("Book", "Persuasion").press("Save").await, "p"), ["5"], "{options}");
        change_second(&app, Some(6)).await;
        assert_eq!(texts(tab.open("/home").await, "option[selected]"), ["Persuasion"], "{options}");
        assert_eq!(texts(tab.select("Book", "").press("Save").await, "p"), [""], "{options}");
    }
}

#[tokio::test]
async fn a_list_takes_entities_and_a_foreign_key_takes_the_key_unless_the_row_is_gone() {
    let (app, mut tab) = open(&format!(
        r##"<s:field bind="#{{reader.pile}}">{BOOKS}</s:field><s:field bind="#{{reader.bookId}}">{BOOKS}</s:field>
        <p>{{% for each in reader.pile %}}{{{{ each.title }}}} {{% endfor %}}{{{{ reader.book_id }}}}</p>"##
    ))
    .await;
    tab.select("Pile", "Emma").select("Pile", "Persuasion").select("Book id", "Persuasion").press("Save").await;
    assert_eq!(texts(&tab, "option[selected], p"), ["Emma", "Persuasion", "Persuasion", "Emma Persuasion 2"]);

    change_second(&app, None).await;
    let errors = ["Pile", "Book id"].map(|label| format!("{label} is no longer available. Please choose again."));
    assert_eq!(texts(tab.press("Save").await, ".seam-error"), errors);
}

#[tokio::test]
async fn no_control_loads_a_row_that_it_did_not_offer() {
    let (_app, mut tab) = open(
        r##"<s:field id="a" bind="#{reader.book}"><s:option value="1" label="Emma"/></s:field>
        <s:submit>Choose</s:submit></s:form><p>{{ reader.book.title }}</p>
        <s:form><s:hidden id="b" bind="#{reader.book}"/>"##,
    )
    .await;
    tab.select("Book", "Emma").press("Choose").await;
    assert_eq!(texts(tab.press("Save").await, "p, .seam-messages"), ["Emma"]);
    for (button, name) in [("Choose", "a"), ("Save", "b")] {
        let request = tab.request_for(button).with_field(name, "2");
        assert_eq!(texts(tab.send(request).await.assert_text("Book must be one of the choices."), "p"), ["Emma"]);
    }
}

#[tokio::test]
async fn a_composite_key_may_hold_any_text() {
    let fields = r##"<s:field type="radio" bind="#{reader.seat}">
        <s:selectItems value="#{reader.seats}" var="seat" label="#{seat.hall} #{seat.number}"/></s:field>
        <p>{{ reader.seat.hall }}/{{ reader.seat.number }}</p>"##;
    let app = library::open(with_form(fields).file("messages/messages.properties", "label.Reader.seat=Place")).await;
    library::work(&app, async |_, db| {
        library::create_table(db, seat::Entity).await?;
        for (hall, number) in [("a,1", 1), ("a%2C1", 1), ("a,1", 2)] {
            db.persist(&mut seat::Model { hall: hall.into(), number }).await?;
        }
        Ok(())
    })
    .await;
    let mut tab = app.open("/home").await;
    for (label, chosen) in [("a,1 2", "a,1/2"), ("a%2C1 1", "a%2C1/1")] {
        assert_eq!(texts(tab.choose(label).press("Save").await, "legend, p"), ["Place", chosen]);
        assert!(tab.is_checked(label));
    }
}

#[tokio::test]
async fn an_entity_can_come_from_another_persistence_context() {
    let loader = |more| format!(r##"<jpa-entity-loader xmlns="urn:seam:ui" entity-manager="#{{archive}}" {more}/>"##);
    let named = loader(r#"name="loader""#)
        + r##"<component name="old" class="org.jboss.seam.ui.EntityConverter" scope="conversation" entity-loader="#{loader}"/>"##;
    for (attribute, converter, declared) in [
        ("", r#"<s:convertEntity entityManager="archive"/>"#, String::new()),
        (r#"converter="org.jboss.seam.ui.EntityConverter""#, "", loader("")),
        (r#"converter="old""#, "", named.clone()),
        (r##"converter="#{old}""##, "", named),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let components = format!(
            r##"<persistence:managed-persistence-context name="archive" url="sqlite://{}/archive.db?mode=rwc"/>{declared}"##,
            folder.path().display()
        );
        let fields = format!(
            r##"<s:field bind="#{{reader.book}}" {attribute}><s:selectItems value="#{{reader.archived}}"/>{converter}</s:field>
            <p>{{{{ reader.book.title }}}}</p>"##
        );
        let app = library::open(with_form(&fields).file("components.xml", xml(&components))).await;
        app.run(async |contexts| contexts.component::<Reader>()?.stock_archive().await).await.unwrap();
        let mut tab = app.open("/home").await;
        assert_eq!(texts(tab.select("Book", "Sanditon").press("Save").await, "p"), ["Sanditon"]);
    }
}

#[tokio::test]
async fn a_loader_or_converter_that_names_the_wrong_component_stops_start_up() {
    for (declared, part) in [
        (r##"<jpa-entity-loader xmlns="urn:seam:ui" entity-manager="#{guest}"/>"##, "no persistence context `guest`"),
        (r##"<entity-converter xmlns="urn:seam:ui" name="a" entity-loader="#{guest}"/>"##, "`guest` is no `<ui:jpa"),
    ] {
        assert_refused(with_form("").file("components.xml", xml(declared)), &["components.xml:2", part]).await;
    }
}
