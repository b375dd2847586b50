//! One run: a fresh application, its users' tabs, and the playing of steps on them.
//!
//! A step that does not fit, such as a press of a button that is not there, is skipped. That is
//! what lets any part of a list of steps be played.

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures_util::stream::FuturesUnordered;
use futures_util::{FutureExt, StreamExt};

use super::Explorer;
use super::failure::{Failed, Fault, FaultKind};
use super::history::{History, Seen, view_of};
use super::step::{Action, Click, Disruption, Manner, Seat, Step, Target};
use crate::diagnostic::panic_text;
use crate::testing::{Browser, Tab, TestApp};

/// What a step takes. With the clock still, lists that are sorted by time would be in random order.
/// Two steps outlast the time in which a repeated form counts as a double click.
pub(super) const TICK: Duration = Duration::from_secs(6);
/// Long enough for a dead node's locks to lapse.
const OUTAGE: Duration = Duration::from_secs(10);

pub(super) struct World<'a> {
    explorer: &'a Explorer,
    pub app: TestApp,
    browsers: BTreeMap<usize, Browser>,
    pub tabs: BTreeMap<Seat, Tab>,
    login_view: Option<String>,
    pub history: History,
    pub played: Vec<Played>,
    fault: Option<Fault>,
}

/// A step that was not skipped.
pub(super) struct Played {
    pub step: Step,
    /// What happened, for a person.
    pub text: String,
    pub disruption: Option<Disruption>,
    /// The view that a link or button was clicked on, and its text.
    pub clicked: Option<(String, String)>,
}

impl<'a> World<'a> {
    pub async fn start(explorer: &'a Explorer) -> Self {
        let app = explorer.app.clone().start().await;
        for set_up in &explorer.set_ups {
            set_up(&app).await;
        }
        let (browsers, tabs, history) = Default::default();
        let mut world =
            Self { explorer, app, browsers, tabs, login_view: None, history, played: Vec::new(), fault: None };
        world.fault = world.check_invariants().await.err();
        world
    }

    pub fn has_failed(&self) -> bool {
        self.fault.is_some()
    }

    pub fn into_failed(self) -> Option<Failed> {
        Some(Failed { fault: self.fault?, played: self.played })
    }

    pub fn is_login_page(&self, tab: &Tab) -> bool {
        self.login_view.as_deref() == Some(view_of(tab))
    }

    pub async fn play(&mut self, step: &Step) {
        let (seen, logged) = (self.history.pages.len(), self.app.cluster.log.len());
        let mut played = Played { step: step.clone(), text: String::new(), disruption: None, clicked: None };
        let outcome = caught(self.act(step, &mut played)).await;
        if outcome == Ok(None) {
            return;
        }
        self.app.advance(TICK);
        let (pages, log) = (&self.history.pages[seen..], self.app.cluster.log.since(logged));
        if !pages.is_empty() {
            played.text += &format!(" -> {}", pages.iter().map(Seen::describe).collect::<Vec<_>>().join("; then "));
        }
        if let Some(Seat { user, tab }) = step.seat() {
            played.text = format!("user {user}, tab {tab}: {}", played.text);
        }
        self.played.push(played);

        // An application's handler for all errors can turn a panic into a pleasant page.
        let panic = log.lines().find_map(|line| line.find("panic: ").map(|at| &line[at..]));
        let status = outcome.clone().ok().flatten().into_iter().chain(pages.iter().map(|page| page.tab().status()));
        let status = status.into_iter().find(|status| *status >= 500 && *status != 503);
        let fault = match (outcome, panic, status) {
            (Err(cause), ..) => Some(Fault::new(FaultKind::Step, cause)),
            (_, Some(panic), _) => Some(Fault::new(FaultKind::Panic, format!("the application had a {panic}"))),
            (.., Some(status)) => Some(Fault::new(FaultKind::Status, format!("the answer had status {status}"))),
            _ => self.check_invariants().await.err(),
        };
        self.fault = fault.map(|fault| Fault { log, ..fault });
    }

    async fn check_invariants(&self) -> Result<(), Fault> {
        for (index, invariant) in self.explorer.invariants.iter().enumerate() {
            let checked = caught(invariant(&self.app, &self.history)).await;
            checked.map_err(|cause| Fault::new(FaultKind::Invariant(index), format!("an invariant broke: {cause}")))?;
        }
        Ok(())
    }

    /// Gives `None` if the step does not fit, and else the status of an answer that nobody saw, or
    /// 200. It describes the step before it acts, so that one which panics is in the list too.
    async fn act(&mut self, step: &Step, played: &mut Played) -> Option<u16> {
        let is_alone = self.app.cluster.all().len() == 1;
        let name = |node| if is_alone { "the application".to_owned() } else { format!("node {node}") };
        match step {
            Step::User(seat, Action::Click(click)) => return self.click(*seat, click, played).await,
            Step::User(seat, Action::Open(path)) => self.open(*seat, path, played).await,
            Step::User(seat, Action::Duplicate(tab)) => {
                let copy = self.tabs.get(&Seat { tab: *tab, ..*seat })?.duplicate();
                played.is(Disruption::NewTab, format!("opens as a copy of tab {tab}, at {}", view_of(&copy)));
                self.tabs.insert(*seat, copy);
            }
            Step::User(seat, Action::LogIn) => self.log_in_again(*seat, played).await?,
            Step::User(seat, Action::Back) => {
                let tab = self.tabs.get_mut(seat).filter(|tab| tab.can_go_back())?;
                played.is(Disruption::Back, format!("goes back to {}", view_of(tab.back())));
            }
            Step::User(seat, Action::Forward) => {
                let tab = self.tabs.get_mut(seat).filter(|tab| tab.can_go_forward())?;
                played.is(Disruption::Back, format!("goes forward to {}", view_of(tab.forward())));
            }
            Step::User(seat, Action::Reload) => {
                let tab = self.tabs.get_mut(seat)?;
                played.is(Disruption::Reload, "reloads".to_owned());
                self.history.pages.push(Seen::new(seat.user, tab.reload().await, None));
            }
            Step::Wait(time) => {
                played.is(Disruption::Wait, format!("time passes: {}", in_words(*time)));
                self.app.advance(*time);
                self.app.sweep().await;
            }
            Step::Restart { node } => {
                played.is(Disruption::Restart, format!("{} restarts", name(node)));
                self.app.node(*node).restart().await;
            }
            Step::Crash { node } => {
                played.is(Disruption::Crash, format!("{} crashes and starts again", name(node)));
                self.app.advance(OUTAGE);
                self.app.node(*node).crash().await;
            }
        }
        Some(200)
    }

    async fn open(&mut self, seat: Seat, path: &str, played: &mut Played) {
        played.text = format!("opens {path}");
        let is_known = self.browsers.contains_key(&seat.user);
        let browser = self.browsers.entry(seat.user).or_insert_with(|| self.app.browser()).clone();
        if let (false, Some((login, submit))) = (is_known, &self.explorer.log_in) {
            played.text = format!("logs in and opens {path}");
            let mut tab = browser.open(login).await;
            self.login_view = Some(view_of(&tab).to_owned());
            submit(&mut tab, seat.user).await;
        }
        match self.tabs.get_mut(&seat) {
            Some(tab) => drop(tab.open(path).await),
            None => {
                played.disruption = is_known.then_some(Disruption::NewTab);
                self.tabs.insert(seat, browser.open(path).await);
            }
        }
        self.history.pages.push(Seen::new(seat.user, &self.tabs[&seat], None));
    }

    async fn log_in_again(&mut self, seat: Seat, played: &mut Played) -> Option<()> {
        let (_, submit) = self.explorer.log_in.as_ref()?;
        let is_login_page = |tab: &Tab| self.login_view.as_deref() == Some(view_of(tab));
        let tab = self.tabs.get_mut(&seat).filter(|tab| is_login_page(tab))?;
        played.text = "logs in".to_owned();
        // The page may be old, and the user logged in since, in another tab.
        if is_login_page(tab.open("").await) {
            submit(tab, seat.user).await;
        }
        self.history.pages.push(Seen::new(seat.user, tab, None));
        Some(())
    }

    async fn click(&mut self, seat: Seat, click: &Click, played: &mut Played) -> Option<u16> {
        let tab = self.tabs.get_mut(&seat)?;
        let alike: Vec<_> = tab.offers().into_iter().filter(|offer| Target::of(offer) == click.target).collect();
        let nth = click.nth.min(alike.len().checked_sub(1)?);
        let (offer, blanks) = (&alike[nth], tab.blanks(&alike[nth]));
        let mut entered = Vec::new();
        for entry in &click.entries {
            let blank = blanks.iter().filter(|blank| blank.label == entry.label).nth(entry.nth);
            if blank.is_some_and(|blank| tab.enter(blank, &entry.value)) {
                entered.push(format!("{} = {:?}", entry.label, entry.value));
            }
        }
        let which = if alike.len() > 1 { format!(" ({} of {})", nth + 1, alike.len()) } else { String::new() };
        played.text = describe(click, &format!("{:?}{which}", offer.caption), &entered);
        played.disruption = click.manner.disruption();
        played.clicked = Some((view_of(tab).to_owned(), offer.caption.clone()));

        let (browser, request) = (tab.browser(), tab.request_of(offer));
        let send = || browser.send(request.clone());
        let answers = match click.manner {
            Manner::Once => vec![send().await],
            Manner::Twice => vec![send().await, send().await],
            // In the order of their answers, so that it does not matter which of the two won.
            Manner::TwiceAtOnce => FuturesUnordered::from_iter([send(), send()]).collect().await,
            Manner::Unanswered => {
                let lost = browser.with_own_cookies().send(request).await;
                self.history.unanswered.push(offer.caption.clone());
                self.app.advance(OUTAGE);
                self.app.crash().await;
                return Some(lost.status());
            }
        };
        let button = (!offer.is_link).then_some(offer.caption.as_str());
        for (index, answer) in answers.into_iter().enumerate() {
            if index > 0 {
                tab.back();
            }
            tab.receive(request.clone(), answer).await;
            self.history.pages.push(Seen::new(seat.user, tab, button));
        }
        Some(200)
    }
}

impl Played {
    fn is(&mut self, disruption: Disruption, text: String) {
        (self.disruption, self.text) = (Some(disruption), text);
    }
}

fn describe(click: &Click, control: &str, entered: &[String]) -> String {
    let entered = if entered.is_empty() { String::new() } else { format!("enters {} and ", entered.join(", ")) };
    let verb = if click.target.is_link { "follows" } else { "presses" };
    let manner = match click.manner {
        Manner::Once => "",
        Manner::Twice => " twice",
        Manner::TwiceAtOnce => " twice at once",
        Manner::Unanswered => ", and the answer is lost in a crash",
    };
    format!("{entered}{verb} {control}{manner}")
}

fn in_words(time: Duration) -> String {
    match time.as_secs() {
        seconds if seconds > 0 && seconds.is_multiple_of(60) => format!("{} min", seconds / 60),
        _ => format!("{time:?}"),
    }
}

/// The work's result, or what it panicked with.
async fn caught<T>(work: impl Future<Output = T>) -> Result<T, String> {
    AssertUnwindSafe(work).catch_unwind().await.map_err(|panic| panic_text(&*panic).to_string())
}
