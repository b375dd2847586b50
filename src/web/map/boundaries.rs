//! Where conversations begin and end, from the three places that can say so.

use std::any::TypeId;
use std::collections::HashMap;

use super::Boundary;
use crate::container::Container;
use crate::container::spec::{Marker, MethodsSpec};
use crate::el::Expression;
use crate::el::ast::Node;
use crate::pages::Propagation;
use crate::pages::definition::{ConversationChange, ConversationControl};
use crate::reflect::Name;

/// The methods that begin or end a conversation.
pub(super) struct Methods<'a> {
    container: &'a Container,
    markers: HashMap<(TypeId, Name), &'static Marker>,
}

impl<'a> Methods<'a> {
    pub fn of(container: &'a Container) -> Self {
        let mut markers = HashMap::new();
        for (info, block) in inventory::iter::<MethodsSpec>().filter_map(|block| Some(((block.owner)().info()?, block)))
        {
            for method in block.methods {
                let marker = ["begin", "end", "cancel"].into_iter().find_map(|name| method.marker(name));
                markers.extend(marker.map(|marker| ((info.id, Name::new(method.name)), marker)));
            }
        }
        Self { container, markers }
    }

    /// What an action does, if it gives one of the outcomes that `is_possible`.
    pub fn boundary(&self, action: &Expression, is_possible: impl Fn(&str) -> bool) -> Option<Boundary> {
        let (Node::Member { name, .. } | Node::Call { name, .. }) = action.node()? else { return None };
        let component = self.container.component(&self.container.full_name(action.receiver()?))?;
        if component.name.as_str() == "seam.core.conversation" {
            return match name.as_str() {
                "begin" => Some(Boundary::Begin),
                "beginNested" => Some(Boundary::Nest),
                "end" | "endBeforeRedirect" | "endAndRedirect" => Some(Boundary::End),
                "cancel" => Some(Boundary::Cancel),
                "leave" => Some(Boundary::Leave),
                _ => None,
            };
        }
        let marker = self.markers.get(&(component.info.id, name.clone()))?;
        (marker.get("if_outcome").is_none() || marker.all("if_outcome").any(is_possible)).then(|| match marker.name {
            "begin" if marker.flag("nested") => Boundary::Nest,
            "begin" => Boundary::Begin,
            "end" => Boundary::End,
            _ => Boundary::Cancel,
        })
    }
}

impl From<&ConversationControl> for Boundary {
    fn from(control: &ConversationControl) -> Self {
        match control.change {
            ConversationChange::Begin { begin, .. } if begin.nested => Self::Nest,
            ConversationChange::Begin { .. } => Self::Begin,
            ConversationChange::End(_) => Self::End,
        }
    }
}

impl From<Propagation> for Boundary {
    fn from(propagation: Propagation) -> Self {
        match propagation {
            Propagation::None => Self::Leave,
            Propagation::Begin | Propagation::Join => Self::Begin,
            Propagation::Nested => Self::Nest,
            Propagation::End | Propagation::EndRoot => Self::End,
        }
    }
}
