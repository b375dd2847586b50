//! The files that came with a form, or that its token names.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::{Offer, mark};
use crate::container::{Contexts, locked};
use crate::conversation::Stamp;
use crate::state::{Accept, File};
use crate::view::Submission;
use crate::view::token::Field;

/// By the name of the field.
#[derive(Default)]
pub(in crate::view) struct Pending(Mutex<HashMap<String, Waiting>>);

#[derive(Clone, Default)]
pub(in crate::view) struct Waiting {
    /// From earlier requests, but for those that the user has removed.
    pub(super) held: Vec<File>,
    pub(super) new: Vec<File>,
    pub(super) refused: Vec<(String, Fault)>,
    /// Whether they have reached the model.
    pub is_bound: bool,
    takes_several: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Fault {
    Type,
    /// With the limit.
    Size(u64),
}

impl Waiting {
    /// Each once. In an input for one file, the newest replaces the others.
    pub fn files(&self) -> Vec<File> {
        let mut seen = std::collections::HashSet::new();
        let mut all: Vec<File> = self.held.iter().chain(&self.new).cloned().collect();
        all.drain(..if self.takes_several { 0 } else { all.len().saturating_sub(1) });
        all.retain(|file| seen.insert(mark(file)));
        all
    }
}

impl Pending {
    pub fn get(&self, field: &str) -> Waiting {
        locked(&self.0).get(field).cloned().unwrap_or_default()
    }

    pub(super) fn change(&self, field: &str, change: impl FnOnce(&mut Waiting)) {
        if let Some(waiting) = locked(&self.0).get_mut(field) {
            change(waiting);
        }
    }
}

fn fault(offer: &Offer, file: &File) -> Option<Fault> {
    let is_taken = Accept::parse(&offer.accept).is_ok_and(|accept| accept.takes(file));
    let excess = offer.largest.filter(|largest| file.size > *largest);
    if is_taken { excess.map(Fault::Size) } else { Some(Fault::Type) }
}

impl Submission {
    pub(super) fn uploads(&self) -> impl Iterator<Item = (&Field, &Offer)> {
        self.token.fields.iter().filter_map(|field| Some((field, field.upload.as_ref()?)))
    }

    /// Takes the files that were posted for the token's file inputs, and drops any others.
    pub fn with_files(mut self, posted: Vec<(String, File)>) -> Self {
        let mut fields = HashMap::new();
        for (field, offer) in self.uploads() {
            let is_removed = |file: &File| self.typed.get(&field.name).is_some_and(|marks| marks.contains(&mark(file)));
            let held = offer.held.iter().map(|note| self.session.shelf().file(note.clone()));
            let held = held.filter(|file| !is_removed(file)).collect();
            let mut waiting = Waiting { held, takes_several: field.is_list, ..Waiting::default() };
            for (_, file) in posted.iter().filter(|(name, _)| *name == field.name) {
                match fault(offer, file) {
                    Some(fault) => waiting.refused.push((file.name.clone(), fault)),
                    None => waiting.new.push(file.clone()),
                }
            }
            fields.insert(field.name.clone(), waiting);
        }
        self.pending = (!fields.is_empty()).then(|| Arc::new(Pending(fields.into())));
        self
    }

    /// Lets the view show the files, and name them in its next token.
    pub fn offer_files(&self, contexts: &Contexts) {
        self.pending.iter().for_each(|pending| contexts.locals().insert(pending.clone()));
    }

    /// Differs whenever the files do.
    pub(in crate::view) fn file_marks(&self) -> Vec<Vec<String>> {
        let marks =
            |name: &str| self.pending.iter().flat_map(|all| all.get(name).files()).map(|file| mark(&file)).collect();
        self.uploads().map(|(field, _)| marks(&field.name)).collect()
    }

    /// Notes that the judged fields have been bound.
    pub(in crate::view) fn settle_files(&self) {
        let Some(pending) = &self.pending else { return };
        self.judged().iter().for_each(|name| pending.change(name, |waiting| waiting.is_bound = true));
    }

    /// Deletes the loose files that have been bound, replaced or removed, unless the next page names them again.
    pub fn release_files(&self) {
        let Some(pending) = &self.pending else { return };
        let conversation = self.stamp().map(Stamp::record);
        for (field, offer) in self.uploads() {
            let waiting = pending.get(&field.name);
            let still_waiting = if waiting.is_bound { Vec::new() } else { waiting.files() };
            let held = offer.held.iter().map(|note| self.session.shelf().file(note.clone()));
            for file in held.filter(|file| !still_waiting.contains(file)) {
                self.session.release_loose(&file, conversation.as_deref());
            }
        }
    }
}
