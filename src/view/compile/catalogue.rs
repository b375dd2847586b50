//! The built-in tags, and the attributes that each reads.

use crate::view::sites::{Control, Kind};

const INPUT: &[&str] = &[
    "bind",
    "label",
    "id",
    "name",
    "type",
    "required",
    "disabled",
    "readonly",
    "multiple",
    "noSelectionLabel",
    "hideNoSelectionLabel",
    "validate",
    "startBlank",
    "converter",
    "validator",
    "convertDateTime",
    "convertNumber",
    "accept",
    "maxSize",
    "fileName",
    "contentType",
    "fileSize",
    "live",
    "update",
    "validateOnBlur",
];
const LINK: &[&str] = &[
    "value",
    "view",
    "action",
    "method",
    "propagation",
    "pageflow",
    "fragment",
    "disabled",
    "params",
    "includePageParams",
    "conversationName",
    "taskInstance",
    "update",
];
const SUBMIT: &[&str] = &[
    "value",
    "action",
    "view",
    "params",
    "includePageParams",
    "immediate",
    "draft",
    "defaultAction",
    "disabled",
    "propagation",
    "pageflow",
    "conversationName",
    "update",
];

const ITEMS: &[&str] =
    &["value", "var", "label", "itemValue", "disabled", "group", "noSelectionLabel", "hideNoSelectionLabel"];
const TABLE: &[&str] = &[
    "value",
    "query",
    "var",
    "id",
    "caption",
    "emptyText",
    "rows",
    "rowClass",
    "sort",
    "sortColumn",
    "sortDirection",
    "page",
    "first",
    "total",
    "update",
];
const COLUMN: &[&str] =
    &["value", "header", "footer", "name", "sortBy", "sortable", "rowHeader", "convertDateTime", "convertNumber"];

/// What `<s:field>` keeps for its frame. The rest goes to its input.
pub(super) const FRAME: &[&str] = &["label", "template", "enclose", "element", "rendered"];
pub(super) const FLAGS: &[&str] = &[
    "rendered",
    "required",
    "disabled",
    "readonly",
    "multiple",
    "validate",
    "startBlank",
    "immediate",
    "draft",
    "defaultAction",
    "includePageParams",
    "enclose",
    "globalOnly",
    "maintainRatio",
    "hideNoSelectionLabel",
    "sortable",
    "rowHeader",
    "requireSession",
    "allowMultiplePosts",
    "enableCookieNotice",
    "validateOnBlur",
];
/// The tags that the compiler does away with.
pub(super) const PLAIN: [&str; 5] = ["download", "field", "enumLabel", "out", "fragment"];

pub(super) struct Entry {
    pub kind: Kind,
    pub reads: &'static [&'static str],
    pub needs: &'static [&'static str],
}

const ENTRIES: &[(&str, Kind, &[&str], &[&str])] = &[
    ("form", Kind::Form, &["update", "validateOnBlur"], &[]),
    ("submit", Kind::Submit, SUBMIT, &[]),
    ("link", Kind::Link, LINK, &[]),
    ("button", Kind::Button, LINK, &[]),
    ("decorate", Kind::Decorate, FRAME, &[]),
    ("label", Kind::Label, &["for", "value"], &[]),
    ("message", Kind::Message, &["for"], &[]),
    ("messages", Kind::Messages, &["globalOnly"], &[]),
    ("option", Kind::Option, &["value", "label", "disabled", "group"], &["value"]),
    ("enumItem", Kind::Option, &["enumValue", "label", "disabled", "group"], &["enumValue"]),
    ("selectItems", Kind::SelectItems, ITEMS, &["value"]),
    ("convertEnum", Kind::ConvertEnum, &[], &[]),
    ("convertEntity", Kind::ConvertEntity, &["entityManager"], &[]),
    ("table", Kind::Table, TABLE, &["value", "var"]),
    ("column", Kind::Column, COLUMN, &[]),
    ("param", Kind::Param, &["name", "value"], &["name"]),
    ("define", Kind::Define, &["name"], &["name"]),
    ("validate", Kind::Validate, &[], &[]),
    ("validateAll", Kind::ValidateAll, &[], &[]),
    ("validateEquality", Kind::ValidateEquality, &["for", "operator", "required", "message", "messageId"], &["for"]),
    ("formattedText", Kind::FormattedText, &["value", "formatter"], &["value"]),
    ("validateFormattedText", Kind::ValidateFormattedText, &["formatter"], &[]),
    ("token", Kind::Token, &["requireSession", "allowMultiplePosts", "enableCookieNotice"], &[]),
    ("resource", Kind::Resource, &["data", "contentType", "fileName", "disposition"], &["data"]),
    ("graphicImage", Kind::GraphicImage, &["value", "fileName"], &["value"]),
    ("transformImage", Kind::Transform, &["with"], &["with"]),
    ("transformImageSize", Kind::Transform, &["width", "height", "maintainRatio", "factor"], &[]),
    ("transformImageBlur", Kind::Transform, &["radius"], &["radius"]),
    ("transformImageType", Kind::Transform, &["contentType"], &["contentType"]),
    ("conversationId", Kind::ConversationId, &[], &[]),
    ("taskId", Kind::TaskId, &["taskInstance"], &[]),
    ("conversationPropagation", Kind::Propagation, &["type", "pageflow"], &["type"]),
];

pub(super) fn find(name: &str) -> Option<Entry> {
    let input = Control::named(name).map(|control| Entry { kind: Kind::Input(control), reads: INPUT, needs: &[] });
    input.or_else(|| {
        ENTRIES.iter().find(|(known, ..)| *known == name).map(|&(_, kind, reads, needs)| Entry { kind, reads, needs })
    })
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().map(|(name, ..)| *name).chain(Control::NAMES.iter().map(|(name, _)| *name)).chain(PLAIN)
}

impl Kind {
    /// Whether it becomes an HTML element, by way of its file in `_tags/`.
    pub(super) fn has_markup(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Table
                | Column
                | Form
                | Input(_)
                | Submit
                | Link
                | Button
                | Decorate
                | Label
                | Message
                | Messages
                | GraphicImage
                | Custom
        )
    }

    /// Whether an attribute that it reads becomes an element's text.
    pub(super) fn shows(self, attribute: &str) -> bool {
        matches!(attribute, "label" | "noSelectionLabel" | "caption" | "emptyText" | "header" | "footer")
            || (attribute == "value" && matches!(self, Self::Link | Self::Button | Self::Submit | Self::Label))
    }

    /// Why an HTML attribute cannot be passed on.
    pub(super) fn refuses(self, attribute: &str) -> Option<&'static str> {
        Some(match (self, attribute) {
            (Self::Form, "action" | "method") => "a form posts to its own view; put `action` on its `<s:submit>`",
            (Self::Link | Self::Button, "href") => "write `view=\"/…\"`, or use a plain `<a>`",
            (Self::Input(_), "value" | "checked") => "write `bind=\"#{…}\"`",
            (Self::GraphicImage, "src" | "url") => "write `value=\"…\"`",
            (Self::Submit, "name" | "type") | (Self::Button, "type" | "form") | (Self::Message, "id") => {
                "remove it, since the tag sets it"
            }
            _ => return None,
        })
    }
}
