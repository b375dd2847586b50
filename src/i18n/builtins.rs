//! `interpolator`, as expressions know it.

use super::{Interpolator, Message};
use crate::container::Use;
use crate::el::Expression;
use crate::reflect::Value;
use crate::{Reflect, component, methods};

#[component(name = "seam.core.interpolator", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct InterpolatorComponent {}

#[methods(no_handle)]
impl InterpolatorComponent {
    pub async fn interpolate(&self, template: Value, interpolator: Use<Interpolator>) -> String {
        interpolator.interpolate(self.template(template).message).await
    }

    /// Only an [`Expression`] is evaluated. Text has its markers filled in, and no more.
    pub fn template(&self, template: Value) -> Draft {
        let parsed = template.downcast_ref::<Expression>().cloned();
        Draft { message: parsed.unwrap_or_else(|| Expression::literal(&template.to_string())).into() }
    }
}

/// A template that is still being given its arguments.
#[derive(Clone, Reflect)]
struct Draft {
    message: Message,
}

#[methods(no_handle)]
impl Draft {
    pub fn arg(&self, argument: Value) -> Draft {
        Draft { message: self.message.clone().arg(argument) }
    }

    pub async fn interpolated(&self, interpolator: Use<Interpolator>) -> String {
        interpolator.interpolate(self.message.clone()).await
    }
}
