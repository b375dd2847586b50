//! Knows the converters and validators of JSF and Seam whose work is done here in another way.

use super::leniency;
use crate::diagnostic::Problem;
use crate::xml::{Attribute, Element};

const PACKAGES: [&str; 4] = ["javax.faces.", "jakarta.faces.", "org.jboss.seam.ui.converter.", "org.jboss.seam.ui."];

/// A warning that says what to do instead, if this `converterId` or `validatorId` names one of them.
pub(super) fn advice(attribute: &Attribute) -> Option<Problem> {
    let id = attribute.value.trim();
    let simple = PACKAGES.into_iter().find_map(|package| id.strip_prefix(package))?.to_ascii_lowercase();
    let role = attribute.name.strip_suffix("Id")?;
    let hint = match (role, simple.trim_end_matches(role)) {
        ("converter", "character") => "remove it, and give the property the constraint `length`",
        ("converter", "entity") => "remove it, and bind the parameter to the entity's key",
        ("validator", "length") => "remove it, and give the property the constraint `length`",
        ("validator", "longrange" | "doublerange") => "remove it, and give the property the constraint `range`",
        ("validator", "regularexpression") => "remove it, and give the property the constraint `pattern`",
        ("validator", "required") => "write `required=\"true\"` instead",
        ("validator", "bean" | "model") => "remove it, since the property's constraints apply",
        _ => return None,
    };
    let problem = Problem::error(format!("the {role} `{id}` is not needed here")).at(&attribute.value_place);
    Some(leniency::accepted(&problem.with_hint(hint)))
}

/// Whether it declares Seam's converter of entities, or a loader for that. A select here needs neither.
pub(super) fn converts_entities(element: &Element) -> bool {
    let simple = match element.attribute("class") {
        Some(class) => class.value.trim().strip_prefix("org.jboss.seam.ui."),
        None => (crate::xml::seam_namespace(&element.namespace) == Some("ui")).then_some(element.name.as_str()),
    };
    let simple = simple.unwrap_or_default().replace('-', "").to_ascii_lowercase();
    simple == "entityconverter" || simple.ends_with("entityloader")
}
