//! The file input and its attributes.

use super::{PDF, PNG, form, held, site, visit};
use crate::kit::{assert_refused, assert_says, notes, start};

#[tokio::test]
async fn a_form_is_multipart_only_if_it_has_a_file_input() {
    let home = r##"<s:form id="a"><s:field bind="#{desk.papers}" accept="image/*"/></s:form>
        <s:form id="b"><s:field bind="#{desk.name}"/></s:form>
        <s:form id="c" enctype="multipart/form-data"><s:fileUpload data="#{desk.data}"/></s:form>"##;
    let (_app, tab) = visit(site(home)).await;
    assert!(tab.find("#a[enctype='multipart/form-data'] input[type=file][multiple][accept='image/*']").is_some());
    assert!(tab.find("#b:not([enctype])").is_some());
    assert_eq!(tab.html().matches("enctype").count(), 2);
}

#[tokio::test]
async fn seams_bindings_get_the_bytes_and_what_is_known_of_them() {
    let fields = r##"<s:fileUpload label="Scan" data="#{desk.data}" fileName="#{desk.name}" contentType="#{desk.kind}"
        fileSize="#{desk.length}"/><s:field bind="#{desk.count}" type="text"/>"##;
    let (_app, mut tab) = visit(form(fields)).await;
    tab.attach("Scan", "a name that is long.txt", "a").press("Save").await;
    assert_eq!(tab.messages(), ["Scan must have at most 12 characters."]);
    tab.attach("Scan", "é.txt", b"\xe9t\xe9").fill("Count", "x").press("Save").await;
    tab.fill("Count", "1").press("Save").await;
    assert_eq!(notes(), [r#"é.txt Some("text/plain") 3 \xe9t\xe9"#]);
    assert_eq!(held(&tab), ["é.txt"]);
}

#[tokio::test]
async fn a_name_loses_its_folders_and_hidden_characters() {
    let (_app, mut tab) = visit(form(r##"<s:field bind="#{desk.paper}"/>"##)).await;
    let long = format!("{}.txt", "é".repeat(200));
    for (sent, kept) in [
        ("../../etc/a.txt", "a.txt"),
        (r"C:\Users\ada\b.txt", "b.txt"),
        ("..", "file"),
        ("c\u{202e}txt.txt", "ctxt.txt"),
        ("<b> \"d\"; #{1+1}.txt", "<b> \"d\"; #{1+1}.txt"),
        (&long, &format!("{}.txt", "é".repeat(125))),
    ] {
        tab.attach("Paper", sent, "a").press("Save").await;
        assert_eq!((notes(), held(&tab)), (vec![format!("{kept} text/plain a")], vec![kept.to_owned()]));
    }
}

#[tokio::test]
async fn accept_goes_by_the_content() {
    let zip = b"PK\x03\x04\0\0\0\0".as_slice();
    let cases: [(&str, &str, &[u8], Option<&str>); 30] = [
        ("image/*", "a.png", PNG, Some("image/png")),
        ("image/png", "a.jpg", PNG, Some("image/png")),
        ("IMAGE/JPG", "a.JPG", b"\xff\xd8\xff\xe0\0", Some("image/jpeg")),
        ("image/*", "a.png", b"<html><script></script>", None),
        ("image/*", "a.png", b"\0\x01\x02", None),
        ("image/*", "a.svg", b"plain", None),
        ("image/*", "a.svg", b"<?xml version='1.0'?><svg/>", Some("image/svg+xml")),
        ("image/png, application/pdf", "a", PDF, Some("application/pdf")),
        (".pdf", "A.PDF", PDF, Some("application/pdf")),
        (".pdf", "a.pdf", b"MZ\x90\0\x03", None),
        (".pdf", "a.txt", PDF, None),
        ("text/csv", "cars.csv", b"BMW,3\r\nCitro\xebn,4", Some("text/csv")),
        (".csv", "a.csv", b"\xff\xfea\0,\0b\0", Some("text/csv")),
        ("text/*", "a.txt", PNG, None),
        (".xlsx", "a.xlsx", zip, Some("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")),
        (".xlsx", "a.xlsx", b"a,b", None),
        (".csv", "a.csv", b"a\x0b,b\x1f,\x02", Some("text/csv")),
        (".pem", "a.pem", b"subject=a\n-----BEGIN CERTIFICATE-----", Some("application/x-x509-ca-cert")),
        ("audio/*", "a.m3u", b"#EXTM3U\na.mp3", Some("audio/x-mpegurl")),
        (".ts", "a.ts", b"let a = 1;", Some("video/vnd.dlna.mpeg-tts")),
        (".tga", "a.tga", b"\0\0\x0a\0\0\0", Some("image/x-tga")),
        (".tga", "a.tga", PDF, None),
        ("image/*", "a.tga", b"<html><script></script>", None),
        ("image/*", "a.tga", zip, None),
        (".3gp", "a.3gp", b"\0\0\0\x14ftyp3gp4\0\0\0\0", Some("video/3gpp")),
        (".ai", "a.ai", PDF, Some("application/pdf")),
        ("audio/*", "a.mp3", b"\xff\xfa\x90\0", Some("audio/mpeg")),
        ("application/vnd.google-earth.kmz", "a.kmz", zip, Some("application/vnd.google-earth.kmz")),
        (".txt", "a.txt", b"%!TEX root", Some("text/plain")),
        (".ours", "a.ours", b"\0\x01\x02", Some("application/octet-stream")),
    ];
    let field = |(at, case): (usize, &(&str, _, _, _))| {
        let accept = case.0;
        format!(
            r##"<s:form><s:field bind="#{{desk.paper}}" label="P{at}" accept="{accept}"/>
            <s:submit action="#{{desk.save}}">S{at}</s:submit></s:form>"##
        )
    };
    let (_app, tab) = visit(site(&cases.iter().enumerate().map(field).collect::<String>())).await;
    for (at, (accept, name, bytes, expected)) in cases.into_iter().enumerate() {
        let (mut tab, label) = (tab.duplicate(), format!("P{at}"));
        tab.attach(&label, name, bytes).press(&format!("S{at}")).await;
        assert_eq!(notes().first().and_then(|note| note.split(' ').nth(1)), expected, "{name} for {accept}");
        assert_eq!(tab.error(&label).is_some(), expected.is_none());
    }
}

#[tokio::test]
async fn a_refused_file_says_why_and_leaves_the_earlier_one() {
    let field = r##"<s:field bind="#{desk.paper}" accept="application/pdf, .txt" maxSize="2kB"/>"##;
    let (_app, mut tab) = visit(form(field)).await;
    tab.attach("Paper", "a.pdf", PDF).press("Save").await.attach("Paper", "b.png", PNG).press("Save").await;
    assert_eq!(tab.error("Paper").unwrap(), "Paper: b.png is not one of these types: PDF, TXT.");
    tab.attach("Paper", "c.txt", "c".repeat(2001)).press("Save").await;
    assert_eq!(tab.error("Paper").unwrap(), "Paper: c.txt is larger than 2 kB.");
    assert_eq!((held(&tab), notes().len()), (vec!["a.pdf".to_owned()], 1));
}

#[tokio::test]
async fn a_size_is_written_in_the_users_language() {
    let app = form(r##"<s:field bind="#{desk.paper}" maxSize="1100kB"/>"##);
    let locales = r#"<components xmlns:i="http://jboss.org/schema/seam/international">
        <i:locale-config supported-locales="en fr"/></components>"#;
    let app = start(app.file("components.xml", locales)).await;
    let mut tab = app.browser().with_header("Accept-Language", "fr").open("/home").await;
    tab.attach("Paper", "a.txt", "a".repeat(1_100_001)).press("Save").await;
    assert_says(tab.error("Paper").unwrap(), "a.txt dépasse 1,1 Mo.");
}

#[tokio::test]
async fn a_required_file_is_asked_for_once() {
    let fields = r##"<s:field bind="#{desk.paper}" required validator="#{desk.isShort}"/>"##;
    let (_app, mut tab) = visit(form(fields)).await;
    assert_eq!(tab.press("Save").await.error("Paper").unwrap(), "Paper is required.");
    assert_eq!(tab.attach("Paper", "a.txt", "long").press("Save").await.error("Paper").unwrap(), "Paper is not valid.");
    assert!(tab.find("[type=file][required]").is_some());
    tab.attach("Paper", "empty.txt", "").press("Save").await.press("Save").await;
    assert_eq!(notes(), ["empty.txt text/plain "; 2]);
    assert!(tab.find("[required], [type=checkbox]").is_none());
}

#[tokio::test]
async fn a_list_gains_files_and_keeps_its_constraints() {
    let (_app, mut tab) = visit(form(r##"<s:field bind="#{desk.papers}"/>"##)).await;
    tab.attach("Papers", "a.txt", "a").attach("Papers", "b.txt", "b").press("Save").await;
    tab.attach("Papers", "c.txt", "c").press("Save").await;
    assert_eq!(tab.error("Papers").unwrap(), "Papers must have at most 2 items.");
    notes();
    tab.attach("Papers", "b.txt", "b").attach("Papers", "c.txt", "c").check("Remove a.txt").press("Save").await;
    assert_eq!(notes(), ["b.txt text/plain b", "c.txt text/plain c"]);
}

#[tokio::test]
async fn a_form_with_a_file_input_takes_a_url_encoded_post_and_a_check() {
    let fields = r##"<s:field bind="#{desk.paper}" required/><s:field bind="#{desk.count}" type="text"/>"##;
    let (_app, mut tab) = visit(form(fields)).await;
    tab.attach("Paper", "a.txt", "a").fill("Count", "x").press("Save").await;
    let request = tab.fill("Count", "1").request_for("Save");
    let plain = request.clone().form(request.fields());
    for field in ["desk.count", "desk.paper"] {
        let verdicts =
            tab.browser().send(plain.clone().header("Seam-Partial", "true").header("Seam-Check", field)).await;
        assert_says(verdicts.text(), r#""messages":[]"#);
    }
    tab.send(plain).await;
    assert_eq!(notes(), ["a.txt text/plain a"]);
}

#[tokio::test]
async fn a_disabled_input_takes_no_file() {
    let home = r##"<s:form><s:field bind="#{desk.paper}" disabled/>
        <input type="file" name="desk.paper" aria-label="Other"><s:field bind="#{desk.papers}"/>
        <s:submit action="#{desk.save}">Save</s:submit></s:form>"##;
    let (_app, mut tab) = visit(site(home)).await;
    tab.attach("Other", "a.txt", "a").attach("Papers", "b.txt", "b").press("Save").await;
    assert_eq!(notes(), ["b.txt text/plain b"]);
}

#[tokio::test]
async fn mistakes_in_a_file_input_are_reported_with_their_place() {
    for (field, what) in [
        ("<s:fileUpload/>", "`<s:fileUpload>` needs `data`"),
        (r##"<s:fileUpload data="#{desk.dta}"/>"##, "dta"),
        (r##"<s:fileUpload data="#{desk.data}" fileName="#{desk.nme}"/>"##, "nme"),
        (r##"<s:fileUpload data="#{desk.data}" fileName="a.txt"/>"##, "`fileName` must name a variable or a property"),
        (r##"<s:field bind="#{desk.paper}" accept="png"/>"##, "`accept` cannot have `png`"),
        (r##"<s:field bind="#{desk.paper}" maxSize="big"/>"##, "`maxSize` cannot be `big`"),
    ] {
        assert_refused(form(field), &["home.html:1", what]).await;
    }
}

#[tokio::test]
async fn a_live_input_binds_its_file_alone_and_the_others_stay_held() {
    let fields = r##"<div id="all"><s:field bind="#{draft.sketch}" live update="all"/><s:field bind="#{desk.paper}"/>
        <s:field bind="#{desk.count}" type="text"/></div>{% if draft.sketch %}Bound {{ draft.sketch.name }}{% endif %}"##;
    let (_app, mut tab) = visit(form(fields)).await;
    tab.attach("Paper", "a.txt", "a").fill("Count", "x").press("Save").await;
    let request = tab.attach("Sketch", "b.txt", "b").request_for("Save");
    tab.send(request.header("Seam-Partial", "true").header("Seam-Bind", "draft.sketch"))
        .await
        .assert_text("Bound b.txt");
    assert_eq!(held(&tab), ["b.txt", "a.txt"]);
    tab.press("Save").await;
    assert_eq!(notes(), ["a.txt text/plain a"]);
}

#[tokio::test]
async fn each_refused_file_is_named_even_after_an_immediate_button() {
    let fields =
        r##"<s:field bind="#{desk.papers}" accept=".txt" maxSize="2"/><s:submit immediate>Refresh</s:submit>"##;
    let (_app, tab) = visit(form(fields)).await;
    for button in ["Save", "Refresh"] {
        let mut tab = tab.duplicate();
        tab.attach("Papers", "a.png", PNG).attach("Papers", "b.txt", "long").attach("Papers", "c.txt", "c");
        assert_eq!(
            tab.press(button).await.error("Papers").unwrap(),
            "Papers: a.png is not one of these types: TXT. Papers: b.txt is larger than 2 bytes."
        );
        assert_eq!(held(&tab), ["c.txt"]);
    }
}

#[tokio::test]
async fn a_size_that_its_property_cannot_hold_is_too_large() {
    let (_app, mut tab) = visit(form(r##"<s:field bind="#{desk.paper}" fileSize="#{desk.tiny}"/>"##)).await;
    tab.attach("Paper", "a.txt", "a".repeat(256)).press("Save").await;
    assert_eq!(tab.error("Paper").unwrap(), "Paper: a.txt is larger than 255 bytes.");
}
