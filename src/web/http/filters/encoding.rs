//! `<web:character-encoding-filter>`, and the choice of the encoding in which a form is read.

use actix_web::http::StatusCode;
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use encoding_rs::{Encoding, UTF_8};

use super::{Filter, FilterRequest};
use crate::component;
use crate::diagnostic::{Error, Result};
use crate::i18n::Message;
use crate::web::http::Refusal;

#[component(name = "seam.web.characterEncodingFilter", scope = application, precedence = built_in, installed = false, filter)]
#[derive(Default)]
pub(super) struct CharacterEncodingFilter {
    pub encoding: Option<String>,
    pub override_client: bool,
}

impl CharacterEncodingFilter {
    pub(super) fn decoding(&self) -> Result<Decoding> {
        let label = self.encoding.as_deref().unwrap_or("UTF-8");
        let unknown = || Error::msg(format!("`{label}` is not an encoding of forms, such as `UTF-8` or `ISO-8859-2`"));
        Ok(Decoding { encoding: of_forms(label).ok_or_else(unknown)?, overrides_client: self.override_client })
    }
}

impl Filter for CharacterEncodingFilter {
    async fn filter(&self, mut request: FilterRequest) -> Result<HttpResponse> {
        request.visit.decoding.get_or_insert(self.decoding()?);
        Ok(request.proceed().await)
    }
}

#[derive(Clone, Copy)]
pub(in crate::web::http) struct Decoding {
    encoding: &'static Encoding,
    overrides_client: bool,
}

impl Default for Decoding {
    fn default() -> Self {
        Self { encoding: UTF_8, overrides_client: false }
    }
}

impl Decoding {
    /// The encoding of this request's form.
    pub fn choose(self, request: &HttpRequest) -> Result<&'static Encoding, Refusal> {
        let media_type = request.mime_type().ok().flatten().filter(|_| !self.overrides_client);
        let Some(label) = media_type.as_ref().and_then(|media_type| media_type.get_param("charset")) else {
            return Ok(self.encoding);
        };
        let unknown = || Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, Message::key("seam.error.charset"));
        of_forms(label.as_str()).ok_or_else(unknown)
    }
}

/// UTF-16 is none, because `&` and `=` could not be found in it.
fn of_forms(label: &str) -> Option<&'static Encoding> {
    crate::xml::encoding_named(label).filter(|encoding| encoding.output_encoding() == *encoding)
}
