//! `seam.properties`, factories, and the settings that only Java needs.

use seam::prelude::*;
use seam::testing::TestApp;

use super::shop::configured;
use crate::kit::{Evaluate, assert_refused, within};

#[actix_web::test]
async fn seam_properties_beats_the_file_and_gives_way_to_the_process() {
    let properties = "till.float=2\ntill.shopName=b\norg.jboss.seam.core.manager.conversationTimeout=1234";
    let shop = configured(r#"<component name="till" float="1" shop-name="a" rate="1.5"/>"#);
    let app = TestApp::builder(shop.file("seam.properties", properties)).set("till.shop-name", "c").start().await;
    let shown = "#{till.rate} #{till.float} #{till.shopName} #{manager.conversationTimeout}";
    assert_eq!(app.run(async |contexts| contexts.eval(shown).await).await.unwrap().to_string(), "1.5 2 c 1234");
}

#[actix_web::test]
async fn a_java_only_setting_gets_one_warning_whatever_its_value() {
    for (body, properties) in [
        (r#"<core:init jndi-pattern="@jndiPattern@"/>"#, ""),
        (r#"<core:init jndi-pattern="${jndiPattern}"/>"#, ""),
        (r#"<core:init jndi-pattern="app/#{ejbName}/local"/>"#, ""),
        (r#"<core:init jndi-pattern="@jndiPattern@"/>"#, "jndiPattern=app/#{ejbName}/local"),
        (r#"<component name="org.jboss.seam.core.init"><property name="jndiPattern">${x}</property></component>"#, ""),
        (r#"<persistence:entity-manager-factory name="factory" persistence-unit-name="${unit}"/>"#, ""),
        ("", "org.jboss.seam.core.init.jndiPattern=app"),
    ] {
        let app = TestApp::start(configured(body).file("seam.properties", properties)).await;
        let warnings: Vec<_> = app.warnings().iter().map(|warning| warning.what().to_owned()).collect();
        assert!(matches!(&warnings[..], [only] if only.contains("Java server")), "{body}: {warnings:?}");
    }
}

#[actix_web::test]
async fn a_factory_binds_in_the_event_unless_it_names_a_scope_and_a_stateless_one_is_an_alias() {
    let body = r##"<factory name="once" value="#{till.float}"/>
        <factory name="kept" method="#{till.shopName.length}" scope="session"/>
        <factory name="alias" value="#{till.float}" scope="STATELESS"/>"##;
    within(configured(body), async |contexts| {
        contexts.shows(&[("#{once} #{kept} #{alias}", "0 0 0")]).await;
        contexts.assign("#{till.float}", 5).await?;
        contexts.shows(&[("#{once} #{alias}", "0 5")]).await;
        assert!(contexts.is_set(Scope::Event, "once") && contexts.is_set(Scope::Session, "kept"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_action_without_an_expression_stops_start_up() {
    assert_refused(configured(r#"<event type="sold"><action/></event>"#), &["components.xml:2:", "needs `execute`"])
        .await;
}
