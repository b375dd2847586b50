//! `<web:session>`: ending the session, on request or when its scheme changes.

use crate::container::{Contexts, Use};
use crate::diagnostic::Result;
use crate::security::Identity;
use crate::{component, el, methods};

/// `session`, for expressions and `<web:session>`.
#[component(name = "seam.web.session", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct SessionComponent {
    #[reflect(read_only)]
    pub invalidate_on_scheme_change: bool,
}

#[methods(no_handle)]
impl SessionComponent {
    pub fn invalidate(&self, identity: Use<Identity>) -> Result<()> {
        identity.invalidate_session()
    }
}

/// Whether a session lasts only while its requests keep to one scheme.
pub(super) async fn is_tied_to_scheme(contexts: &Contexts) -> Result<bool> {
    contexts.evaluator(&[]).condition(&el!("#{seam.web.session.invalidateOnSchemeChange}")).await
}
