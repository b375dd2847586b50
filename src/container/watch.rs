//! Raises an event when certain fields of one variable get different values, whichever type it holds.

use super::Contexts;
use crate::diagnostic::Result;
use crate::el::{Operand, Origin};
use crate::reflect::{Name, Step, Value};

/// A service of the container.
pub(crate) struct Watch {
    pub variable: Name,
    pub fields: Vec<Step>,
    pub event: &'static str,
}

impl Contexts {
    /// The event that replacing the variable's value by `new` calls for.
    pub(super) fn watched(&self, origin: &Origin, new: &Value) -> Option<&'static str> {
        let watch = self.container().services.find::<Watch>().filter(|watch| watch.variable == origin.name)?;
        let of = |root: &Value, field: &Step| Operand::from(root.clone()).at(field.clone()).value().to_string();
        let old = self.fetch(origin);
        watch.fields.iter().any(|field| of(&old, field) != of(new, field)).then_some(watch.event)
    }

    pub(super) async fn announce_watched(&self, event: Option<&str>) -> Result<()> {
        match event {
            Some(event) => Box::pin(self.announce(event, Vec::new())).await,
            None => Ok(()),
        }
    }
}
