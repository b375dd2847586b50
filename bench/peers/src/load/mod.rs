//! Makes load on loopback as browsers would, and times it.
//!
//! The loop is closed: a user sends a request when the one before is answered. The first wrong answer
//! fails the run. Logins are over before the timing begins, unless they are part of the workload.

mod browser;
mod guest;
mod http;
mod page;
mod plan;
mod user;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use futures_util::future::try_join_all;
use serde::Serialize;
use tokio::task::spawn_local;

pub use guest::Confirmation;
pub use http::{Head, Loopback};
pub use page::Submission;
pub use plan::{Plan, Workload};
use user::User;

/// How long a phase may overrun, or counted work may take.
const PATIENCE: Duration = Duration::from_secs(600);
const WARM_UP: Duration = Duration::from_millis(500);

/// What the timed part of a run did.
#[derive(Debug, Serialize)]
pub struct Report {
    /// The operations that were completed.
    pub operations: usize,
    /// The requests that these took, redirects included.
    pub requests: usize,
    /// The bytes of their responses' bodies.
    pub bytes: usize,
    /// From the start of the first operation to the end of the last.
    pub seconds: f64,
    /// The 99th percentile of an operation's time, in milliseconds.
    pub p99: f64,
    /// The share of one core that making the load took. Near 1, the load is the limit.
    pub cpu: f64,
    /// Every booking that was confirmed and not cancelled, those before the timed part too.
    pub confirmations: Vec<Confirmation>,
    /// The HTML that `tour` saw.
    pub pages: BTreeMap<&'static str, String>,
}

/// Where each user stops.
#[derive(Clone, Copy)]
enum Limit {
    Count(usize),
    Time(Duration),
}

/// A user, and how many operations they have done in all phases.
struct Runner {
    user: User,
    done: usize,
    /// Of the last phase.
    times: Vec<Duration>,
}

/// Runs the plan on the current thread's `LocalSet`, and calls `timing` just before the timed part.
pub async fn run(plan: &Plan, timing: impl FnOnce()) -> Result<Report> {
    let users = together((0..plan.users).map(|number| User::prepare(plan.clone(), number)), Duration::ZERO).await?;
    let mut runners = users.into_iter().map(|user| Runner { user, done: 0, times: Vec::new() }).collect();
    let limit = match plan.workload {
        Workload::Tour => Limit::Count(1),
        Workload::Booking | Workload::Fill => Limit::Count(plan.count),
        _ => {
            runners = phase(runners, Limit::Time(WARM_UP.min(plan.duration))).await?;
            Limit::Time(plan.duration)
        }
    };
    timing();
    let (began, cpu_before) = (Instant::now(), cpu_seconds()?);
    let mut runners = phase(runners, limit).await?;
    let (seconds, cpu) = (began.elapsed().as_secs_f64(), cpu_seconds()? - cpu_before);
    let mut times: Vec<_> = runners.iter().flat_map(|runner| &runner.times).copied().collect();
    times.sort_unstable();
    Ok(Report {
        operations: times.len(),
        requests: runners.iter().map(|runner| runner.user.browser.requests).sum(),
        bytes: runners.iter().map(|runner| runner.user.browser.bytes).sum(),
        seconds,
        p99: times.get(times.len() * 99 / 100).context("nothing was done")?.as_secs_f64() * 1000.0,
        cpu: cpu / seconds,
        confirmations: runners.iter_mut().flat_map(|runner| runner.user.confirmations.drain(..)).collect(),
        pages: runners.iter_mut().flat_map(|runner| runner.user.pages.drain(..)).collect(),
    })
}

async fn phase(runners: Vec<Runner>, limit: Limit) -> Result<Vec<Runner>> {
    let start = Instant::now();
    let (count, duration) = match limit {
        Limit::Count(count) => (count, None),
        Limit::Time(duration) => (usize::MAX, Some(duration)),
    };
    let work = runners.into_iter().map(|mut runner| async move {
        runner.times.clear();
        (runner.user.browser.requests, runner.user.browser.bytes) = (0, 0);
        let mut began = Instant::now();
        while runner.times.len() < count && duration.is_none_or(|duration| began - start < duration) {
            runner.user.operate(runner.done).await?;
            let ended = Instant::now();
            runner.times.push(ended - began);
            (began, runner.done) = (ended, runner.done + 1);
        }
        Ok(runner)
    });
    together(work, duration.unwrap_or_default()).await
}

async fn together<T: 'static>(
    work: impl Iterator<Item = impl Future<Output = Result<T>> + 'static>,
    expected: Duration,
) -> Result<Vec<T>> {
    let all = try_join_all(work.map(spawn_local).map(async |task| task.await?));
    tokio::time::timeout(expected + PATIENCE, all).await.context("the server stopped answering")?
}

/// The time that this thread has run for, from Linux's scheduler.
fn cpu_seconds() -> Result<f64> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").context("cannot read the CPU time")?;
    Ok(statistics.split(' ').next().unwrap_or("").parse::<f64>()? / 1e9)
}
