//! Files in a conversation.

use std::time::Duration;

use seam::testing::{Tab, TestApp};

use super::{PDF, PNG, claim, held, records, stored, visit};

const RECEIPT: &str = r"receipt.pdf application/pdf %PDF-1.4\n\x00\xff the receipt";

/// Goes to the review, with a receipt and a photo.
pub(super) async fn upload_both(tab: &mut Tab) {
    tab.follow("Start").await.attach("Receipt", "receipt.pdf", PDF).attach("Photo", "dent.png", PNG);
    tab.press("Next").await.assert_path("/review").assert_text("Receipt: receipt.pdf (23)");
}

#[tokio::test]
async fn going_back_to_replace_one_file_and_remove_the_other_stores_the_right_bytes() {
    let (app, mut tab) = visit(claim::app()).await;
    upload_both(&mut tab).await;
    assert_eq!(stored(&app).await, 2);

    tab.follow("Change").await;
    assert_eq!(held(&tab), ["receipt.pdf", "dent.png"]);
    tab.attach("Receipt", "other.txt", "better").check("Remove dent.png").press("Next").await;
    assert_eq!(stored(&app).await, 1);

    assert_eq!(tab.press("Finish").await.messages(), ["other.txt text/plain better"]);
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn the_browsers_back_and_a_form_without_a_file_leave_the_file_as_it_is() {
    let (app, mut tab) = visit(claim::app()).await;
    upload_both(&mut tab).await;
    let before = records(&app, "f/").await;
    tab.back().press("Next").await;
    tab.follow("Change").await.fill("Amount", "7").press("Next").await;

    assert_eq!(records(&app, "f/").await, before, "no file is written again");
    assert!(before.iter().all(|(_, data)| !data.windows(7).any(|at| at == b"receipt")), "it is sealed");
    tab.press("Finish").await.assert_message(RECEIPT);
}

#[tokio::test]
async fn after_a_failed_validation_the_form_holds_its_files() {
    let (app, mut tab) = visit(claim::app()).await;
    tab.follow("Start").await.attach("Receipt", "receipt.pdf", PDF).attach("Photo", "dent.png", PNG);
    tab.fill("Amount", "much").press("Next").await;
    assert!(tab.error("Amount").is_some());
    assert_eq!(held(&tab), ["receipt.pdf", "dent.png"]);
    tab.assert_text("23 bytes");

    tab.press("Refresh").await.attach("Photo", "a.txt", "a").press("Next").await;
    assert_eq!((held(&tab), stored(&app).await), (vec!["receipt.pdf".to_owned(), "a.txt".to_owned()], 2));
    tab.check("Remove a.txt").fill("Amount", "7").press("Next").await;
    assert_eq!(stored(&app).await, 1);
    assert_eq!(tab.press("Finish").await.messages(), [RECEIPT]);
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn a_removal_waits_for_the_form_to_be_accepted() {
    let (app, mut tab) = visit(claim::app()).await;
    upload_both(&mut tab).await;
    tab.follow("Change").await.check("Remove dent.png").fill("Amount", "much").press("Next").await;
    assert!(tab.is_checked("Remove dent.png"));
    assert_eq!(stored(&app).await, 2);
    tab.fill("Amount", "").press("Next").await;
    assert_eq!(tab.press("Finish").await.messages(), [RECEIPT]);
}

/// A flow with two files in its model and one that waits for its form.
async fn under_way() -> (TestApp, Tab) {
    let pages = crate::kit::xml(r#"<core:manager conversation-timeout="5m"/>"#);
    let (app, mut tab) = visit(claim::app().file("components.xml", pages)).await;
    upload_both(&mut tab).await;
    tab.follow("Change").await.attach("Photo", "a.txt", "a").fill("Amount", "much").press("Next").await;
    assert_eq!(stored(&app).await, 3);
    (app, tab)
}

#[tokio::test]
async fn cancelling_leaves_no_file() {
    let (app, mut tab) = under_way().await;
    tab.attach("Receipt", "late.txt", "late").press("Cancel").await.assert_path("/home");
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn a_conversation_that_expires_leaves_no_file() {
    let (app, mut tab) = under_way().await;
    app.advance(Duration::from_secs(6 * 60));
    tab.open("/home").await;
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn a_session_that_expires_leaves_nothing() {
    let (app, _) = under_way().await;
    app.advance(Duration::from_secs(31 * 60));
    app.sweep().await;
    assert_eq!(records(&app, "").await.len(), 0);
}

#[tokio::test]
async fn a_file_is_not_part_of_the_state_and_comes_back_whole_from_its_pieces() {
    let (app, mut tab) = visit(claim::app().set("limits.state", "2kB")).await;
    let bytes: Vec<u8> = (0..(1 << 20) + 9_u32).map(|at| (at % 251) as u8).collect();
    let sum: u64 = bytes.iter().map(|byte| u64::from(*byte)).sum();
    tab.follow("Start").await.attach("Receipt", "scan.bin", bytes).press("Next").await;
    assert_eq!(stored(&app).await, 2);
    tab.press("Finish").await.assert_message(&format!("scan.bin application/octet-stream 1048585 bytes, sum {sum}"));
}

#[tokio::test]
async fn a_file_in_a_private_field_is_kept() {
    let (app, mut tab) = visit(claim::app()).await;
    upload_both(&mut tab).await;
    tab.press("Archive").await.assert_no_text("receipt.pdf");
    assert_eq!(stored(&app).await, 2);
    tab.press("Finish").await.assert_message(RECEIPT);
}

#[tokio::test]
async fn files_outlast_a_crash_and_a_change_of_key() {
    let (old, new) = ("an old key of thirty-two letters!", "a newer key of thirty-two letters");
    let (app, mut tab) = visit(claim::app().set("secret.key", old)).await;
    tab.follow("Start").await.attach("Receipt", "receipt.pdf", PDF).fill("Amount", "much").press("Next").await;
    app.crash().await;
    tab.fill("Amount", "7").press("Next").await;
    app.redeploy(claim::app().set("secret.key", new).set("secret.previous-keys", old)).await;
    tab.reload().await;
    app.redeploy(claim::app().set("secret.key", new)).await;
    assert_eq!(tab.press("Finish").await.messages(), [RECEIPT]);
}

#[tokio::test]
async fn each_step_may_reach_another_node() {
    let app = TestApp::builder(claim::app()).nodes(2).start().await;
    let mut tab = app.open("/home").await;
    tab.follow("Start").await.attach("Receipt", "receipt.pdf", PDF).fill("Amount", "much").press("Next").await;
    assert_eq!(held(&tab), ["receipt.pdf"]);
    let mut other = tab.browser().via(&app.node(1)).open("/home").await;
    other.send(tab.fill("Amount", "7").request_for("Next")).await.assert_path("/review");
    let mut last = tab.browser().via(&app.node(0)).open("/home").await;
    assert_eq!(last.send(other.request_for("Finish")).await.messages(), [RECEIPT]);
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn the_store_in_memory_keeps_files_too() {
    let (_app, mut tab) = visit(claim::app().set("state.store", "memory")).await;
    upload_both(&mut tab).await;
    tab.press("Finish").await.assert_message(RECEIPT);
}

#[tokio::test]
async fn two_flows_with_one_file_keep_it_apart() {
    let (app, mut tab) = visit(claim::app()).await;
    let mut other = tab.duplicate();
    upload_both(&mut tab).await;
    upload_both(&mut other).await;
    tab.press("Cancel").await;
    assert_eq!(stored(&app).await, 2);
    other.press("Finish").await.assert_message(RECEIPT);
}
