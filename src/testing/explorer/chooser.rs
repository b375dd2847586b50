//! Decides the next step of a run.
//!
//! It depends only on the seed and on what the pages offer, in their own order. Nothing carries
//! over from one seed to the next, so a seed means the same alone as among others.

use super::dice::Dice;
use super::history::view_of;
use super::map::Map;
use super::step::{Action, Click, Disruption, Entry, Manner, Seat, Step, Target};
use super::world::World;
use super::{Explorer, Report, Samples};
use crate::testing::Tab;
use crate::testing::browser::{Blank, Offer};

/// With more, each would get too few steps to finish anything.
const MOST_TABS: usize = 3;

pub(super) struct Chooser<'a> {
    explorer: &'a Explorer,
    dice: Dice,
    map: Map,
    seat: Seat,
    /// How many values have been made for fields.
    made: usize,
}

#[derive(Clone, Copy)]
enum Move {
    Click,
    Open,
    Forward,
    Disrupt(Disruption),
}

impl<'a> Chooser<'a> {
    pub fn new(explorer: &'a Explorer, seed: u64) -> Self {
        Self { explorer, dice: Dice(seed), map: Map::default(), seat: Seat { user: 0, tab: 0 }, made: 0 }
    }

    pub fn next(&mut self, world: &World, report: &mut Report) -> Step {
        if self.dice.chance(15) {
            let user = self.dice.below(self.explorer.users);
            self.seat = Seat { user, tab: self.dice.below(tabs_of(world, user).max(1)) };
        }
        let Some(tab) = world.tabs.get(&self.seat) else { return self.open() };
        if world.is_login_page(tab) && self.dice.chance(85) {
            return Step::User(self.seat, Action::LogIn);
        }
        let mut offers = tab.offers();
        offers.retain(|offer| !self.explorer.avoided.contains(&offer.caption));
        offers.iter().for_each(|offer| report.note_offer(view_of(tab), offer));
        let nodes = world.app.cluster.all().len();
        let action = match self.choose_move(world, tab, offers.is_empty()) {
            Move::Click => match self.click(tab, &offers, report) {
                Some(click) => Action::Click(click),
                None => return self.open(),
            },
            Move::Open => return self.open(),
            Move::Forward => Action::Forward,
            Move::Disrupt(Disruption::Back) => Action::Back,
            Move::Disrupt(Disruption::NewTab) => {
                let from = self.seat.tab;
                self.seat.tab = tabs_of(world, self.seat.user);
                if self.dice.chance(40) {
                    return self.open();
                }
                Action::Duplicate(from)
            }
            Move::Disrupt(Disruption::Wait) => {
                return Step::Wait(self.dice.pick(&self.explorer.waits).copied().unwrap_or_default());
            }
            Move::Disrupt(Disruption::Restart) => return Step::Restart { node: self.dice.below(nodes) },
            Move::Disrupt(Disruption::Crash) => return Step::Crash { node: self.dice.below(nodes) },
            Move::Disrupt(Disruption::Reload | Disruption::DoubleSubmit) => Action::Reload,
        };
        Step::User(self.seat, action)
    }

    /// Notes where the last step led.
    pub fn learn(&mut self, world: &World) {
        if let Some(played) = world.played.last()
            && let (Some(click), Some((from, _))) = (played.step.click(), &played.clicked)
            && let Some(tab) = world.tabs.get(&self.seat).filter(|_| click.manner != Manner::Unanswered)
        {
            self.map.record(from, &click.target, view_of(tab));
        }
    }

    fn choose_move(&mut self, world: &World, tab: &Tab, is_dead_end: bool) -> Move {
        let last = world.played.last().filter(|played| played.step.seat() == Some(self.seat));
        // Going back does the most harm just after a form was sent.
        let has_submitted = last.and_then(|played| played.step.click()).is_some_and(|click| !click.target.is_link);
        let when = |is_possible: bool, weight| if is_possible { weight } else { 0 };
        let disruptions = [
            (Disruption::Back, when(tab.can_go_back(), if has_submitted { 16 } else { 8 })),
            (Disruption::Reload, 3),
            (Disruption::NewTab, when(tabs_of(world, self.seat.user) < MOST_TABS, 5)),
            (Disruption::Wait, 2),
            (Disruption::Restart, 2),
            (Disruption::Crash, 1),
        ];
        let disruptions = disruptions.map(|(kind, weight)| (Move::Disrupt(kind), when(self.allows(kind), weight)));
        let others = [
            (Move::Click, when(!is_dead_end, 90)),
            (Move::Open, if is_dead_end { 20 } else { 1 }),
            (Move::Forward, when(tab.can_go_forward(), 6)),
        ];
        self.dice.weighted(others.into_iter().chain(disruptions)).unwrap_or(Move::Open)
    }

    fn open(&mut self) -> Step {
        let path = self.dice.pick(&self.explorer.starts).map_or("/", String::as_str);
        Step::User(self.seat, Action::Open(path.to_owned()))
    }

    fn click(&mut self, tab: &Tab, offers: &[Offer], report: &mut Report) -> Option<Click> {
        // Twenty rows with a link each are one choice, not twenty.
        let mut groups: Vec<(Target, Vec<&Offer>)> = Vec::new();
        for offer in offers {
            let target = Target::of(offer);
            match groups.iter_mut().find(|(other, _)| *other == target) {
                Some((_, alike)) => alike.push(offer),
                None => groups.push((target, vec![offer])),
            }
        }
        let firsts: Vec<_> = groups.iter().map(|(_, alike)| alike[0]).collect();
        let (target, alike) = self.dice.weighted(groups.iter().zip(self.map.weights(view_of(tab), &firsts)))?;
        // The first rows are favoured, so that users often want the same thing.
        let among = if self.dice.chance(50) { alike.len().min(2) } else { alike.len() };
        let offer = alike[self.dice.below(among)];
        // A replay counts the avoided ones too.
        let nth = tab.offers().iter().filter(|other| Target::of(other) == *target).position(|other| other == offer)?;
        if offer.is_link {
            return Some(Click { target: target.clone(), nth, entries: Vec::new(), manner: Manner::Once });
        }
        let manners = [(Manner::Once, 82), (Manner::Twice, 6), (Manner::TwiceAtOnce, 8), (Manner::Unanswered, 4)];
        let manners =
            manners.into_iter().filter(|(manner, _)| manner.disruption().is_none_or(|kind| self.allows(kind)));
        let manner = self.dice.weighted(manners.collect::<Vec<_>>())?;
        // Someone who comes back to a form that they filled in often sends it as it is.
        let is_kept = tab.is_filled() && self.dice.chance(50);
        let entries = if is_kept { Vec::new() } else { self.entries(&tab.blanks(offer), report) };
        Some(Click { target: target.clone(), nth, entries, manner })
    }

    fn entries(&mut self, blanks: &[Blank], report: &mut Report) -> Vec<Entry> {
        let entry = |(index, blank): (usize, &Blank)| {
            let samples = self.explorer.samples.iter().rfind(|(label, _)| *label == blank.label);
            report.note_field(blank, samples.is_some());
            let value = match samples.map(|(_, samples)| samples) {
                Some(Samples::Listed(values)) => self.dice.pick(values)?.clone(),
                Some(Samples::Made(make)) => {
                    self.made += 1;
                    make(self.made)
                }
                None if blank.is_empty || self.dice.chance(50) => self.dice.pick(&blank.options)?.clone(),
                None => return None,
            };
            let nth = blanks[..index].iter().filter(|other| other.label == blank.label).count();
            Some(Entry { label: blank.label.clone(), nth, value })
        };
        blanks.iter().enumerate().filter_map(entry).collect()
    }

    fn allows(&self, disruption: Disruption) -> bool {
        !self.explorer.excluded.contains(&disruption)
    }
}

fn tabs_of(world: &World, user: usize) -> usize {
    world.tabs.keys().filter(|seat| seat.user == user).count()
}
