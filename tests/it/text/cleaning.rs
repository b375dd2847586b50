//! Plain HTML, as a rich-text editor sends it.

use seam::text::{ErrorKind, Formatter, clean_html};

use super::extending::{Stricter, extended};

#[test]
fn an_editors_html_keeps_what_is_allowed_and_markers_mean_nothing() {
    for (source, expected) in [
        ("<P ALIGN=center>*a* &eacute;<br>b<p>c", r#"<p align="center">*a* é<br>b</p><p>c</p>"#),
        ("<table><td>a", "<table><tbody><tr><td>a</td></tr></tbody></table>"),
        ("<b onclick='go()' id=a title=b>c</b><!-- d -->", r#"<b title="b">c</b>"#),
        ("<script>go()</script><style>b{}</style><svg><a>b</a></svg><form><u>c</u></form>", "<u>c</u>"),
        ("<a href='&#106;avascript:go()'>a</a><img src=//a.example alt=b>", r#"<a>a</a><img alt="b">"#),
        ("<i style='color: red; position: fixed; width: 9em'>a</i>", r#"<i style="color: red; width: 9em">a</i>"#),
        ("<li>a</li><p><object><div title='b>'>c</div></object>", "a<p>c</p>"),
        ("<i style='background: url(/a)'>a</i>", "<i>a</i>"),
        (
            "<a rel=me href=HTTPS://a.example>a</a><a href=/b>b</a>",
            r#"<a href="HTTPS://a.example" rel="nofollow ugc noopener">a</a><a href="/b">b</a>"#,
        ),
    ] {
        assert_eq!(clean_html(source), expected);
    }
}

#[test]
fn cleaning_follows_the_formatters_sanitiser() {
    let source = r#"<figure id="a"><img src="geo:1"></figure>"#;
    assert_eq!((extended().clean_html(source).as_str(), clean_html(source).as_str()), (source, "<img>"));

    let stricter = Formatter::new().sanitizer(Stricter(ErrorKind::RefusedValue));
    assert_eq!(stricter.clean_html("<b class=note>a</b><b class=x>b</b>"), r#"<b class="note">a</b><b>b</b>"#);
}

#[test]
fn end_tags_may_be_left_out_and_a_tag_may_be_untidy() {
    for (source, expected) in [
        ("<ul>".to_owned() + &"<li><p>a".repeat(99), format!("<ul>{}</ul>", "<li><p>a</p></li>".repeat(99))),
        (
            "<table>".to_owned() + &"<tr><th>a<td>b".repeat(99),
            format!("<table><tbody>{}</tbody></table>", "<tr><th>a</th><td>b</td></tr>".repeat(99)),
        ),
        (
            "<b/title = 'a<\"b' =x>1 < 2</B ><SCRIPT>a<b</Script>c".into(),
            r#"<b title="a&lt;&quot;b">1 &lt; 2</b>c"#.into(),
        ),
    ] {
        assert_eq!(clean_html(&source), expected);
    }
}

#[test]
fn depth_and_attributes_are_bounded_and_the_text_is_kept() {
    let deep = clean_html(&"<div>x".repeat(20_000));
    assert_eq!((deep.matches("<div>").count(), deep.matches('x').count()), (64, 20_000));

    let attributes: String = (0..20_000).map(|number| format!(" a{number}")).collect();
    assert_eq!(clean_html(&format!("<b dir=ltr{attributes} lang=en>x")), r#"<b dir="ltr">x</b>"#);
}
