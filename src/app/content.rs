//! Loads pages, templates, messages and static files, and in development loads them again when
//! they change.

use std::sync::Arc;

use tokio::sync::Mutex;

use super::files::{File, Fingerprint, Project};
use crate::container::Container;
use crate::diagnostic::Problems;
use crate::i18n::Bundle;
use crate::pages::{self, Pages, ViewId};
use crate::web::http::{Assets, Content, Supply};
use crate::web::site::Site;

const TEMPLATE_TYPES: [&str; 4] = [".html", ".svg", ".txt", ".xml"];
/// What the container and the settings are made from, once.
fn is_fixed(name: &str) -> bool {
    matches!(name, "components.xml" | "components.properties") || name.starts_with("components/")
}

pub(super) struct Loader {
    pub container: Arc<Container>,
    pub project: Arc<Project>,
    pub base: String,
    pub debug: bool,
}

impl Loader {
    pub async fn load(&self, problems: &mut Problems) -> Content {
        let (mut pages, mut bundle, mut assets) = (Pages::default(), Bundle::default(), Assets::default());
        let (mut templates, mut page_files) = (Vec::new(), Vec::<(ViewId, File)>::new());
        for file in self.project.read(|name| !is_fixed(name), problems) {
            match file.name.split_once('/') {
                None if file.name == "pages.xml" => {
                    if let Some(root) = file.xml(problems) {
                        pages::load(&root, &mut pages, problems);
                    }
                }
                Some(("static", name)) => assets.insert(name, file.bytes.clone()),
                // An editor's backup.
                Some((_, name)) if name.ends_with('~') => {}
                Some(("messages", "messages.properties")) => bundle.load(&file.text(), problems),
                Some(("messages", _)) => problems.push(file.ignored("only `messages/messages.properties` is read")),
                Some(("templates", name)) => match name.strip_suffix(".page.xml") {
                    Some(view) => page_files.push((ViewId::new(view), file)),
                    None if TEMPLATE_TYPES.iter().any(|kind| name.ends_with(kind)) => {
                        templates.push((name.to_owned(), file.text()))
                    }
                    None => problems.push(file.ignored("a template's name ends in `.html`, `.svg`, `.txt` or `.xml`")),
                },
                _ => {}
            }
        }
        for (view, file) in page_files {
            if let Some(root) = file.xml(problems) {
                pages::load_page(&root, view, &mut pages, problems);
            }
        }
        self.container.services.insert(Arc::new(bundle));
        let site = Site::load(&self.container, pages, templates, &self.base, self.debug, problems).await;
        Content { site: Arc::new(site), assets, broken: None }
    }

    /// `first` was loaded from files with this fingerprint. Without one, it is never reloaded.
    pub fn supply(self, first: Content, fingerprint: Option<Fingerprint>) -> Supply {
        let first = Arc::new(first);
        let Some(fingerprint) = fingerprint else {
            return Box::new(move || Box::pin(std::future::ready(first.clone())));
        };
        let watcher = Arc::new(Watcher { loader: self, latest: Mutex::new((fingerprint, first)) });
        Box::new(move || Box::pin(watcher.clone().current()))
    }
}

struct Watcher {
    loader: Loader,
    latest: Mutex<(Fingerprint, Arc<Content>)>,
}

impl Watcher {
    async fn current(self: Arc<Self>) -> Arc<Content> {
        let mut latest = self.latest.lock().await;
        let ((seen, content), now) = (&*latest, self.loader.project.fingerprint());
        if now == *seen {
            return content.clone();
        }
        let fixed: std::collections::BTreeSet<_> =
            now.keys().chain(seen.keys()).filter(|name| is_fixed(name)).collect();
        for name in fixed.into_iter().filter(|name| now.get(*name) != seen.get(*name)) {
            tracing::warn!("{name} has changed, which needs a restart to take effect");
        }
        let mut problems = Problems::default();
        let mut loaded = self.loader.load(&mut problems).await;
        if problems.has_errors() {
            tracing::error!("no page is served until this is put right:\n{problems}");
            // The last good site shows the problems, since the error page itself may be what broke.
            (loaded.site, loaded.broken) = (content.site.clone(), Some(problems.to_string()));
        } else {
            problems.iter().for_each(|warning| tracing::warn!("{warning}"));
            tracing::info!("reloaded the project's files");
        }
        *latest = (now, Arc::new(loaded));
        latest.1.clone()
    }
}
