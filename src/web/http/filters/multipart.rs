//! `<web:multipart-filter>`, which says how the uploads on some paths are received.

use actix_web::HttpResponse;

use super::{Filter, FilterRequest};
use crate::component;
use crate::diagnostic::Result;
use crate::web::http::multipart::Spooling;

#[component(name = "seam.web.multipartFilter", scope = application, precedence = built_in, installed = false, filter)]
#[derive(Default)]
struct MultipartFilter {
    pub create_temp_files: bool,
    /// In bytes. With 0, `limits.upload` applies.
    pub max_request_size: usize,
}

impl Filter for MultipartFilter {
    async fn filter(&self, mut request: FilterRequest) -> Result<HttpResponse> {
        let largest = Some(self.max_request_size).filter(|largest| *largest > 0);
        request.visit.spooling.get_or_insert(Spooling { to_disk: self.create_temp_files, largest, discards: false });
        Ok(request.proceed().await)
    }
}
