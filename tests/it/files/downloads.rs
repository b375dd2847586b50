//! Views and actions that answer with a file.

use seam::prelude::*;
use seam::testing::Request;

use super::flows::upload_both;
use super::{PDF, claim, site, stored, visit};
use crate::kit::{assert_refused, assert_says, start};

#[component(name = "library")]
#[derive(Default)]
struct Library {
    pub id: Option<u32>,
    pub name: Option<String>,
    pub kind: Option<String>,
    pub data: Option<Vec<u8>>,
}

#[methods]
impl Library {
    pub fn load(&mut self) {
        self.data = (self.id == Some(1)).then(|| PDF.to_vec());
    }

    pub fn export(&self) -> File {
        let rows = ["name\n", "", "Zoë\n"].map(Ok::<_, Error>);
        File::from_stream("people.csv", futures_util::stream::iter(rows))
    }

    pub fn words(&self) -> File {
        let pieces: [&[u8]; 2] = if self.id == Some(1) { [b"caf\xc3", b"\xa9"] } else { [b"caf\xe9", b""] };
        File::from_stream("a.txt", futures_util::stream::iter(pieces.map(Ok::<_, Error>)))
    }

    pub fn broken(&self) -> File {
        File::from_stream("a.csv", futures_util::stream::iter([Err::<&str, _>(Error::msg("the report failed"))]))
    }

    pub async fn on_disk(&self) -> Result<File> {
        File::open(self.name.as_deref().unwrap_or_default()).await
    }

    #[end]
    pub fn take(&self, claim: In<claim::Claim>) -> Option<File> {
        claim.receipt.clone()
    }
}

const PAGES: &str = r##"<pages><page view-id="/paper.xhtml" action="#{library.load}">
    <param name="fileId" value="#{library.id}"/><param name="name" value="#{library.name}"/>
    <param name="kind" value="#{library.kind}"/><restrict>#{library.id != 7}</restrict></page></pages>"##;

fn library(resource: &str) -> App {
    let home = r#"<s:download src="/paper.xhtml" class="plain"><s:param name="fileId" value="1"/>Paper</s:download>"#;
    site(home).file("templates/paper.html", resource).file("pages.xml", PAGES)
}

const NAMED: &str =
    r##"<s:resource data="#{library.data}" fileName="#{library.name}" contentType="#{library.kind}"/>"##;

#[tokio::test]
async fn a_link_leads_to_a_view_that_answers_after_its_parameters_action_and_restriction() {
    let (app, mut tab) = visit(library(NAMED)).await;
    assert_eq!(tab.href("Paper"), "/paper?fileId=1");
    let download = tab.follow("Paper").await.download();
    assert_eq!((download.file_name.as_str(), download.bytes.as_slice()), ("paper.pdf", PDF));
    for (name, value) in [
        ("Content-Type", "application/pdf"),
        ("Content-Disposition", "inline; filename=\"paper.pdf\""),
        ("X-Content-Type-Options", "nosniff"),
        ("Cache-Control", "private, no-store"),
    ] {
        assert_eq!(tab.header(name), Some(value));
    }
    assert_eq!(app.open("/paper?fileId=2").await.status(), 404);
    assert_eq!(app.open("/paper?fileId=7").await.status(), 401);
}

#[tokio::test]
async fn a_name_or_type_from_a_user_stays_in_its_header() {
    let app = start(library(NAMED)).await;
    let tab = app.open("/paper?fileId=1&name=../a/%C3%A9t%C3%A9%0D%0AX:%20%22y%22.pdf&kind=a/b%0D%0AX:%20y").await;
    let expected = "inline; filename=\"_t_X: _y_.pdf\"; filename*=UTF-8''%C3%A9t%C3%A9X%3A%20%22y%22.pdf";
    assert_eq!(tab.header("Content-Disposition"), Some(expected));
    assert_eq!((tab.header("Content-Type"), tab.header("X")), (Some("application/octet-stream"), None));
    assert_eq!(tab.download().file_name, "étéX: \"y\".pdf");
}

#[tokio::test]
async fn what_could_run_a_script_is_an_attachment_and_sandboxed() {
    let inline = r##"<s:resource data="<b>é</b>" contentType="text/html" disposition="inline"/>"##;
    let app = start(library(NAMED).file("templates/inline.html", inline)).await;
    for query in ["kind=TEXT/HTML;charset=utf-8", "name=a.svg", "kind=application/xhtml%2Bxml", "name=a.xml"] {
        let tab = app.open(&format!("/paper?fileId=1&{query}")).await;
        assert!(tab.header("Content-Disposition").unwrap().starts_with("attachment;"), "{query}");
        assert!(tab.header("Content-Security-Policy").unwrap().starts_with("sandbox;"), "{query}");
    }
    let tab = app.open("/inline").await;
    assert_eq!(tab.header("Content-Disposition"), Some("inline; filename=\"inline.html\""));
    assert_eq!((tab.header("Content-Type"), &*tab.html()), (Some("text/html; charset=utf-8"), "<b>é</b>"));
    assert!(tab.header("Content-Security-Policy").unwrap().starts_with("sandbox;"));
}

#[tokio::test]
async fn a_file_on_disk_is_sent_whole_and_a_missing_one_is_404() {
    let (folder, bytes) = (tempfile::tempdir().unwrap(), vec![7; (2 << 20) + 1]);
    let path = folder.path().join("big.bin");
    std::fs::write(&path, &bytes).unwrap();
    let app = start(library(r##"<s:resource data="#{library.onDisk}" disposition="attachment"/>"##)).await;
    let tab = app.open(&format!("/paper?name={}", path.display())).await;
    assert_eq!(tab.header("Content-Disposition"), Some("attachment; filename=\"big.bin\""));
    assert!(tab.bytes() == bytes);
    assert_eq!(app.open(&format!("/paper?name={}.old", path.display())).await.status(), 404);
}

#[tokio::test]
async fn an_action_that_returns_a_file_has_it_saved() {
    let home = r##"<s:form><s:submit action="#{library.export}">Export</s:submit>
        <s:submit action="#{library.broken}">Fail</s:submit></s:form>"##;
    let (app, mut tab) = visit(site(home)).await;
    let partial = tab.request_for("Export").header("Seam-Partial", "true");
    assert_eq!(tab.press("Export").await.download().bytes, "name\nZoë\n".as_bytes());
    assert_eq!(tab.header("Content-Type"), Some("text/csv; charset=utf-8"));
    assert_eq!(tab.header("Content-Disposition"), Some("attachment; filename=\"people.csv\""));

    assert_eq!(tab.back().press("Fail").await.status(), 500);
    assert_says(app.log(), "the report failed");
    assert_eq!(tab.browser().send(partial).await.status(), 500);
    assert_says(app.log(), "a file cannot answer a partial update");
}

#[tokio::test]
async fn a_flows_file_is_downloaded_by_its_own_browser_even_as_the_flow_ends() {
    let review = r##"Receipt: receipt.pdf (23) <s:download src="/receipt">Look</s:download>
        <s:form><s:submit action="#{library.take}">Take</s:submit></s:form>"##;
    let app = claim::app().file("templates/receipt.html", r##"<s:resource data="#{claim.receipt}"/>"##);
    let (app, mut tab) = visit(app.file("templates/review.html", review)).await;
    upload_both(&mut tab).await;
    assert_ne!(app.browser().send(Request::get(tab.href("Look"))).await.status(), 200);
    assert_eq!(tab.follow("Look").await.download().bytes, PDF);

    let download = tab.back().press("Take").await.download();
    assert_eq!((download.file_name.as_str(), download.bytes.as_slice()), ("receipt.pdf", PDF));
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn mistakes_in_a_download_stop_start_up() {
    for (home, what) in [
        ("<s:resource/>", "`<s:resource>` needs `data`"),
        (r##"<s:resource data="#{library.dta}"/>"##, "dta"),
        (r#"<s:resource data="a" disposition="save"/>"#, "`disposition` cannot be `save`"),
        ("<s:download>A</s:download>", "`<s:download>` needs `src`"),
        (r#"<s:download src="/hom">A</s:download>"#, "/hom"),
    ] {
        assert_refused(site(home), &["home.html:1", what]).await;
    }
}

#[tokio::test]
async fn a_script_or_stylesheet_is_plain_text_unless_its_page_sets_the_header() {
    let app = start(library(NAMED)).await;
    for query in ["name=a.js", "name=a.mjs", "name=a.css", "kind=Application/X-JavaScript;charset=utf-8"] {
        let tab = app.open(&format!("/paper?fileId=1&{query}")).await;
        assert_eq!(tab.header("Content-Type"), Some("text/plain"), "{query}");
    }
    let pages = r#"<pages><page view-id="/home.xhtml"><header name="Content-Type">text/css</header></page></pages>"#;
    let (_app, tab) = visit(site(r#"<s:resource data="a" fileName="a.css"/>"#).file("pages.xml", pages)).await;
    assert_eq!(tab.header("Content-Type"), Some("text/css"));
}

#[tokio::test]
async fn text_is_called_utf_8_only_if_its_last_character_is_whole() {
    let app = start(library(r##"<s:resource data="#{library.words}"/>"##)).await;
    for (id, kind, bytes) in [(1, "text/plain; charset=utf-8", "café".as_bytes()), (2, "text/plain", b"caf\xe9")] {
        let tab = app.open(&format!("/paper?fileId={id}")).await;
        assert_eq!((tab.header("Content-Type"), tab.bytes()), (Some(kind), bytes));
    }
}
