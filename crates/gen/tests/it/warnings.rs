//! The mistakes that Seam swallowed.

use crate::kit::{assert_reports, components, linted, pages, said};

fn assert_warns_in_pages(cases: &[(&str, &str)], before: &str, after: &str) {
    for (marked, words) in cases {
        assert_reports("pages.xml", &pages(&format!("{before}{marked}{after}")), &format!("warning: {words}"));
    }
}

#[test]
fn a_doubtful_page_or_handler_is_a_warning() {
    let cases = [
        ("<page view-id='/a.xhtml'/><page view-id='^/a.xhtml'/>", "`/a` is described twice"),
        ("<page view-id='^a.xhtml'/>", "the view id `a.xhtml` does not start with `/`"),
        ("<page view-id='^/a.seam'/>", "`/a.seam` is an address"),
        ("<page view-id='/a' action='^cart.add'/>", "`action` is text"),
        ("<page view-id='/a' action='^#{cart.add}}'/>", "`action` is text"),
        ("<page view-id='/a' login-required='^@secure@'/>", "the build token `@secure@` is not replaced"),
        ("<page view-id='/a'><param name='b' value='^#{c.d}}'/></page>", "this value has a stray `}`"),
        ("<page view-id='/a'><param name='b'/>^<param name='b'/></page>", "the parameter `b` is declared twice"),
        ("<exception ^logLevel='warn'><redirect/></exception>", "`logLevel` is a misspelling"),
        ("<exception><redirect view-id='^/a.page.xml'/></exception>", "`/a.page.xml` is a page's description"),
        ("<exception><redirect include-page-params='^true'/></exception>", "`include-page-params=\"true\"`"),
        ("^<exception class='A'/>", "this handler is ignored"),
    ];
    assert_warns_in_pages(&cases, "", "");
}

#[test]
fn a_rule_that_cannot_apply_is_a_warning() {
    let cases = [
        ("<rule if='^#{a.b}}'/>", "this condition is text"),
        ("<rule if='^#{a} and #{b}'/>", "this condition is text"),
        ("<rule if='^a.b'/>", "this condition is text"),
        ("<rule if='^#{false}'/>", "this condition is never true"),
        ("<rule if=\"^#{'a.b'}\"/>", "this condition is never true"),
        ("<rule/>^<rule if-outcome='a'/>", "this rule is never reached"),
        ("<rule if-outcome='a'/>^<rule if-outcome='a' if='#{b}'/>", "this rule is never reached"),
        ("<rule if='#{b}'/>^<rule if='#{b}'/>", "this rule is never reached"),
    ];
    assert_warns_in_pages(&cases, "<page view-id='/a'><navigation>", "</navigation></page>");
}

#[test]
fn a_handler_behind_a_wider_one_is_a_warning() {
    for (first, second) in [
        ("class='a.B'", "class='a.B'"),
        ("class='java.lang.Exception'", "class='a.B'"),
        ("class='javax.persistence.PersistenceException'", "class='javax.persistence.NoResultException'"),
        ("", ""),
    ] {
        let marked = format!("<exception {first}><redirect/></exception>^<exception {second}><redirect/></exception>");
        assert_warns_in_pages(&[(&marked, "this handler is never reached")], "", "");
    }
}

#[test]
fn what_only_resembles_a_mistake_is_left_alone() {
    let found = linted(&[
        (
            "pages.xml",
            pages(
                "<page view-id='*' action='next'><navigation from-action='next'>
                   <rule if-outcome='a' if='#{b}'/><rule if-outcome='a'/><rule/><rule if='#{c}'/>
                   <redirect view-id='#{target}'><message>Write to a@b.example or c@d.example</message></redirect>
                 </navigation></page>
                 <exception><redirect/></exception><exception class='a.B'><redirect/></exception>",
            ),
        ),
        ("src/site/admin/user.page.xml", "<page view-id='/admin/user.xhtml'/>".to_owned()),
        ("log4j.properties", "file=${home}/log".to_owned()),
    ]);
    assert!(found.problems.is_empty(), "{}", found.problems);
}

#[test]
fn a_page_file_that_replaces_an_entry_is_a_warning() {
    let found =
        linted(&[("pages.xml", pages("<page view-id='/a/b.xhtml'/>")), ("view/a/b.page.xml", "<page/>".into())]);
    assert!(matches!(&said(&found)[..], [only] if only.starts_with("warning: `/a/b` is also described at")));
}

#[test]
fn a_doubtful_property_is_a_warning() {
    for (name, marked, words) in [
        ("messages.properties", "a=1\nb=2\na=^3", "warning: `a` is set twice"),
        ("messages/a.ftl", "a = 1\n^a = 2", "warning: `a` is set twice"),
        ("messages_fr.ftl", "a = 1\nb = { ^NUMBRE($x) }", "error: there is no function `NUMBRE`"),
        ("messages.ftl", "a^.b = 1", "error: bad Fluent syntax"),
        ("components.properties", "first_name=1\nfirstName=^2", "warning: `firstName` and `first_name` are one key"),
        ("messages_de.properties", "a=Hallo ^#{0}", "warning: `#{0}` is the number 0"),
        ("components.properties", "debug=^@debug@", "warning: `debug` holds the build token `@debug@`"),
        ("messages.properties", "a=^\\u12", "error: this `\\u` escape"),
    ] {
        assert_reports(name, marked, words);
    }
    let found = linted(&[("seam.properties", "mail.password=swordfish\nmail.password=@swordfish@")]);
    assert!(said(&found).len() == 1 && !found.problems.to_string().contains("swordfish"), "{}", found.problems);
}

#[test]
fn a_doubtful_component_is_a_warning() {
    for (marked, words) in [
        ("<core:init debug='^@debug@'/>", "the build token `@debug@` has no value"),
        ("<core:init debug='^${debug}'/>", "the build token `${debug}` has no value"),
        ("<component class='A' installed='^@on@'/>", "the build token `@on@` has no value"),
        ("<component class='A' scope='^@scope@'/>", "the build token `@scope@` is not replaced"),
        ("<component class='A' url='^java:/${app}Factory'/>", "the build token `${app}` is not replaced"),
        ("<factory name='a' value='#{b}'/><factory name='^a' value='#{c}'/>", "`a` is declared twice"),
    ] {
        assert_reports("components.xml", &components(marked), &format!("warning: {words}"));
    }
}

#[test]
fn a_token_takes_its_value_from_the_nearest_settings() {
    let xml = ("WEB-INF/components.xml", components("<core:init debug='@debug@'/>"));
    for name in ["WEB-INF/Components.properties", "WEB-INF/classes/components.properties", "src/components.properties"]
    {
        assert_eq!(said(&linted(&[xml.clone(), (name, "debug true".into())])), [""; 0]);
        assert!(linted(&[xml.clone(), (name, "debug maybe".into())]).problems.has_errors());
    }
    let found = linted(&[xml, ("components.properties", "debug=@debug@".into())]);
    assert!(said(&found).len() == 2 && !found.problems.has_errors(), "{}", found.problems);
}

#[test]
fn a_token_in_an_ignored_part_gets_no_warning_of_its_own() {
    for marked in [
        "<core:init ^jndi-pattern='@jndiPattern@'/>",
        "<core:init ^jndi-pattern='${app}/#{ejbName}/local'/>",
        "<core:init>^<core:jndi-pattern>@jndiPattern@</core:jndi-pattern></core:init>",
        "<component name='a' class='A' ^jndi-name='@name@'/>",
        "^<transaction:ejb-transaction><property name='a'><value>@a@</value></property></transaction:ejb-transaction>",
    ] {
        assert_reports("components.xml", &components(marked), "warning: `");
    }
    // This token stops start-up although the element is ignored.
    let found = linted(&[("components.xml", components("<transaction:ejb-transaction installed='@ejb@'/>"))]);
    assert!(said(&found).contains(&"warning: the build token `@ejb@` has no value".to_owned()), "{}", found.problems);
}
