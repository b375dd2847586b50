//! Cleans plain HTML with ammonia, by a [`Sanitizer`]'s rules.
//!
//! Ammonia wants lists where a sanitiser answers questions. So the lists are made from the names that occur in the
//! HTML at hand, and attributes are left to a filter.

mod tame;

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use super::MOST_LEVELS;
use super::html::{self, Around, Role};
use super::sanitizer::{Sanitizer, refused_url};

/// A browser makes these without an opening tag.
const IMPLIED: [&str; 6] = ["br", "colgroup", "img", "p", "tbody", "tr"];
/// What is inside these is neither for reading nor markup.
const RAW: [&str; 7] = ["iframe", "noembed", "noframes", "noscript", "script", "style", "xmp"];
/// What is inside these makes no sense without them.
const FOREIGN: [&str; 4] = ["math", "svg", "template", "title"];

pub(super) fn clean(source: &str, sanitizer: &Arc<dyn Sanitizer>) -> String {
    let tamed = tame::tame(source);
    let lower = tamed.html.to_ascii_lowercase();
    let mut elements: HashSet<&str> = tamed.elements.iter().map(String::as_str).chain(IMPLIED).collect();
    elements.retain(|element| sanitizer.allows_element(element));
    let schemes = lower.split(':').filter_map(|before| before.rsplit(|c| !html::is_scheme_character(c)).next());

    let sanitizer = sanitizer.clone();
    let cleaned = ammonia::Builder::empty()
        .clean_content_tags(RAW.into_iter().chain(FOREIGN).filter(|element| !elements.contains(element)).collect())
        .tags(elements)
        .tag_attributes(Default::default())
        .generic_attribute_prefixes([""].into())
        .url_schemes(schemes.collect())
        .link_rel(None)
        .attribute_filter(move |element, attribute, value| keep(&*sanitizer, element, attribute, value))
        .clean(&tamed.html);
    settle(&cleaned.to_string())
}

fn keep<'a>(sanitizer: &dyn Sanitizer, element: &str, attribute: &str, value: &'a str) -> Option<Cow<'a, str>> {
    if !sanitizer.allows_attribute(element, attribute) || refused_url(sanitizer, attribute, value).is_some() {
        return None;
    }
    let allows = |value: &str| sanitizer.allows_value(element, attribute, value);
    if allows(value) {
        return Some(value.into());
    }
    // An editor writes all of an element's styles together, and one that is refused need not cost the others.
    let declarations = value.split(';').map(str::trim).filter(|each| attribute == "style" && !each.is_empty());
    let kept = declarations.filter(|each| allows(each)).collect::<Vec<_>>().join("; ");
    (!kept.is_empty() && allows(&kept)).then_some(kept.into())
}

/// Drops the tags that cannot stand where they are, such as an `<li>` with no list, which would close an item of the
/// page itself. Ammonia's output is regular: every `<` starts a tag, every element is closed, and every value
/// is in double quotes.
fn settle(mut rest: &str) -> String {
    let mut settled = String::with_capacity(rest.len());
    // For each open element, what its content is in, and whether its tags are kept.
    let mut open: Vec<(Around, bool)> = Vec::new();
    while let Some((text, tag)) = rest.split_once('<') {
        settled += text;
        let (name, mut tag) = tag.split_at(tag.find([' ', '>']).unwrap_or(tag.len()));
        let mut attributes = Vec::new();
        while let Some((attribute, after)) = tag.strip_prefix(' ').and_then(|tag| tag.split_once("=\"")) {
            let (value, after) = after.split_once('"').unwrap_or_default();
            attributes.push((attribute.to_owned(), html::unescape(value)));
            tag = after;
        }
        rest = tag.strip_prefix('>').unwrap_or(tag);

        if name.starts_with('/') {
            settled.extend(open.pop().filter(|(_, is_kept)| *is_kept).into_iter().flat_map(|_| ["<", name, ">"]));
            continue;
        }
        let (around, role) = (open.last().map(|(around, _)| *around).unwrap_or_default(), Role::of(name));
        let is_kept = around.admits(role) && around.depth < MOST_LEVELS;
        if is_kept {
            settled += &(html::start_tag(name, attributes) + ">");
        }
        if !html::is_void(name) {
            open.push((if is_kept { around.inside(role) } else { around }, is_kept));
        }
    }
    settled + rest
}
