use super::{assert_only, assert_silent, of_home, shop};

const HOME: &str = r##"{% for row in products %}<s:link action="#{catalogue.choose(row)}"/>{% endfor %}
    <s:link action="#{catalogue.order}"/><s:link action="#{catalogue.next}"/>
    <s:link view="/basket" action="#{catalogue.clear}"/>"##;

/// `body` is on the second line.
async fn of_pages(body: &str) -> seam::Problems {
    shop(&[("templates/home.html", HOME), ("pages.xml", &format!("<pages>\n{body}</pages>"))]).check().await
}

async fn of_rule(navigation: &str, outcome: &str) -> seam::Problems {
    let rule = format!("<rule if-outcome='{outcome}'><redirect/></rule>");
    of_pages(&format!("<page view-id='/home'><navigation {navigation}>{rule}</navigation></page>")).await
}

#[actix_web::test]
async fn an_outcome_must_be_one_that_the_action_can_give() {
    for (navigation, right, wrong) in [
        ("from-action='#{catalogue.order}'", "sold_out", "sold_otu"),
        ("from-action='#{catalogue.next()}'", "payment", "paymnet"),
        ("evaluate='#{catalogue.open}'", "true", "ture"),
        ("evaluate=\"#{catalogue.open ? 'open' : 'shut'}\"", "shut", "shutt"),
        ("", "finished", "finishde"),
    ] {
        assert_silent(&of_rule(navigation, right).await);
        assert_only(&of_rule(navigation, wrong).await, "error pages.xml:2", &format!("did you mean `{right}`?"));
    }
    assert_only(
        &of_rule("from-action='#{catalogue.order}'", "lost").await,
        "warning pages.xml:2",
        "`in_stock`, `sold_out`",
    );
    assert_only(
        &of_rule("from-action='#{catalogue.choose(row)}'", "ok").await,
        "warning pages.xml:2",
        "returns nothing",
    );
    assert_silent(&of_rule("evaluate='#{catalogue.computed}'", "anything").await);
}

#[actix_web::test]
async fn a_rule_for_every_action_of_every_page_may_wait_for_its_first_use() {
    let rule = "<navigation><rule if-outcome='home'><redirect view-id='/home'/></rule></navigation>";
    assert_silent(&of_pages(&format!("<page view-id='*'>{rule}</page>")).await);
}

#[actix_web::test]
async fn a_rule_must_be_for_an_action_that_its_page_can_run() {
    let rule = async |view: &str, action: &str| {
        of_pages(&format!("<page view-id='{view}'><navigation from-action='{action}'><redirect/></navigation></page>"))
            .await
    };
    assert_silent(&rule("/basket", "#{catalogue.clear}").await);
    assert_silent(&rule("*", "#{catalogue.choose(row)}").await);
    assert_only(&rule("/home", "#{catalogue.chose(row)}").await, "error pages.xml:2:60", "did you mean `choose`?");
    assert_only(&rule("/home", "#{catalog.order}").await, "error pages.xml:2:50", "did you mean `catalogue`?");
    assert_only(&rule("/home", "#{catalogue.choose(it)}").await, "warning pages.xml:2", "compared as written");
    assert_only(&rule("/home", "#{catalogue.clear}").await, "warning pages.xml:2", "no button, link or page action");
}

#[actix_web::test]
async fn a_view_id_one_slip_from_a_view_is_an_error_and_any_other_a_warning() {
    for body in [
        "<page view-id='/baskte.xhtml' conversation-required='true'/>",
        "<page view-id='/home' no-conversation-view-id='/baskte'/>",
        "<page view-id='/home' action='/baskte'/>",
        "<page view-id='/home'><navigation><render view-id='/baskte'/></navigation></page>",
        "<exception><redirect view-id='/baskte'/></exception>",
    ] {
        assert_only(&of_pages(body).await, "error pages.xml:2", "did you mean `/basket`?");
    }
    let unwritten = of_pages("<exception><redirect view-id='/trouble.xhtml'/></exception>").await;
    assert_only(&unwritten, "warning pages.xml:2", "`templates/trouble.html`");

    let guarded = [("templates/admin/users.html", ""), ("pages.xml", "<pages><page view-id='/admn/*'/></pages>")];
    assert_only(&shop(&guarded).check().await, "error pages.xml:1", "did you mean `/admin/*`?");
}

#[actix_web::test]
async fn every_expression_of_a_page_is_checked() {
    for inside in [
        "<description>#{product.nam}</description>",
        "<param name='n' value='#{product.nam}'/>",
        "<restrict>#{empty product.nam}</restrict>",
        "<header name='X' value='#{product.nam}'/>",
        "<in name='product' value='#{product.nam}'/>",
        "<action execute='#{product.nam}'/>",
        "<begin-conversation join='true' if='#{empty product.nam}'/>",
        "<navigation><redirect><param name='a' value='#{product.nam}'/></redirect></navigation>",
        "<navigation><redirect view-id='/#{product.nam}'/></navigation>",
    ] {
        let problems = of_pages(&format!("<page view-id='/home'>{inside}</page>")).await;
        assert_only(&problems, "error pages.xml:2", "did you mean `name`?");
    }
}

#[actix_web::test]
async fn parameters_and_assignments_make_variables() {
    let pages = "<pages><page view-id='/home'><param name='code'/>
        <navigation><out name='best' value='#{product}'/></navigation></page></pages>";
    let files = [("pages.xml", pages), ("templates/home.html", "{{ code }}{{ best.name }}\n{{ best.nam }}")];
    assert_only(&shop(&files).check().await, "error home.html:2:9", "did you mean `name`?");
}

#[actix_web::test]
async fn an_input_reads_its_variable_and_writes_to_its_value() {
    let with = |name, value| {
        let pages = format!("<pages><page view-id='/home'>\n<in name='{name}' value='#{{{value}}}'/></page></pages>");
        shop(&[("pages.xml", &pages), ("templates/home.html", "{{ product }}")])
    };
    assert_silent(&with("product", "chosen").file("templates/basket.html", "{{ chosen }}").check().await);
    assert_only(&with("prodct", "chosen").check().await, "error pages.xml:2:11", "did you mean `product`?");
    assert_only(&with("product", "product.nam").check().await, "error pages.xml:2", "did you mean `name`?");
}

/// The home page has a link with this action, and these navigations from the second line on.
async fn of_plain(action: &str, navigations: &str) -> seam::Problems {
    let pages = format!("<pages><page view-id='/home'>\n{navigations}</page></pages>");
    shop(&[("templates/home.html", &format!("<s:link action=\"{action}\"/>")), ("pages.xml", &pages)]).check().await
}

#[actix_web::test]
async fn a_plain_outcome_needs_a_rule() {
    let by_outcome = "<navigation><rule if-outcome='cancel'><redirect/></rule></navigation>";
    for navigation in [by_outcome, "<navigation from-action='cancel'><redirect/></navigation>"] {
        assert_silent(&of_plain("cancel", navigation).await);
        let misspelt = of_plain("cancle", navigation).await;
        assert_only(&misspelt, "error home.html:1:17", "did you mean `cancel`? Its rule is at pages.xml:2");
    }
    assert_only(&of_plain("cancel", "").await, "warning home.html:1:17", "no rule handles the outcome `cancel`");
    assert_only(&of_plain("", "<action execute='leave'/>").await, "warning pages.xml:2", "the outcome `leave`");
    let own = "<navigation from-action='finish'><rule if-outcome='finsh'><redirect/></rule></navigation>";
    assert_only(&of_plain("finish", own).await, "error pages.xml:2", "did you mean `finish`?");
    for any in [
        "<navigation><redirect/></navigation>",
        "<navigation><rule><redirect/></rule></navigation>",
        "<navigation><rule if='#{catalogue.open}'><redirect/></rule></navigation>",
        "<navigation evaluate='#{catalogue.open}'><rule if-outcome='true'><redirect/></rule></navigation>",
    ] {
        assert_silent(&of_plain("cancel", any).await);
    }
}

#[actix_web::test]
async fn a_plain_outcome_may_have_its_rule_wherever_it_can_land() {
    let rule = "<navigation><rule if-outcome='cancel'><redirect/></rule></navigation>";
    for (view, home, basket) in [
        ("*", "<s:link action='cancel'/>", ""),
        ("/basket", "<s:link view='/basket' action='cancel'/>", ""),
        ("/basket", "<s:link view='#{catalogue.computed}' action='cancel'/>", ""),
        ("/basket", "{% include '_menu.html' %}", "{% include '_menu.html' %}"),
    ] {
        let pages = format!("<pages><page view-id='{view}'>{rule}</page></pages>");
        let app = shop(&[("templates/home.html", home), ("templates/basket.html", basket), ("pages.xml", &pages)]);
        assert_silent(&app.file("templates/_menu.html", "<s:link action='cancel'/>").check().await);
    }
}

#[actix_web::test]
async fn a_method_without_its_braces_is_only_an_outcome() {
    let rule = "<navigation from-action='#{catalogue.clear}'><redirect/></navigation>";
    for written in ["catalogue.clear", "{catalogue.clear}", "#catalogue.clear"] {
        for navigation in ["", rule, "<navigation><redirect/></navigation>"] {
            let problems = of_plain(written, navigation).await;
            assert_only(&problems, "warning home.html:1:17", "did you mean `#{catalogue.clear}`?");
        }
    }
    assert_only(&of_plain("catalogue.mark('sold_out')", "").await, "warning home.html:1:17", "no method is run");
    let named = "<navigation><rule if-outcome='catalogue.clear'><redirect/></rule></navigation>";
    assert_silent(&of_plain("catalogue.clear", named).await);
    assert_silent(&of_plain("catalogue.shown", "<navigation><redirect/></navigation>").await);
}

#[actix_web::test]
async fn only_converters_and_validators_are_offered_as_such() {
    for (attribute, part) in [
        ("converter='nosuch'", "expected one of `dateConverter`, or a standard converter"),
        ("converter='catalogeu'", "expected one of `dateConverter`, or a standard converter"),
        ("converter='intger'", "did you mean `integer`?"),
        ("converter='catalogue'", "the component `catalogue` is no converter"),
        ("validator='catalogeu'", "name a component that is marked `validator`"),
        ("validator='dateConverter'", "is no validator"),
    ] {
        let problems = of_home(&format!("<s:form><s:input bind='#{{product.name}}' {attribute}/></s:form>")).await;
        assert_only(&problems, "error home.html:1", part);
    }
    let param = of_pages("<page view-id='/home'><param name='n' converterId='boolen'/></page>").await;
    assert_only(&param, "error pages.xml:2", "did you mean `boolean`?");
}
