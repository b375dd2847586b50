//! Editing rows in forms: untouched fields, blank starts and drafts.

mod again;
mod drafts;
mod untouched;

use sea_orm::{ActiveModelTrait, ConnectionTrait, EntityTrait, IntoActiveModel, Schema};
use seam::prelude::*;
use seam::testing::TestApp;

pub use self::item::Model as Item;

pub mod item {
    use sea_orm::entity::prelude::*;
    use serde::{Deserialize, Serialize};

    #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect, Serialize, Deserialize)]
    #[sea_orm(table_name = "item")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[constraint(not_null, length(max = 8))]
        pub name: String,
        pub note: Option<String>,
        pub body: Option<String>,
        pub kind: Option<String>,
        #[constraint(email)]
        pub email: Option<String>,
        pub flag: Option<bool>,
        pub opens: Option<Time>,
        pub seen: Option<DateTimeUtc>,
        pub made: Option<DateTime>,
        pub weight: Option<f64>,
        #[constraint(range(min = 0, max = 9))]
        pub stock: i64,
        pub due: Date,
        #[reflect(secret)]
        #[constraint(not_null)]
        pub pin: String,
        pub remark: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[component(name = "editor", scope = conversation)]
#[derive(Default)]
struct Editor;

#[methods]
impl Editor {
    /// Outside a conversation, each request reads the row again.
    #[factory("item", scope = event)]
    pub async fn read(&self, db: Use<EntityManager>) -> Result<Option<Item>> {
        db.find(1).await
    }

    #[begin]
    pub async fn edit(&self, db: Use<EntityManager>, held: Out<Item>) -> Result<()> {
        held.set(db.find::<Item>(1).await?.unwrap_or_default());
        Ok(())
    }

    pub async fn save(&self, mut row: Item, db: Use<EntityManager>, messages: Use<Messages>) -> Result<()> {
        if row.id == 0 { db.persist(&mut row).await } else { db.save(&mut row).await }?;
        messages.info("Saved.");
        Ok(())
    }
}

const FORM: &str = r##"<!doctype html><meta charset="utf-8"><s:messages/><s:form>
<s:field bind="#{ROW.name}"/><s:field bind="#{ROW.note}" type="text"/><s:field bind="#{ROW.body}" type="textarea"/>
<s:field bind="#{ROW.kind}"><s:option value="tool"/></s:field>
<s:field bind="#{ROW.email}"/><s:field bind="#{ROW.flag}"/><s:field bind="#{ROW.opens}"/><s:field bind="#{ROW.seen}"/>
<s:field bind="#{ROW.made}"/><s:field bind="#{ROW.weight}"/><s:field bind="#{ROW.stock}" startBlank/>
<s:field bind="#{ROW.due}" startBlank/><s:field bind="#{ROW.pin}"/><s:field bind="#{ROW.remark}"/>
<s:submit action="#{editor.save(ROW)}">Save</s:submit><s:submit>Apply</s:submit>
<s:submit draft view="/pick?from=edit"><s:param name="size" value="2"/>Pick</s:submit>
</s:form>"##;

/// `/row` edits the first row without a conversation. "Edit" on the home page edits it, or a new one, in one.
pub fn app() -> App {
    let zone = r#"<components xmlns:international="http://jboss.org/schema/seam/international">
        <international:time-zone-selector time-zone-id="Europe/Paris"/></components>"#;
    crate::kit::app(module_path!())
        .file("components.xml", zone)
        .file("templates/home.html", r##"<s:link view="/edit" action="#{editor.edit}">Edit</s:link>"##)
        .file("templates/row.html", FORM.replace("ROW", "item"))
        .file("templates/edit.html", FORM.replace("ROW", "held"))
        .file("templates/pick.html", r#"Picking for {{ held.name }} <s:link view="/edit">Return</s:link>"#)
}

pub fn plain() -> Item {
    Item {
        id: 1,
        name: "Saw".into(),
        stock: 1,
        pin: "1234".into(),
        due: "2030-01-02".parse().unwrap(),
        ..Item::default()
    }
}

/// Rows that a browser cannot give back as they are, or that break today's constraints.
pub fn awkward() -> Vec<Item> {
    let text = |text: &str| Some(text.to_owned());
    let all = |it: &str| {
        let (name, remark) = (it.to_owned(), it.to_owned());
        Item { name, remark, note: text(it), body: text(it), kind: text(it), email: text(it), ..plain() }
    };
    let texts =
        ["", " ", " a ", "\na\n", "a\r\nb\r\n", "a\rb\nc\r\n", "\0\u{1}\t\u{7f}\u{85}", "far too long", "é@bücher.de"];
    let date = |year| seam::chrono::NaiveDate::from_ymd_opt(year, 2, 3).unwrap();
    let mut rows: Vec<_> = texts.into_iter().map(all).collect();
    rows.extend([
        plain(),
        Item {
            flag: Some(false),
            opens: "09:30:15.123456".parse().ok(),
            // The second half past two of that night in Paris.
            seen: "2030-10-27T01:30:00Z".parse().ok(),
            made: "2030-01-02T03:04:00.5".parse().ok(),
            weight: Some(0.1 + 0.2),
            stock: i64::MAX,
            pin: String::new(),
            ..plain()
        },
        Item { flag: Some(true), weight: Some(1.234_567_890_123_456_7e-200), stock: 0, due: date(0), ..plain() },
        Item { weight: Some(1e300), due: date(12345), made: date(-44).and_hms_opt(1, 2, 3), ..plain() },
        Item { opens: "23:59:60".parse().ok(), due: seam::chrono::NaiveDate::default(), ..plain() },
    ]);
    rows
}

/// Makes this the table's only row, past all constraints.
pub async fn put(contexts: &Contexts, row: Option<Item>) -> Result<()> {
    let db = contexts.component::<EntityManager>()?;
    db.execute(Schema::new(db.get_database_backend()).create_table_from_entity(item::Entity).if_not_exists()).await?;
    item::Entity::delete_many().exec(&*db).await?;
    if let Some(row) = row {
        item::Entity::insert(row.into_active_model().reset_all()).exec(&*db).await?;
    }
    Ok(())
}

pub async fn get(contexts: &Contexts) -> Result<Item> {
    Ok(item::Entity::find().one(&*contexts.component::<EntityManager>()?).await?.unwrap())
}

async fn stocked(row: Option<Item>) -> TestApp {
    let app = TestApp::start(app()).await;
    app.run(async move |contexts| put(&contexts, row).await).await.unwrap();
    app
}

async fn stored(app: &TestApp) -> Item {
    app.run(async |contexts| get(&contexts).await).await.unwrap()
}

async fn edit(app: &TestApp) -> seam::testing::Tab {
    let mut tab = app.open("/home").await;
    tab.follow("Edit").await;
    tab
}
