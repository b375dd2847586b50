//! Plays seeded random users against an application, and checks that it keeps its promises.
//!
//! Start with [`Explorer`]. A run is a function of its seed: steps name links, buttons and fields
//! as a person would, and never by an id or token, so they can be played again on a fresh
//! application, with some left out.

mod chooser;
mod dice;
mod failure;
mod history;
mod map;
mod report;
mod shrink;
mod step;
mod world;

use std::rc::Rc;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;

use self::chooser::Chooser;
pub use self::failure::Failure;
pub use self::history::{History, Seen};
pub use self::report::Report;
pub use self::step::Disruption;
use self::world::World;
use super::{Tab, TestApp, TestAppBuilder};

type SetUp = Box<dyn for<'a> Fn(&'a TestApp) -> LocalBoxFuture<'a, ()>>;
type LogIn = Box<dyn for<'a> Fn(&'a mut Tab, usize) -> LocalBoxFuture<'a, ()>>;
type Invariant = Box<dyn for<'a> Fn(&'a TestApp, &'a History) -> LocalBoxFuture<'a, ()>>;

/// Looks for a way to break an application's flows.
///
/// For each seed it starts the application afresh. Random users then follow links and submit
/// forms, with every kind of [`Disruption`]. A run fails at a broken
/// [`invariant`](Self::invariant), a panic, a redirect loop, or any 5xx status but 503.
///
/// ```no_run
/// # use seam::testing::Explorer;
/// # async fn story(app: seam::App) {
/// let explorer = Explorer::new(app).field("Nights", [1, 2, 0]).invariant(async |_app, history| {
///     assert!(history.messages().all(|message| !message.contains("0 nights")));
/// });
/// explorer.run().await.assert_pressed("Confirm");
/// # }
/// ```
#[must_use = "call `run` or `try_run`"]
pub struct Explorer {
    app: TestAppBuilder,
    seeds: Vec<u64>,
    steps: usize,
    users: usize,
    replays: usize,
    starts: Vec<String>,
    samples: Vec<(String, Samples)>,
    avoided: Vec<String>,
    waits: Vec<Duration>,
    excluded: Vec<Disruption>,
    set_ups: Vec<SetUp>,
    log_in: Option<(String, LogIn)>,
    invariants: Vec<Invariant>,
}

enum Samples {
    Listed(Vec<String>),
    Made(Box<dyn Fn(usize) -> String>),
}

impl Explorer {
    /// Explores an [`App`](crate::App), or a [`TestAppBuilder`] with its settings, nodes and database.
    pub fn new(app: impl Into<TestAppBuilder>) -> Self {
        Self {
            app: app.into().quiet(),
            seeds: (0..4).collect(),
            steps: 100,
            users: 2,
            replays: 300,
            starts: Vec::new(),
            samples: Vec::new(),
            avoided: Vec::new(),
            waits: [5, 15, 25, 120].map(|minutes| Duration::from_secs(60 * minutes)).into(),
            excluded: Vec::new(),
            set_ups: Vec::new(),
            log_in: None,
            invariants: Vec::new(),
        }
    }

    /// Makes one run for each of these seeds. The default is `0..4`.
    ///
    /// # Panics
    /// If there are none.
    #[track_caller]
    pub fn seeds(self, seeds: impl IntoIterator<Item = u64>) -> Self {
        Self { seeds: some(seeds, "seed"), ..self }
    }

    /// How many steps a run has, for all its users together. The default is 100.
    pub fn steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// How many users there are, each with one browser. The default is 2.
    ///
    /// # Panics
    /// If `users` is 0.
    #[track_caller]
    pub fn users(self, users: usize) -> Self {
        assert!(users > 0, "the explorer needs at least one user");
        Self { users, ..self }
    }

    /// How many replays may be spent on shortening a failure. The default is 300.
    pub fn replays(self, replays: usize) -> Self {
        Self { replays, ..self }
    }

    /// Adds an address at which users open tabs. With none, they open `/`.
    pub fn start_at(mut self, path: impl Into<String>) -> Self {
        self.starts.push(path.into());
        self
    }

    /// The values that users enter in fields with this label: texts, options by their text, or
    /// `true` and `false` for a checkbox. Make most of them valid, or few users will get past it.
    ///
    /// With no samples a text field is left as it is, and options are picked at random.
    ///
    /// # Panics
    /// If there are no values.
    #[track_caller]
    pub fn field(mut self, label: impl Into<String>, values: impl IntoIterator<Item = impl ToString>) -> Self {
        let values = some(values.into_iter().map(|value| value.to_string()), "value for a field");
        self.samples.push((label.into(), Samples::Listed(values)));
        self
    }

    /// Makes the values of fields with this label from a number that no run uses twice. A value
    /// that is then stored twice shows that one form had two effects.
    pub fn field_with<T: ToString>(mut self, label: impl Into<String>, value: impl Fn(usize) -> T + 'static) -> Self {
        self.samples.push((label.into(), Samples::Made(Box::new(move |number| value(number).to_string()))));
        self
    }

    /// Keeps users off the links and buttons with this text.
    pub fn avoid(mut self, text: impl Into<String>) -> Self {
        self.avoided.push(text.into());
        self
    }

    /// How long users may stay away. The default is 5, 15, 25 and 120 minutes.
    ///
    /// # Panics
    /// If there are none. To have no waits, use [`without`](Self::without).
    #[track_caller]
    pub fn waits(self, waits: impl IntoIterator<Item = Duration>) -> Self {
        Self { waits: some(waits, "wait"), ..self }
    }

    /// Leaves out one kind of disruption.
    pub fn without(mut self, disruption: Disruption) -> Self {
        self.excluded.push(disruption);
        self
    }

    /// Adds work that prepares each fresh application, such as storing its rows.
    pub fn set_up(mut self, work: impl AsyncFn(&TestApp) + 'static) -> Self {
        let work = Rc::new(work);
        self.set_ups.push(Box::new(move |app| {
            let work = work.clone();
            Box::pin(async move { work(app).await })
        }));
        self
    }

    /// Has each user log in before their first step, and again when they are sent to the login page.
    ///
    /// `submit` gets a tab that shows the page at `path`, and the user's number, counted from 0.
    /// It should not assert where the tab ends up, since a user returns to where they were going.
    pub fn log_in(self, path: impl Into<String>, submit: impl AsyncFn(&mut Tab, usize) + 'static) -> Self {
        let submit = Rc::new(submit);
        let boxed: LogIn = Box::new(move |tab, user| {
            let submit = submit.clone();
            Box::pin(async move { submit(tab, user).await })
        });
        Self { log_in: Some((path.into(), boxed)), ..self }
    }

    /// Adds a check that runs before the first step and after each one, and fails by panicking, as
    /// `assert!` does. It sees the application and all that users have been shown.
    pub fn invariant(mut self, check: impl AsyncFn(&TestApp, &History) + 'static) -> Self {
        let check = Rc::new(check);
        self.invariants.push(Box::new(move |app, history| {
            let check = check.clone();
            Box::pin(async move { check(app, history).await })
        }));
        self
    }

    /// Makes the runs, and says what they reached.
    ///
    /// # Panics
    /// With the seed and the shortened steps of the first run that fails, or if the application
    /// does not start.
    pub async fn run(&self) -> Report {
        self.try_run().await.unwrap_or_else(|failure| panic!("{failure}"))
    }

    /// Like [`run`](Self::run), for a test that expects a failure.
    ///
    /// # Errors
    /// At the first run that fails.
    ///
    /// # Panics
    /// If the application does not start.
    pub async fn try_run(&self) -> Result<Report, Failure> {
        let mut report = Report::new(self.samples.iter().map(|(label, _)| label.clone()));
        for &seed in &self.seeds {
            let (mut world, mut chooser) = (World::start(self).await, Chooser::new(self, seed));
            for _ in 0..self.steps {
                if world.has_failed() {
                    break;
                }
                let step = chooser.next(&world, &mut report);
                world.play(&step).await;
                chooser.learn(&world);
            }
            report.add(seed, &world.played, &world.history);
            if let Some(failed) = world.into_failed() {
                let found_after = failed.played.len();
                return Err(Failure::new(seed, found_after, shrink::shorten(self, failed).await));
            }
        }
        Ok(report)
    }
}

#[track_caller]
fn some<T>(items: impl IntoIterator<Item = T>, noun: &str) -> Vec<T> {
    let items: Vec<_> = items.into_iter().collect();
    assert!(!items.is_empty(), "the explorer needs at least one {noun}");
    items
}
