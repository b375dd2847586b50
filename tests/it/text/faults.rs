//! What a faulty text reports, and how it still renders.

use seam::text::{ErrorKind, to_html, try_to_html};

use super::{assert_fault, brief};

#[test]
fn the_first_fault_has_its_kind_line_column_and_name() {
    for (source, expected) in [
        ("fine\r\n\r\nété *open", (ErrorKind::UnclosedMarker, 3, 5, "*")),
        ("a `b", (ErrorKind::UnclosedMarker, 1, 3, "`")),
        ("a\n <div>\nb \\c <script>", (ErrorKind::UnclosedTag, 2, 2, "div")),
        ("_a \\b", (ErrorKind::UnclosedMarker, 1, 1, "_")),
        ("_a \\b_ <script>", (ErrorKind::BadEscape, 1, 4, "\\b")),
        ("a <form>", (ErrorKind::RefusedElement, 1, 3, "form")),
        ("<b\n id=\"a\">", (ErrorKind::RefusedAttribute, 2, 2, "id")),
        ("<b style=\"top:0\">a</b>", (ErrorKind::RefusedValue, 1, 11, "style")),
        ("[a=> data:b]", (ErrorKind::RefusedUrl, 1, 6, "data:b")),
    ] {
        let error = try_to_html(source).unwrap_err();
        assert_eq!((error.kind(), error.line(), error.column(), error.name()), expected, "for {source:?}");
    }
}

#[test]
fn an_error_says_where_it_is_and_stays_short() {
    let error = try_to_html("first\nabcdéfghijklmn*opqrstuvwxyz\nlast").unwrap_err();
    assert_eq!(error.to_string(), r"line 2, column 15: `*` is never closed; for the character, write `\*`");
    assert_eq!(error.excerpt(), "éfghijklmn*opqrstuvw");
    assert_eq!(try_to_html("first\na*b\nlast").unwrap_err().excerpt(), "a*b");
    assert_eq!(try_to_html(&format!("[=>{}]", "é".repeat(999))).unwrap_err().name(), "é".repeat(60) + "…");
}

#[test]
fn a_faulty_construct_shows_as_typed_and_the_rest_is_formatted() {
    for (source, expected) in [
        ("2 * 3 is _six_", "<p>2 * 3 is <u>six</u></p>"),
        ("*a snake_case name* ~b~", "<p><i>a snake_case name</i> <del>b</del></p>"),
        ("**a** |b _c_", "<p>**a** |b <u>c</u></p>"),
        ("C:\\a `b [1] 1 < 2 *c*", "<p>C:\\a `b [1] 1 &lt; 2 <i>c</i></p>"),
        ("<script>*a*</script>", "<p>&lt;script&gt;<i>a</i>&lt;/script&gt;</p>"),
        ("<div>\n\n+Title\ntext", "<p>&lt;div&gt;</p><h1>Title</h1><p>text</p>"),
        ("<b><i>a</b></i>", "<p><b>&lt;i&gt;a</b>&lt;/i&gt;</p>"),
        ("<b>a<b id=\"_\">b</b>c</b>", "<b>a&lt;b id=&quot;_&quot;&gt;b&lt;/b&gt;c</b>"),
        ("<a href=/a_b_>c</a>", "<p>&lt;a href=/a_b_&gt;c&lt;/a&gt;</p>"),
        ("[a=>javascript:*b*] ^c^", "<p>[a=&gt;javascript:*b*] <sup>c</sup></p>"),
        ("<li>*a*</li>", "<p>&lt;li&gt;<i>a</i>&lt;/li&gt;</p>"),
        ("<table><tr><td>a</tr></table>", "&lt;td&gt;a<table><tr></tr></table>"),
    ] {
        assert_eq!(brief(&to_html(source)), expected);
        assert!(try_to_html(source).is_err(), "{source}");
    }
}

#[test]
fn nesting_stops_at_64_levels() {
    let nested = |levels: usize, inner: &str| format!("{}{inner}{}", "<b>".repeat(levels), "</b>".repeat(levels));
    assert_eq!(try_to_html(&nested(64, "a")), Ok(nested(64, "a")));
    assert_fault(&nested(65, "a"), ErrorKind::TooDeep, "b");
    assert_fault(&nested(63, "*_a_*"), ErrorKind::TooDeep, "_");
    assert_fault(&format!("{}a{}", "*_".repeat(33), "_*".repeat(33)), ErrorKind::TooDeep, "*");

    let html = to_html(&(nested(65, "a") + " _b_"));
    assert_eq!(brief(&html), format!("<p>{} <u>b</u></p>", nested(64, "&lt;b&gt;a&lt;/b&gt;")));
}

#[test]
fn long_runs_of_openers_neither_overflow_the_stack_nor_lose_their_text() {
    const TIMES: usize = 5_000;
    for (opening, closing) in [
        ("<b>x", ""),
        ("<b>x", "</i>"),
        ("<div>x", "</div>"),
        ("<table>x", "</table>"),
        ("=<li>x\n", "</li>"),
        ("\"x\n\n<td>", "</td>"),
        ("*x_", "_*"),
        ("[x", ""),
        ("<a x=\"", ""),
    ] {
        let html = to_html(&(opening.repeat(TIMES) + &closing.repeat(TIMES)));
        assert_eq!(brief(&html).matches('x').count(), TIMES, "for {opening:?}");
    }
}
