//! What `check` finds in rules and in their configuration.

use seam::prelude::*;

use crate::kit::*;

#[tokio::test]
async fn an_unknown_name_in_a_rule_is_found_with_its_line_and_a_guess() {
    let cases = [
        ("rule R when\nOrdr() then end", "did you mean `Order`?"),
        ("rule R when\nnot Zeppelin() then end", "there is no fact type `Zeppelin`"),
        ("rule R when Order(id == 1 &&\ntotalAmont > 1) then end", "did you mean `totalAmount`?"),
        ("rule R when Customer(n : name)\neval(n.lenght > 1) then end", "did you mean `length`?"),
        ("rule R when c : Customer() then\nc.level = Level.SILVER end", "no variant `SILVER`"),
        ("rule R when\nCustomer(level == 'silver') then end", "is never `silver`"),
        ("rule R when\nOrder(id == Limits.MOST) then end", "there is no enum `Limits`"),
        ("rule R when\nOrder(id) then end", "neither true nor false"),
        ("rule R when o : Order() then\no.setDiscont(1) end", "did you mean `discount`?"),
        ("rule R when c : PermissionCheck() then\nc.grnat() end", "did you mean `grant`?"),
        ("rule R then\ndiary.note(1, 2) end", "takes 1 argument"),
        ("rule R when\neval(s:hasRoll('a')) then end", "did you mean `s:hasRole`?"),
        ("\nglobal Diary dairy", "did you mean `diary`?"),
        ("\nglobal Zeppelin airship", "nor is there a type `Zeppelin`"),
        ("rule R when\nRole(name == 'admn') then end", "did you mean `admin`?"),
        ("rule R when\nRole(name in ('admin', 'editr')) then end", "did you mean `editor`?"),
    ];
    let app = with_rules(cases.map(|(text, _)| text)).set("security.roles", "admin, editor");
    let problems = app.file("templates/home.html", "{{ dairy.lines }}").check().await;
    for (at, (_, words)) in cases.iter().enumerate() {
        assert_found(&problems, &format!("resources/{at}.drl"), 2, words);
    }
    // The engine's own code does not make the rest of the check more lenient.
    assert!(
        problems.iter().any(|it| !it.is_warning() && it.place().is_some_and(|at| at.file().ends_with("home.html")))
    );
    assert_eq!(problems.iter().count(), cases.len() + 1, "{problems}");
}

#[tokio::test]
async fn a_mistake_in_the_configuration_is_found_where_it_is_written() {
    let cases = [
        ("<drools:rule-base name='a' rule-files='/price.drl'/>", "did you mean `resources/prices.drl`?"),
        ("<drools:rule-base name='b'/>", "needs `rule-files`"),
        ("<drools:rule-base name='c' rule-fils='x'/>", "did you mean `rule-files`?"),
        ("<drools:rule-base name='d' rule-files='#{diary.lines}'/>", "cannot be named by an expression"),
        (
            "<drools:rule-base name='e' rule-files='prices.drl' consequence-exception-handler='#{diary}'/>",
            "handleException",
        ),
        ("<drools:managed-working-memory name='f'/>", "needs a `rule-base`"),
        ("<drools:managed-working-memory name='g' rule-base='#{diary}'/>", "there is no rule base `diary`"),
        ("<drools:managed-working-memory name='h' rule-base='#{e}' event-listeners='com.shop.Diary'/>", "onRuleEvent"),
        ("<security:rule-based-permission-resolver security-rules='#{diary.take()}'/>", "must name a component"),
        ("<drools:rule-agent name='i' url='http://localhost/rules' poll='30'/>", "cannot fetch a `url`"),
        ("<drools:rule-agent name='j' files='no/such.drl'/>", "cannot read `no/such.drl`"),
    ];
    let problems =
        app("it::kit", &cases.map(|(element, _)| element).join("\n")).file("resources/prices.drl", "").check().await;
    for (at, (_, words)) in cases.iter().enumerate() {
        assert_found(&problems, "components.xml", at + 2, words);
    }
}

#[tokio::test]
async fn without_the_engine_its_elements_say_what_is_missing() {
    let body =
        "<drools:rule-base name='securityRules' rule-files='a.drl'/>\n<security:rule-based-permission-resolver/>";
    let problems = App::new(Module::new(module_path!())).file("components.xml", xml(body)).check().await;
    assert!(problems.has_errors());
    assert_found(&problems, "components.xml", 2, "needs a rule engine");
    assert_found(&problems, "components.xml", 3, "`App::with`");
}
