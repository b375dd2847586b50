//! `interpolator` and `dateConverter`, as expressions and `components.xml` know them.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::{DateFormat, Interpolator, Message, Moment};
use crate::container::Use;
use crate::diagnostic::{Error, ErrorKind, Result};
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

/// Once it has a pattern, it converts every date that names no converter of its own.
#[component(
    name = "seam.faces.dateConverter",
    scope = application,
    precedence = built_in,
    startup,
    converter(for = NaiveDate)
)]
pub(crate) struct DateConverter {
    pub pattern: String,
}

impl Default for DateConverter {
    fn default() -> Self {
        Self { pattern: "M/d/yyyy".to_owned() }
    }
}

#[methods(no_handle)]
impl DateConverter {
    #[create]
    fn check_pattern(&self) -> Result<()> {
        let format = self.format()?;
        match format.parse(&format.example()) {
            Some(Moment::Date(_)) => Ok(()),
            _ => Err(Error::msg(format!("the pattern `{}` must show a whole date and no time", self.pattern))),
        }
    }

    pub fn as_object(&self, text: &str) -> Result<NaiveDate> {
        match self.format()?.parse(text.trim()) {
            Some(Moment::Date(date)) => Ok(date),
            _ => Err(Error::new(ErrorKind::Conversion, format!("expected a date as `{}`", self.pattern))),
        }
    }

    pub fn as_string(&self, date: NaiveDate) -> Result<String> {
        self.format()?.format(Moment::Date(date)).map_err(Error::msg)
    }
}

impl DateConverter {
    pub fn format(&self) -> Result<DateFormat> {
        DateFormat::new(&BTreeMap::from([("pattern".to_owned(), self.pattern.clone())])).map_err(Error::msg)
    }
}
