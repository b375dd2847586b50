//! A page request and its answer, with HTTP's details already taken off and not yet put on.

use std::sync::Arc;

use super::StandIn;
use super::cookies::Jar;
use crate::conversation::Flash;
use crate::i18n::Wishes;
use crate::pages::{Download, Origin, Pairs, ViewId, encode_component};
use crate::security::{Client, Vouched};
use crate::state::{File, SessionId};
use crate::view::{Part, UploadLimit};

/// In characters, which keeps the header within what proxies take.
const LONGEST_ERROR: usize = 300;

pub(crate) struct Incoming {
    /// Percent-decoded and without the context path. It starts with `/`.
    pub path: String,
    pub origin: Origin,
    pub client: Client,
    /// Whom an authentication filter has accepted.
    pub user: Option<Arc<Vouched>>,
    pub query: Pairs,
    /// The fields of a POST.
    pub form: Option<Pairs>,
    /// Its uploads, by the names of their fields.
    pub files: Vec<(String, File)>,
    /// Set if a filter gives this path a limit of its own.
    pub upload_limit: Option<UploadLimit>,
    /// A HEAD request, which runs no link's action.
    pub is_head: bool,
    /// Set if the page's script sent it.
    pub partial: Option<Part>,
    /// From the cookie, or new.
    pub session: SessionId,
    /// Whether the session is to end first, because its last request had the other scheme.
    pub has_changed_scheme: bool,
    pub flashes: Vec<Flash>,
    pub cookies: Arc<Jar>,
    pub wishes: Wishes,
    pub stand_in: Option<Arc<dyn StandIn>>,
}

pub(crate) struct Outgoing {
    pub status: u16,
    /// Valid names, and values free of control characters. A redirect has `Location` here.
    pub headers: Pairs,
    /// HTML, or nothing.
    pub body: String,
    /// Takes the place of the body.
    pub download: Option<Download>,
    /// The view that was rendered.
    pub view: Option<ViewId>,
    /// What the cookie must carry from now on. `None` leaves the cookie as it is.
    pub session: Option<SessionId>,
    /// To travel with the redirect.
    pub flash: Option<Flash>,
    /// The id of the flash that this request used up, unless `flash` replaces it.
    pub spent_flash: Option<String>,
}

impl Outgoing {
    pub fn redirect(status: u16, location: String) -> Self {
        Self { headers: vec![("Location".to_owned(), location)], ..Self::new(status, String::new()) }
    }

    pub fn new(status: u16, body: String) -> Self {
        Self {
            status,
            headers: Vec::new(),
            body,
            download: None,
            view: None,
            session: None,
            flash: None,
            spent_flash: None,
        }
    }
}

/// The header that tells the page's script why its request failed.
pub(super) fn error_header(text: &str) -> (&'static str, String) {
    ("Seam-Error", encode_component(&text.chars().take(LONGEST_ERROR).collect::<String>()).to_string())
}
