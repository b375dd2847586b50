//! `<component>`, and the elements of namespaces.

use seam::testing::TestApp;
use seam::{Scope, Value};

use super::shop::{app, configured};
use crate::kit::{Evaluate, assert_refused, assert_says, within};

#[actix_web::test]
async fn without_a_file_components_have_their_defaults() {
    within(app(), async |contexts| {
        contexts.holds(&["till.float == 0", "scales == null"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_class_is_installed_under_its_own_name_or_any_number_of_others() {
    let body = r#"<component name="till" float="1"/>
        <component name="spareTill" class="com.example.Till" float="2"/>
        <component name="left" class="shop::CardReader" port="3"/>
        <component name="right" class="CardReader" port="4" scope="Application"/>
        <component class="KitchenScales" unit="g"/>"#;
    within(configured(body), async |contexts| {
        contexts
            .shows(&[("#{till.float} #{spareTill.float} #{left.port} #{right.port} #{scales.unit}", "1 2 3 4 g")])
            .await;
        assert!(contexts.is_set(Scope::Event, "left") && contexts.is_set(Scope::Application, "right"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn attributes_start_a_component_or_leave_it_out() {
    let body = r#"<component class="KitchenScales" scope="APPLICATION" startup="true"/>
        <component class="Till" installed="false"/>"#;
    within(configured(body), async |contexts| {
        assert!(contexts.is_set(Scope::Application, "scales"));
        assert_eq!(contexts.eval("#{till}").await?, Value::Null);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_element_means_a_type_of_its_namespace_or_else_a_component_under_its_prefix() {
    let body = r#"<shop:card-reader xmlns:shop="urn:shop" name="reader" port="5"/>
        <component name="reader" scope="application"/>
        <shop:kitchen-scales xmlns:shop="urn:shop"><shop:unit>kg</shop:unit></shop:kitchen-scales>
        <acme:front-door xmlns:acme="urn:acme" width="90"/>"#;
    within(configured(body), async |contexts| {
        contexts.shows(&[("#{reader.port} #{scales.unit} #{com.acme.frontDoor.width}", "5 kg 90")]).await;
        assert!(contexts.is_set(Scope::Application, "reader"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn the_properties_of_an_outranked_declaration_go_with_it() {
    let fake = r#"<component class="FakeReader" precedence="40"/>"#;
    for real in [
        r#"<component class="CardReader" name="reader" port="5"/>"#,
        r#"<shop:card-reader xmlns:shop="urn:shop" name="reader" port="5"/>"#,
    ] {
        within(configured(&format!("{real}{fake}")), async |contexts| {
            contexts.shows(&[("#{reader}", "FakeReader")]).await;
            Ok(())
        })
        .await;
    }
}

#[actix_web::test]
async fn what_has_no_meaning_here_is_skipped_with_a_warning() {
    let body = r#"<other:thing xmlns:other="urn:other"/>
        <core:init jndi-pattern="java:app/x"/>
        <transaction:ejb-transaction/>
        <web:hot-deploy-filter xmlns:web="http://jboss.com/products/seam/web"/>
        <cache:eh-cache-provider xmlns:cache="http://jboss.org/schema/seam/cache"/>"#;
    let app = TestApp::start(configured(body)).await;
    for (line, part) in [
        (2, "namespace `urn:other` is unknown"),
        (3, "`jndiPattern` is only needed on a Java server"),
        (4, "ejbTransaction` is only needed on a Java server"),
        (5, "hotDeployFilter` is only needed on a Java server"),
        (6, "ehCacheProvider` is not supported yet"),
    ] {
        let warning = app.warnings().iter().find(|warning| warning.what().contains(part)).expect(part);
        assert_says(warning, &format!("components.xml:{line}:"));
    }
}

#[actix_web::test]
async fn a_declaration_that_means_nothing_stops_start_up_with_its_place() {
    for (body, part) in [
        ("<component/>", "needs a `name` or a `class`"),
        (r#"<component name="til"/>"#, "did you mean `till`?"),
        (r#"<component class="CardRaeder"/>"#, "did you mean `CardReader`?"),
        (r#"<component class="CardReader"/>"#, "no name of its own"),
        (r#"<component name="till" scope="sesion"/>"#, "did you mean `SESSION`?"),
        (r#"<component name="till" scope="session"/>"#, "derive `Serialize`"),
        (r#"<component name="till" startup="true"/>"#, "cannot be a startup component"),
        (r#"<component name="till" installed="yes"/>"#, "`true` or `false`"),
        (r#"<component class="Till" precedence="high"/>"#, "must be a number"),
        (r#"<compnent name="till"/>"#, "did you mean `component`?"),
        ("<core:manger/>", "did you mean `seam.core.manager`?"),
        (r#"<factory name="x"/>"#, "needs `value` or `method`"),
        (r##"<factory name="x" value="#{1}" method="#{a.b}"/>"##, "not both"),
        ("<event><action/></event>", "needs `type`"),
        ("<import>com.acme.*</import>", "cannot be a name"),
    ] {
        assert_refused(configured(body), &["components.xml:2:", part]).await;
    }
}
