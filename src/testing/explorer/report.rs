//! What the runs reached, so that a test can tell a sound application from an unexplored one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::history::{History, view_of};
use super::step::Disruption;
use super::world::Played;
use crate::pages::ViewId;
use crate::testing::browser::{Blank, Offer};

/// What all the runs reached, from [`Explorer::run`](super::Explorer::run).
///
/// It prints as a list of views with their links and buttons, and how often each was used.
#[derive(Default, PartialEq, Eq)]
pub struct Report {
    views: BTreeMap<String, View>,
    messages: BTreeMap<String, usize>,
    disruptions: BTreeMap<Disruption, usize>,
    runs: Vec<(u64, Vec<String>)>,
    unused_samples: BTreeSet<String>,
    empty_fields: BTreeSet<String>,
}

#[derive(Default, PartialEq, Eq)]
struct View {
    shown: usize,
    buttons: BTreeMap<String, usize>,
    links: BTreeMap<String, usize>,
}

impl Report {
    /// The ids of the views that were shown. A page that is no view goes by its path.
    pub fn views(&self) -> impl Iterator<Item = &str> {
        self.views.keys().map(String::as_str)
    }

    /// How often a view was shown.
    pub fn reached(&self, view: &str) -> usize {
        let found = self.views.get(view).or_else(|| self.views.get(&ViewId::new(view).to_string()));
        found.map_or(0, |view| view.shown)
    }

    /// How often a button with this text was pressed.
    pub fn pressed(&self, button: &str) -> usize {
        self.views.values().filter_map(|view| view.buttons.get(button)).sum()
    }

    /// How often a link with this text was followed.
    pub fn followed(&self, link: &str) -> usize {
        self.views.values().filter_map(|view| view.links.get(link)).sum()
    }

    /// How often users were shown a message that contains this text.
    pub fn told(&self, text: &str) -> usize {
        self.messages.iter().filter(|(message, _)| message.contains(text)).map(|(_, times)| times).sum()
    }

    /// How often this kind of disruption happened.
    pub fn disrupted(&self, disruption: Disruption) -> usize {
        self.disruptions.get(&disruption).copied().unwrap_or(0)
    }

    /// The view and text of each button that users saw and never pressed.
    pub fn unpressed(&self) -> impl Iterator<Item = (&str, &str)> {
        self.views.iter().flat_map(|(id, view)| {
            view.buttons.iter().filter(|(_, times)| **times == 0).map(|(text, _)| (id.as_str(), text.as_str()))
        })
    }

    /// The steps of the run with this seed, in words. There are none if it was not run.
    pub fn steps(&self, seed: u64) -> &[String] {
        self.runs.iter().find(|(run, _)| *run == seed).map_or(&[], |(_, steps)| steps)
    }

    /// Asserts that a view was shown.
    #[track_caller]
    pub fn assert_reached(&self, view: &str) -> &Self {
        assert!(self.reached(view) > 0, "nobody reached {view}\n{self}");
        self
    }

    /// Asserts that a button was pressed.
    #[track_caller]
    pub fn assert_pressed(&self, button: &str) -> &Self {
        assert!(self.pressed(button) > 0, "nobody pressed {button:?}\n{self}");
        self
    }

    /// Asserts that someone was shown a message that contains this text.
    #[track_caller]
    pub fn assert_told(&self, text: &str) -> &Self {
        assert!(self.told(text) > 0, "nobody was told {text:?}\n{self}");
        self
    }

    pub(super) fn new(sampled: impl Iterator<Item = String>) -> Self {
        Self { unused_samples: sampled.collect(), ..Self::default() }
    }

    pub(super) fn note_offer(&mut self, view: &str, offer: &Offer) {
        self.uses(view, offer.is_link, &offer.caption);
    }

    pub(super) fn note_field(&mut self, blank: &Blank, has_samples: bool) {
        self.unused_samples.remove(&blank.label);
        if !has_samples && blank.is_empty && blank.options.is_empty() {
            self.empty_fields.insert(blank.label.clone());
        }
    }

    pub(super) fn add(&mut self, seed: u64, played: &[Played], history: &History) {
        for page in history.pages() {
            self.views.entry(view_of(page.tab()).to_owned()).or_default().shown += 1;
        }
        history.messages().for_each(|message| *self.messages.entry(message.to_owned()).or_default() += 1);
        for played in played {
            if let (Some(click), Some((view, text))) = (played.step.click(), &played.clicked) {
                *self.uses(view, click.target.is_link, text) += 1;
            }
            if let Some(disruption) = played.disruption {
                *self.disruptions.entry(disruption).or_default() += 1;
            }
        }
        self.runs.push((seed, played.iter().map(|played| played.text.clone()).collect()));
    }

    fn uses(&mut self, view: &str, is_link: bool, text: &str) -> &mut usize {
        let view = self.views.entry(view.to_owned()).or_default();
        if is_link { &mut view.links } else { &mut view.buttons }.entry(text.to_owned()).or_default()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: usize = self.runs.iter().map(|(_, steps)| steps.len()).sum();
        writeln!(f, "runs: {}, steps: {steps}", self.runs.len())?;
        line(f, "disruptions", counted(&self.disruptions))?;
        for (id, view) in &self.views {
            writeln!(f, "{id} ({})", view.shown)?;
            line(f, "  buttons", counted(&view.buttons))?;
            line(f, "  links", counted(&view.links))?;
        }
        let quoted = |labels: &BTreeSet<String>| labels.iter().map(|label| format!("{label:?}")).collect();
        line(f, "fields left empty for lack of samples", quoted(&self.empty_fields))?;
        line(f, "samples that no field took", quoted(&self.unused_samples))
    }
}

// `unwrap_err` and `assert_eq!` print this.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn counted(counts: &BTreeMap<impl fmt::Debug, usize>) -> Vec<String> {
    counts.iter().map(|(what, times)| format!("{what:?} ({times})")).collect()
}

fn line(f: &mut fmt::Formatter<'_>, title: &str, items: Vec<String>) -> fmt::Result {
    if items.is_empty() { Ok(()) } else { writeln!(f, "{title}: {}", items.join(", ")) }
}
