//! Serves the images that `<s:graphicImage>` has given addresses, and the CAPTCHA's.

use actix_web::HttpResponse;

use super::{Refusal, Visit, below, download};
use crate::pages::Download;
use crate::security::captcha;
use crate::state::SessionId;
use crate::view::images::{FOLDER, Images};
use crate::web::exchange::Outgoing;

impl Visit {
    /// What follows the folder, if the path is an image's. Unlike other resources it needs the session's cookie.
    pub(super) fn image_address(&self) -> Option<&str> {
        below(below(&self.path, &self.gateway.options.resource_path)?, FOLDER).or(self.is_captcha().then_some(""))
    }

    fn is_captcha(&self) -> bool {
        below(&self.path, &self.gateway.options.resource_path) == Some(captcha::RESOURCE)
            && !self.gateway.providers.contains_key(captcha::RESOURCE)
    }

    pub(super) async fn image(&self, address: &str, session: Option<SessionId>) -> Result<HttpResponse, Refusal> {
        if self.is_captcha() {
            let image = captcha::image(&self.content.site.container, session).await;
            let file = image.map_err(|error| Refusal::after("the CAPTCHA", &error))?;
            return download::respond(Outgoing::new(200, String::new()), Download { file, is_attachment: Some(false) })
                .await;
        }
        let (container, session) = (&self.content.site.container, session.ok_or_else(Refusal::not_found)?);
        let found = async { Images::of(container).find(address, session, container.services.get()?).await };
        let found = found.await.map_err(|error| Refusal::after("an image", &error))?;
        let (file, seconds) = found.ok_or_else(Refusal::not_found)?;
        let headers = vec![("Cache-Control".to_owned(), format!("private, max-age={seconds}"))];
        let outgoing = Outgoing { headers, ..Outgoing::new(200, String::new()) };
        download::respond(outgoing, Download { file, is_attachment: Some(false) }).await
    }
}
