//! Notes what an input shows, so that it keeps its value if it comes back untouched.

use super::model::Model;
use super::shown::Shown;
use crate::reflect::Type;
use crate::view::render::Render;
use crate::view::render::call::Ended;
use crate::view::untouched::{Original, Posting};

/// What an input posts if the user leaves it alone.
pub(super) struct Untouched {
    pub texts: Vec<String>,
    pub is_secret: bool,
    /// Whether its options are structs, which are otherwise found afresh.
    pub has_objects: bool,
}

impl Untouched {
    pub fn is_blank(&self) -> bool {
        self.texts.iter().all(|text| text.trim().is_empty())
    }
}

impl Render {
    pub(super) fn original(
        &self,
        input: &Ended<'_>,
        model: &Model,
        shown: &Shown,
        name: &str,
        untouched: &Untouched,
    ) -> Option<Original> {
        // A form that came back to the user still shows what it did, though the row may have changed since.
        let earlier = self.typed.originals.get(name).filter(|it| it.has_texts(&shown.texts, &self.session));
        if earlier.is_some() {
            return earlier.cloned();
        }
        // A page that asks for more than the property does, such as a new password, gets it.
        let insists = input.is("required") && (untouched.is_secret || !model.is_required()) && untouched.is_blank();
        let is_stored = !insists && if untouched.is_secret { model.is_of_known_row } else { model.is_stored };
        let is_unset = model.held.is_null() && !matches!(model.ty, Type::Option(_));
        let is_kept = is_stored || !(untouched.is_secret || untouched.has_objects || is_unset);
        let posting = Posting::of(&shown.input_type);
        is_kept.then(|| Original::new(&untouched.texts, posting, &model.held, is_stored, &self.session))
    }
}
