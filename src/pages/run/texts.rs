//! Tells the bundles which view a request is on.

use std::sync::{Arc, Mutex};

use super::Navigator;
use crate::container::locked;
use crate::i18n::{CurrentPage, PageTexts};
use crate::pages::{Pages, ViewId};

impl Navigator {
    /// Needed only if some view has a bundle or a locale of its own.
    pub fn offer_page_texts(&self) {
        let (visit, last) = (self.visit.clone(), Mutex::new(None::<(ViewId, Arc<PageTexts>)>));
        self.contexts.locals().insert(Arc::new(CurrentPage(Box::new(move || {
            let (view, mut last) = (locked(&visit.progress).view.clone(), locked(&last));
            last.take_if(|(known, _)| *known != view);
            last.get_or_insert_with(|| (view.clone(), Arc::new(visit.routes.pages.texts_of(&view)))).1.clone()
        }))));
    }
}

impl Pages {
    fn texts_of(&self, view: &ViewId) -> PageTexts {
        let (stack, own) = (self.stack(view), self.exact(view));
        let named = stack.iter().rev().filter_map(|page| Some(page.bundle.as_ref()?.0.clone()));
        let mut bundles: Vec<String> = named.collect();
        bundles.insert(usize::from(own.is_some_and(|page| page.bundle.is_some())), view.to_string());
        PageTexts { bundles, locale: stack.iter().rev().find_map(|page| page.locale.clone()) }
    }
}
