//! Rows and views that an address names, and a login that depends on a condition.

use sea_orm::{ConnectionTrait, Schema};
use seam::prelude::*;
use seam::testing::TestApp;

use super::site::{Site, site_with};

mod seat {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect)]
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

#[component(name = "usher")]
#[derive(Default)]
struct Usher {
    pub seat: Option<seat::Model>,
    pub is_closed: Option<bool>,
}

const VIEW: &str = r##"[{{ usher.seat.hall }}] [{{ back }}]
    <s:link includePageParams={false}><s:param name="seat" value="#{usher.seat}"/>Again</s:link>"##;

async fn theatre() -> TestApp {
    let pages = r##"<page view-id="/a">
          <param name="seat" value="#{usher.seat}"/><param name="back" validatorId="seam.viewId"/>
        </page>
        <page view-id="/open" login-required="#{1 > 2}"/>
        <page view-id="/closed" login-required="#{2 > 1}"/>
        <page view-id="/unsure" login-required="#{usher.isClosed}"/>"##;
    let app = site_with(module_path!(), r#"login-view-id="/b""#, pages).view("a", VIEW);
    let app = app.view("open", "").view("closed", "").view("unsure", "").view("_part", "").launch().await;
    let fill = async |contexts: Contexts| {
        let db = contexts.component::<EntityManager>()?;
        db.execute(&Schema::new(db.get_database_backend()).create_table_from_entity(seat::Entity)).await?;
        db.persist(&mut seat::Model { hall: "A, 5% é/&".into(), number: 7 }).await
    };
    app.run(fill).await.unwrap();
    app
}

#[actix_web::test]
async fn an_entity_travels_in_an_address_as_its_key() {
    let app = theatre().await;
    let mut tab = app.open("/a?seat=A%252C+5%2525+%C3%A9%2F%26,7").await;
    tab.follow("Again").await.assert_text("[A, 5% é/&]");

    for key in ["B,7", "A", "A,seven", "A,7,7", "%00,7"] {
        tab.open(&format!("/a?seat={key}")).await.assert_text("bad value for seat").assert_text("[] []");
    }
    assert_eq!(tab.open("/a?seat=").await.messages(), [""; 0]);
}

#[actix_web::test]
async fn a_parameter_can_be_held_to_the_applications_own_views() {
    let app = theatre().await;
    app.open("/a?back=open").await.assert_text("[] [open]");

    for other in ["missing", "_part", "//example.com", "https://example.com", "open%3Fa=b", "../open"] {
        app.open(&format!("/a?back={other}")).await.assert_text("bad value for back").assert_text("[] []");
    }
}

#[actix_web::test]
async fn only_false_lifts_a_login_that_depends_on_a_condition() {
    let app = theatre().await;
    for (view, reached) in [("/open", "/open"), ("/closed", "/b"), ("/unsure", "/b")] {
        app.open(view).await.assert_path(reached);
    }
}
