//! The `map` command.

use super::settings::Configured;
use super::{App, Surroundings};
use crate::diagnostic::Problems;
use crate::web::map::Map;

/// The language that [`App::map`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapFormat {
    /// A Mermaid flowchart, which GitHub and many editors draw inside Markdown.
    #[default]
    Mermaid,
    /// Graphviz's DOT.
    Dot,
}

impl App {
    /// Draws the application's pages, transitions and conversation boundaries, as the command `map` does.
    /// It opens no database, and the same files always give the same text.
    ///
    /// # Errors
    /// With every problem found, if any of them would stop start-up.
    pub async fn map(self, format: MapFormat) -> Result<String, Problems> {
        self.configure(&Surroundings::Process(Vec::new())).map(format).await
    }
}

impl Configured {
    pub(super) async fn map(self, format: MapFormat) -> Result<String, Problems> {
        let map = Map::of(&self.check().await?.site);
        Ok(match format {
            MapFormat::Mermaid => map.mermaid(),
            MapFormat::Dot => map.dot(),
        })
    }
}
