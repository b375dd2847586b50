//! Page parameters, which links write in one form for every locale.

use seam::prelude::*;

use super::{shown, site, visit};
use crate::kit::{configured, start};

fn with_param(app: App, property: &str, attributes: &str) -> App {
    let param = format!(r##"<param name="it" value="#{{order.{property}}}" {attributes}/>"##);
    app.file("pages.xml", format!(r#"<pages><page view-id="/home">{param}</page></pages>"#))
        .file("templates/home.html", format!(r#"<p>{{{{ order.{property} }}}}</p><s:link view="/home">Again</s:link>"#))
}

#[tokio::test]
async fn a_parameter_reads_by_its_type_or_by_jsf_s_converter_and_is_written_in_the_fixed_form() {
    for (language, property, converter, given, value) in [
        ("en", "day", "", "3/4/2024", "2024-03-04"),
        ("fr", "day", "", "3/4/2024", "2024-04-03"),
        ("fr", "day", "", "2024-03-04", "2024-03-04"),
        ("de", "price", "", "1.234", "1.234"),
        ("en", "due", "", "2024-07-01T14:00", "2024-07-01T12:00:00Z"),
        ("en", "day", "javax.faces.DateTime", "Mar%204,%202024", "2024-03-04"),
        ("de", "day", "jakarta.faces.DateTime", "2024-03-04", "2024-03-04"),
        ("en", "due", "javax.faces.DateTime", "2024-07-01T12:00:00Z", "2024-07-01T12:00:00Z"),
        ("de", "price", "javax.faces.Number", "1.234", "1.234"),
        ("de", "count", "javax.faces.Number", "12", "12"),
        ("en", "count", "org.jboss.seam.ui.AtomicIntegerConverter", "12", "12"),
        ("en", "post", "javax.faces.Enum", "Parcel", "Parcel"),
        ("en", "post", "org.jboss.seam.ui.EnumConverter", "Parcel", "Parcel"),
    ] {
        let attribute = if converter.is_empty() { String::new() } else { format!(r#"converterId="{converter}""#) };
        let tab = visit(with_param(site(""), property, &attribute), language, &format!("/home?it={given}")).await;
        assert_eq!(shown(&tab), value, "{given} by `{converter}`");
        assert_eq!(tab.href("Again").replace("%3A", ":"), format!("/home?it={value}"));
    }
}

#[tokio::test]
async fn a_bad_parameter_is_not_assigned() {
    for (property, converter, given, kept) in [
        ("day", "javax.faces.DateTime", "2/31/2024", ""),
        ("price", "number", "1,5", ""),
        ("post", "enum", "Owl", "Letter"),
    ] {
        let app = with_param(site(""), property, &format!(r#"converterId="{converter}""#));
        let app = start(app.file("templates/other.html", format!("<p>{{{{ order.{property} }}}}</p>"))).await;
        let mut tab = app.open(&format!("/home?it={given}")).await;
        assert_eq!(shown(tab.open("/other").await), kept);
    }
}

#[tokio::test]
async fn a_configured_date_pattern_is_read_but_links_stay_iso() {
    let app = configured(super::MODULE, r#"<component name="dateConverter" pattern="yyyy-dd-MM"/>"#);
    let mut tab = visit(with_param(app, "day", ""), "en", "/home?it=2024-31-12").await;
    assert_eq!(tab.href("Again"), "/home?it=2024-12-31");
    assert_eq!(shown(tab.open("/home?it=2024-03-04").await), "2024-03-04");
}

#[tokio::test]
async fn the_date_converter_follows_the_locale_in_fields_and_expressions() {
    let home = r##"<p><s:out value="#{dateConverter.asString(dateConverter.asObject('3.4.2024'))}"/></p>
        <s:form><s:field label="It" bind="#{order.day}" converter="dateConverter"/><s:submit>Save</s:submit></s:form>"##;
    let mut tab = visit(site(home), "de", "/home").await;
    assert_eq!(shown(&tab), "03.04.2024");
    assert_eq!(tab.fill("It", "2024-04-03").press("Save").await.value("It"), "03.04.2024");
}
