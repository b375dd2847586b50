//! Which files are found, and that it does not matter how they were saved.

use std::fs::File;

use seam::check::lint;

use crate::kit::{assert_reports, components, folder, linted, pages, said};

#[test]
fn the_root_element_tells_the_kind_whatever_the_name() {
    let found = linted(&[
        ("WEB-INF/PAGES.XML", "<pages/>"),
        ("WEB-INF/shop-flows.xml", "<pages/>"),
        ("WEB-INF/pages-as-components.page.xml", "<components/>"),
        ("view/Hotel.Page.Xml", "<page/>"),
        ("view/other.xml", "<page xmlns='urn:seam:pages'/>"),
        ("Cart.component.xml", "<component name='cart'/>"),
        ("MESSAGES.PROPERTIES", "a=b"),
        ("flows/order.xml", "<process-definition xmlns='urn:jbpm.org:jpdl-3.2'/>"),
        ("others/web.xml", "<web-app><broken></web-app>"),
        ("others/layout.xml", "<page><row/></page>"),
        ("others/junk.xml", "\0\0junk"),
        ("others/components.xml", "<component-set/>"),
    ]);
    assert_eq!((said(&found), found.files, found.unread.len()), (vec![], 7, 1));
    assert_reports("pages.xml", "^<pagse/>", "error: expected `<pages>`");
    assert_reports("a.page.xml", "^", "error: the file has no root element");
}

#[test]
fn copies_made_by_a_build_are_left_out() {
    let copies = ["target/pages.xml", "app/build/pages.xml", ".git/pages.xml", "node_modules/a/pages.xml"];
    let sources = [("app/build.xml", "<project/>"), ("app/view/build/a.page.xml", "<page/>")];
    let found = linted(&[&copies.map(|name| (name, "<"))[..], &sources].concat());
    assert_eq!((said(&found), found.files), (vec![], 1));
    assert_eq!(said(&linted(&[("notes.txt", "")])), ["warning: there is no file to check"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_once_and_never_upwards() {
    use std::os::unix::fs::symlink;
    let folder = folder(&[("app/a/pages.xml", "<pages/>"), ("beside/pages.xml", "<")]);
    let app = folder.path().join("app");
    for (target, link) in [("..", "a/loop"), ("..", "up"), ("a", "b"), ("me", "me"), ("nowhere", "gone.page.xml")] {
        symlink(target, app.join(link)).unwrap();
    }
    let found = lint([&app, &app]);
    assert!(matches!(&said(&found)[..], [only] if only.contains("cannot read") && only.contains("gone.page.xml")));
    assert_eq!(found.files, 1);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let (view, key) = ("<page view-id='caf\u{e9}'/>", "caf\u{e9}");
    for (name, text) in [
        ("pages.xml", pages(view)),
        ("flows.xml", pages(view)),
        ("components.xml", components(&format!("<core:init debug='@{key}@'/>"))),
        ("messages.properties", format!("{key}=1\n{key}=2")),
    ] {
        let clean = said(&linted(&[(name, &text)]));
        assert!(matches!(&clean[..], [only] if only.contains(key)), "{clean:?}");
        let marked = format!("\u{feff}{text}");
        for bytes in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into_bytes(),
        ] {
            assert_eq!(said(&linted(&[(name, bytes)])), clean);
        }
    }
}

#[test]
fn a_bundle_in_another_code_page_is_a_warning() {
    let found = linted(&[("messages_ru.properties", b"hello=\xcf\xf0\xe8\xe2\xe5\xf2")]);
    assert!(matches!(&said(&found)[..], [only] if only.contains("seems to be in another code page")));
}

#[test]
fn a_bundles_keys_are_exact_and_a_freemarker_template_is_no_bundle() {
    let found = linted(&[("messages.properties", "CancelOrder=1\nCANCEL_ORDER=2"), ("view/message.ftl", "<#if a>")]);
    assert_eq!((said(&found), found.files), (vec![], 1));
}

#[test]
fn a_doctype_cdata_and_letter_case_change_nothing() {
    let found = linted(&[
        (
            "pages.xml",
            "<!DOCTYPE pages PUBLIC '-//JBoss/Seam Pages Configuration DTD 1.2//EN' 'pages-1.2.dtd'>
             <pages><page view-id='/a' switch='DISABLED'><restrict><![CDATA[#{cart.size < 3}]]></restrict>
             <begin-conversation join='TRUE' flush-mode='manual'/></page></pages>",
        ),
        (
            "components.xml",
            "<!DOCTYPE components SYSTEM 'components-1.1.dtd'>
             <components><factory name='a' value='#{cart.total}' scope='Session' auto-create='True'/></components>",
        ),
    ]);
    assert!(found.problems.is_empty(), "{}", found.problems);
    assert_eq!(Vec::from_iter(&found.ports[0].components["cart"]), ["size", "total"]);
    let entity = "<!DOCTYPE pages [<!ENTITY e SYSTEM 'other.txt'>]><pages>^&e;</pages>";
    assert_reports("pages.xml", entity, "error: the entity `&e;` cannot be used");
}

#[test]
fn a_huge_or_deep_file_is_refused() {
    let deep = format!("<pages>{}^{}", "<a>".repeat(63), "<a>".repeat(100_000));
    assert_reports("pages.xml", &deep, "error: elements are nested more than 64 levels deep");
    for name in ["pages.xml", "messages.properties"] {
        let folder = folder(&[(name, "<pages>")]);
        // Sparse, and far more than could be read.
        File::options().write(true).open(folder.path().join(name)).unwrap().set_len(1 << 38).unwrap();
        assert_eq!(said(&lint([folder.path()])), ["error: the file is larger than 8 MiB"]);
    }
}

#[test]
fn a_flood_of_warnings_is_cut_short_without_hiding_an_error() {
    let found = linted(&[("pages.xml", pages(&format!("{}<pgae/>", "<page view-id='/a'/>".repeat(701))))]);
    assert!(found.problems.has_errors());
    assert!(said(&found)[500].ends_with("has 201 more problems"));
}

#[test]
fn an_editors_copies_are_left_out() {
    let copies =
        ["#pages.xml#", "pages.xml~", ".pages.xml.swp", ".#pages.xml", "view~/a.page.xml", "view.bak/pages.xml"];
    let found = linted(&[&copies.map(|name| (name, "<"))[..], &[("pages.xml", "<pages/>")]].concat());
    assert_eq!((said(&found), found.files), (vec![], 1));
}

#[test]
fn only_bundles_and_seams_settings_are_read_among_properties() {
    let listing = components(
        "<core:resource-loader><core:bundle-names><value>com.shop.Texts</value></core:bundle-names></core:resource-loader>",
    );
    let is_read = |name: &str| {
        let name = format!("{name}.properties");
        let files = [(&*name, "a=#{0}"), ("labels_pt_BR.properties", ""), ("components.xml", &listing)];
        said(&linted(&files)).iter().any(|problem| problem.contains("is the number 0"))
    };
    for name in ["messages", "ValidatorMessages_de", "messages/build", "labels", "help_de", "com/shop/Texts"] {
        assert!(is_read(name), "{name}");
    }
    for name in ["log4j", "jndi", "build", "build-dev", "build_qa", "seam-gen", "seam.quartz", "smtp"] {
        assert!(!is_read(name), "{name}");
    }
    let folder = folder(&[("help.properties", "a=#{0}"), ("log4j.properties", "a=#{0}")]);
    for (name, words) in [("help.properties", "is the number 0"), ("log4j.properties", "is skipped")] {
        assert!(matches!(&said(&lint([folder.path().join(name)]))[..], [only] if only.contains(words)), "{name}");
    }
}

#[test]
fn an_encoding_may_be_declared_by_its_java_name() {
    let declaring = |name: &str, id: &[u8]| {
        let start = format!("<?xml version='1.0' encoding='{name}'?><pages><page view-id='");
        said(&linted(&[("pages.xml", [start.as_bytes(), id, b"'/></pages>"].concat())])).concat()
    };
    for (names, bytes, text) in [
        ("UTF8 utf_8", "é".as_bytes(), "é"),
        ("ISO8859_1 8859_1 ISO_8859_1 IBM-819 Cp1252 MS1252", b"\xe9", "é"),
        ("ISO8859_15 ISO8859_15_FDIS Latin-9", b"\xa4", "€"),
        ("ISO8859_2 Cp912 Cp1250", b"\xf2", "ň"),
        ("KOI8_U", b"\xd6", "ж"),
        ("MacRoman", b"\x8e", "é"),
        ("SJIS MS932 windows-932", b"\x93\xfa", "日"),
        ("EUC_JP", b"\xc6\xfc", "日"),
        ("EUC_CN MS936", b"\xc8\xd5", "日"),
        ("EUC_KR MS949", b"\xb0\xa1", "가"),
        ("MS950 Big5_HKSCS", b"\xa4\xe9", "日"),
    ] {
        for name in names.split(' ') {
            assert!(declaring(name, bytes).contains(&format!("the view id `{text}`")), "{name}");
        }
    }
    for name in ["Cp037", "ISO8859_12", "ISO8859_", "Cp"] {
        assert_eq!(declaring(name, b"/a"), format!("error: unknown encoding `{name}`"));
    }
}
