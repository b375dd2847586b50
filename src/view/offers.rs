//! The links and buttons that each template offers, as far as they are known at load.

use std::collections::{BTreeMap, HashMap};

use super::Views;
use super::sites::{Kind, Tag};
use crate::el::Expression;
use crate::pages::{Address, Propagation, ViewId};

/// One `<s:link>`, `<s:button>` or `<s:submit>`.
pub(crate) struct Offer {
    pub target: Target,
    /// Whether the action runs in the view that shows it, before the target is asked for.
    pub is_submit: bool,
    pub action: Option<Expression>,
    pub propagation: Option<Propagation>,
}

/// The view that a link or button requests.
pub(crate) enum Target {
    /// The one that shows it.
    Here,
    View(ViewId),
    /// Known only while rendering.
    Computed,
}

impl Views {
    /// By the name of the template that they are written in, and in the order written.
    pub fn offers(&self) -> BTreeMap<&str, Vec<Offer>> {
        let names: HashMap<&str, &str> = self.sources.iter().map(|(name, source)| (source.name(), &**name)).collect();
        let mut offers = BTreeMap::<_, Vec<_>>::new();
        for tag in self.sites.tags.iter().filter(|tag| matches!(tag.kind, Kind::Link | Kind::Button | Kind::Submit)) {
            if let Some(name) = names.get(tag.place.file()) {
                offers.entry(*name).or_default().push(offer(tag));
            }
        }
        offers
    }
}

fn offer(tag: &Tag) -> Offer {
    let target = match tag.fixed("view") {
        Some(view) if !view.is_empty() => Target::View(Address::parse(&view).view),
        None if tag.has("view") => Target::Computed,
        _ => Target::Here,
    };
    Offer {
        target,
        is_submit: tag.kind == Kind::Submit,
        action: tag.subject.as_ref().map(|action| action.expression.clone()),
        propagation: tag.fixed("propagation").and_then(|word| Propagation::parse(&word)),
    }
}
