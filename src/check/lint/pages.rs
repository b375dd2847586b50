//! Checks a file of pages: as the loader does, and for what Seam read in another way.

use std::collections::HashMap;
use std::path::Path;

use super::walk::{File, lower_name};
use super::{Run, counterparts, tokens};
use crate::diagnostic::{Place, Problem, Problems};
use crate::pages::{self, Pages, ViewId};
use crate::xml::{Attribute, Element};

/// The folders that view ids are usually counted from.
const WEB_ROOTS: [&str; 7] = ["templates", "view", "war", "web", "webapp", "webcontent", "webroot"];

impl Run<'_> {
    pub(super) fn pages(&mut self, file: &File, mut root: Element, found: &mut Problems) {
        if root.name == "exceptions" {
            let hint = "move its `<exception>` elements into pages.xml";
            warn(found, &root.place, "`<exceptions>` is only needed on a Java server, and is ignored", hint);
            root.name = "pages".to_owned();
        }
        let mut loaded = Problems::default();
        if root.name == "page" || (root.name != "pages" && file.name.ends_with(".page.xml")) {
            let view = view_of(file, &root);
            self.describe(view.clone(), &root.place, true, found);
            pages::load_page(&root, view, &mut Pages::default(), &mut loaded);
        } else {
            pages::load(&root, &mut Pages::default(), &mut loaded);
            for view in root.children.iter().filter_map(|page| page.attribute("view-id")) {
                self.describe(ViewId::new(view.value.trim()), &view.value_place, false, found);
            }
        }
        tokens::report(&root, None, &loaded, found);
        unreachable_handlers(&root, found);
        for element in root.descendants() {
            self.port.mention_pages(element, self.built_in);
            element.attributes.iter().for_each(|attribute| differences(element, attribute, found));
            element.attributes.iter().filter_map(counterparts::advice).for_each(|problem| found.push(problem));
        }
    }

    fn describe(&mut self, view: ViewId, place: &Place, is_own_file: bool, found: &mut Problems) {
        let (other, other_is_own_file) = self.views.entry(view.clone()).or_insert((place.clone(), is_own_file));
        if *other_is_own_file != is_own_file {
            let what = format!("`{view}` is also described at {}:{}", other.file(), other.line());
            warn(found, place, what, "a `*.page.xml` file replaces the entry in pages.xml; merge them to keep both");
        }
    }
}

/// The view that a `*.page.xml` describes. Its own `view-id` is believed if the path ends so.
fn view_of(file: &File, root: &Element) -> ViewId {
    let inside = file.path.strip_prefix(&file.application).unwrap_or(&file.path);
    let web_root = inside.ancestors().filter(|folder| WEB_ROOTS.contains(&lower_name(folder).as_str())).last();
    let below = web_root.and_then(|web_root| inside.strip_prefix(web_root).ok()).unwrap_or(inside);
    let view =
        |path: &Path| ViewId::new(&path.with_extension("").with_extension("").to_string_lossy().replace('\\', "/"));
    let whole = view(&std::path::absolute(&file.path).unwrap_or_default());
    let written = root.attribute("view-id").map(|written| ViewId::new(written.value.trim()));
    written.filter(|written| whole.as_str().ends_with(written.as_str())).unwrap_or_else(|| view(below))
}

/// What works here, but did not in Seam.
fn differences(element: &Element, attribute: &Attribute, found: &mut Problems) {
    let (name, value, place) = (attribute.name.as_str(), attribute.value.trim(), &attribute.value_place);
    let is_view = name.ends_with("view-id") && !value.is_empty() && tokens::find(value).is_none();
    if name == "logLevel" {
        warn(found, &attribute.place, "`logLevel` is a misspelling that is still read", "write `log-level`");
    } else if name == "include-page-params" && value.eq_ignore_ascii_case("true") {
        let hint = "remove it to pass the page parameters on, or write `false` to keep what Seam did";
        warn(found, place, "`include-page-params=\"true\"` means true here, but Seam read it as false", hint);
    } else if is_view && !value.starts_with(['/', '*', '#']) {
        let hint = format!("write `/{value}`, which is how it is read here; Seam did not add the slash");
        warn(found, place, format!("the view id `{value}` does not start with `/`"), hint);
    } else if is_view && element.name == "page" && name == "view-id" && value.ends_with(".seam") {
        let hint = "the entry applies here, but never did in Seam; end it in `.xhtml`, or remove it";
        warn(found, place, format!("`{value}` is an address, not a view id"), hint);
    }
}

fn unreachable_handlers(root: &Element, found: &mut Problems) {
    let mut earlier: HashMap<&str, &Place> = HashMap::new();
    for handler in root.children.iter().filter(|child| child.name == "exception") {
        if handler.children.iter().all(|child| child.name == "end-conversation") {
            let what = "this handler is ignored, because it gives no answer";
            warn(found, &handler.place, what, "add a `<redirect>` or an `<http-error>`");
            continue;
        }
        let class = handler.attribute("class").map_or("", |class| class.value.trim());
        let wider = match class {
            // The handler without a class is tried last, wherever it stands.
            "" => &[][..],
            "java.lang.Throwable" | "java.lang.Error" => &["java.lang.Throwable"],
            _ if class.starts_with("javax.persistence.") => {
                &["java.lang.Throwable", "java.lang.Exception", "javax.persistence.PersistenceException"]
            }
            _ => &["java.lang.Throwable", "java.lang.Exception"],
        };
        match wider.iter().chain([&class]).find_map(|class| earlier.get(class)) {
            Some(first) => {
                let hint = format!("the one on line {} takes its errors; reorder them, or remove one", first.line());
                warn(found, &handler.place, "this handler is never reached", hint);
            }
            None => _ = earlier.insert(class, &handler.place),
        }
    }
}

fn warn(found: &mut Problems, place: &Place, what: impl Into<String>, hint: impl Into<String>) {
    found.push(Problem::warning(what).at(place).with_hint(hint));
}
