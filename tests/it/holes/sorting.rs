//! A request picks among the columns that a list offers, and its text never reaches `ORDER BY`.

use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::testing::Tab;

use super::{encoded, office};
use crate::kit::start;

mod teller {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "teller")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        pub name: String,
        #[reflect(secret)]
        pub pin: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

const QUERY: &str = r##"<framework:entity-query name="tellers" entity-class="Teller" order="id"/>"##;

const PAGES: &str = r##"<page view-id="/list">
  <param name="sort" value="#{tellers.orderColumn}"/><param name="dir" value="#{tellers.orderDirection}"/>
  <param name="logic" value="#{tellers.restrictionLogicOperator}"/><param name="order" value="#{tellers.order}"/>
  </page>
  <page view-id="/raw"><param name="query" value="#{tellers.ejbql}"/></page>"##;

const LIST: &str = "{% for teller in tellers.result_list %}<b>{{ teller.id }}</b>{% endfor %}";

const TABLE: &str = r##"<s:table query="#{tellers}" var="teller" id="t">
  <s:column sortBy="#{teller.name}" name="name" header="Name"><b>{{ teller.id }}</b></s:column></s:table>"##;

/// Any of them would change the order if it were run.
const TEXTS: [&str; 11] = [
    "pin",
    "Pin",
    "3",
    "id desc",
    "desc, pin",
    "name, pin",
    "name desc--",
    "lower(pin)",
    "(select case when pin > '5' then 0 else 1 end)",
    "name\" desc --",
    "#{'pin'}",
];

fn rows(tab: &Tab) -> String {
    tab.find_all("b").iter().map(|id| id.text().to_owned()).collect()
}

#[tokio::test]
async fn no_sort_column_direction_or_operator_becomes_sql() {
    let app = start(
        office(PAGES, QUERY)
            .file("templates/list.html", LIST)
            .file("templates/raw.html", LIST)
            .file("templates/table.html", TABLE),
    )
    .await;
    let fill = app.run(async |contexts| {
        let db = contexts.component::<EntityManager>()?;
        db.execute_unprepared("CREATE TABLE teller (id INTEGER PRIMARY KEY, name TEXT, pin TEXT)").await?;
        Ok(db
            .execute_unprepared("INSERT INTO teller VALUES (1, 'b', '3'), (2, 'a', '7'), (3, 'c', '1')")
            .await
            .map(drop)?)
    });
    fill.await.unwrap();
    assert_eq!(rows(&app.open("/list?sort=name&dir=desc").await), "312");
    assert_eq!(rows(&app.open("/table?t.sort=name").await), "213");

    for text in TEXTS.map(encoded) {
        for name in ["sort", "sort=name&dir", "logic"] {
            let before = app.statements().await;
            let status = app.open(&format!("/list?{name}={text}")).await.status();
            assert_eq!((status, app.statements().await), (400, before), "{name}={text}");
        }
        // Unlike the others it may be a list of columns, each with a direction.
        let ordered = app.open(&format!("/list?order={text}")).await;
        assert_eq!(ordered.status(), if text == encoded("id desc") { 200 } else { 400 }, "{text}");
        for name in ["t.sort", "t.page", "order", "tellers.order", "tellers.ejbql"] {
            assert_eq!(rows(&app.open(&format!("/table?{name}={text}")).await), "123", "{name}={text}");
        }
    }
    assert_ne!(rows(&app.open("/raw?query=from+Teller+where+pin+>+'5'").await), "2");
}
