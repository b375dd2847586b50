//! Temporary stand-in with the final signatures.
use std::sync::Arc;
use super::exchange::{Incoming, Outgoing};
use crate::container::{Container, Function};
use crate::diagnostic::{Problems, Source};
use crate::pages::Pages;
use crate::reflect::Name;
pub(crate) struct Site { pub container: Arc<Container> }
/// The expression functions that pages and views supply.
pub(crate) fn functions() -> Vec<(Name, Function)> { Vec::new() }
impl Site {
    /// `templates` are (name under `templates/`, text); a later one replaces an earlier of its name.
    /// `base` is the context path: empty, or `/shop`. Needs `Bundle` and `conversation::Settings` in
    /// the container's services, but neither database nor key.
    pub async fn load(container: &Arc<Container>, _pages: Pages, _templates: Vec<(String, Source)>, _base: &str, _debug: bool, _problems: &mut Problems) -> Self {
        Self { container: container.clone() }
    }
    /// Never fails. Records `view`, `conversation` and `username` on the current tracing span.
    pub async fn serve(self: Arc<Self>, _incoming: Incoming) -> Outgoing { self.refuse(404, "Not found") }
    /// The error page for a request that never reaches a view.
    pub fn refuse(&self, status: u16, text: &str) -> Outgoing {
        Outgoing { status, headers: Vec::new(), body: text.to_owned(), view: None, session: None, flash: None, spent_flash: None }
    }
}
