//! Loads pages, templates, messages and static files.

use std::sync::Arc;

use super::files::{File, Project};
use super::page_files::is_pages;
use crate::check::{self, Whole};
use crate::config::Stage;
use crate::container::{Container, Contexts};
use crate::diagnostic::{Problems, Source};
use crate::i18n::{Languages, TextFile};
use crate::pages::{self, Pages, PagesComponent, Scheme, ViewId};
use crate::web::debug::{Inspector, STYLE};
use crate::web::http::{Assets, Content, Headers};
use crate::web::site::Site;

const TEMPLATE_TYPES: [&str; 4] = [".html", ".svg", ".txt", ".xml"];

/// Whether the container is made from this file.
pub(super) fn declares_components(name: &str) -> bool {
    name == "components.xml" || name.starts_with("components/")
}

#[derive(Clone)]
pub(super) struct Loader {
    pub container: Arc<Container>,
    pub project: Arc<Project>,
    pub base: String,
    pub debug: bool,
}

impl Loader {
    pub async fn load(&self, problems: &mut Problems) -> Content {
        let (mut pages, mut texts, mut assets) = (Pages::default(), Vec::new(), Assets::new(&self.base));
        let (mut templates, mut page_files) = (Vec::new(), Vec::<(ViewId, File)>::new());
        let mut static_pages = Vec::new();
        // Its mistakes are reported when the site reads it.
        let configured =
            PagesComponent::read(&Contexts::new(self.container.clone(), []), &mut Problems::default()).await;
        for file in self.project.page_files(&configured.resources, problems) {
            if let Some(root) = file.xml(problems) {
                pages::load(&root, &mut pages, problems);
            }
        }
        for file in self.project.read(|name| !declares_components(name) && !is_pages(name), problems) {
            match file.name.split_once('/') {
                Some(("static", name)) => {
                    static_pages.extend(name.ends_with(".html").then(|| file.text()));
                    assets.insert(name, file.bytes.clone());
                }
                // The debug pages compile their own.
                Some(("templates", name)) if name.starts_with("_seam/") && file.is_built_in() => {}
                // An editor's backup.
                Some((_, name)) if name.ends_with('~') => {}
                Some(("messages", name)) => {
                    texts.push(TextFile { name: name.to_owned(), source: file.text(), is_own: file.is_own() })
                }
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
        let languages = Arc::new(self.languages(texts, &pages, &templates, problems).await);
        self.container.services.insert(languages.clone());
        let shows_details = self.debug && self.container.config.stage() != Stage::Production;
        if shows_details {
            assets.insert(STYLE.0, STYLE.1.into());
        }
        let (assets, needs_http) = (Arc::new(assets), pages.pages().any(|page| page.scheme == Some(Scheme::Http)));
        let mut site = Site::load(&self.container, pages, templates, languages, &assets, self.debug, problems).await;
        // A mistake in these settings is reported when the server's are read.
        if let Ok(headers) = Headers::read(&self.container.config) {
            headers.warn_of_ignored(&self.container.config, needs_http, problems);
            check::blocked(headers.enforced.as_ref(), &site.routes.pages, &site.views, &static_pages, problems);
        }
        self.check(&site, assets.names().collect(), problems);
        site.inspector = shows_details.then(|| self.inspector());
        Content { site: Arc::new(site), assets, needs_http, broken: None }
    }

    async fn languages(
        &self,
        files: Vec<TextFile>,
        pages: &Pages,
        templates: &[(String, Source)],
        problems: &mut Problems,
    ) -> Languages {
        let named: Vec<_> = pages.pages().filter_map(|page| page.bundle.clone()).collect();
        let views = templates.iter().map(|(name, _)| ViewId::new(name)).filter(ViewId::is_servable);
        let views = views.chain(pages.pages().filter_map(|page| page.view().cloned()));
        let views: Vec<String> = views.map(|view| view.to_string()).collect();
        Languages::load(&Contexts::new(self.container.clone(), []), files, &named, &views, problems).await
    }

    fn check(&self, site: &Site, assets: Vec<&str>, problems: &mut Problems) {
        let read = |suffix: &str| {
            // Those that cannot be read have been reported already.
            let files = self.project.read(|name| name.ends_with(suffix), &mut Problems::default());
            files
                .into_iter()
                .map(|file| check::File { source: file.text(), name: file.name, bytes: file.bytes })
                .collect()
        };
        let modules = self.project.modules().skip(1).map(|module| (module.path, &module.knowledge)).collect();
        let folders = self.project.modules().filter_map(|it| Some((it.path, it.folder.as_deref()?))).collect();
        let (container, routes, views) = (&*self.container, &site.routes, &site.views);
        Whole { container, routes, views, modules, folders, assets, read: &read }.check(problems);
        self.project.quote(problems);
        problems.tidy();
    }

    pub fn inspector(&self) -> Inspector {
        Inspector::new(&self.base, self.project.own.folder.clone())
    }
}
