//! The summary of what a port must supply.

use crate::kit::{components, linted, pages, said};

#[test]
fn each_application_gets_one_summary() {
    let found = linted(&[
        (
            "shop/WEB-INF/pages.xml",
            pages(
                "<page view-id='/a' action='#{cart.add(item)}'>
                   <restrict>#{identity.loggedIn and s:hasRole('a') and my:isOpen()}</restrict>
                   <param name='id' value='#{cart.id}' converterId='sku'/>
                   <param name='n' value='#{alias.size}' converterId='javax.faces.Long'/>
                   <navigation><out name='last' value='#{facesContext.viewRoot}'/><redirect view-id='#{last}'/></navigation>
                 </page>
                 <exception class='org.jboss.seam.security.NotLoggedInException'><redirect/></exception>
                 <exception class='com.shop.SoldOutException'>
                   <redirect><message>#{org.jboss.seam.handledException.message}</message></redirect>
                 </exception>",
            ),
        ),
        (
            "shop/WEB-INF/components.xml",
            components(
                "<core:init jndi-pattern='shop/#{ejbName}/local'/> <factory name='alias' value='#{cart.items}'/>
                 <component name='till' class='com.shop.Till' scope='session' float='5'/>",
            ),
        ),
        ("shop/admin/components.xml", components("<core:init jndi-pattern='admin'/>")),
        ("blog/pages.xml", pages("<page view-id='/b' action='#{blog.open}'/>")),
    ]);
    assert!(matches!(&said(&found)[..], [only] if only.contains("only needed on a Java server")), "{}", found.problems);
    let [blog, shop] = &found.ports[..] else { panic!("{:?}", found.ports) };
    assert!(blog.folder.ends_with("blog") && blog.components.keys().eq(["blog"]));
    assert_eq!(
        shop.to_string().split_once('\n').unwrap().1,
        "  Components and variables to supply:
    cart: add(), id, items
    item
    till (com.shop.Till): float
  Errors to supply: com.shop.SoldOutException
  Also to supply: the converter sku, the function my:isOpen
  Java-only: #{facesContext}, jndiPattern (2 uses)"
    );
}

#[test]
fn what_seam_accepted_is_never_an_error() {
    let in_pages = [
        "<page view-id='/*/edit'/>",
        "<page view-id='/a' action=''/>",
        "<page view-id='/a' timeout='99999999999'/>",
        "<page view-id='/a'><header name='a b'/></page>",
        "<page view-id='/a'><restrict/><restrict/></page>",
        "<page view-id='/a'><begin-conversation id='#{a.id}'/></page>",
        "<page view-id='/a'><rewrite pattern='/a/#{b}'/></page>",
        "<page view-id='/a'><navigation from-action='#{a.c}'/><navigation from-action='#{a.c()}'/></page>",
        "<conversation name='a:b' parameter-name='c'/>",
        "<exception><redirect view-id='/a.xhtml?b=1'/></exception>",
        "<exception><redirect><message severity='DEBUG'/></redirect></exception>",
        "<exception><redirect><message severity='trace'/></redirect></exception>",
        "<exception><http-error error-code='101'/></exception>",
        "<exception><render view-id='/a'/></exception>",
    ];
    let in_components = [
        "<component name='a b' class='A'/>",
        "<component name='a' class='A' scope='window'/>",
        "<component name='a' class='A' installed='#{b}'/>",
        "<factory name='a' value='#{b}' method='#{c}'/>",
        "<core:microcontainer/>",
        "<core:init my-faces-lifecycle-bug='true'/>",
        "<component class='org.jboss.seam.core.Ejb'/>",
        "<component name='identity' authenticate-method='#{my:check()}'/>",
    ];
    let old =
        ("exceptions.xml", "<exceptions><exception><http-error>Sorry</http-error></exception></exceptions>".into());
    let files = (in_pages.map(|inside| ("pages.xml", pages(inside))).into_iter())
        .chain(in_components.map(|inside| ("components.xml", components(inside))))
        .chain([old, ("messages.properties", "a=#{b.}".into())]);
    for file in files {
        let found = linted(std::slice::from_ref(&file));
        assert!(!found.problems.is_empty() && !found.problems.has_errors(), "{}\n{}", file.1, found.problems);
    }
}

#[test]
fn a_misspelt_built_in_or_a_bad_value_is_an_error() {
    for (inside, words) in [
        ("<core:manger/>", "manager`"),
        ("<core:manager conversation-timout='5'/>", "conversation-timeout`"),
        ("<core:manager conversation-timeout='soon'/>", "soon"),
        ("<component name='org.jboss.seam.core.init' debug='maybe'/>", "maybe"),
        ("<component class='A' scope='sesion'/>", "SESSION"),
        ("<component class='A' b='#{c.}'/>", "bad expression"),
        ("<factory name='a'/>", "needs `value`"),
    ] {
        let found = linted(&[("components.xml", components(inside))]).problems;
        assert!(found.has_errors() && found.to_string().contains(words), "{inside}\n{found}");
    }
}

#[test]
fn a_repeated_navigation_is_an_error_only_in_the_same_spelling() {
    let linted = |actions: &[&str]| {
        let all: String = actions.iter().map(|action| format!("<navigation from-action='#{{{action}}}'/>")).collect();
        linted(&[("a.page.xml", format!("<page>{all}</page>"))]).problems
    };
    for other in ["a.doIt()", "a.do_it", " a.doIt "] {
        let found = linted(&["a.doIt", other]);
        assert!(!found.has_errors() && found.to_string().contains("Seam accepted"), "{found}");
        assert!(linted(&["a.doIt", other, other]).has_errors());
    }
    assert!(linted(&["a.doIt", "a.doIt"]).has_errors());
}

#[test]
fn a_standard_converter_or_validator_is_not_the_applications_to_supply() {
    for (attribute, advice) in [
        ("converterId='org.jboss.seam.ui.EntityConverter'", "the entity's key"),
        ("validatorId='javax.faces.Length'", "`length`"),
        ("validatorId='jakarta.faces.LongRange'", "`range`"),
    ] {
        let found = linted(&[("a.page.xml", format!("<page><param name='a' {attribute}/></page>"))]);
        assert!(matches!(&said(&found)[..], [only] if only.starts_with("warning")), "{}", found.problems);
        assert!(found.problems.to_string().contains(advice) && found.ports.is_empty(), "{found:?}");
    }
    for id in ["javax.faces.DateTime", "javax.faces.Number", "javax.faces.Enum", "org.jboss.seam.ui.EnumConverter"] {
        let found = linted(&[("a.page.xml", format!("<page><param name='a' converterId='{id}'/></page>"))]);
        assert!(said(&found).is_empty() && found.ports.is_empty(), "{found:?}");
    }
    let declared = "<component name='mine' class='org.jboss.seam.ui.EntityConverter' entity-loader='#{loader}'/>
        <jpa-entity-loader xmlns='http://jboss.com/products/seam/ui' name='loader'/>";
    let found = linted(&[("components.xml", components(declared))]);
    assert!(said(&found).is_empty() && found.ports.is_empty(), "{found:?}");
}
