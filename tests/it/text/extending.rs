//! Hooks, and sanitisers other than the standard one.

use seam::text::{
    AllowList, Emphasis, ErrorKind, Formatter, Hooks, Link, ListKind, Macro, Sanitizer, StandardHooks, escape,
};

use super::brief;

struct Outline;

impl Hooks for Outline {
    fn link(&self, link: &Link<'_>) -> String {
        format!("link({}, {}, {})", link.text, link.url, link.is_absolute())
    }

    fn include(&self, call: &Macro<'_>) -> String {
        format!("{}({:?}, {:?})", call.name, call.parameters, call.get("b"))
    }

    fn paragraph(&self, html: &str) -> String {
        format!("paragraph({html})")
    }

    fn heading(&self, level: usize, html: &str) -> String {
        format!("heading({level}, {html})")
    }

    fn list(&self, kind: ListKind, html: &str) -> String {
        format!("{kind:?}({html})")
    }

    fn item(&self, _: ListKind, html: &str) -> String {
        format!("item({html})")
    }

    fn quote(&self, html: &str) -> String {
        format!("quote({html})")
    }

    fn blockquote(&self, html: &str) -> String {
        format!("blockquote({html})")
    }

    fn code(&self, text: &str) -> String {
        format!("code({text})")
    }

    fn emphasis(&self, kind: Emphasis, html: &str) -> String {
        format!("{kind:?}({html})")
    }
}

#[test]
fn hooks_replace_the_markup_of_every_construct() {
    for (source, expected) in [
        ("++*a* & b", "heading(2, Italic(a) &amp; b)"),
        ("_a_~b~^c^|<|\"e\"", "paragraph(Underline(a)Deleted(b)Superscript(c)Monospace(&lt;)quote(e))"),
        ("#a\n=b", "Ordered(item(a)\n)Unordered(item(b))"),
        ("\"`a<b`\"", "blockquote(code(a<b))"),
        ("[a&b=>/c][=>tel:1]", "paragraph(link(a&b, /c, false)link(tel:1, tel:1, true))"),
        ("[<=chart[a=1 *2*][b=x=y]]", r#"chart([("a", "1 *2*"), ("b", "x=y")], Some("x=y"))"#),
    ] {
        assert_eq!(Formatter::new().hooks(Outline).try_to_html(source).as_deref(), Ok(expected));
    }
}

pub struct Wiki;

impl Hooks for Wiki {
    fn resolve(&self, target: &str) -> Option<String> {
        match target {
            "Trap" => Some("javascript:go()".to_owned()),
            word => word.chars().all(char::is_alphanumeric).then(|| format!("/wiki/{word}")),
        }
    }

    fn link(&self, link: &Link<'_>) -> String {
        match link.target {
            "Missing" => format!("<s>{}</s>", escape(link.text)),
            _ => StandardHooks.link(link),
        }
    }
}

#[test]
fn a_wiki_word_is_resolved_before_its_url_is_checked() {
    let wiki = Formatter::new().hooks(Wiki);
    let html = wiki.try_to_html("[=>Home] [<new>=>Missing] [a=>/b]").unwrap();
    assert_eq!(brief(&html), r#"<p><a href="/wiki/Home">Home</a> <s>&lt;new&gt;</s> <a href="/b">a</a></p>"#);

    let error = wiki.try_to_html("[=>Trap]").unwrap_err();
    assert_eq!((error.kind(), error.name()), (ErrorKind::RefusedUrl, "Trap"));
}

/// Differs from the standard one in the check that it names.
pub struct Stricter(pub ErrorKind);

impl Sanitizer for Stricter {
    fn allows_url(&self, url: &str) -> bool {
        self.0 != ErrorKind::RefusedUrl || url.starts_with("/local")
    }

    fn allows_element(&self, element: &str) -> bool {
        self.0 != ErrorKind::RefusedElement || element != "a"
    }

    fn allows_attribute(&self, element: &str, attribute: &str) -> bool {
        self.0 != ErrorKind::RefusedAttribute || (element, attribute) != ("a", "class")
    }

    fn allows_value(&self, _: &str, attribute: &str, value: &str) -> bool {
        self.0 != ErrorKind::RefusedValue || attribute != "class" || value == "note"
    }
}

#[test]
fn each_check_can_be_replaced() {
    let source = r#"<a href="/a" class="b">c</a>"#;
    for kind in [ErrorKind::RefusedUrl, ErrorKind::RefusedElement, ErrorKind::RefusedAttribute, ErrorKind::RefusedValue]
    {
        let formatter = Formatter::new().sanitizer(Stricter(kind));
        assert_eq!(formatter.try_to_html(source).unwrap_err().kind(), kind);
        assert!(!formatter.to_html(source).contains("<a"));
    }
    let local = Formatter::new().sanitizer(Stricter(ErrorKind::RefusedUrl));
    assert!(local.try_to_html("[=>/local]").is_ok() && local.try_to_html("[=>/a]").is_err());
}

#[test]
fn a_check_that_is_not_replaced_stays_standard() {
    struct AnyElement;

    impl Sanitizer for AnyElement {
        fn allows_element(&self, _: &str) -> bool {
            true
        }
    }

    let formatter = Formatter::new().sanitizer(AnyElement);
    assert!(formatter.try_to_html("<mark>a</mark>").is_ok());
    for source in ["<mark id=\"a\"/>", "<mark style=\"top:0\"/>", "[=>data:a]"] {
        assert!(formatter.try_to_html(source).is_err(), "{source}");
    }
}

pub fn extended() -> Formatter {
    let allowed = AllowList::new().elements(["Figure", "video"]).schemes(["geo"]).style_properties(["opacity"]);
    Formatter::new()
        .sanitizer(allowed.attributes("*", ["id"]).attributes("video", ["poster"]).attributes("img", ["srcset"]))
}

#[test]
fn the_lists_can_be_extended_and_added_urls_are_still_checked() {
    let html =
        extended().try_to_html("a<figure id=\"f\" style=\"opacity:.5\"><video poster=\"geo:1\"/></figure>").unwrap();
    assert_eq!(brief(&html), r#"<p>a</p><figure id="f" style="opacity:.5"><video poster="geo:1"></video></figure>"#);

    for (source, kind) in [
        ("<b poster=\"/a\"/>", ErrorKind::RefusedAttribute),
        ("<video poster=\"data:a\"/>", ErrorKind::RefusedUrl),
        ("<img srcset=\"/a 1x, //b 2x\"/>", ErrorKind::RefusedUrl),
        ("<b style=\"opacity:url(/a)\"/>", ErrorKind::RefusedValue),
    ] {
        assert_eq!(extended().try_to_html(source).unwrap_err().kind(), kind);
    }
}
