//! Tells what a file is: by its root element, or by its name if it has no root to go by.

use super::walk::{self, File};
use crate::diagnostic::Problem;
use crate::xml;

pub(super) const KNOWN: &str =
    "lint reads pages.xml, *.page.xml, components.xml, *.component.xml, .properties and .ftl files, or folders of them";

/// How far into a file its root element is looked for.
const HEAD: usize = 64 * 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Pages,
    Components,
    Properties,
    Fluent,
    Jpdl,
}

/// Each root element, and whether other formats use it so often that it proves nothing alone.
const ROOTS: [(&str, Kind, bool); 7] = [
    ("pages", Kind::Pages, false),
    ("page", Kind::Pages, true),
    ("exceptions", Kind::Pages, true),
    ("components", Kind::Components, false),
    ("component", Kind::Components, true),
    ("pageflow-definition", Kind::Jpdl, false),
    ("process-definition", Kind::Jpdl, false),
];

/// Whether a file of this name, in lower case, is meant to be one of ours.
pub(super) fn is_expected(name: &str) -> bool {
    by_name(name).is_some()
}

fn by_name(name: &str) -> Option<Kind> {
    let dotted = format!(".{name}");
    let ends = |endings: &[&str]| endings.iter().any(|ending| dotted.ends_with(ending));
    let kinds = [
        (ends(&[".pages.xml", ".page.xml", ".exceptions.xml"]), Kind::Pages),
        (ends(&[".components.xml", ".component.xml"]), Kind::Components),
        (ends(&[".properties"]), Kind::Properties),
        (ends(&[".ftl"]), Kind::Fluent),
    ];
    kinds.into_iter().find_map(|(fits, kind)| fits.then_some(kind))
}

impl Kind {
    /// `None` for a file that merely lies in a folder with ours.
    pub fn of(file: &File) -> Result<Option<Self>, Problem> {
        let expected = by_name(&file.name);
        if matches!(expected, Some(Self::Properties | Self::Fluent)) {
            return Ok(expected);
        }
        let head = xml::read_start(&file.path, HEAD).map_err(|error| walk::unreadable(&file.path, &error))?;
        let unknown = |what: String| Problem::error(format!("`{}` {what}", file.label())).with_hint(KNOWN);
        let Some((root, namespace)) = xml::root_of(&head) else {
            return match expected {
                // The XML reader says what is wrong with it.
                None if file.is_named && file.name.ends_with(".xml") => Ok(Some(Self::Pages)),
                None if file.is_named => Err(unknown("is of no known kind".to_owned())),
                _ => Ok(expected),
            };
        };
        let is_seams = xml::seam_namespace(&namespace).is_some();
        let is_meant = is_seams || file.is_named || expected.is_some();
        match ROOTS.into_iter().find(|(name, ..)| *name == root) {
            Some((_, kind, common)) if is_meant || kind == Self::Jpdl || (!common && namespace.is_empty()) => {
                Ok(Some(kind))
            }
            // Maven's Plexus calls its own file components.xml.
            None if root == "component-set" && !file.is_named => Ok(None),
            None if expected.is_some() => Ok(expected),
            None if file.is_named => Err(unknown(format!("is of no known kind: its root element is `<{root}>`"))),
            _ => Ok(None),
        }
    }
}
