use super::{assert_only, assert_silent, of_home, shop};
use crate::kit::xml;

async fn of_value(expression: &str) -> seam::Problems {
    of_home(&format!("<s:out value=\"#{{{expression}}}\"/>")).await
}

#[actix_web::test]
async fn a_misspelt_name_is_an_error_at_its_column_with_the_right_one() {
    for (expression, column, part) in [
        ("catalog.open", 17, "did you mean `catalogue`?"),
        ("catalogue.frist.name", 27, "did you mean `first`?"),
        ("catalogue.first.unitPrize", 33, "did you mean `unitPrice`?"),
        ("catalogue.first.unit_prize", 33, "did you mean `unit_price`?"),
        ("catalogue.first.maker.contry", 39, "`Maker` has no property `contry`"),
        ("catalogue.byCode['x'].nme", 39, "did you mean `name`?"),
        ("catalogue['opn']", 28, "did you mean `open`?"),
        ("products[0].tags.sise", 34, "did you mean `size`?"),
        ("makers.{m|m.countyr}", 29, "did you mean `country`?"),
        ("false ? product.nam : 1", 33, "did you mean `name`?"),
        ("catalogue.ordr()", 27, "has no method `ordr`"),
        ("shop.stock.levl.count", 17, "did you mean `shop.stock.level`?"),
        ("identity.logedIn", 26, "did you mean `loggedIn`?"),
        ("product.state == 'soldOt'", 35, "did you mean `SoldOut`?"),
        ("product.margin", 25, "is secret"),
        ("catalogue.makers", 27, "the method is private"),
        ("catalogue.clear", 27, "cannot be read"),
    ] {
        assert_only(&of_value(expression).await, &format!("error home.html:1:{column}"), part);
    }
}

#[actix_web::test]
async fn a_call_needs_the_right_number_and_types_of_arguments() {
    for (action, part) in [
        ("catalogue.choose", "takes 1 argument, but is given 0"),
        ("catalogue.order(1)", "takes 0 arguments, but is given 1"),
        ("catalogue.choose(makers[0])", "takes a `Product` as `chosen`, but is given a `Maker`"),
        ("catalogue.choose(products)", "but is given a list of `Product`"),
        ("catalogue.choose(null)", "but is given null"),
        ("catalogue.mark('gone')", "one of InStock, SoldOut"),
    ] {
        assert_only(&of_home(&format!("<s:link action=\"#{{{action}}}\"/>")).await, "error home.html:1", part);
    }
}

#[actix_web::test]
async fn a_condition_must_be_able_to_be_true() {
    assert_only(&of_home("<s:div rendered=\"#{product}\"/>").await, "error home.html:1", "neither true nor false");
    assert_silent(&of_home("<s:div rendered=\"#{not empty product and catalogue.open}\"/>").await);
}

#[actix_web::test]
async fn a_binding_may_be_a_setter_a_secret_or_a_new_variable() {
    let form = r##"<s:form><s:input bind="#{catalogue.query}"/><s:input bind="#{product.margin}"/>
        <s:input bind="#{remark}"/><s:input bind="#{catalogue.computed}"/></s:form> {{ remark }}"##;
    assert_silent(&of_home(form).await);
    let misspelt = of_home(r##"<s:form><s:input bind="#{product.nane}"/></s:form>"##).await;
    assert_only(&misspelt, "error home.html:1:34", "did you mean `name`?");
}

#[actix_web::test]
async fn a_name_like_no_other_may_be_unwritten_so_it_only_warns() {
    assert_only(&of_value("weather.today").await, "warning home.html:1:17", "App::variable");
}

#[actix_web::test]
async fn components_xml_and_the_bundle_are_checked_and_give_variables_their_types() {
    let components =
        xml(r##"<factory name="best" value="#{catalogue.first}"/><factory name="loop" value="#{loop}"/>"##);
    let files = [("components.xml", components.as_str()), ("templates/home.html", "{{ best.nam }}")];
    assert_only(&shop(&files).check().await, "error home.html:1:9", "did you mean `name`?");

    for body in [
        r##"<factory name="best" value="#{catalogue.frist}"/>"##,
        r##"<event type="emptied"><action execute="#{catalogue.claer}"/></event>"##,
        r##"<security:identity authenticate-method="#{catalogue.opne}"/>"##,
        r##"<component name="shop.stock.level" count="#{catalog.first.unitPrice}"/>"##,
    ] {
        assert_only(&shop(&[("components.xml", &xml(body))]).check().await, "error components.xml:2", "did you mean");
    }
    let bundle = [("messages/messages.properties", "a = A\nb = Hello #{product.nmae}")];
    assert_only(&shop(&bundle).check().await, "error messages.properties:2:21", "did you mean `name`?");
}

#[actix_web::test]
async fn a_value_without_members_gets_advice_rather_than_a_list() {
    let of =
        async |template| shop(&[("templates/home.html", template)]).variable::<chrono::NaiveDate>("due").check().await;
    assert_only(&of("{{ due.year }}").await, "error home.html:1:8", "`convertDateTime`");
    assert_only(&of_value("product.unitPrice.cents").await, "error home.html:1", "work the value out in a method");
    assert_only(&of_value("product.unitPrice.equal(1)").await, "error home.html:1", "did you mean `equals`?");
}
