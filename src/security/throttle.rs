//! Slows the guessing of passwords, by username and by address.
//!
//! An attempt is counted from when it is let in, so parallel ones get no more guesses than serial
//! ones. The counts are this node's own, in memory, and bounded in number.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::net::IpAddr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{Notify, Semaphore};
use tokio::time::Instant;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Client, Identity};
use crate::config::Config;
use crate::container::{Clock, locked};
use crate::diagnostic::{Error, ErrorKind, Result};

/// How long a username's failure counts, unless a success clears it.
const NAME_WINDOW: Duration = Duration::from_secs(24 * 3600);
/// How long an attempt waits for those before it to be decided, and how many may wait.
const PATIENCE: Duration = Duration::from_secs(10);
const MOST_WAITING: usize = 1024;
/// In characters. What follows makes no other count.
const LONGEST_NAME: usize = 256;
const LOCKED: &str = "there were too many failed attempts";

pub(super) struct Throttle {
    /// Of usernames, and of addresses.
    tallies: Mutex<[Tally; 2]>,
    clock: Arc<dyn Clock>,
    /// Randomly keyed, so that nobody can choose a name that shares another's count.
    hasher: RandomState,
    decided: Notify,
    waiting: Semaphore,
}

/// Why an attempt may not reach the authenticator.
pub(super) enum Barred {
    Locked(Duration),
    Busy,
}

/// An attempt that was let in. Unless it is told otherwise, it counts as a failure when it is dropped.
pub(super) struct Pass {
    throttle: Arc<Throttle>,
    keys: [Option<u64>; 2],
    spelling: u64,
    /// `None` if the password was never judged.
    is_right: Option<bool>,
    was_refused: bool,
}

/// Times are in milliseconds.
struct Tally {
    limit: usize,
    window: i64,
    first_lock: i64,
    longest_lock: i64,
    capacity: usize,
    counts: HashMap<u64, Count>,
}

#[derive(Default)]
struct Count {
    /// The time of each of the latest failures, and how its username was spelt.
    failures: VecDeque<(i64, u64)>,
    /// How many locks there have been since the limit was reached.
    locks: u32,
    locked_until: i64,
    running: usize,
}

impl Identity {
    /// Runs a check of a password that is not a login, such as the one before a change of password,
    /// and counts it with the logins of `username`.
    ///
    /// # Errors
    /// Those of `check`. While the name or the client's address is locked, `check` does not run and
    /// the error is of the kind [`ErrorKind::Login`]. An action that passes it on shows its form again, with a message.
    pub async fn throttled(&self, username: &str, check: impl Future<Output = Result<bool>>) -> Result<bool> {
        let pass = self.admit(Some(username)).await?.map_err(Barred::into_error)?;
        let checked = check.await;
        pass.settle(checked.as_ref().copied());
        checked
    }

    pub(super) async fn admit(&self, username: Option<&str>) -> Result<Result<Pass, Barred>> {
        let throttle = self.0.container().services.get::<Throttle>()?;
        let patience = if self.0.must_not_wait() { Duration::ZERO } else { PATIENCE };
        Ok(throttle.admit(username, Client::of(&self.0).address(), patience).await)
    }
}

impl Barred {
    pub fn into_error(self) -> Error {
        match self {
            Self::Locked(_) => Error::new(ErrorKind::Login, LOCKED),
            Self::Busy => Error::new(ErrorKind::Unavailable, "too many attempts are waiting"),
        }
    }
}

/// Whether the throttle is what the error comes from.
pub(crate) fn is_throttled(error: &Error) -> bool {
    error.kind() == ErrorKind::Login && error.causes().pop().is_some_and(|cause| cause.text == LOCKED)
}

impl Throttle {
    pub fn new(config: &Config, clock: Arc<dyn Clock>) -> Result<Self> {
        let millis = |span: Duration| i64::try_from(span.as_millis()).unwrap_or(i64::MAX);
        let span = |key, seconds| Ok::<_, Error>(config.get(key)?.unwrap_or(Duration::from_secs(seconds)));
        let tally = |key, limit, window| {
            Ok::<_, Error>(Tally {
                limit: config.get(key)?.unwrap_or(limit),
                window: millis(window),
                first_lock: millis(span("throttle.lock", 30)?),
                longest_lock: millis(span("throttle.longest-lock", 15 * 60)?),
                capacity: config.get("limits.throttled")?.unwrap_or(50_000),
                counts: HashMap::new(),
            })
        };
        let names = tally("throttle.failures", 5, NAME_WINDOW)?;
        let addresses = tally("throttle.address-failures", 50, span("throttle.address-window", 15 * 60)?)?;
        Ok(Self {
            tallies: Mutex::new([names, addresses]),
            clock,
            hasher: RandomState::new(),
            decided: Notify::new(),
            waiting: Semaphore::new(MOST_WAITING),
        })
    }

    /// An attempt that would be one too many if those under way all failed waits for them, since
    /// they may as well be one client's parallel requests with the right password.
    async fn admit(
        self: Arc<Self>,
        username: Option<&str>,
        address: Option<IpAddr>,
        patience: Duration,
    ) -> Result<Pass, Barred> {
        let keys = [
            username.map(|name| self.hasher.hash_one(skeleton(name))),
            address.map(|address| self.hasher.hash_one(network(address))),
        ];
        let (deadline, mut seat) = (Instant::now() + patience, None);
        loop {
            let decided = self.decided.notified();
            if self.enter(keys)? {
                let spelling = self.hasher.hash_one(username);
                return Ok(Pass { throttle: self.clone(), keys, spelling, is_right: Some(false), was_refused: false });
            }
            if seat.is_none() {
                seat = Some(self.waiting.try_acquire().map_err(|_| Barred::Busy)?);
            }
            tokio::time::timeout_at(deadline, decided).await.map_err(|_| Barred::Busy)?;
        }
    }

    /// `false` if it has to wait.
    fn enter(&self, keys: [Option<u64>; 2]) -> Result<bool, Barred> {
        let (now, mut tallies) = (self.clock.now().timestamp_millis(), locked(&self.tallies));
        let (mut locked_until, mut has_room) = (now, true);
        for (tally, key) in tallies.iter_mut().zip(keys) {
            let Some(count) = key.and_then(|key| tally.counts.get_mut(&key)) else { continue };
            count.forget_before(now.saturating_sub(tally.window));
            locked_until = locked_until.max(count.locked_until);
            has_room &= count.running == 0 || count.failures.len() + count.running < tally.limit;
        }
        if locked_until > now {
            return Err(Barred::Locked(Duration::from_millis(locked_until.abs_diff(now))));
        }
        for (tally, key) in tallies.iter_mut().zip(keys).filter(|(tally, _)| has_room && tally.limit > 0) {
            key.into_iter().for_each(|key| tally.begin(key, now));
        }
        Ok(has_room)
    }
}

impl Pass {
    /// Says that one authenticator has refused, so the client has had a guess whatever becomes of the next.
    pub fn note_refusal(&mut self) {
        self.was_refused = true;
    }

    /// Any error but a lack of capacity is a failure, or a check that errs on wrong passwords would have no limit.
    pub fn settle(mut self, verdict: Result<bool, &Error>) {
        let counts = |error: &Error| self.was_refused || error.kind() != ErrorKind::Unavailable;
        self.is_right = verdict.map_or_else(|error| counts(error).then_some(false), Some);
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        let now = self.throttle.clock.now().timestamp_millis();
        let [names, addresses] = &mut *locked(&self.throttle.tallies);
        // A success leaves the address's count, or logging in to an account of one's own would clear it.
        let of_address = self.is_right.filter(|is_right| !is_right);
        for (tally, key, is_right) in [(names, self.keys[0], self.is_right), (addresses, self.keys[1], of_address)] {
            key.into_iter().for_each(|key| tally.end(key, is_right, self.spelling, now));
        }
        self.throttle.decided.notify_waiters();
    }
}

impl Tally {
    fn begin(&mut self, key: u64, now: i64) {
        if self.counts.len() >= self.capacity && !self.counts.contains_key(&key) {
            self.make_room(now);
        }
        self.counts.entry(key).or_default().running += 1;
    }

    fn end(&mut self, key: u64, is_right: Option<bool>, spelling: u64, now: i64) {
        let Some(count) = self.counts.get_mut(&key) else { return };
        count.running = count.running.saturating_sub(1);
        match is_right {
            // `Admin` may be another account than `admin`, whose owner must not clear the other's count.
            Some(true) => count.failures.retain(|(_, spelt)| *spelt != spelling),
            Some(false) if count.failures.len() + 1 < self.limit => {
                count.failures.push_back((now, spelling));
                count.locks = 0;
            }
            Some(false) => {
                if count.failures.len() == self.limit {
                    count.failures.pop_front();
                }
                count.failures.push_back((now, spelling));
                let lock = self.first_lock.saturating_mul(1 << count.locks.min(32)).min(self.longest_lock);
                (count.locks, count.locked_until) = (count.locks.saturating_add(1), now.saturating_add(lock));
            }
            None => {}
        }
        if count.running == 0 && count.failures.is_empty() {
            self.counts.remove(&key);
        }
    }

    /// Drops the eighth of the counts that matter least. To be rid of one, a guesser has to bring
    /// nearly all the others as far as that one, and each of those failures costs a hash.
    fn make_room(&mut self, now: i64) {
        let since = now.saturating_sub(self.window);
        let idle = self.counts.iter_mut().filter(|(_, count)| count.running == 0);
        let mut ranked: Vec<_> = idle
            .map(|(key, count)| {
                count.forget_before(since);
                let latest = count.failures.back().map(|(time, _)| *time);
                (count.locked_until > now, count.failures.len(), count.locks, latest, *key)
            })
            .collect();
        let surplus = ranked.len().div_ceil(8);
        if surplus < ranked.len() {
            ranked.select_nth_unstable(surplus);
        }
        for (.., key) in &ranked[..surplus] {
            self.counts.remove(key);
        }
    }
}

impl Count {
    fn forget_before(&mut self, since: i64) {
        while self.failures.pop_front_if(|(time, _)| *time <= since).is_some() {}
    }
}

/// What is left of a name without what some database or directory ignores: case, accents, width,
/// spacing and invisible characters.
fn skeleton(name: &str) -> String {
    let folded = name.nfkd().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    let counts = |letter: &char| (letter.is_alphanumeric() || letter.is_ascii_graphic()) && !is_combining_mark(*letter);
    folded.filter(counts).take(LONGEST_NAME).collect()
}

/// One subscriber has a whole /64 of IPv6.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => IpAddr::V6((address.to_bits() >> 64 << 64).into()),
        other => other,
    }
}
