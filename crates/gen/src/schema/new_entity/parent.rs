//! Adds the other direction of a new foreign key to the file of the entity that it refers to.

use crate::model::{self, Entity, FOLDER, Name, Parent};
use crate::plan::Plan;

pub fn plan(plan: &mut Plan, child: &Entity, link: &Parent, parent: &Entity) {
    let variant = model::child(child, link).name.pascal;
    let is_only = child.parents.iter().filter(|other| other.entity == link.entity).count() == 1;
    let module = child.module.clone();
    let via = if is_only {
        String::new()
    } else {
        format!(", via_rel = \"Relation::{}\"", Name::new(&link.name.snake).pascal)
    };
    let attribute = format!("#[sea_orm(has_many = \"super::{module}::Entity\"{via})]");
    let related = format!(
        "impl Related<super::{module}::Entity> for Entity {{\n    fn to() -> RelationDef {{\n        Relation::{variant}.def()\n    }}\n}}\n"
    );
    if parent.module.contains("::") || plan.read(&format!("{FOLDER}/{}.rs", parent.module)).ok().flatten().is_none() {
        return;
    }
    plan.edit(&format!("{FOLDER}/{}.rs", parent.module), move |text| {
        let added = with_variant(text, &attribute, &variant, Some(&*related).filter(|_| is_only));
        Ok(added.filter(|text| syn::parse_file(text).is_ok()).unwrap_or_else(|| text.to_owned()))
    });
}

/// Nothing, if the file has the variant or does not derive its relations from an enum. Pages do not need it.
fn with_variant(text: &str, attribute: &str, variant: &str, related: Option<&str>) -> Option<String> {
    const START: &str = "pub enum Relation {";
    let open = text.find(START).filter(|_| text.contains("DeriveRelation"))? + START.len();
    let close = open + text[open..].find('}')?;
    let (before, body, after) = (&text[..open], text[open..close].trim_end(), &text[close + 1..]);
    if body.split(|c: char| !c.is_alphanumeric()).any(|word| word == variant) && body.contains(&format!(" {variant},"))
    {
        return None;
    }
    let comma = if body.is_empty() || body.ends_with(',') { "" } else { "," };
    let related = related.map(|related| format!("\n\n{}", related.trim_end())).unwrap_or_default();
    Some(format!("{before}{body}{comma}\n    {attribute}\n    {variant},\n}}{related}{after}"))
}
