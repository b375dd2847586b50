//! Restricted entities, on each path of the persistence API.

use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter};
use seam::prelude::*;
use seam::testing::TestApp;
use seam::{FlushMode, PermissionResolver, Target};

use super::people::{browser_of, kind, log_in, with_login};
use crate::kit::{Evaluate, assert_says, note, notes, start};

const DENIED: Option<ErrorKind> = Some(ErrorKind::Authorization);

macro_rules! entity {
    ($name:ident $(#[$attribute:meta])* { $($fields:tt)* } { $($relations:tt)* }) => {
        pub mod $name {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect)]
            #[derive(serde::Serialize, serde::Deserialize)]
            $(#[$attribute])*
            pub struct Model {
                #[sea_orm(primary_key)]
                pub id: i32,
                $($fields)*
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation { $($relations)* }

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

entity!(diary #[sea_orm(table_name = "diary")] #[reflect(restrict)] {
    pub owner: String,
    pub title: String,
    #[sea_orm(ignore)]
    #[reflect(blob)]
    pub cover: Option<seam::File>,
} {});

// Whoever may read a diary may do anything to its pages, but only the admin adds any.
entity!(leaf #[sea_orm(table_name = "diary_leaf")] #[reflect(restrict(
    "#{s:hasPermission(entity.diary, 'read')}",
    read = "#{10 / entity.id gt 0}",
    insert = "#{s:hasRole('admin')}",
))] {
    pub diary_id: i32,
} {
    #[sea_orm(belongs_to = "super::diary::Entity", from = "Column::DiaryId", to = "super::diary::Column::Id")]
    Diary,
});

entity!(stamp #[sea_orm(table_name = "diary_stamp")] #[reflect(restrict(delete))] { pub text: String, } {});

#[methods(no_handle)]
impl leaf::Model {
    pub async fn diary(&self, db: Use<EntityManager>) -> Result<Option<diary::Model>> {
        db.parent(self, leaf::Relation::Diary).await
    }
}

#[methods(no_handle)]
impl diary::Model {
    pub async fn picture(&self, db: Use<EntityManager>) -> Result<Option<File>> {
        db.content(self, &self.cover).await
    }
}

/// A diary is its owner's.
#[component(name = "owners", scope = stateless)]
#[derive(Default)]
struct Owners {
    db: Use<EntityManager>,
}

#[methods]
impl PermissionResolver for Owners {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        Ok(self.has_permissions(vec![target], action, identity).await? == [true])
    }

    async fn has_permissions(&self, targets: Vec<Target>, action: &str, identity: Use<Identity>) -> Result<Vec<bool>> {
        note(format!("{action} {}", targets.len()));
        // Were this read checked, it would lead back here.
        self.db.list(diary::Entity::find()).await?;
        if identity.has_role("scribbler") {
            self.db.persist(&mut new("scribbler")).await?;
        }
        let owner = |target: &Target| target.object::<diary::Model>().map(|diary| diary.owner.clone());
        Ok(targets.iter().map(|target| owner(target).is_some() && owner(target) == identity.username()).collect())
    }
}

#[component(name = "reader")]
#[derive(Default)]
struct Reader {
    pub chosen: Option<diary::Model>,
}

#[methods]
impl Reader {
    /// As a page that lists more than its user may open would.
    pub async fn all(&self, db: Use<EntityManager>, identity: Use<Identity>) -> Result<Vec<diary::Model>> {
        identity.as_system(db.list(diary::Entity::find().filter(diary::Column::Id.lte(2)))).await
    }

    pub fn open(&self, diary: diary::Model) {
        note(format!("opened {}", diary.title));
    }
}

const DECLARED: &str = r#"<framework:entity-home xmlns:framework="urn:seam:framework" name="diaryHome" entity-class="Diary"/>
  <framework:entity-query xmlns:framework="urn:seam:framework" name="first" scope="application" ejbql="select d from Diary d where d.id = 1"/>
  <framework:entity-query xmlns:framework="urn:seam:framework" name="pairs" ejbql="select l.id, d from Leaf l join l.diary d where d.id = 1"/>"#;

const PAGES: &str = r##"<pages>
  <page view-id="/home"><param name="id" value="#{diaryHome.id}"/></page>
  <page view-id="/chosen"><param name="diary" value="#{reader.chosen}"/></page>
</pages>"##;

const HOME: &str = r##"{{ diary_home.instance.title }} <s:form><s:field label="Owner" bind="#{diaryHome.instance.owner}"/>
  <s:submit action="#{diaryHome.update}">Update</s:submit><s:submit action="#{diaryHome.persist}">Add</s:submit></s:form>"##;

const LIST: &str = r##"{% for each in reader.all %}<s:link action="#{reader.open(each)}">Open {{ each.id }}</s:link>{% endfor %}
  <s:form><s:select label="Diary" aria-label="Diary" bind="#{reader.chosen}"><s:selectItems value="#{reader.all}" var="each" label="#{each.owner}"/>
  <s:convertEntity/></s:select><s:submit>Choose</s:submit></s:form>"##;

/// Ann has the diaries 1 and 3 to 100, and Bob has 2. Each has the leaf of its own number.
async fn library(is_secured: bool) -> TestApp {
    let app = with_login(module_path!(), DECLARED)
        .set("security.enabled", is_secured.to_string())
        .file("pages.xml", PAGES)
        .file("templates/home.html", HOME)
        .file("templates/list.html", LIST)
        .file("templates/chosen.html", "{{ reader.chosen.title }}")
        .file("templates/first.html", "{% for each in first.result_list %}{{ each.title }}{% endfor %}")
        .file("templates/cover.html", r##"<s:resource data="#{reader.all[0].picture}"/>"##);
    let app = start(app).await;
    let schema = "CREATE TABLE diary (id integer PRIMARY KEY, owner text, title text, cover blob);
        CREATE TABLE diary_leaf (id integer PRIMARY KEY, diary_id integer REFERENCES diary);
        CREATE TABLE diary_stamp (id integer PRIMARY KEY, text text);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 100)
        INSERT INTO diary SELECT i, iif(i = 2, 'bob', 'ann'), 'Secret ' || i, CAST('Secret cover' AS blob) FROM n;
        INSERT INTO diary_leaf SELECT id, id FROM diary; INSERT INTO diary_leaf VALUES (0, 1)";
    by(&app, "root", async |_, db| Ok(db.execute_unprepared(schema).await.map(drop)?)).await;
    app
}

async fn by(
    app: &TestApp,
    name: &'static str,
    work: impl AsyncFnOnce(&Contexts, &EntityManager) -> Result<()> + Send + 'static,
) {
    let work = async move |contexts: Contexts| {
        log_in(&contexts, name).await?;
        notes();
        work(&contexts, &*contexts.component::<EntityManager>()?).await
    };
    app.run(work).await.unwrap();
}

fn new(owner: &str) -> diary::Model {
    diary::Model { owner: owner.into(), title: "New".into(), ..Default::default() }
}

/// What is in the table, by plain SQL, which nothing checks.
async fn stored(db: &EntityManager) -> Result<String> {
    db.sql(el!("select group_concat(owner || ' ' || title, ', ') from diary where id not between 3 and 100"))
        .value()
        .await
}

#[actix_web::test]
async fn a_row_is_read_only_by_those_who_may_on_every_path() {
    let app = library(true).await;
    for (name, expected) in [("ann", None), ("bob", DENIED)] {
        by(&app, name, async move |contexts, db| {
            let identity = contexts.component::<Identity>()?;
            let (first, sql) = (diary::Entity::find_by_id(1), db.sql(el!("select * from diary where id = 1")));
            let held = identity.as_system(db.one(first.clone())).await?.unwrap();
            let claimed = diary::Model { owner: name.into(), ..held.clone() };
            let reads = [
                kind(db.find::<diary::Model>(1).await),
                kind(db.one(first.clone()).await),
                kind(db.list(first.clone()).await),
                kind(sql.list::<diary::Model>().await),
                kind(sql.one::<diary::Model>().await),
                kind(db.parent::<diary::Model>(&leaf::Model { id: 1, diary_id: 1 }, leaf::Relation::Diary).await),
                kind(db.refresh(&mut claimed.clone()).await),
                kind(db.rebase(&mut claimed.clone()).await),
                kind(db.lock(&claimed).await),
                kind(db.content(&claimed, &held.cover).await),
                kind(
                    identity
                        .as_system(contexts.eval("#{pairs.resultList}"))
                        .await
                        .and(contexts.eval("#{pairs.resultList}").await),
                ),
                kind(contexts.eval("#{first.singleResult}").await),
            ];
            assert_eq!(reads, [expected; 12], "{name}");
            assert_eq!((db.count(first.clone()).await?, first.all(db).await?.len()), (1, 1));
            assert_eq!(kind(db.find::<diary::Model>(999).await), None);
            assert_eq!(kind(db.find::<leaf::Model>(0).await), DENIED);
            Ok(())
        })
        .await;
    }
    assert_says(app.log(), "division by zero");

    for (name, status) in [("ann", 200), ("bob", 403), ("", 401)] {
        let browser = browser_of(&app, name).await;
        // The first user leaves the result of `first` in the application's context.
        for path in ["/home?id=1", "/chosen?diary=1", "/first", "/cover"] {
            let tab = browser.open(path).await;
            assert_eq!((tab.status(), tab.html().contains("Secret")), (status, status == 200), "{name} {path}");
        }
        let mut tab = browser.open("/list").await;
        assert_eq!(tab.duplicate().select("Diary", "ann").press("Choose").await.status(), status, "{name}");
        assert_eq!(tab.follow("Open 1").await.status(), status, "{name}");
        assert_eq!(notes().contains(&"opened Secret 1".to_owned()), status == 200, "{name}");
    }

    by(&app, "ann", async |_, db| {
        assert_eq!(db.list(diary::Entity::find().filter(diary::Column::Owner.eq("ann"))).await?.len(), 99);
        assert_eq!(kind(db.list(diary::Entity::find()).await), DENIED);
        assert_eq!(notes(), ["read 99", "read 100", "notAuthorized"]);
        // Bob's diary is fetched with the others, and must not spoil them.
        for leaf in db.list(leaf::Entity::find().filter(leaf::Column::Id.gt(0))).await? {
            assert_eq!(kind(leaf_parent(db, &leaf).await), DENIED.filter(|_| leaf.id == 2));
        }
        let asked: Vec<String> = notes().into_iter().filter(|note| note.starts_with("read")).collect();
        assert_eq!(asked.len(), 1, "{asked:?}");
        Ok(())
    })
    .await;
}

async fn leaf_parent(db: &EntityManager, leaf: &leaf::Model) -> Result<Option<diary::Model>> {
    db.parent(leaf, leaf::Relation::Diary).await
}

#[actix_web::test]
async fn a_denied_write_changes_nothing_whether_it_is_sent_or_staged() {
    const UNTOUCHED: &str = "ann Secret 1, bob Secret 2";
    let app = library(true).await;
    for mode in [FlushMode::Auto, FlushMode::Commit, FlushMode::Manual] {
        by(&app, "bob", async move |contexts, db| {
            contexts.component::<Conversation>()?.change_flush_mode(mode)?;
            let (own, mut stamp) =
                (db.find::<diary::Model>(2).await?.unwrap(), stamp::Model { id: 0, text: "a".into() });
            let writes = [
                kind(db.persist(&mut new("ann")).await),
                kind(db.stage(new("ann")).await),
                kind(db.save(&mut diary::Model { id: 1, ..new("ann") }).await),
                kind(db.save(&mut diary::Model { id: 1, ..new("bob") }).await),
                kind(db.save(&mut diary::Model { owner: "ann".into(), ..own }).await),
                kind(db.remove(&diary::Model { id: 1, ..new("bob") }).await),
                kind(db.persist(&mut leaf::Model { id: 0, diary_id: 2 }).await),
                kind(db.remove(&leaf::Model { id: 1, diary_id: 2 }).await),
            ];
            assert_eq!((writes, db.is_dirty()?), ([DENIED; 8], false), "{mode:?}");
            db.persist(&mut stamp).await?;
            stamp.text = "b".into();
            db.save(&mut stamp).await?;
            assert_eq!(kind(db.remove(&stamp).await), DENIED);
            db.flush().await?;
            assert_eq!(stored(db).await?, UNTOUCHED);
            Ok(())
        })
        .await;
    }
    let mut tab = browser_of(&app, "bob").await.open("/home?id=2").await;
    assert_eq!(tab.fill("Owner", "ann").press("Update").await.status(), 403);
    assert_eq!(tab.open("/home").await.fill("Owner", "ann").press("Add").await.status(), 403);

    by(&app, "scribbler", async |_, db| {
        assert_eq!(kind(db.persist(&mut new("scribbler")).await), DENIED);
        Ok(())
    })
    .await;
    assert_says(app.log(), "deciding on it keeps writing");

    by(&app, "bob", async |contexts, db| {
        let identity = contexts.component::<Identity>()?;
        contexts.component::<Conversation>()?.change_flush_mode(FlushMode::Manual)?;
        let mut own = diary::Model { title: "Edited".into(), ..db.find(2).await?.unwrap() };
        db.save(&mut own).await?;
        db.persist(&mut new("bob")).await?;
        db.sql(el!("update diary set owner = 'eve' where id = 2")).execute().await?;
        assert_eq!(kind(db.flush().await), DENIED);
        db.clear();
        db.sql(el!("update diary set owner = 'bob' where id = 2")).execute().await?;
        assert_eq!(stored(db).await?, UNTOUCHED);

        // The leaf's check needs its diary, whose delete is staged too.
        db.remove(&leaf::Model { id: 2, diary_id: 2 }).await?;
        db.remove(&own).await?;
        identity.as_system(db.persist(&mut new("eve"))).await?;
        db.flush().await?;
        assert_eq!(stored(db).await?, "ann Secret 1, eve New");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn with_security_off_no_entity_is_restricted() {
    by(&library(false).await, "eve", async |_, db| {
        let mut all = db.list(diary::Entity::find()).await?;
        all[0].owner = "eve".into();
        db.save(&mut all[0]).await?;
        assert_eq!((stored(db).await?.as_str(), notes()), ("eve Secret 1, bob Secret 2", Vec::new()));
        Ok(())
    })
    .await;
}
