//! Files that a real browser sends, by a whole page and by a partial update.

use image::ImageFormat;
use seam_chromium::Chromium;

use super::{assert_holds, serve};
use crate::files::images::picture;
use crate::files::{PDF, claim};

const FILES: &str = r##"<!doctype html><html lang="en"><title>Claim</title><body><s:messages/><div id="all">
    <s:form update="all">
      <s:field bind="#{claim.receipt}" accept=".pdf"/><s:field bind="#{claim.photo}" accept="image/*"/>
      <s:field bind="#{claim.amount}" type="text" validateOnBlur/>
      <s:submit>Keep</s:submit><s:submit action="#{claim.next}" update="">Next</s:submit>
    </s:form>
    <s:graphicImage value="#{claim.photo}" alt="Preview"><s:transformImageSize width="20" maintainRatio/></s:graphicImage>
    </div></body></html>"##;

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn files_arrive_by_a_partial_update_and_by_a_whole_page() {
    let folder = tempfile::tempdir().unwrap();
    let [receipt, photo] = ["reçu \"1\".pdf", "dent.png"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&receipt, PDF).unwrap();
    std::fs::write(&photo, picture(40, 20, ImageFormat::Png)).unwrap();
    let (server, browser) = (serve(claim::app().file("templates/files.html", FILES)), Chromium::start());
    browser.go(&format!("{}/home", server.url));
    browser.click("//a[.='Start']");

    browser.type_in("Photo", &photo);
    browser.evaluate("window.marked = true");
    browser.fill("Amount", "much");
    browser.press("Keep");
    browser.find("//*[@class='seam-file-name'][.='dent.png']");
    assert_holds(&browser, "document.querySelector('.seam-error') && !document.querySelector('img') && true");

    browser.fill("Amount", "7");
    browser.press("Keep");
    browser.wait_until("document.querySelector('img')?.naturalWidth === 20");
    assert_holds(&browser, "window.marked && [...document.querySelectorAll('[type=file]')].every((it) => !it.value)");

    browser.click("//label[contains(., 'Remove dent.png')]");
    browser.type_in("Receipt", &receipt);
    browser.press("Next");
    browser.press("Finish");
    browser.find("//a[.='Start']");
    let text = browser.evaluate("document.body.innerText").as_str().unwrap().to_owned();
    assert!(text.contains(r#"reçu "1".pdf application/pdf %PDF-1.4\n\x00\xff the receipt"#), "{text}");
    assert!(!text.contains("dent.png"), "{text}");
}
