//! The properties that every filter takes, whatever fields its type has.
//!
//! They are only kept here. What they mean is the web layer's concern.

use super::Component;
use super::properties::{Given, Item};
use super::spec::Marker;
use crate::diagnostic::{Place, Problem};
use crate::reflect::Name;

impl Component {
    /// Its `filter(…)` option.
    pub fn filter_marker(&self) -> Option<&'static Marker> {
        Marker::find(self.spec.markers, "filter")
    }

    /// The built-in filters that act within a page's lifecycle have no marker.
    pub fn is_filter(&self) -> bool {
        let name = self.name.as_str();
        self.filter_marker().is_some() || (name.starts_with("seam.web.") && name.ends_with("Filter"))
    }

    /// Spelt as fields would be.
    pub(super) fn filter_properties(&self) -> &'static [&'static str] {
        if self.is_filter() { &["url_pattern", "regex_url_pattern", "disabled"] } else { &[] }
    }

    /// Keeps the value if it is for one of these properties, and says whether it is.
    pub(super) fn keep_filter_property(&mut self, name: &Name, given: &Given) -> bool {
        let is_one = self.filter_properties().iter().any(|known| Name::new(known) == *name);
        match given {
            Given::One(Item(value)) if is_one => drop(self.filtering.insert(name.clone(), value.clone())),
            Given::Unset if is_one => {}
            _ => return false,
        }
        true
    }
}

/// Two elements for one filter in one file are meant as two filters, and would silently become one.
pub(super) fn check_distinct<'a>(
    mut namesakes: impl Iterator<Item = &'a Component>,
    name: &Name,
    place: &Place,
) -> Result<(), Problem> {
    let is_twin = |other: &&Component| other.place.file() == place.file();
    match namesakes.find(is_twin).filter(|twin| twin.filter_marker().is_some()) {
        Some(twin) => Err(Problem::error(format!("the filter `{name}` is declared already, at {}", twin.place))
            .at(place)
            .with_hint("give each its own `name`")),
        None => Ok(()),
    }
}
