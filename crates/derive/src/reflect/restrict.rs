//! An entity's `#[reflect(restrict(…))]`.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::LitStr;

use crate::emit;
use crate::errors::Errors;
use crate::options::{self, Entry, Setting};

const OPERATIONS: [&str; 4] = ["read", "insert", "update", "delete"];

/// A `Restricted` for each operation that the settings cover. One that is not named is covered by an
/// expression without a name, or by a bare `restrict`.
pub fn rules(settings: &[Setting], errors: &mut Errors) -> Vec<TokenStream> {
    let Some(setting) = settings.first() else { return Vec::new() };
    for second in &settings[1..] {
        errors.add(&second.name, "put all the operations in one `restrict(…)`");
    }
    let entries = options::entries(setting.arguments(), errors);
    let mut rest = entries.is_empty().then(|| (None, setting.name.span()));
    let mut named: [Option<(Option<String>, Span)>; 4] = Default::default();
    let condition = |text: LitStr| options::expression(&text).map(|written| (Some(written), text.span()));
    for entry in entries {
        match entry {
            Entry::Text(text) if rest.is_some() => {
                errors.add(text, "`restrict` takes only one expression without a name")
            }
            Entry::Text(text) => rest = errors.keep(condition(text)),
            Entry::Named(own) => match OPERATIONS.iter().position(|operation| own.name == operation) {
                None => errors.add(&own.name, own.unknown("restrict", &OPERATIONS)),
                Some(at) if named[at].is_some() => errors.add(&own.name, format!("`{}` is given twice", own.name)),
                Some(at) if own.is_bare() => named[at] = Some((None, own.name.span())),
                Some(at) => named[at] = errors.keep(own.text().and_then(condition)),
            },
        }
    }
    let rule = |(operation, own): (&str, Option<_>)| {
        let (condition, span): (Option<String>, Span) = own.or_else(|| rest.clone())?;
        let (condition, place) = (emit::optional(condition), emit::place(span));
        Some(quote!(__seam::Restricted { operation: #operation, condition: #condition, place: #place }))
    };
    OPERATIONS.into_iter().zip(named).filter_map(rule).collect()
}
