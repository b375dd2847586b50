//! Shortens the steps of a failed run, by delta debugging.
//!
//! Each candidate is played on a fresh application, and kept only if it fails in the same way. So
//! what is reported has really happened, just as it is listed.

use std::collections::BTreeSet;

use super::Explorer;
use super::failure::Failed;
use super::step::{Action, Click, Manner, Seat, Step};
use super::world::{TICK, World};

pub(super) async fn shorten(explorer: &Explorer, failed: Failed) -> Failed {
    let mut shrinker = Shrinker { explorer, best: failed, tried: Vec::new() };
    loop {
        let before = shrinker.steps();
        shrinker.drop_bystanders().await;
        shrinker.drop_stretches().await;
        shrinker.merge_tabs().await;
        shrinker.simplify_clicks().await;
        if shrinker.steps() == before {
            return shrinker.best;
        }
    }
}

struct Shrinker<'a> {
    explorer: &'a Explorer,
    best: Failed,
    tried: Vec<Vec<Step>>,
}

impl Shrinker<'_> {
    fn steps(&self) -> Vec<Step> {
        self.best.played.iter().map(|played| played.step.clone()).collect()
    }

    fn seats(&self) -> BTreeSet<Seat> {
        self.steps().iter().filter_map(Step::seat).collect()
    }

    /// Whether the candidate is the new best.
    async fn attempt(&mut self, candidate: Vec<Step>) -> bool {
        if self.tried.len() >= self.explorer.replays || candidate == self.steps() || self.tried.contains(&candidate) {
            return false;
        }
        let mut world = World::start(self.explorer).await;
        for step in &candidate {
            if !world.has_failed() {
                world.play(step).await;
            }
        }
        self.tried.push(candidate);
        let failed = world.into_failed().filter(|failed| failed.fault.kind == self.best.fault.kind);
        failed.map(|failed| self.best = failed).is_some()
    }

    async fn keep(&mut self, is_kept: impl Fn(Option<Seat>) -> bool) {
        if self.attempt(self.steps().into_iter().filter(|step| is_kept(step.seat())).collect()).await {
            return;
        }
        // All that the others contributed may be the time that they took.
        let mut candidate = Vec::new();
        for step in self.steps() {
            match (is_kept(step.seat()) || step.seat().is_none(), candidate.last_mut()) {
                (true, _) => candidate.push(step),
                (false, Some(Step::Wait(time))) => *time += TICK,
                (false, _) => candidate.push(Step::Wait(TICK)),
            }
        }
        self.attempt(candidate).await;
    }

    /// Tries without restarts and waits, without each user, and without each tab.
    async fn drop_bystanders(&mut self) {
        self.keep(|seat| seat.is_some()).await;
        for user in 0..self.explorer.users {
            self.keep(|seat| seat.is_none_or(|seat| seat.user != user)).await;
        }
        for dropped in self.seats() {
            self.keep(|seat| seat != Some(dropped)).await;
        }
    }

    /// A detour can go only as a whole, so short stretches are tried at every position.
    async fn drop_stretches(&mut self) {
        const SHORT: usize = 4;
        let mut length = self.best.played.len() / 2;
        while length > 0 {
            let mut start = 0;
            while start + length < self.best.played.len() {
                let mut candidate = self.steps();
                candidate.drain(start..start + length);
                if !self.attempt(candidate).await {
                    start += if length > SHORT { length / 2 } else { 1 };
                }
            }
            length = if length > SHORT { (length / 2).max(SHORT) } else { length - 1 };
        }
    }

    /// Tries each tab's steps in an earlier tab, and each user's as the first user's.
    async fn merge_tabs(&mut self) {
        for from in self.seats() {
            let earlier = (0..from.tab).map(|tab| Seat { tab, ..from });
            for to in earlier.chain((from.user > 0).then_some(Seat { user: 0, ..from })) {
                let is_moved = |seat: &Seat| *seat == from || (to.user != from.user && seat.user == from.user);
                let moved = self.steps().into_iter().map(|step| match step {
                    Step::User(seat, action) if is_moved(&seat) => {
                        Step::User(if seat == from { to } else { Seat { user: to.user, ..seat } }, action)
                    }
                    Step::User(seat, Action::Duplicate(tab)) if is_moved(&Seat { tab, ..seat }) => {
                        Step::User(seat, Action::Duplicate(to.tab))
                    }
                    other => other,
                });
                if self.attempt(moved.collect()).await {
                    break;
                }
            }
        }
    }

    /// Tries each click as a single one, on the first of its kind, and with nothing entered. One
    /// whose answer was lost may have mattered only for its crash.
    async fn simplify_clicks(&mut self) {
        let changes: [fn(&mut Click); 3] =
            [|click| click.manner = Manner::Once, |click| click.nth = 0, |click| click.entries.clear()];
        for index in 0..self.best.played.len() {
            let mut candidate = self.steps();
            if candidate.get(index).and_then(Step::click).is_some_and(|click| click.manner == Manner::Unanswered) {
                candidate[index] = Step::Crash { node: 0 };
                self.attempt(candidate).await;
            }
            for change in changes {
                let mut candidate = self.steps();
                if let Some(Step::User(_, Action::Click(click))) = candidate.get_mut(index) {
                    change(click);
                    self.attempt(candidate).await;
                }
            }
        }
    }
}
