//! The ways in which a handler gives up, so that `?` can end a request.

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};

use super::view::{redirect, respond};

#[derive(Debug)]
pub enum Failure {
    NotLoggedIn,
    /// The booking that the address names has ended, or never began.
    NoBooking,
    /// The request lacks this session's CSRF token, or asks for what no page offers.
    Forged,
    Internal(anyhow::Error),
}

impl<E: std::error::Error + Send + Sync + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Internal(error.into())
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{self:?}")
    }
}

impl ResponseError for Failure {
    fn error_response(&self) -> HttpResponse {
        match self {
            Self::NotLoggedIn => redirect("/home"),
            Self::NoBooking => redirect("/main"),
            Self::Forged => respond(StatusCode::FORBIDDEN).body("That request is not from one of our pages."),
            Self::Internal(error) => {
                eprintln!("{error:#}");
                respond(StatusCode::INTERNAL_SERVER_ERROR).body("Something went wrong.")
            }
        }
    }
}
