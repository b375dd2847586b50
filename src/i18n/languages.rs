//! An application's locales, themes and bundles, as they are loaded.

use std::sync::Arc;

use super::choices::Options;
use super::formats::FormatCache;
use super::texts::{Bundles, TextFile};
use crate::container::Contexts;
use crate::diagnostic::{Place, Problems};

pub(crate) struct Languages {
    pub options: Options,
    pub bundles: Bundles,
    pub(super) formats: Arc<FormatCache>,
}

impl Languages {
    /// `named` are the bundles that `pages.xml` names, and `views` the ids of the views that may have one.
    pub async fn load(
        contexts: &Contexts,
        files: Vec<TextFile>,
        named: &[(String, Place)],
        views: &[String],
        problems: &mut Problems,
    ) -> Self {
        let options = Options::read(contexts, problems).await;
        let bundles = Bundles::load(&options, files, named, views, problems);
        Self { options, bundles, formats: FormatCache::of(contexts.container()) }
    }

    /// `None` until the files are loaded.
    pub fn of(contexts: &Contexts) -> Option<Arc<Self>> {
        contexts.container().services.find()
    }
}
