//! The markers, blocks and links of a sound text.

use seam::text::{ErrorKind, to_html};

use super::{assert_fault, assert_gives};

#[test]
fn lines_form_a_paragraph_up_to_a_blank_one() {
    let expected = "<p class=\"seamTextPara\">\none\ntwo\n</p>\n\n<p class=\"seamTextPara\">\nthree</p>\n";
    assert_eq!(to_html("one\ntwo\n\nthree"), expected);
    assert_gives(&[("one\n \t\ntwo\n\n\n\nthree\n", "<p>one</p> \t<p>two</p><p>three</p>")]);
    assert_eq!([to_html(""), to_html(" \n\n\t")], ["", ""]);
}

#[test]
fn any_line_end_and_a_byte_order_mark_read_as_the_clean_text() {
    let clean = "+Title\none *two\nthree*\n\n#a\n#b\n\n`x\ny`\n\n\"said\nso\"\n";
    for other in [clean.replace('\n', "\r\n"), clean.replace('\n', "\r"), format!("\u{feff}{clean}")] {
        assert_eq!(to_html(&other), to_html(clean));
    }
}

#[test]
fn markers_work_inside_words_across_lines_and_in_each_other() {
    assert!(to_html("*a*").contains(r#"<i class="seamTextEmphasis">a</i>"#));
    assert_gives(&[
        ("*a* _b_ ~c~ ^d^", "<p><i>a</i> <u>b</u> <del>c</del> <sup>d</sup></p>"),
        ("un*believ*able, x^2^", "<p>un<i>believ</i>able, x<sup>2</sup></p>"),
        ("*one \ntwo*", "<p><i>one two</i></p>"),
        ("*a _b ~c ^d^~_*", "<p><i>a <u>b <del>c <sup>d</sup></del></u></i></p>"),
        ("*a *b* c*", "<p><i>a </i>b<i> c</i></p>"),
        ("*a _b *c* d_ e*", "<p><i>a <u>b <i>c</i> d</u> e</i></p>"),
    ]);
}

#[test]
fn markers_cannot_be_empty_or_cross_a_blank_line() {
    for marker in ["*", "_", "~", "^", "|", "\""] {
        assert_fault(&format!("a {marker}{marker} b"), ErrorKind::EmptyMarkers, marker);
        assert_fault(&format!("a {marker}b\n\nc{marker} d"), ErrorKind::UnclosedMarker, marker);
    }
}

#[test]
fn slashes_and_dashes_are_plain() {
    assert_gives(&[("/a/ and -b-", "<p>/a/ and -b-</p>")]);
}

#[test]
fn monospace_takes_everything_literally() {
    assert_gives(&[
        (r#"|<a b="c"/> & *_~^ \ [x] `|"#, r"<p><tt>&lt;a b=&quot;c&quot;/&gt; &amp; *_~^ \ [x] `</tt></p>"),
        (r"|C:\| *|b|*", r"<p><tt>C:\</tt> <i><tt>b</tt></i></p>"),
        ("|one \ntwo|", "<p><tt>one two</tt></p>"),
    ]);
}

#[test]
fn plus_signs_make_a_heading_of_the_rest_of_the_line() {
    for level in 1..=4 {
        let expected = format!("<h{level} class=\"seamTextHeadline{level}\">Title</h{level}>");
        assert_eq!(to_html(&format!("{}  Title ", "+".repeat(level))), expected);
    }
    assert_gives(&[
        ("+A *big* one\ntext", "<h1>A <i>big</i> one</h1><p>text</p>"),
        ("+*All*\n++Next\n\ntext\n\n+Last", "<h1><i>All</i></h1><h2>Next</h2><p>text</p><h1>Last</h1>"),
        ("+++++five", "<p>+++++five</p>"),
        ("call \n+43 1 234", "<p>call +43 1 234</p>"),
        ("+", "<p>+</p>"),
    ]);
}

#[test]
fn lines_with_a_sign_form_a_list() {
    let ordered = "<ol class=\"seamTextOrderedList\">\n<li class=\"seamTextOrderedListItem\">a</li>\n</ol>\n";
    assert_eq!(to_html("#a\n"), ordered);
    assert_eq!(to_html("=a\n"), ordered.replace("Ordered", "Unordered").replace("ol", "ul"));
    assert_gives(&[
        ("#a\n#*b*", "<ol><li>a</li><li><i>b</i></li></ol>"),
        ("=a\n\n=b", "<ul><li>a</li></ul><ul><li>b</li></ul>"),
        ("#a\n##b\n=c", "<ol><li>a</li><li>#b</li></ol><ul><li>c</li></ul>"),
        ("Buy:\n=tea\nThanks", "<p>Buy:</p><ul><li>tea</li></ul><p>Thanks</p>"),
        ("=run `make`\n=wait", "<ul><li>run <pre>make</pre></li><li>wait</li></ul>"),
    ]);
    assert_fault("=*a\n=b*", ErrorKind::UnclosedMarker, "*");
}

#[test]
fn quotes_around_a_block_make_a_block_quote_and_any_others_a_quotation() {
    assert_eq!(to_html("\"a\"\n"), "<blockquote class=\"seamTextBlockquote\">\na\n</blockquote>\n");
    assert_gives(&[
        ("He said \"*no*\".", "<p>He said <q><i>no</i></q>.</p>"),
        ("\"No,\" he said, \"never\"", "<p><q>No,</q> he said, <q>never</q></p>"),
        ("\"one \n\n_two_\"\nafter", "<blockquote>one <u>two</u></blockquote><p>after</p>"),
        (
            "\"=a\n=b\n\n`say \"x\"`<div>\"c\"</div>\"",
            "<blockquote><ul><li>a</li><li>b</li></ul><pre>say &quot;x&quot;</pre><div><q>c</q></div></blockquote>",
        ),
        ("\"#1 in town\"", "<blockquote>#1 in town</blockquote>"),
    ]);
}

#[test]
fn backticks_keep_code_as_it_is() {
    let expected = "<pre class=\"seamTextPreformatted\">\nif a &lt; *b {\n\n\t&quot;&amp;\\|&gt;\n}</pre>\n";
    assert_eq!(to_html("`if a < *b {\n\n\t\"&\\|>\n}`"), expected);
    assert_gives(&[("Type `ls` now", "<p>Type </p><pre>ls</pre><p> now</p>")]);
}

#[test]
fn a_backslash_makes_a_special_character_literal() {
    assert_gives(&[
        (r"2\*3\=6", "<p>2*3=6</p>"),
        (r#"\*\_\~\^\|\+\=\#\[\]\<\>\"\&\`\\"#, r"<p>*_~^|+=#[]&lt;&gt;&quot;&amp;`\</p>"),
        ("\\+a\n\\#b", "<p>+a#b</p>"),
    ]);
    assert_fault(r"C:\été", ErrorKind::BadEscape, r"\é");
    assert_fault("end\\", ErrorKind::BadEscape, "\\");
}

#[test]
fn signs_in_mid_line_any_script_and_expressions_are_plain() {
    assert_gives(&[
        ("1 + 1 = #2 & 3 > 2]", "<p>1 + 1 = #2 &amp; 3 &gt; 2]</p>"),
        ("žluťoučký *日本語* 🙂 it's", "<p>žluťoučký <i>日本語</i> 🙂 it's</p>"),
        ("a #{1+1} {{ 2 }} &lt;", "<p>a #{1+1} {{ 2 }} &amp;lt;</p>"),
        ("a\0b", "<p>a\u{fffd}b</p>"),
    ]);
}

#[test]
fn a_link_has_plain_text_and_a_literal_url() {
    assert!(to_html("[Home=>/]").contains(r#"<a href="/" class="seamTextLink">Home</a>"#));
    assert_gives(&[
        (r"[*a* \[1\] <b>=>/x_y_?a=1&b=~2]", r#"<p><a href="/x_y_?a=1&amp;b=~2">*a* [1] &lt;b&gt;</a></p>"#),
        ("[=>/a&b]", r#"<p><a href="/a&amp;b">/a&amp;b</a></p>"#),
        ("*[a=> /b\"c ]*", r#"<p><i><a href="/b&quot;c">a</a></i></p>"#),
    ]);
    for broken in ["[1]", "[a=>/b", "[a=>]", "[a\nb=>/c]", "[<=]", "[<=a[b]]", "[<=a[b=c]"] {
        assert_fault(broken, ErrorKind::BadLink, "[");
    }
}

#[test]
fn a_macro_gives_nothing_by_default() {
    assert_gives(&[("a[<=toc[depth=2][title=*<x>]]b", "<p>ab</p>"), ("[<=toc]", "")]);
}
