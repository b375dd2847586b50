//! HTML in a text, and what the standard sanitiser allows.

use seam::text::{AllowList, ErrorKind, Sanitizer, to_html, try_to_html};

use super::{assert_fault, assert_gives, brief};

pub const ELEMENTS: &str = "a abbr acronym address area b bdo big blockquote br caption center cite code col colgroup \
    dd del dfn dir div dl dt em font h1 h2 h3 h4 h5 h6 hr i img ins kbd label legend li map menu ol p pre q s samp \
    small span strike strong sub sup table tbody td tfoot th thead tr tt u ul var wbr";
pub const ATTRIBUTES: &str = "class dir lang style title abbr align alt border cellpadding cellspacing cite color \
    colspan coords datetime height href hreflang rowspan scope shape size span src start summary type valign width";

#[test]
fn html_passes_through_and_holds_seam_text() {
    assert_gives(&[
        ("a <b>*c*</b><br/>d", "<p>a <b><i>c</i></b><br/>d</p>"),
        ("<div>_a_ [b=>/]</div>\n\ntext", r#"<div><u>a</u> <a href="/">b</a></div><p>text</p>"#),
        ("<div>\n+Title\n=a\n\n`b`</div>", "<div><h1>Title</h1><ul><li>a</li></ul><pre>b</pre></div>"),
        (
            "<table>\n <tr><td>#1</td><td>\"b\"</td></tr>\n</table>",
            "<table> <tr><td>#1</td><td><q>b</q></td></tr></table>",
        ),
        ("<img src=\"/a_b_.png\" alt=\"*\"/>", r#"<img src="/a_b_.png" alt="*"/>"#),
        ("<b>Note:</b> this", "<p><b>Note:</b> this</p>"),
    ]);
}

#[test]
fn a_tag_is_written_afresh() {
    assert_gives(&[
        (
            "<SPAN\n  Title = \"a<b &amp; c&d &#34;\" >x</Span >",
            r#"<span title="a&lt;b &amp; c&amp;d &quot;">x</span>"#,
        ),
        ("<br><br /><br></br><div/>", "<br/><br/><br/><div></div>"),
    ]);
}

#[test]
fn a_block_ends_the_paragraph_that_it_is_in() {
    assert_gives(&[
        ("a<hr/>b", "<p>a</p><hr/><p>b</p>"),
        ("a <b><div>c</div></b> d", "<p>a </p><b><div>c</div></b><p> d</p>"),
    ]);
}

#[test]
fn a_value_needs_double_quotes_and_a_closing_tag_must_match() {
    for broken in ["<b title=a>x</b>", "<b title='a'>x</b>", "<b title>x</b>", "<b dir=\"a\" dir=\"b\">x</b>", "<b"] {
        assert_fault(broken, ErrorKind::BadTag, "b");
    }
    assert_fault("1 < 2", ErrorKind::BadTag, "<");
    assert_fault("<!-- a -->", ErrorKind::BadTag, "<");
    assert_fault("<b>x</i>", ErrorKind::UnclosedTag, "b");
    assert_fault("<b><i>x</b></i>", ErrorKind::UnclosedTag, "i");
    assert_fault("x</div>", ErrorKind::UnopenedTag, "div");
}

#[test]
fn what_a_browser_would_move_is_a_fault() {
    for (source, name) in [
        ("<p><div>a</div></p>", "div"),
        ("<p><b>`a`</b></p>", "pre"),
        ("<a href=\"/\">*[a=>/]*</a>", "a"),
        ("<a><b><a>b</a></b></a>", "a"),
        ("+a <h2>b</h2>", "h2"),
        ("=a <li>b</li>", "li"),
        ("<td>a</td>", "td"),
        ("<table><td>a</td></table>", "td"),
        ("<ul><dd>a</dd></ul>", "dd"),
    ] {
        assert_fault(source, ErrorKind::MisplacedElement, name);
    }
    let stray = "<table><tr>*a*<td>b</td></tr></table>";
    assert_fault(stray, ErrorKind::OutsideCell, "tr");
    assert_eq!(brief(&to_html(stray)), "<i>a</i><table><tr><td>b</td></tr></table>");
}

#[test]
fn only_the_listed_elements_are_allowed_in_any_letter_case() {
    for element in ELEMENTS.split_whitespace() {
        let (before, after) = match element {
            "li" => ("<ul>", "</ul>"),
            "dd" | "dt" => ("<dl>", "</dl>"),
            "td" | "th" => ("<table><tr>", "</tr></table>"),
            "caption" | "col" | "colgroup" | "tbody" | "tfoot" | "thead" | "tr" => ("<table>", "</table>"),
            _ => ("", ""),
        };
        let html = try_to_html(&format!("{before}<{}/>{after}", element.to_uppercase())).unwrap();
        assert!(html.starts_with(&format!("{before}<{element}")), "{html}");
    }
    for element in "script style iframe object embed form input button textarea svg math base link meta x-y".split(' ')
    {
        assert_fault(&format!("<{element}>a</{element}>"), ErrorKind::RefusedElement, element);
        assert_fault(&format!("<{} src=a>", element.to_uppercase()), ErrorKind::RefusedElement, element);
    }
}

#[test]
fn an_attribute_is_allowed_only_where_html_defines_it() {
    let allowed = AllowList::new();
    for attribute in ATTRIBUTES.split_whitespace() {
        let owners = ELEMENTS.split_whitespace().filter(|element| allowed.allows_attribute(element, attribute)).count();
        let is_global = ["class", "dir", "lang", "style", "title"].contains(&attribute);
        assert!(owners > 0 && is_global == (owners == ELEMENTS.split_whitespace().count()), "{attribute}");
    }
    assert!(try_to_html(r#"<table border="1"><tr><td COLSPAN="2" class="x">a</td></tr></table>"#).is_ok());
    for attribute in ["onclick", "onmouseover", "id", "name", "target", "rel", "src", "colspan", "data-seam-update"] {
        assert_fault(&format!("<a {attribute}=\"/\">a</a>"), ErrorKind::RefusedAttribute, attribute);
    }
    assert_fault("<b OnClick=go()>a</b>", ErrorKind::RefusedAttribute, "onclick");
}

fn uses_of(url: &str) -> [String; 4] {
    [
        format!("[a=>{url}]"),
        format!("<a href=\"{url}\">a</a>"),
        format!("<img src=\"{url}\"/>"),
        format!("<q cite=\"{url}\">a</q>"),
    ]
}

#[test]
fn a_url_is_a_path_a_fragment_or_has_an_allowed_scheme() {
    for url in [
        "/",
        "/a:b",
        "#top",
        "http://a.example",
        "HTTPS://a.example",
        "ftp://a.example",
        "mailto:a@a.example",
        "tel:+43",
    ] {
        for source in uses_of(url) {
            assert!(try_to_html(&source).unwrap().contains(&format!("=\"{url}\"")), "{source}");
        }
    }
    for url in [
        "javascript:go()",
        " JaVaScRiPt:go()",
        "java\tscript:go()",
        "java script:go()",
        "\u{1}javascript:go()",
        "&#106;avascript:go()",
        "&#x6A&#x61vascript:go()",
        "javascript&colon;go()",
        "data:text/html,a",
        "vbscript:go",
        "file:///a",
        "//a.example",
        "/\\a.example",
        "/\t/a.example",
        "page.html",
    ] {
        for source in uses_of(url) {
            assert_eq!(try_to_html(&source).map_err(|error| error.kind()), Err(ErrorKind::RefusedUrl), "{source}");
        }
    }
    assert_fault("<a href=\"/&#47;a.example\">a</a>", ErrorKind::RefusedUrl, "//a.example");
}

#[test]
fn only_an_absolute_link_is_marked_as_a_users() {
    let rel = r#" rel="nofollow ugc noopener""#;
    for (url, rel) in [("https://a.example", rel), ("/a", ""), ("#a", "")] {
        let link = format!("<a href=\"{url}\"{rel}>a</a>");
        assert_gives(&[(&uses_of(url)[0], &format!("<p>{link}</p>")), (&uses_of(url)[1], &link)]);
    }
}

#[test]
fn a_style_has_known_properties_with_one_plain_value_each() {
    for style in [
        "color: red",
        "COLOR:#A0F; background-color: rgb(1, 2, 30%);",
        "border-left-width: 2px; border-style: dotted; margin: 0; padding-top: .5em",
        "font-weight: 700; font-family: sans-serif; text-align: center; letter-spacing: 0.05em",
        "width: 100%; max-height: 300px; float: left; display: inline-block",
    ] {
        let source = format!("<b style=\"{style}\">a</b>");
        assert_eq!(try_to_html(&source), Ok(source));
    }
    for style in [
        "background: url(/a.png)",
        "width: expression(go())",
        "color: r\\65 d",
        "color: red/**/",
        "color: red; position: fixed",
        "z-index: 9",
        "margin-top: -90px",
        "width: 99999px",
        "border: 1px solid red",
        "color: rgb(1, 2, var(--a))",
        "color: red !important",
        "color",
    ] {
        assert_fault(&format!("<b style=\"{style}\">a</b>"), ErrorKind::RefusedValue, "style");
    }
}
