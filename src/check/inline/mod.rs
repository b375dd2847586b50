//! Finds what a page's content security policy would block, which a browser tells only its console.

mod scan;

use std::collections::{BTreeMap, BTreeSet};

use self::scan::{Attribute, COMPUTED, Element};
use crate::diagnostic::{Problem, Problems, Source};
use crate::pages::{Pages, ViewId};
use crate::view::{ERROR_PAGE, Views};
use crate::web::http::Policy;

/// How the names of events start, which tells `onclick` from `online`.
const EVENTS: &str = "abort after animation aux before blur can change click close command context copy cut dbl drag \
                      drop end error focus form hash input invalid key load message mouse page paste pause play pointer \
                      pop progress reset resize scroll search seek select submit time toggle touch transition unload \
                      volume wheel";

/// `default` is the application's policy, and `files` are the HTML files under `static/`.
pub(crate) fn blocked(
    default: Option<&Policy>,
    pages: &Pages,
    views: &Views,
    files: &[Source],
    problems: &mut Problems,
) {
    // Each template with the pages' own policies that it is shown under. `None` is the default.
    let mut shown: BTreeMap<&str, BTreeSet<Option<&str>>> = BTreeMap::new();
    for name in views.outlines().keys() {
        let view = ViewId::new(name);
        let policies = match name == ERROR_PAGE {
            true => vec![None],
            false if view.is_servable() && view.template() == *name => policies_of(&view, pages),
            false => continue,
        };
        for template in views.reach(name).into_iter().filter(|template| !views.is_built_in(template)) {
            shown.entry(template).or_default().extend(&policies);
        }
    }
    for (template, own) in shown {
        let policies: Vec<_> = own.into_iter().filter_map(|own| own.map(Policy::parse).or(default.cloned())).collect();
        if let Some(source) = views.source(template) {
            check_html(source, &scan::without_tera(source.text()), &policies, problems);
        }
    }
    for file in files {
        check_html(file, file.text(), default.map(std::slice::from_ref).unwrap_or_default(), problems);
    }
}

/// One that an expression gives is left out, since it cannot be known.
fn policies_of<'a>(view: &ViewId, pages: &'a Pages) -> Vec<Option<&'a str>> {
    let headers = pages.stack(view).into_iter().flat_map(|page| &page.headers);
    let own: Vec<_> = headers.filter(|header| header.name.eq_ignore_ascii_case("Content-Security-Policy")).collect();
    match own.last() {
        None => vec![None],
        Some(last) if last.value.text().trim().is_empty() => Vec::new(),
        Some(_) => own.into_iter().filter_map(|header| header.value.as_literal()).map(Some).collect(),
    }
}

fn check_html(source: &Source, html: &str, policies: &[Policy], problems: &mut Problems) {
    for element in scan::elements(html) {
        let whole = policies.iter().find_map(|policy| inline(&element, policy).or_else(|| remote(&element, policy)));
        let parts = element.attributes.iter().filter_map(|it| policies.iter().find_map(|policy| attribute(it, policy)));
        for Blocked { what, at, hint } in whole.into_iter().chain(parts) {
            let problem = Problem::warning(format!("the content security policy blocks {what}"));
            problems.push(problem.at(&source.place(at)).with_hint(hint));
        }
    }
}

struct Blocked {
    what: String,
    at: usize,
    hint: String,
}

/// Whether it is neither a block of data nor marked with what a policy can name it by.
fn is_unsigned_code(element: &Element<'_>) -> bool {
    let kind = element.get("type").map(|kind| kind.value.trim().to_ascii_lowercase()).unwrap_or_default();
    let runs =
        ["", "module", "importmap", "speculationrules", "text/css"].contains(&&*kind) || kind.ends_with("script");
    runs && element.get("nonce").is_none()
}

fn inline(element: &Element<'_>, policy: &Policy) -> Option<Blocked> {
    let name = ["script", "style"].into_iter().find(|name| element.name.eq_ignore_ascii_case(name))?;
    let is_inline = element.get("src").is_none() && !element.text.trim().is_empty() && is_unsigned_code(element);
    if !is_inline || policy.allows_inline(&format!("{name}-src-elem"), element.text, true) {
        return None;
    }
    let hint = match element.text.contains([COMPUTED, '\u{c}']) {
        true => "move it to a file in `static/`, and pass it values in attributes".to_owned(),
        false => {
            let hash = Policy::hash(element.text);
            format!("move it to a file in `static/`, or add `{name}-src {hash}` to `headers.csp-extra`")
        }
    };
    Some(Blocked { what: format!("this inline `<{name}>`"), at: element.at, hint })
}

fn remote(element: &Element<'_>, policy: &Policy) -> Option<Blocked> {
    let is_sheet = || element.get("rel").is_some_and(|rel| rel.value.to_ascii_lowercase().contains("stylesheet"));
    let (attribute, directive) = match &*element.name.to_ascii_lowercase() {
        "script" if is_unsigned_code(element) => ("src", "script-src-elem"),
        "link" if is_sheet() && is_unsigned_code(element) => ("href", "style-src-elem"),
        "iframe" => ("src", "frame-src"),
        "img" => ("src", "img-src"),
        "audio" | "video" | "source" => ("src", "media-src"),
        _ => return None,
    };
    let attribute = element.get(attribute)?;
    let url = attribute.value.trim().to_ascii_lowercase();
    let (scheme, rest) = url.split_once("//").filter(|(scheme, _)| ["", "http:", "https:"].contains(scheme))?;
    let authority =
        rest.split(['/', '?', '#']).next().filter(|it| !it.is_empty() && !it.contains([COMPUTED, '\u{c}']))?;
    if policy.allows_host(directive, scheme.trim_end_matches(':'), authority.split(':').next()?) {
        return None;
    }
    let source = if scheme.is_empty() { authority.to_owned() } else { format!("{scheme}//{authority}") };
    let directive = directive.trim_end_matches("-elem");
    let hint = format!("add `{directive} {source}` to `headers.csp-extra`");
    Some(Blocked { what: format!("this `<{}>` from {authority}", element.name), at: attribute.at, hint })
}

fn attribute(attribute: &Attribute<'_>, policy: &Policy) -> Option<Blocked> {
    let (name, value) = (attribute.name.to_ascii_lowercase(), attribute.value);
    let is_script = value.trim_start().get(..11).is_some_and(|start| start.eq_ignore_ascii_case("javascript:"));
    let (directive, what, hint) = match name.strip_prefix("on") {
        Some(event) if EVENTS.split(' ').any(|start| event.starts_with(start)) => {
            ("script-src-attr", format!("the handler `{name}`"), "use `addEventListener` in a script in `static/`")
        }
        _ if is_script && ["href", "src", "action", "formaction"].contains(&&*name) => {
            ("script-src-elem", "this `javascript:` address".to_owned(), "use a button, and a script in `static/`")
        }
        _ if name == "style" => ("style-src-attr", "the attribute `style`".to_owned(), "use a class"),
        _ => return None,
    };
    let is_blocked = !value.trim().is_empty() && !policy.allows_inline(directive, value, false);
    is_blocked.then(|| Blocked { what, at: attribute.at, hint: hint.to_owned() })
}
