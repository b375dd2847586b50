use super::*;

fn root(text: &str) -> Element {
    read("a.xml", text.as_bytes()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let problem = read("a.xml", bytes.as_ref()).unwrap_err();
    format!("{} {}; {}", problem.place().unwrap(), problem.what(), problem.hint().unwrap())
}

#[test]
fn elements_attributes_and_text_know_their_places() {
    let root = root("<?xml version='1.0'?>\r\n<a>\r\n  <b é = 'x' c=\"1>2\">\r\n   hello </b >\r\n<c/></a>\r\n");
    let b = &root.children[0];
    let c = b.attribute("c").unwrap();
    assert_eq!((&*root.text, &*b.text, &*c.value), ("", "hello", "1>2"));
    let places = [&root.place, &b.place, &c.place, &c.value_place, &b.text_place, &root.children[1].place];
    let expected = [(2, 1), (3, 3), (3, 14), (3, 17), (4, 4), (5, 1)];
    assert_eq!(places.map(|place| (place.line(), place.column())), expected);
}

#[test]
fn text_joins_references_and_cdata_but_not_comments_or_children() {
    let root = root("<a b='&lt;&#xE9;\n&#10;&amp;lt;'> x &amp; &#233;<!-- no --><c>no</c> <![CDATA[<&amp;> ]]> </a>");
    assert_eq!(root.text, "x & é <&amp;>");
    assert_eq!(root.attributes[0].value, "<é \n&lt;");
}

#[test]
fn a_namespace_holds_only_inside_the_element_that_declares_it() {
    let root = root(
        "<a xmlns='one' xmlns:p='two' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:type='' xsi:nil=''>
           <p:b xmlns:p='three'/> <p:b/> <b xmlns=''/> <b/>
         </a>",
    );
    assert!(root.attributes.is_empty());
    let children: Vec<_> = root.children.iter().map(|child| (&*child.name, &*child.namespace)).collect();
    assert_eq!(children, [("b", "three"), ("b", "two"), ("b", ""), ("b", "one")]);
}

#[test]
fn each_spelling_of_a_seam_namespace_has_one_short_name() {
    for uri in ["http://jboss.com/products/seam/core", "http://jboss.org/schema/seam/core", "urn:seam:core"] {
        assert_eq!(seam_namespace(uri), Some("core"));
    }
    for uri in ["", "urn:seam:", "urn:jbpm.org:jpdl-3.2"] {
        assert_eq!(seam_namespace(uri), None);
    }
}

#[test]
fn a_file_reads_the_same_in_any_encoding() {
    let declaring =
        |label: &str, body: &[u8]| [b"<?xml version='1.0' encoding = '", label.as_bytes(), b"'?>", body].concat();
    let wide = || "<?xml version='1.0' encoding='UTF-16'?><a>é€</a>".encode_utf16();
    for bytes in [
        "\u{feff}<?xml version='1.0' encoding='ISO-8859-1'?><a>é€</a>".into(),
        [0xfeff].into_iter().chain(wide()).flat_map(u16::to_be_bytes).collect(),
        wide().flat_map(u16::to_le_bytes).collect(),
        declaring("ISO-8859-15", b"<a>\xe9\xa4</a>"),
        declaring("UTF-16", "<a>é€</a>".as_bytes()),
        b"<a>\xe9\x80</a>".to_vec(),
    ] {
        assert_eq!(read("a.xml", &bytes).unwrap().text, "é€");
    }
    assert!(refusal(declaring("klingon", b"<a/>")).contains("unknown encoding `klingon`"));
    assert!(refusal(declaring("Shift_JIS", b"\n<a>\x81</a>")).starts_with("a.xml:2:4 this is not valid Shift_JIS"));
}

#[test]
fn a_doctype_is_skipped_and_its_entities_are_refused() {
    let doctype = "<!DOCTYPE a SYSTEM 'missing.dtd' [<!ENTITY e 'x>y'> <!-- it's > -->]>\n";
    assert_eq!(root(&format!("{doctype}<a/>")).place.line(), 2);
    assert!(refusal(format!("{doctype}<a>&e;</a>")).starts_with("a.xml:2:4 the entity `&e;`"));
    assert!(refusal(format!("{doctype}<a b='&e;'/>")).starts_with("a.xml:2:7 the entity `&e;`"));
}

#[test]
fn malformed_xml_is_refused_at_the_mistake() {
    for (text, column, words) in [
        ("", 1, "no root element"),
        ("<a><b></a>", 7, "`<b>` on line 1 is still open"),
        ("<a><b/>", 1, "`<a>` is never closed"),
        ("<a/></a>", 5, "closes nothing"),
        ("<a/><b/>", 5, "one root element"),
        ("<a/> x", 6, "text outside"),
        ("<a><?xml version='1.0'?></a>", 4, "before the root"),
        ("<a b=1/>", 4, "in quotes"),
        ("<a b='1' b='2'/>", 10, "twice"),
        ("<a b='1'c='2'/>", 9, "missing blank"),
        ("<a b='1 < 2'/>", 9, "`&lt;`"),
        ("<a b='x && y;'/>", 9, "`&amp;`"),
        ("<a>x & y</a>", 6, "`&amp;`"),
        ("<a>1 < 2</a>", 7, "`&lt;`"),
        ("<a>&#0;</a>", 4, "not a character"),
        ("<a>\u{1}</a>", 4, "U+0001"),
        ("<a><b c='1></a>", 4, "quote"),
        ("<a><!-- </a>", 4, "comment"),
        ("<core:init/>", 1, "xmlns:core=\"urn:seam:core\""),
    ] {
        let refusal = refusal(text);
        assert!(refusal.starts_with(&format!("a.xml:1:{column} ")) && refusal.contains(words), "{text}: {refusal}");
    }
}

#[test]
fn size_depth_and_namespace_length_are_limited() {
    let nested = |levels| "<a>".repeat(levels) + &"</a>".repeat(levels);
    root(&nested(64));
    assert!(refusal(nested(65)).contains("64 levels"));
    assert!(refusal(nested(100_000)).contains("64 levels"));
    assert!(refusal(vec![b' '; LARGEST + 1]).contains("8 MiB"));
    assert!(refusal(format!("<a xmlns='{}'/>", "x".repeat(257))).contains("256 bytes"));
}

#[test]
fn one_line_may_hold_very_many_attributes_and_elements() {
    let attributes: String = (0..20_000).map(|n| format!(" xmlns:p{n}='u' p{n}:a='&lt;'")).collect();
    let root = root(&format!("<a{attributes}>{}</a>", "<p0:b/>&amp;".repeat(20_000)));
    assert_eq!([root.attributes.len(), root.children.len(), root.text.len()], [20_000; 3]);
}

#[test]
fn any_damaged_file_is_read_or_refused_with_a_place_and_a_hint() {
    let sound = "<?xml version='1.0' encoding='UTF-8'?><!DOCTYPE a [<!ENTITY e 'x'><!-- c --><?p?>]>\r\n\
                 <a xmlns:p=\"u\" b='é&amp;'><p:c/>t&#233;<![CDATA[<]]><!-- c --><?p i?></a>"
        .as_bytes();
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..20_000 {
        let mut bytes = sound.to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=bytes.len());
            let from = random.usize(..sound.len() - 4);
            match random.u8(..8) {
                0 => bytes.truncate(at),
                1 => bytes.insert(at, random.u8(..)),
                2..5 => _ = bytes.drain(at..bytes.len().min(at + random.usize(1..6))),
                _ => _ = bytes.splice(at..at, sound[from..from + random.usize(1..5)].iter().copied()),
            }
        }
        if let Err(problem) = read("a.xml", &bytes) {
            assert!(problem.place().is_some() && problem.hint().is_some(), "{problem}");
            assert!(problem.to_string().contains("a.xml:"));
        }
    }
}
