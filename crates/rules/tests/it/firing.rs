//! The order in which rules fire, and what that may cost.

use seam::Value;
use seam::testing::TestApp;

use crate::kit::*;

#[tokio::test]
async fn salience_no_loop_and_groups_decide_what_fires_when() {
    assert_writes(&[
        (
            "rule A then diary.note('a') end rule B salience 5 then diary.note('b') end
             rule C salience -1 then diary.note('c') end rule D then diary.note('d') end
             rule E enabled false then diary.note('e') end",
            "b a d c",
        ),
        (
            "rule A when o : Order(id == 1, discount < 3)
             then o.discount++; update(o); diary.note(o.discount) end",
            "1 2 3",
        ),
        ("rule A no-loop when o : Order(id == 1) then o.discount++; update(o); diary.note(o.discount) end", "1"),
        // Its other activations share the fact that it updates, and still have their turn.
        (
            "rule A no-loop when c : Customer(id == 1) o : Order()
             then c.name = o.id; update(c); diary.note(c.name) end",
            "1 2 3",
        ),
        (
            "rule A activation-group 'g' when o : Order() then diary.note(o.id) end
             rule B activation-group 'g' salience 1 when o : Order(id > 1) then diary.note(o.id * 10) end
             rule C activation-group 'h' then diary.note('c') end",
            "20 c",
        ),
        (
            "rule A salience 1 when o : Order(id < 3) then retract(o) end
             rule B when o : Order() then diary.note(o.id) end",
            "3",
        ),
        ("rule A when o : Order() not Invoice() then insert(o.invoice()); diary.note(o.id) end", "1"),
        (
            "rule A when o : Order() then insert(o.invoice()) end
             rule B salience 1 when exists Invoice() then diary.note('once') end",
            "once",
        ),
        // A rule that was blocked for a while fires again.
        (
            "rule Free salience 2 when not Invoice() then diary.note('free') end
             rule Block salience 1 when o : Order(id == 1) then insert(o.invoice()) end
             rule Clear when i : Invoice() then retract(i) end",
            "free free",
        ),
    ])
    .await;
}

#[tokio::test]
async fn a_process_fires_its_groups_in_turn() {
    let text = "global Diary diary
        rule Tax ruleflow-group 'tax' salience 9 when o : Order(id == 1) then diary.note(o.discount) end
        rule Base ruleflow-group 'base' when o : Order(id == 1) then o.discount = 7; diary.note('base') end
        rule Always then diary.note('always') end";
    let body = "<drools:rule-base name='r' rule-files='a.drl,\n flow.rf'/>\
        <drools:managed-working-memory name='m0' rule-base='#{r}'/>";
    let with = |flow: &str| app("it::kit", body).file("resources/a.drl", text).file("resources/flow.rf", flow);
    let app = TestApp::start(with("# Prices\r\npricing: base, tax\r\n")).await;
    let work = async |contexts| {
        let memory = memory(&contexts, 0);
        memory.insert_all(stock()).await?;
        memory.fire_all_rules().await?;
        assert_eq!(diary(&contexts).await?, "always");
        memory.start_process("pricing").await?;
        assert_eq!(memory.fire_all_rules().await?, 2);
        assert_eq!(diary(&contexts).await?, "base 7");
        memory.start_process("other").await
    };
    assert_says(app.run(work).await.unwrap_err(), "no process `other`");

    let problems = with("\npricing: base, taxx").check().await;
    assert_found(&problems, "flow.rf", 2, "did you mean `tax`?");
    assert_found(&problems, "a.drl", 2, "never fire");
    assert_found(&with("<?xml version='1.0'?>").check().await, "flow.rf", 1, "a flow in XML");
}

fn orders(count: u32) -> Vec<Value> {
    (1..=count).map(|id| Value::of(order(id, id, id))).collect()
}

#[tokio::test]
async fn a_loop_or_an_exploding_join_is_stopped_and_names_its_rule() {
    let app = with_rules([
        "rule Loop when o : Order() then update(o) end",
        "rule Wide when Order() Order() Order() Order() Order() then end",
        "rule Slow when a : Order() b : Order() not Order(id > a.id + b.id + 1000) then end",
    ]);
    let app = TestApp::builder(app).set("rules.max-matches", 20_000).set("rules.max-steps", 40_000).start().await;
    for (at, count, parts) in [
        (0, 1, ["more than 10000 times", "`Loop` (resources/0.drl:1)"]),
        (1, 100, ["rules.max-matches", "`Wide`"]),
        (2, 100, ["rules.max-steps", "`Slow`"]),
    ] {
        let error = fired(&app, at, orders(count)).await.unwrap_err();
        parts.iter().for_each(|part| assert_says(&error, part));
    }
}

#[tokio::test]
async fn joins_by_equality_and_chains_of_firings_take_a_few_steps_for_each_fact() {
    const COUNT: u32 = 400;
    let app = with_rules([
        "rule Join when a : Order() Order(customer == a.id) then diary.note('x') end",
        "rule Bill when o : Order(discount == 0) not Invoice(order == o.id)
         then insert(o.invoice()); modify(o) { discount = 1 }; diary.note('x') end",
    ]);
    let app = TestApp::builder(app).set("rules.max-steps", 10 * COUNT).start().await;
    for at in 0..2 {
        assert_eq!(fired(&app, at, orders(COUNT)).await.unwrap().matches('x').count(), COUNT as usize);
    }
}
