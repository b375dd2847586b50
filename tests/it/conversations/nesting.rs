//! Conversations inside conversations.

use std::time::Duration;

use super::trip::{agency, open_ones, plan, start, texts, visit};
use crate::kit::notes;
use crate::pages::site::{Site, cid};

#[tokio::test]
async fn each_child_shadows_what_it_sets_and_shares_what_it_changes() {
    let (_app, mut parent) = start().await;
    let (mut oslo, mut rome) = (visit(&parent, "Oslo").await, visit(&parent, "Rome").await);

    oslo.press("trip.addStop").await.assert_text("[Oslo][1]");

    rome.reload().await.assert_text("[Rome][1]");
    parent.reload().await.assert_text("[home][1]");
}

#[tokio::test]
async fn removing_an_inherited_variable_hides_it_for_one_request() {
    let (_app, mut tab) = start().await;
    tab.press("conversation.beginNested").await.assert_text("[home][0]");

    tab.press("trip.forget").await.assert_text("[][0]");

    tab.press("trip.addStop").await.assert_text("[home][1]");
}

#[tokio::test]
async fn a_per_nested_component_is_never_inherited() {
    let (_app, mut parent) = start().await;
    parent.press("diary.write").await.press("diary.write").await;
    let mut child = visit(&parent, "Oslo").await;

    child.assert_text("[Oslo][0][0]");
    child.press("diary.write").await.assert_text("[Oslo][0][1]");

    child.press("trip.skip").await.assert_text("[home][0][2]");
    assert_eq!(notes(), ["closed at 1"]);
}

#[tokio::test]
async fn a_conversation_knows_its_parent_and_root() {
    let (_app, root) = start().await;
    let child = visit(&root, "Oslo").await;
    let grandchild = visit(&child, "Rome").await;

    let [a, b, c] = [&root, &child, &grandchild].map(|tab| cid(tab.url()).unwrap());
    root.assert_text(&format!("[{a}][][{a}][false]"));
    grandchild.assert_text(&format!("[{a}][{b}][{c}][true]"));
    assert_eq!(texts(&grandchild, "nav a"), ["Plan", "In Oslo", "In Rome"]);
    assert_eq!(texts(&root.browser().open("/home").await, "nav a"), [""; 0]);
    assert_eq!(root.browser().open("/home").await.press("conversation.beginNested").await.status(), 500);
}

#[tokio::test]
async fn the_page_after_a_child_ends_shows_its_variables_once_and_goes_on_in_the_parent() {
    let (_app, parent) = start().await;
    let mut tab = visit(&parent, "Oslo").await;

    tab.press("trip.done").await.assert_path("/plan").assert_text("[Oslo][0]").assert_message("Saw Oslo.");

    assert!(tab.url().ends_with(&format!("pid={}", cid(parent.url()).unwrap())), "{}", tab.url());
    tab.duplicate().press("trip.addStop").await.assert_text("[home][1]");
    assert_eq!(tab.reload().await.assert_text("[home][1]").messages(), [""; 0]);
}

#[tokio::test]
async fn a_child_that_is_begun_on_the_page_after_another_has_what_was_set_for_it() {
    let (_app, parent) = start().await;
    let mut tab = visit(&parent, "Oslo").await;
    let ended = tab.browser().send(tab.request_for("trip.done")).await;

    tab.open(&ended.header("Location").unwrap().replace("/plan", "/b")).await;

    tab.press("trip.addStop").await.assert_text("[Bern]");
    assert_eq!(texts(tab.press("conversation.root").await, "nav a")[0], "Plan");
}

#[tokio::test]
async fn a_childs_last_message_survives_redirects_and_an_error_and_shows_once_in_its_own_tab() {
    let (_app, mut parent) = start().await;
    let mut tab = visit(&parent, "Oslo").await;
    let ended = tab.browser().send(tab.request_for("trip.done")).await;
    assert_eq!(parent.reload().await.messages(), [""; 0]);

    tab.open(&ended.header("Location").unwrap().replace("/plan", "/hop")).await;

    assert_eq!(tab.assert_path("/plan").messages(), ["Saw Oslo.", "Gone."]);
    assert_eq!(tab.reload().await.assert_text("[home][0]").messages(), [""; 0]);
}

#[tokio::test]
async fn going_back_to_an_ended_child_leads_to_where_it_led_in_the_parent() {
    let (_app, parent) = start().await;
    for (action, said) in [("trip.done", "already finished"), ("trip.skip", "already cancelled")] {
        let mut tab = visit(&parent, "Oslo").await;
        tab.press(action).await;

        tab.back().duplicate().reload().await.assert_path("/plan").assert_message(said).assert_text("[home][0]");
        tab.press("trip.addStop").await.assert_path("/plan").assert_message(said).assert_text("[home][0]");
        assert_eq!(texts(&tab, "nav a"), ["Plan"]);
    }
}

#[tokio::test]
async fn an_expired_child_leads_to_its_parents_last_page() {
    let (app, mut parent) = start().await;
    let mut child = visit(&parent, "Oslo").await;
    app.advance(Duration::from_secs(6 * 60));
    parent.reload().await;

    child.press("trip.done").await.assert_path("/plan").assert_message("has expired").assert_text("[home][0]");
}

#[tokio::test]
async fn work_in_a_child_keeps_its_parent_from_expiring() {
    let (app, mut parent) = start().await;
    let mut child = visit(&parent, "Oslo").await;

    for _ in 0..10 {
        app.advance(Duration::from_secs(4 * 60));
        child.reload().await;
        assert_eq!(open_ones(&child).await, ["In Oslo", "Plan"]);
    }

    parent.press("trip.addStop").await.assert_text("[home][1]");
}

#[tokio::test]
async fn ending_the_root_from_anywhere_ends_the_whole_tree() {
    for ender in 0..3 {
        let (_app, root) = start().await;
        let (oslo, mut rome) = (visit(&root, "Oslo").await, visit(&root, "Rome").await);
        let mut left_early = visit(&oslo, "Rome").await;
        left_early.press("trip.skip").await.back();
        rome.duplicate().press("diary.write").await;
        rome.reload().await;
        let mut tabs = [root, oslo, rome, left_early];

        tabs[ender].duplicate().press("trip.finish").await.assert_message("Finished.");

        assert_eq!(notes(), ["closed at 1"]);
        assert_eq!(open_ones(&tabs[0]).await, [""; 0]);
        for tab in &mut tabs {
            tab.press("trip.addStop").await.assert_path("/a").assert_message("already finished");
        }
    }
}

#[tokio::test]
async fn ending_a_conversation_ends_the_child_that_the_request_has_just_left() {
    let (_app, parent) = start().await;
    let mut child = visit(&parent, "Oslo").await;
    child.press("diary.write").await;

    child.duplicate().press("trip.endParent").await;

    assert_eq!(notes(), ["closed at 1"]);
    assert_eq!(open_ones(&child).await, [""; 0]);
}

#[tokio::test]
async fn a_conversation_can_end_and_begin_again_in_one_action() {
    let (_app, mut tab) = start().await;
    let mut earlier = tab.duplicate();

    tab.press("trip.restart").await.press("trip.addStop").await.assert_text("[home][1]");

    earlier.press("trip.addStop").await.assert_message("already finished");
}

#[tokio::test]
async fn a_race_between_a_parent_and_its_child_leaves_nothing_open() {
    for child_first in [false, true] {
        let (_app, mut parent) = start().await;
        let mut child = visit(&parent, "Oslo").await;
        let mut newcomer = parent.duplicate();
        let mut presses =
            vec![parent.press("trip.finish"), newcomer.press("trip.visit('Rome')"), child.press("trip.done")];
        presses.rotate_right(usize::from(child_first));

        let tabs = futures_util::future::join_all(presses).await;

        assert!(tabs.iter().all(|tab| tab.status() == 200));
        assert_eq!(open_ones(&parent).await, [""; 0]);
    }
}

#[tokio::test]
async fn a_change_in_the_parent_makes_a_childs_confirmation_stale() {
    let (_app, mut parent) = start().await;
    let mut child = visit(&parent, "Oslo").await;
    visit(&parent, "Rome").await.press("diary.write").await;
    child.duplicate().press("conversation.redirect").await;
    parent.press("trip.addStop").await;

    child.press("trip.done").await.assert_path("/stop").assert_message("nothing was saved");

    child.press("trip.done").await.assert_message("Saw Oslo.");
}

#[tokio::test]
async fn moving_up_or_out_ends_nothing() {
    let (_app, root) = start().await;
    let deepest = visit(&visit(&root, "Oslo").await, "Rome").await;

    for (action, shows) in [("conversation.pop", "[Oslo][0]"), ("conversation.root", "[home][0]")] {
        let mut tab = deepest.duplicate();
        tab.press(action).await.assert_text(shows);
        tab.press("diary.write").await.assert_text(shows);
    }
    deepest.duplicate().press("conversation.leave").await.assert_path("/home");

    assert_eq!(open_ones(&root).await.len(), 3);
}

#[tokio::test]
async fn end_and_redirect_returns_to_the_parents_view_with_the_messages() {
    let (_app, parent) = start().await;
    let mut tab = visit(&parent, "Oslo").await;

    tab.press("trip.goBack").await.assert_message("Back.").assert_text("[home][0]");

    assert_eq!(tab.url(), parent.url());
    tab.back().press("trip.goBack").await.assert_path("/plan").assert_message("already finished");
}

#[tokio::test]
async fn kill_all_others_spares_the_current_stack() {
    let (_app, root) = start().await;
    let (mut oslo, mut rome) = (visit(&root, "Oslo").await, visit(&root, "Rome").await);
    let mut other = plan(&root.browser()).await;

    assert_eq!(texts(oslo.press("conversation.killAllOthers").await, "p"), ["In Oslo", "Plan"]);

    assert_eq!(open_ones(&root).await, ["In Oslo", "Plan"]);
    rome.press("trip.done").await.assert_path("/plan").assert_message("already cancelled");
    other.press("trip.done").await.assert_path("/home").assert_message("already cancelled");
}

#[tokio::test]
async fn closing_an_entry_takes_its_descendants_off_the_list_at_once() {
    let (_app, root) = start().await;
    visit(&root, "Oslo").await;
    let mut tab = root.browser().open("/home").await;

    assert_eq!(texts(tab.follow("Close Plan").await, "p"), [""; 0]);
    assert_eq!(open_ones(&root).await, [""; 0]);
}

#[tokio::test]
async fn the_switcher_goes_to_a_conversation_or_gives_an_outcome() {
    let (_app, root) = start().await;
    let mut tab = visit(&root, "Oslo").await;
    assert_eq!(Some(tab.value("Go to")), cid(tab.url()));
    let mut late = root.browser().open("/home").await;

    assert_eq!(tab.select("Go to", "Plan").press("Switch").await.url(), root.url());
    tab.select("Go to", "Elsewhere").press("Switch").await.assert_path("/a");

    tab.press("trip.finish").await;
    late.select("Go to", "In Oslo").press("Switch").await.assert_path("/home");
}

#[tokio::test]
async fn nesting_stops_at_the_limit_on_conversations() {
    let app = agency().set("limits.conversations", 2).launch().await;
    let mut tab = visit(&plan(&app.browser()).await, "Oslo").await;

    assert_eq!(tab.press("trip.visit('Rome')").await.status(), 400);

    tab.back().press("trip.done").await.assert_message("Saw Oslo.");
}
