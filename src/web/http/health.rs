//! Tells a supervisor whether the process is alive, and a load balancer whether to send it requests.
//!
//! Anybody may ask, so an answer names what is down and leaves the cause to the log.

use actix_web::http::{Method, StatusCode, header};
use actix_web::{HttpRequest, HttpResponse};
use futures_util::future::try_join_all;
use serde_json::json;

use super::{Gateway, Phase, Refusal};
use crate::container::unwound;
use crate::data::Databases;
use crate::diagnostic::Result;
use crate::state::Records;

const UP: &str = "up";
const DOWN: &str = "down";

/// `question` is what follows the health path.
pub(super) async fn serve(gateway: &Gateway, question: &str, http: &HttpRequest) -> Result<HttpResponse, Refusal> {
    if !matches!(*http.method(), Method::GET | Method::HEAD) {
        return Err(Refusal::method("GET, HEAD"));
    }
    let answer = match question {
        "live" => json!({ "status": UP }),
        _ if gateway.traffic.phase() > Phase::Serving => json!({ "status": "stopping" }),
        _ => readiness(gateway).await,
    };
    let status = if answer["status"] == UP { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    Ok(HttpResponse::build(status).insert_header((header::CACHE_CONTROL, "no-store")).json(answer))
}

pub(super) fn is_question(name: &str) -> bool {
    matches!(name, "live" | "ready")
}

async fn readiness(gateway: &Gateway) -> serde_json::Value {
    let services = &gateway.container.services;
    // The readers, because a writer that is merely busy is no reason to leave the load balancer.
    let databases = async {
        let databases = services.get::<Databases>()?;
        Ok(try_join_all(databases.all().map(|database| database.reader.ping())).await?)
    };
    // The one question that the cache never answers.
    let state = async { services.get::<Records>()?.expired(1).await };
    let (databases, state) =
        tokio::join!(ask(gateway, "a database", databases), ask(gateway, "the state store", state));
    let status = if [databases, state] == [UP; 2] { UP } else { DOWN };
    json!({ "status": status, "databases": databases, "state": state })
}

async fn ask<T>(gateway: &Gateway, whom: &str, question: impl Future<Output = Result<T>>) -> &'static str {
    let patience = gateway.options.health_timeout;
    match tokio::time::timeout(patience, unwound(question)).await {
        Ok(Ok(_)) => return UP,
        Ok(Err(error)) => tracing::warn!("not ready, because {whom} failed: {error}"),
        Err(_) => tracing::warn!("not ready, because {whom} did not answer within {patience:?}"),
    }
    DOWN
}
