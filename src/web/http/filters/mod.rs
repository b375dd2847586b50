//! Components that stand around the handling of a request.
//!
//! The chain is fixed at start-up. To add a built-in filter, write it as an application would, and
//! give it a place in `chain::BUILT_IN`. What it has to tell the page goes into the [`Visit`].
//!
//! [`Visit`]: super::Visit

mod authentication;
mod cache_control;
mod chain;
mod encoding;
mod multipart;
mod order;
mod request;

use actix_web::HttpResponse;
use futures_util::future::LocalBoxFuture;

pub(super) use self::cache_control::DefaultCaching;
pub(crate) use self::chain::Chain;
pub(super) use self::encoding::Decoding;
pub use self::request::FilterRequest;
use crate::diagnostic::Result;
use crate::reflect::{Reflect, Type, Value};

/// A component that sees requests before the application does, and their responses afterwards.
///
/// The option `filter` puts it in the chain, and `filter(within = "…", around = "…")` says where.
/// `components.xml` can give it `url-pattern`, `regex-url-pattern` and `disabled`.
///
/// ```
/// use seam::actix_web::HttpResponse;
/// use seam::prelude::*;
///
/// #[component(name = "maintenance", scope = application, filter)]
/// #[derive(Default)]
/// pub struct Maintenance {
///     pub on: bool,
/// }
///
/// impl Filter for Maintenance {
///     async fn filter(&self, request: FilterRequest) -> Result<HttpResponse> {
///         if self.on {
///             return Ok(HttpResponse::ServiceUnavailable().body("Back soon."));
///         }
///         Ok(request.proceed().await)
///     }
/// }
/// # fn main() {}
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has the option `filter`, but does not implement `Filter`",
    note = "add `impl Filter for {Self}`, with `async fn filter(&self, request: FilterRequest) -> Result<HttpResponse>`"
)]
pub trait Filter: Reflect {
    /// Answers the request, usually with what [`FilterRequest::proceed`] gives.
    ///
    /// `self` is the component as it stood when the request reached it. No interceptor runs and
    /// nothing is injected; [`FilterRequest::run`] reaches other components.
    ///
    /// # Errors
    /// The kind `NotFound` or `EntityNotFound` gives 404, `BadRequest` 400, `NotLoggedIn` 401,
    /// `Authorization` 403, and `Unavailable` 503. Any other error, or a panic, is logged and gives 500.
    fn filter(&self, request: FilterRequest) -> impl Future<Output = Result<HttpResponse>>;
}

/// A component type with the option `filter`.
#[doc(hidden)]
pub struct FilterSpec {
    /// The name that the type gives itself.
    name: Option<&'static str>,
    ty: fn() -> Type,
    run: fn(Value, FilterRequest) -> LocalBoxFuture<'static, Result<HttpResponse>>,
}

inventory::collect!(FilterSpec);

impl FilterSpec {
    pub const fn of<T: Filter>(name: Option<&'static str>) -> Self {
        Self {
            name,
            ty: T::reflected_type,
            run: |instance, request| Box::pin(async { instance.share::<T>()?.filter(request).await }),
        }
    }
}
