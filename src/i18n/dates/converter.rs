//! `dateConverter`, as expressions and `components.xml` know it.

use chrono::NaiveDate;

use super::pattern::Pattern;
use crate::container::Use;
use crate::diagnostic::{Error, Result};
use crate::i18n::formats::{Spec, Subject};
use crate::i18n::{Format, Formats};
use crate::{component, methods};

/// The locale's short date with a year of four digits. Once it has a pattern instead, it converts every date that
/// names no converter of its own.
#[component(
    name = "seam.faces.dateConverter",
    scope = application,
    precedence = built_in,
    startup,
    converter(for = NaiveDate)
)]
#[derive(Default)]
pub(crate) struct DateConverter {
    pub pattern: Option<String>,
}

#[methods(no_handle)]
impl DateConverter {
    #[create]
    fn check_pattern(&self) -> Result<()> {
        let Some(written) = &self.pattern else { return Ok(()) };
        match Pattern::new(written).map_err(Error::msg)? {
            pattern if pattern.has_date() && pattern.is_complete() && !pattern.has_time() => Ok(()),
            _ => Err(Error::msg(format!("the pattern `{written}` must show a whole date and no time"))),
        }
    }

    pub async fn as_object(&self, text: String, formats: Use<Formats>) -> Result<NaiveDate> {
        formats.read(&text, &Format(self.spec())).await
    }

    pub async fn as_string(&self, date: NaiveDate, formats: Use<Formats>) -> Result<String> {
        formats.show(date, &Format(self.spec())).await
    }
}

impl DateConverter {
    pub fn spec(&self) -> Spec {
        match &self.pattern {
            Some(pattern) => Spec::new(Subject::Dates).with("pattern", pattern),
            None => Spec::new(Subject::Dates).with("dateStyle", "short"),
        }
    }
}
