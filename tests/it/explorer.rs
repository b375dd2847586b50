//! The flow explorer, on a small flow with one fault planted in it at a time.

use std::collections::BTreeSet;

use seam::prelude::*;
use seam::testing::explorer::{Disruption, Failure, History};
use seam::testing::{Explorer, TestApp};

use crate::app::{Schema, note};
use crate::kit::{self, assert_says};

#[component(name = "signup", scope = conversation)]
#[derive(Default)]
struct Signup {
    #[constraint(not_null)]
    pub name: String,
}

#[methods]
impl Signup {
    #[begin]
    pub fn start(&self) {}

    pub fn next(&self) {}

    #[end]
    pub async fn confirm(&self, db: Use<EntityManager>, messages: Use<Messages>) -> Result<()> {
        self.confirm_and_stay(db, messages).await
    }

    #[cancel]
    pub fn cancel(&self) {}

    pub async fn confirm_and_stay(&self, db: Use<EntityManager>, messages: Use<Messages>) -> Result<()> {
        messages.info(format!("Signed up {}", self.name));
        note::write(&db, &self.name).await
    }

    /// It trusts a number that only the running process remembers.
    #[end]
    pub async fn confirm_by_ticket(
        &self,
        db: Use<EntityManager>,
        desk: Use<Desk>,
        messages: Use<Messages>,
    ) -> Result<()> {
        let ticket = desk.issue().await?.to_string();
        messages.info(format!("Signed up {ticket}"));
        note::write(&db, &ticket).await
    }

    pub fn explode(&self) {
        panic!("the fuse was lit");
    }

    pub fn fail(&self) -> Result<()> {
        Err(Error::msg("the printer is on fire"))
    }
}

#[component(name = "desk", scope = application)]
#[derive(Default)]
struct Desk {
    issued: u32,
}

#[methods]
impl Desk {
    pub fn issue(&mut self) -> u32 {
        self.issued += 1;
        self.issued
    }
}

/// The flow, in which "Confirm" calls `action`, with `more` in its `pages.xml`.
fn flow(action: &str, more: &str) -> App {
    let pages = format!(
        r##"<pages no-conversation-view-id="/home">
          <page view-id="/home"><navigation><redirect view-id="/details"/></navigation></page>
          <page view-id="/details" conversation-required="true">
            <navigation from-action="#{{signup.next}}"><redirect view-id="/review"/></navigation>
            <navigation><redirect view-id="/home"/></navigation>
          </page>
          <page view-id="/review" conversation-required="true"><navigation><redirect view-id="/home"/></navigation></page>
          {more}
        </pages>"##
    );
    let home = r##"<s:messages/><a href="https://elsewhere.test/">Away</a> <a href="#top">Top</a>
        <s:link view="/about" propagation="none">About</s:link>
        <s:link action="#{signup.start}" propagation="none">Start</s:link>"##;
    let cancel = r##"<s:submit action="#{signup.cancel}" immediate>Cancel</s:submit>"##;
    let details = r##"<s:field label="Name" bind="#{signup.name}"/><s:submit action="#{signup.next}">Next</s:submit>"##;
    let review = format!(r##"<s:submit action="#{{signup.{action}}}">Confirm</s:submit>"##);
    let app = kit::app(module_path!()).migrations::<Schema<false>>().file("pages.xml", pages);
    app.file("templates/home.html", home)
        .file("templates/about.html", "A page with no way on.")
        .file("templates/details.html", format!("<s:messages/><s:form>{details}{cancel}</s:form>"))
        .file("templates/review.html", format!("<s:messages/><s:form>{review}{cancel}</s:form>"))
}

async fn each_signup_is_stored_once(app: &TestApp, history: &History) {
    let stored = app.run(note::read).await.unwrap();
    let told: BTreeSet<_> = history.messages().filter_map(|message| message.strip_prefix("Signed up ")).collect();
    for name in &told {
        let times = stored.iter().filter(|row| row == name).count();
        assert!(times == 1, "{name} is stored {times} times");
    }
    assert!(stored.len() <= told.len() + history.unanswered("Confirm"), "nobody was told of some of {stored:?}");
}

fn explore(app: impl Into<seam::testing::TestAppBuilder>) -> Explorer {
    Explorer::new(app).field_with("Name", |number| format!("Guest {number}")).invariant(each_signup_is_stored_once)
}

fn last_step(failure: &Failure) -> &str {
    failure.steps().last().unwrap()
}

#[tokio::test]
async fn a_sound_flow_is_taken_to_its_end_through_every_kind_of_disruption() {
    use Disruption::*;
    let report = explore(flow("confirm", "")).run().await;

    report.assert_reached("/review").assert_pressed("Cancel").assert_told("already finished");
    assert!(report.told("Signed up") >= 20, "{report}");
    assert_eq!(report.views().collect::<Vec<_>>(), ["/about", "/details", "/home", "/review"]);
    assert_eq!((report.unpressed().count(), report.followed("Away") + report.followed("Top")), (0, 0));
    for kind in [NewTab, Back, Reload, DoubleSubmit, Wait, Restart, Crash] {
        assert!(report.disrupted(kind) > 0, "no {kind:?} in {report}");
    }
}

#[tokio::test]
async fn the_sound_flow_holds_on_two_nodes() {
    let report = explore(TestApp::builder(flow("confirm", "")).nodes(2)).seeds([7]).run().await;
    report.assert_told("Signed up");
}

#[tokio::test]
async fn a_confirmation_that_does_not_end_its_conversation_is_found_in_six_steps() {
    let failure = explore(flow("confirmAndStay", "")).try_run().await.unwrap_err();

    println!("{failure}");
    assert_says(failure.cause(), "is stored 2 times");
    assert_eq!(failure.steps().len(), 6, "{failure}");
    assert_says(&failure, "  1. user 0, tab 0: opens / -> /home\n  2. user 0, tab 0: follows \"Start\" -> /details\n");
    assert_says(&failure.steps()[4], "goes back to /review");
    assert_says(last_step(&failure), "presses \"Confirm\" -> /home, told \"Signed up Guest");
    assert_says(&failure, &format!(".seeds([{}])", failure.seed()));
}

#[tokio::test]
async fn a_fault_that_takes_a_restart_keeps_the_restart_among_its_steps() {
    let failure =
        explore(flow("confirmByTicket", "")).users(1).steps(40).seeds(0..20).replays(80).try_run().await.unwrap_err();

    assert!(failure.steps().len() <= 10, "{failure}");
    assert!(failure.steps().iter().any(|step| step.contains("restarts") || step.contains("crash")), "{failure}");
}

#[tokio::test]
async fn a_server_error_a_panic_and_a_redirect_loop_fail_with_no_invariant() {
    let hidden = r#"<exception><redirect view-id="/home"/></exception>"#;
    let looping = r#"<page view-id="/about"><action execute="/ping"/></page>
        <page view-id="/ping"><action execute="/about"/></page>"#;
    for (app, cause, step, log) in [
        (flow("fail", ""), "status 500", "Confirm", "the printer is on fire"),
        (flow("explode", hidden), "panic: the fuse was lit", "Confirm", "fuse"),
        (flow("confirm", looping).file("templates/ping.html", ""), "redirects in a row", "About", ""),
    ] {
        let failure = Explorer::new(app).field("Name", ["Ada"]).try_run().await.unwrap_err();
        assert_says(failure.cause(), cause);
        assert_says(last_step(&failure), step);
        assert_says(&failure, log);
        assert!(failure.steps().len() <= 4, "{failure}");
    }
}

#[tokio::test]
async fn a_seed_gives_the_same_steps_alone_or_among_others() {
    let explorer = || explore(flow("confirm", "")).steps(80);
    let (both, alone) = (explorer().seeds([1, 2]).run().await, explorer().seeds([2]).run().await);

    assert_eq!((both.steps(2), both.steps(2).len()), (alone.steps(2), 80));
    assert_ne!(both.steps(1), both.steps(2));
}

#[tokio::test]
async fn the_report_shows_why_a_flow_was_not_finished() {
    let explorer =
        Explorer::new(flow("confirm", "")).field("Nmae", ["Ada"]).avoid("About").without(Disruption::Restart);
    let report = explorer.seeds([0]).run().await;

    assert_eq!([report.reached("/review"), report.reached("/about"), report.disrupted(Disruption::Restart)], [0; 3]);
    assert_says(&report, "fields left empty for lack of samples: \"Name\"\nsamples that no field took: \"Nmae\"");
}

#[tokio::test]
async fn an_invariant_that_the_prepared_data_breaks_fails_before_any_step() {
    let prepare = async |app: &TestApp| {
        app.run(async |contexts| note::write(&*contexts.component::<EntityManager>()?, "stray").await).await.unwrap();
    };
    let failure = explore(flow("confirm", "")).set_up(prepare).try_run().await.unwrap_err();

    assert_says(&failure, "[\"stray\"]\nThat was before any step");
}

#[tokio::test]
async fn users_pick_options_at_random_or_from_their_samples() {
    let form = r#"<form action="/home"><label>Size <select name="size"><option value="">Pick</option>
          <option>S</option><option>M</option><option disabled>L</option></select></label>
        <fieldset><legend>Side</legend><label><input type="radio" name="side" value="l">Left</label>
          <label><input type="radio" name="side" value="r">Right</label></fieldset>
        <label><input type="checkbox" name="gift">Gift</label><button>Send</button></form>"#;
    let explorer = Explorer::new(kit::app(module_path!()).file("templates/home.html", form)).seeds([0]).steps(30);
    let explorer = explorer.field("Side", ["Right"]).field("Gift", [true]).invariant(async |_, history| {
        for page in history.pages().iter().filter(|page| page.button() == Some("Send")) {
            let url = page.tab().url();
            assert!(["/home?size=S&side=r&gift=on", "/home?size=M&side=r&gift=on"].contains(&url), "{url}");
        }
    });
    let steps = explorer.run().await.steps(0).join("\n");

    assert!(steps.contains("Size = \"S\"") && steps.contains("Size = \"M\""), "{steps}");
}
