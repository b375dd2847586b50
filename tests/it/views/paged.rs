//! Tables whose rows the database sorts and pages.

use std::sync::Arc;

use sea_orm::{EntityTrait, Order, QueryOrder, QuerySelect};
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::{attribute, site, texts};
use crate::kit::{note, notes, start};
use crate::persistence::library::{self, Book, book, titled};

#[component(name = "listing")]
#[derive(Default)]
struct Listing {
    pub column: Option<String>,
    pub direction: String,
    pub first: u64,
}

#[methods]
impl Listing {
    pub async fn books(&self, db: Use<EntityManager>) -> Result<Vec<Book>> {
        note(format!("{} {} {}", self.column.as_deref().unwrap_or("-"), self.direction, self.first));
        let column = if self.column.as_deref() == Some("title") { book::Column::Title } else { book::Column::Id };
        let order = if self.direction == "desc" { Order::Desc } else { Order::Asc };
        db.list(book::Entity::find().order_by(column, order).offset(self.first).limit(3)).await
    }

    pub async fn count(&self, db: Use<EntityManager>) -> Result<u64> {
        note("count");
        db.count(book::Entity::find()).await
    }

    pub fn borrow(&self, book: Book) {
        note(format!("borrow {} {}", book.title, book.copies));
    }

    pub fn rewind(&mut self) {
        self.first = 0;
    }
}

#[component(name = "bookmark", scope = session)]
#[derive(Default)]
struct Bookmark {
    pub column: String,
    pub descends: bool,
    pub page: u32,
}

const TABLE: &str = r##"<s:table value="#{listing.books}" var="book" rows="2" total="#{listing.count}" first="#{listing.first}"
    sortColumn="#{listing.column}" sortDirection="#{listing.direction}"><s:column value="#{book.title}" rowHeader/>
    <s:column><s:link action="#{listing.borrow(book)}">Borrow {{ book.title }}</s:link></s:column></s:table>"##;

/// With the books Emma, A, B, C and D.
async fn open(home: &str) -> (Arc<TestApp>, Tab) {
    let app = Arc::new(start(site(home)).await);
    library::work(&app, async |_, db| {
        library::create_table(db, book::Entity).await?;
        for title in ["Emma", "A", "B", "C", "D"] {
            db.persist(&mut titled(title)).await?;
        }
        Ok(())
    })
    .await;
    let tab = app.open("/home").await;
    notes();
    (app, tab)
}

fn rows(tab: &Tab) -> String {
    texts(tab, "th[scope=row], nav span").join(", ")
}

#[tokio::test]
async fn the_bindings_are_set_before_the_rows_are_read_once() {
    let (_app, mut tab) = open(TABLE).await;
    assert_eq!(rows(&tab), "Emma, A, 1 to 2 of 5");
    assert_eq!(rows(tab.follow("Title").await.follow("Title").await.follow("Next").await), "C, B, 3 to 4 of 5");
    assert_eq!(notes(), ["count", "title asc 0", "count", "title desc 0", "count", "title desc 2"]);
    assert_eq!(attribute(&tab, "th", "aria-sort").unwrap(), "descending");

    assert_eq!(rows(tab.follow("Borrow B").await), "C, B, 3 to 4 of 5");
    assert_eq!(notes()[0], "borrow B 1");
}

#[tokio::test]
async fn the_application_gets_only_an_offered_column_and_a_page_that_exists() {
    let (_app, mut tab) = open(TABLE).await;
    assert_eq!(rows(tab.open("/home?books.sort=copies;drop&books.page=99999999999").await), "D, 5 to 5 of 5");
    assert_eq!(notes(), ["count", "-  4"]);
}

#[tokio::test]
async fn what_the_page_read_before_the_table_is_read_again() {
    let (_app, mut tab) = open(&format!("<p>{{{{ listing.books[0].title }}}}</p>{TABLE}")).await;
    assert_eq!(texts(tab.follow("Next").await, "p, th[scope=row]"), ["B", "B", "C"]);
}

#[tokio::test]
async fn a_form_finds_the_rows_that_it_showed_and_its_action_may_turn_the_page() {
    let table = TABLE.replace(
        "<s:link action=\"#{listing.borrow(book)}\">Borrow {{ book.title }}</s:link>",
        r##"<s:submit action="#{listing.borrow(book)}">Borrow {{ book.title }}</s:submit><s:hidden bind="#{book.copies}"/>"##,
    );
    let (_app, mut tab) = open(&format!(
        r##"<s:messages/><s:form>{table}<s:submit action="#{{listing.rewind}}">Rewind</s:submit></s:form>"##
    ))
    .await;
    tab.follow("Title").await.follow("Next").await.press("Borrow D").await;
    assert!(notes().contains(&"borrow D 1".to_owned()) && tab.messages().is_empty());
    assert_eq!(rows(&tab), "C, D, 3 to 4 of 5");
    assert_eq!(rows(tab.press("Rewind").await), "A, B, 1 to 2 of 5");
}

#[tokio::test]
async fn bindings_in_the_session_hold_until_an_address_says_otherwise() {
    let (_app, mut tab) = open(
        r##"<s:table value="#{cart.items}" var="item" rows="1" sort="qty" total="#{cart.items.size}" page="#{bookmark.page}"
        sortColumn="#{bookmark.column}" sortDirection="#{bookmark.descends}"><s:column value="#{item.name}"/><s:column value="#{item.qty}"/></s:table>
        <p>{{ bookmark.column }} {{ bookmark.descends }} {{ bookmark.page }}</p>"##,
    )
    .await;
    assert_eq!(texts(&tab, "[aria-sort], p"), ["Qty", "qty false 1"]);
    tab.follow("Name").await.follow("Name").await.follow("Next").await.open("/home").await;
    assert_eq!(texts(&tab, "[aria-sort=descending], [aria-current], p"), ["Name", "2", "name true 2"]);
    assert_eq!(texts(tab.follow("Previous").await, "p"), ["name true 1"]);
}

#[tokio::test]
async fn one_page_of_many_is_never_sorted_by_itself() {
    let (_app, tab) =
        open(&TABLE.replace(r##"sortColumn="#{listing.column}" sortDirection="#{listing.direction}""##, "")).await;
    assert_eq!((texts(&tab, "thead th"), texts(&tab, "thead a").len()), (vec!["Title".to_owned()], 0));
}
