//! A unit of work that lasts over several pages.

use std::sync::Arc;

use sea_orm::{DbBackend, EntityTrait, QueryOrder};
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::shop::{Line, Order, ann, committed, line, line_of, open, order_of, rival_sets_total, start};
use crate::kit::database::on_each_database;
use crate::kit::{app, configured};

on_each_database!(
    an_order_staged_over_pages_and_a_restart_is_written_at_the_end,
    staged_work_follows_its_user_from_node_to_node,
    nothing_is_written_without_a_flush,
    a_failing_last_insert_keeps_the_conversation_as_it_was,
    a_child_hands_over_or_takes_away_only_its_own_changes,
    staging_makes_an_older_page_stale_and_reading_does_not,
    the_later_editor_keeps_their_input_through_two_conflicts,
    a_rule_across_fields_is_a_message,
    the_default_mode_lasts_until_it_is_changed,
    a_held_copy_does_not_undo_what_was_saved_through_another,
    a_merged_change_is_checked_before_it_is_written,
    a_change_to_a_row_that_is_gone_can_be_given_up,
    a_childs_change_goes_with_the_new_row_that_its_parent_removed,
);

#[component(name = "clerk", scope = conversation)]
#[derive(Default)]
struct Clerk {
    pub item: String,
}

#[methods]
impl Clerk {
    #[begin(flush_mode = manual)]
    pub async fn start(&self, db: Use<EntityManager>, order: Out<Staged<Order>>) -> Result<()> {
        order.set(db.stage(order_of("Bob")).await?);
        Ok(())
    }

    #[begin]
    pub async fn edit(&self, db: Use<EntityManager>, order: Out<Order>) -> Result<()> {
        order.set(ann(&db).await?);
        Ok(())
    }

    #[begin(nested)]
    pub async fn nest(&self, db: Use<EntityManager>, order: In<Order>) -> Result<()> {
        db.persist(&mut line_of(order.id, 9, "gift")).await
    }

    pub async fn add(&self, db: Use<EntityManager>, order: In<Staged<Order>>) -> Result<()> {
        let number = db.count(line::Entity::find()).await?.try_into()?;
        db.persist(&mut line_of(order.key(), number, &self.item)).await
    }

    pub async fn undo(&self, db: Use<EntityManager>) -> Result<()> {
        db.remove(&db.one(line::Entity::find().order_by_desc(line::Column::Number)).await?.unwrap()).await
    }

    pub async fn lines(&self, db: Use<EntityManager>) -> Result<Vec<Line>> {
        db.list(line::Entity::find().order_by_asc(line::Column::Item)).await
    }

    pub async fn save(&self, db: Use<EntityManager>, mut order: InOut<Order>) -> Result<()> {
        db.save(&mut order).await
    }

    pub async fn merge(&self, db: Use<EntityManager>, mut order: InOut<Order>) -> Result<()> {
        db.rebase(&mut order).await
    }

    pub async fn raise(&self, db: Use<EntityManager>, order: In<Order>) -> Result<()> {
        let locked = db.lock(&order).await?;
        db.save(&mut Order { total: locked.total + 1, ..locked }).await
    }

    pub async fn rename(&self, db: Use<EntityManager>) -> Result<()> {
        let last =
            db.one(line::Entity::find().order_by_desc(line::Column::OrderId).order_by_desc(line::Column::Number));
        db.save(&mut Line { item: self.item.clone(), ..last.await?.unwrap() }).await
    }

    #[begin(nested)]
    pub fn aside(&self) {}

    #[end]
    pub async fn confirm(
        &self,
        db: Use<EntityManager>,
        mut order: InOut<Order>,
        messages: Use<Messages>,
    ) -> Result<()> {
        db.save(&mut order).await?;
        db.flush().await?;
        messages.info(el!("Order #{order.id} is saved."));
        Ok(())
    }

    #[end]
    pub fn done(&self) {}

    #[cancel]
    pub fn cancel(&self) {}
}

const HOME: &str = r##"<s:messages/><p>Items:{% for line in clerk.lines %} {{ line.item }}{% endfor %}.</p>
<s:form>
  <s:field label="Item" bind="#{clerk.item}"/>
  {% if order %}<s:field label="Paid" bind="#{order.paid}"/>{% endif %}
  <s:submit action="#{clerk.start}">Start</s:submit> <s:submit action="#{clerk.edit}">Edit</s:submit>
  <s:submit action="#{clerk.nest}">Nest</s:submit> <s:submit action="#{clerk.add}">Add</s:submit>
  <s:submit action="#{clerk.undo}">Undo</s:submit> <s:submit action="#{clerk.save}">Save</s:submit>
  <s:submit action="#{clerk.merge}">Merge</s:submit> <s:submit action="#{clerk.confirm}">Confirm</s:submit>
  <s:submit action="#{clerk.done}">Done</s:submit> <s:submit action="#{clerk.cancel}">Cancel</s:submit>
  <s:submit action="#{conversation.changeFlushMode('auto')}">Auto</s:submit>
    <s:submit action="#{conversation.changeFlushMode('manual')}">Manual</s:submit>
    <s:submit action="#{clerk.raise}">Raise</s:submit> <s:submit action="#{clerk.rename}">Rename</s:submit>
    <s:submit action="#{clerk.aside}">Aside</s:submit>
</s:form>"##;

const UNTOUCHED: [&str; 1] = ["Ann 10 [tea]"];

async fn shop(backend: DbBackend) -> Arc<TestApp> {
    open(backend, app(module_path!()).file("templates/home.html", HOME)).await
}

async fn with_jam(app: &TestApp) -> Tab {
    let mut tab = app.open("/").await;
    tab.press("Start").await.fill("Item", "jam").press("Add").await.assert_text("Items: jam tea.");
    tab
}

async fn an_order_staged_over_pages_and_a_restart_is_written_at_the_end(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = with_jam(&app).await;
    app.restart().await;
    tab.fill("Item", "oats").press("Add").await.assert_text("Items: jam oats tea.");
    app.open("/").await.assert_text("Items: tea.");
    assert_eq!(committed(&app).await, UNTOUCHED);

    tab.press("Confirm").await.assert_message("Order 2 is saved.");
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 [jam oats]"]);
}

async fn staged_work_follows_its_user_from_node_to_node(backend: DbBackend) {
    let app = start(backend, TestApp::builder(app(module_path!()).file("templates/home.html", HOME)).nodes(2)).await;
    let mut tab = with_jam(&app).await;
    tab.fill("Item", "oats").press("Add").await.assert_text("Items: jam oats tea.");
    assert_eq!(committed(&app).await, UNTOUCHED);
    tab.press("Confirm").await.assert_message("Order 2 is saved.");
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 [jam oats]"]);
}

async fn nothing_is_written_without_a_flush(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = with_jam(&app).await;
    assert_eq!(tab.press("Done").await.status(), 500);
    assert!(app.log().contains("changes to `purchase` that were never written"));
    tab.back().press("Cancel").await.assert_text("Items: tea.");
    assert_eq!(committed(&app).await, UNTOUCHED);
}

async fn a_failing_last_insert_keeps_the_conversation_as_it_was(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = with_jam(&app).await;
    tab.fill("Item", "tea").press("Add").await.fill("Paid", 4).press("Confirm").await;
    assert_eq!(tab.messages(), ["That exists already, so nothing was saved."]);
    assert_eq!((committed(&app).await, tab.value("Paid")), (UNTOUCHED.map(String::from).into(), "4".into()));

    tab.press("Undo").await.press("Confirm").await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 [jam]"]);
}

async fn a_child_hands_over_or_takes_away_only_its_own_changes(backend: DbBackend) {
    for (ending, expected) in [("Done", "Bob 10 [jam gift]"), ("Cancel", "Bob 10 [jam]"), ("", "Bob 10 [jam]")] {
        let app = shop(backend).await;
        let mut tab = with_jam(&app).await;
        tab.press("Nest").await.assert_text("Items: gift jam tea.");
        if ending.is_empty() {
            tab.back()
        } else {
            tab.press(ending).await
        };
        assert_eq!(committed(&app).await, UNTOUCHED);
        tab.press("Save").await.press("Confirm").await;
        assert_eq!(committed(&app).await, ["Ann 10 [tea]", expected], "after `{ending}`");
    }
}

async fn staging_makes_an_older_page_stale_and_reading_does_not(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = with_jam(&app).await;
    tab.duplicate().press("Undo").await;
    assert!(tab.press("Confirm").await.messages()[0].starts_with("The details changed"));
    assert_eq!(committed(&app).await, UNTOUCHED);

    tab.duplicate().press("Save").await;
    tab.press("Confirm").await.assert_message("Order 2 is saved.");
}

async fn the_later_editor_keeps_their_input_through_two_conflicts(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = app.open("/").await;
    tab.press("Edit").await.fill("Paid", 7);
    for total in [20, 30] {
        rival_sets_total(&app, total).await;
        app.restart().await;
        for _ in 0..2 {
            assert_eq!(
                tab.press("Confirm").await.messages(),
                ["Someone else changed this in the meantime, so nothing was saved."]
            );
            assert_eq!(tab.value("Paid"), "7");
        }
        tab.press("Merge").await;
    }
    tab.press("Confirm").await.assert_message("Order 1 is saved.");
    let order = super::library::work(&app, async |_, db| ann(db).await).await;
    assert_eq!((order.total, order.paid, order.row_version), (30, 7, 3));
}

async fn a_rule_across_fields_is_a_message(backend: DbBackend) {
    let app = shop(backend).await;
    for start in ["Start", "Edit"] {
        let mut tab = app.open("/").await;
        tab.press(start).await.fill("Paid", 11).press("Confirm").await;
        assert_eq!((tab.status(), tab.messages()), (200, vec!["No more than the total can be paid.".to_owned()]));
    }
    assert_eq!(committed(&app).await, UNTOUCHED);
}

async fn the_default_mode_lasts_until_it_is_changed(backend: DbBackend) {
    let manual = configured(module_path!(), r#"<core:manager default-flush-mode="MANUAL"/>"#);
    let app = open(backend, manual.file("templates/home.html", HOME)).await;
    let mut tab = app.open("/").await;
    tab.press("Edit").await.press("Undo").await.assert_text("Items:.");
    assert_eq!(committed(&app).await, UNTOUCHED);
    tab.press("Auto").await;
    assert_eq!(committed(&app).await, ["Ann 10 []"]);
}

async fn editing_by_hand(app: &TestApp) -> Tab {
    let mut tab = app.open("/").await;
    tab.press("Edit").await.press("Manual").await;
    tab
}

async fn a_held_copy_does_not_undo_what_was_saved_through_another(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = editing_by_hand(&app).await;
    tab.fill("Paid", 3).press("Raise").await.press("Raise").await.press("Confirm").await;
    let order = super::library::work(&app, async |_, db| ann(db).await).await;
    assert_eq!((order.total, order.paid), (12, 3));
}

async fn a_merged_change_is_checked_before_it_is_written(backend: DbBackend) {
    let app = shop(backend).await;
    let rival = app.clone();
    let flushed = app.run(async move |contexts| {
        super::shop::set_mode(&contexts, seam::FlushMode::Manual)?;
        let db = contexts.component::<EntityManager>()?;
        let mut mine = Order { paid: 8, ..ann(&db).await? };
        rival_sets_total(&rival, 2).await;
        db.save(&mut mine).await?;
        db.rebase(&mut mine).await?;
        db.flush().await
    });
    assert_eq!(flushed.await.unwrap_err().to_string(), "No more than the total can be paid.");
}

async fn a_change_to_a_row_that_is_gone_can_be_given_up(backend: DbBackend) {
    let app = shop(backend).await;
    let mut tab = editing_by_hand(&app).await;
    tab.fill("Item", "mint").press("Rename").await;
    app.open("/").await.press("Undo").await;
    tab.press("Confirm").await.assert_message("Someone else changed this");
    tab.press("Undo").await.press("Confirm").await.assert_message("Order 1 is saved.");
    assert_eq!(committed(&app).await, ["Ann 10 []"]);
}

async fn a_childs_change_goes_with_the_new_row_that_its_parent_removed(backend: DbBackend) {
    let app = shop(backend).await;
    let mut parent = with_jam(&app).await;
    parent.fill("Item", "oats").press("Add").await;
    let mut child = parent.duplicate();
    child.press("Aside").await.fill("Item", "rye").press("Rename").await.assert_text("Items: jam rye tea.");
    parent.press("Undo").await;
    child.press("Save").await.press("Done").await.assert_text("Items: jam tea.");
    child.press("Confirm").await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 [jam]"]);
}
