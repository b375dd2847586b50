//! A shop in which a purchase takes two pages, `/edit` and `/confirm`, between `/home` and `/done`.

use sea_orm::{ConnectionTrait, Schema};
use sea_orm_migration::{MigrationName, MigrationTrait, MigratorTrait, SchemaManager};
use seam::prelude::*;
use seam::testing::{Browser, Tab};
use serde::{Deserialize, Deserializer};

use crate::kit::{self, Evaluate};

pub const FINISHED: &str = "That task is already finished.";
pub const EXPIRED: &str = "That task has expired. Please start again.";

pub mod sale {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "sale")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[sea_orm(column_type = "Text")]
        pub item: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

struct Schemas;

impl MigratorTrait for Schemas {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(Self)]
    }
}

impl MigrationName for Schemas {
    fn name(&self) -> &str {
        "m0001_sales"
    }
}

#[async_trait::async_trait]
impl MigrationTrait for Schemas {
    /// It fails if it runs twice.
    async fn up(&self, manager: &SchemaManager) -> Result<(), sea_orm::DbErr> {
        manager.create_table(Schema::new(manager.get_database_backend()).create_table_from_entity(sale::Entity)).await
    }
}

/// Stands for a release that can no longer read what an earlier one stored.
fn unless_obsolete<'de, D: Deserializer<'de>>(stored: D) -> Result<String, D::Error> {
    let item = String::deserialize(stored)?;
    if item == "obsolete" { Err(serde::de::Error::custom("unknown item")) } else { Ok(item) }
}

pub async fn note(contexts: &Contexts, what: &str) -> Result<()> {
    contexts.eval(&format!("#{{shop:note('{what}')}}")).await.map(drop)
}

#[component(name = "purchase", scope = conversation)]
#[derive(Default)]
struct Purchase {
    #[serde(deserialize_with = "unless_obsolete")]
    #[constraint(not_null)]
    pub item: String,
    pub number: i32,
}

#[methods]
impl Purchase {
    #[begin]
    pub fn start(&self) {}

    pub fn review(&self) {}

    /// A slow call that holds no transaction, and then a write that leaves the conversation as it is.
    pub async fn save(&self, contexts: Use<Contexts>, db: Use<EntityManager>) -> Result<()> {
        contexts.eval("#{shop:pause()}").await?;
        db.persist(&mut sale::Model { id: 0, item: self.item.clone() }).await
    }

    #[end]
    pub async fn confirm(&mut self, contexts: Use<Contexts>, db: Use<EntityManager>) -> Result<()> {
        let mut sale = sale::Model { id: 0, item: self.item.clone() };
        db.persist(&mut sale).await?;
        self.number = sale.id;
        contexts.component::<Messages>()?.info("Thank you.");
        contexts.component::<Events>()?.raise_on_commit("sold", ());
        contexts.eval("#{shop:pause()}").await?;
        if contexts.eval("#{shop:refuses()}").await?.to()? {
            db.execute_unprepared(&format!("INSERT INTO sale (id, item) VALUES ({}, '')", sale.id)).await?;
        }
        Ok(())
    }

    /// Does not care whether its second write succeeds.
    #[end]
    pub async fn rush(&self, db: Use<EntityManager>, messages: Use<Messages>) -> Result<()> {
        db.persist(&mut sale::Model { id: 0, item: "voucher".into() }).await?;
        db.execute_unprepared(&format!("INSERT INTO sale (item) VALUES ('{}')", self.item)).await.ok();
        messages.info("Thank you.");
        Ok(())
    }

    #[cancel]
    pub fn cancel(&self) {}

    #[destroy]
    async fn destroy(&self, contexts: Use<Contexts>) -> Result<()> {
        note(&contexts, &format!("destroyed {:.10}", self.item)).await
    }
}

#[component(name = "tally", scope = session)]
#[derive(Default)]
struct Tally {
    pub count: u32,
}

#[methods]
impl Tally {
    pub fn add(&mut self) {
        self.count += 1;
    }
}

#[component(name = "clerk", scope = stateless)]
#[derive(Default)]
struct Clerk;

#[methods]
impl Clerk {
    pub fn admit(&self) -> bool {
        true
    }

    pub async fn pause(&self, contexts: Use<Contexts>) -> Result<()> {
        contexts.eval("#{shop:pause()}").await.map(drop)
    }

    pub async fn remember(&self, name: String, contexts: Use<Contexts>) -> Result<()> {
        contexts.set(Scope::Session, &format!("kept{name}"), true).await
    }

    pub fn remembered(&self, contexts: Use<Contexts>) -> usize {
        contexts.names(Scope::Session).iter().filter(|name| name.starts_with("kept")).count()
    }

    #[observer("sold")]
    async fn hear(&self, contexts: Use<Contexts>) -> Result<()> {
        note(&contexts, "sold").await
    }
}

const PAGES: &str = r##"<pages no-conversation-view-id="/home">
  <page view-id="/home">
    <navigation from-action="#{purchase.start}"><redirect view-id="/edit"/></navigation>
    <navigation from-action="#{purchase.save}"><redirect view-id="/done"/></navigation>
    <navigation from-action="#{identity.login}"><redirect view-id="/home"/></navigation>
    <navigation from-action="#{identity.logout}"><redirect view-id="/home"/></navigation>
  </page>
  <page view-id="/browse">
    <begin-conversation join="true"/>
    <navigation from-action="#{purchase.review}"><redirect view-id="/confirm"/></navigation>
  </page>
  <page view-id="/list"><param name="count"/></page>
  <page view-id="/edit" conversation-required="true">
    <navigation from-action="#{purchase.review}"><redirect view-id="/confirm"/></navigation>
  </page>
  <page view-id="/confirm" conversation-required="true">
    <navigation from-action="#{purchase.confirm}"><redirect view-id="/done"/></navigation>
    <navigation from-action="#{purchase.cancel}"><redirect view-id="/home"/></navigation>
  </page>
  <page view-id="/express" conversation-required="true">
    <navigation from-action="#{purchase.save}"><end-conversation/><redirect view-id="/done"/></navigation>
  </page>
  <page view-id="/patient" timeout="86400000"/>
  <page view-id="/slow" action="#{clerk.pause}"><action execute="#{tally.add}"/></page>
  <page view-id="/add" action="#{tally.add}"/>
  <page view-id="/remember" action="#{clerk.remember(name)}"><param name="name"/></page>
</pages>"##;

const HOME: &str = r##"User: {{ identity.principal.name }}. Count: {{ tally.count }}.
  Kept: <s:out value="#{clerk.remembered()}"/>.
  <s:form><s:submit action="#{purchase.start}">Start</s:submit></s:form>
  <s:form>
    <s:field label="Quick item" bind="#{purchase.item}"/><s:submit action="#{purchase.save}">Buy now</s:submit>
  </s:form>
  <s:form>
    <s:field label="Name" bind="#{credentials.username}"/><s:field label="Password" bind="#{credentials.password}"/>
    <s:submit action="#{identity.login}">Log in</s:submit>
  </s:form>
  <s:form><s:submit action="#{identity.logout}">Log out</s:submit></s:form>"##;

const EDIT: &str = r##"<s:form>
  <s:field label="Item" bind="#{purchase.item}"/><s:submit action="#{purchase.review}">Review</s:submit>
</s:form>"##;

const CONFIRM: &str = r##"Buying {{ purchase.item }}, number {{ purchase.number }}.
  <s:link action="#{purchase.confirm}">Confirm by link</s:link>
  <s:form>
    <s:submit action="#{purchase.confirm}">Confirm</s:submit>
    <s:submit action="#{purchase.rush}">Rush</s:submit>
    <s:submit action="#{purchase.save}">Save</s:submit>
    <s:submit action="#{purchase.cancel}">Cancel</s:submit>
  </s:form>"##;

/// `manager` is the attributes of `<core:manager>`.
pub fn shop(manager: &str) -> App {
    let components =
        format!(r##"<security:identity authenticate-method="#{{clerk.admit}}"/><core:manager {manager}/>"##);
    let forms = [("home", HOME), ("edit", EDIT), ("browse", EDIT), ("confirm", CONFIRM), ("express", CONFIRM)];
    let views = forms.into_iter().chain(["done", "list", "patient", "slow", "add", "remember"].map(|name| (name, "")));
    let app = kit::configured(module_path!(), &components).file("pages.xml", PAGES).migrations::<Schemas>();
    views.fold(app, |app, (name, body)| app.file(format!("templates/{name}.html"), format!("<s:messages/>{body}")))
}

/// A tab on `/home`, logged in as Ada.
pub async fn log_in(browser: &Browser) -> Tab {
    let mut tab = browser.open("/home").await;
    tab.fill("Name", "Ada").fill("Password", "x").press("Log in").await.assert_text("User: Ada.");
    tab
}

/// A new tab on the page that confirms a purchase of `item`.
pub async fn choose(browser: &Browser, item: &str) -> Tab {
    let mut tab = browser.open("/home").await;
    enter(tab.press("Start").await, item).await;
    tab
}

/// Goes from `/edit` to `/confirm`.
pub async fn enter(tab: &mut Tab, item: &str) {
    tab.fill("Item", item).press("Review").await.assert_path("/confirm");
}

/// The address of a view in the tab's conversation.
pub fn inside(tab: &Tab, view: &str) -> String {
    format!("{view}?{}", tab.url().split_once('?').expect("the tab is in a conversation").1)
}
