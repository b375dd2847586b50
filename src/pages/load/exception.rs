//! Reads one `<exception>`. Which errors its class stands for is not decided here.

use super::reader::{Reader, choose};
use super::{navigation, steps};
use crate::pages::definition::{ErrorResponse, Exception, LogLevel};

const LEVELS: [(&str, LogLevel); 6] = [
    ("fatal", LogLevel::Fatal),
    ("error", LogLevel::Error),
    ("warn", LogLevel::Warn),
    ("info", LogLevel::Info),
    ("debug", LogLevel::Debug),
    ("trace", LogLevel::Trace),
];

pub(super) fn read(element: &mut Reader, file: usize) -> Option<Exception> {
    let class = element.word("class");
    let level = log_level(element).unwrap_or(LogLevel::Error);
    let log = element.flag("log").unwrap_or(true).then_some(level);
    let conversation = steps::end_conversation(element);
    let response = response(element)?;
    Some(Exception { class, log, conversation, response, file })
}

fn log_level(element: &mut Reader) -> Option<LogLevel> {
    let older_spelling = element.written("logLevel");
    let (written, place) = element.written("log-level").or(older_spelling)?;
    let level = choose(written, &LEVELS);
    level.map_err(|hint| element.warn(&place, format!("unknown log level `{written}`; `error` is used"), hint)).ok()
}

fn response(element: &mut Reader) -> Option<ErrorResponse> {
    let redirect = navigation::redirect(element).map(ErrorResponse::Redirect);
    let http_error = element.one("http-error", |error| {
        let status = error.number("error-code", 200..=599).unwrap_or(500);
        Some(ErrorResponse::HttpError { status, message: navigation::message(error) })
    });
    if redirect.is_some() && http_error.is_some() {
        element.warn(element.place(), "`<http-error>` is ignored beside `<redirect>`", "remove one of them");
    }
    redirect.or(http_error)
}
