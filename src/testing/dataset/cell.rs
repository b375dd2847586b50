//! Turns an attribute's text into a value of its column's type.
//!
//! SQLite would store any text in any column, and compares dates as text. So a value is checked
//! here, and bound as the application itself would bind it.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};
use sea_orm::Value;
use uuid::Uuid;

/// `None` is SQL's null. `ty` is the column's type as the database writes it.
pub(super) fn value(written: &str, ty: &str, binary_dir: &Path) -> Result<Option<Value>, String> {
    let (text, ty) = (written.trim(), ty.to_lowercase());
    if text.eq_ignore_ascii_case("[NULL]") {
        return Ok(None);
    }
    // sea-orm's types for SQLite are like `date_text` and `varbinary_blob`.
    let family = ty.split([' ', '(', '_']).next().filter(|_| !ty.ends_with("[]")).unwrap_or_default();
    let has_zone = ty.replace('_', " ").contains("with time");
    let (value, expected) = match family {
        "bool" | "boolean" => (flag(text).map(Value::from), "`true` or `false`"),
        "int" | "integer" | "tinyint" | "smallint" | "mediumint" | "bigint" => (whole(text), "a whole number"),
        "real" | "float" | "double" | "decimal" | "numeric" => {
            (text.parse().is_ok_and(f64::is_finite).then(|| text.into()), "a number such as `9.50`")
        }
        "date" => (text.parse::<NaiveDate>().ok().map(Value::from), "a date such as `2030-01-31`"),
        "time" if !has_zone => (text.parse::<NaiveTime>().ok().map(Value::from), "a time such as `18:30:00`"),
        "datetime" | "timestamp" => (
            moment(text).map(|moment| if has_zone { moment.and_utc().into() } else { moment.into() }),
            "a date and time such as `2030-01-31 18:30:00`",
        ),
        "uuid" => {
            let bound = |id: Uuid| if ty == "uuid_text" { id.into() } else { id.to_string().into() };
            (text.parse().ok().map(bound), "a UUID")
        }
        "bytea" | "binary" | "varbinary" | "blob" | "tinyblob" | "mediumblob" | "longblob" => {
            (bytes(text, binary_dir)?.map(Value::from), "Base64, or a file such as `[BINARY_DIR]/cover.png`")
        }
        _ => (Some(written.into()), "text"),
    };
    value.map(Some).ok_or_else(|| format!("must be {expected}"))
}

fn flag(text: &str) -> Option<bool> {
    match text {
        "1" => Some(true),
        "0" => Some(false),
        _ => text.to_lowercase().parse().ok(),
    }
}

/// MySQL keeps a boolean in a `tinyint`.
fn whole(text: &str) -> Option<Value> {
    let signed = text.parse().ok().or(flag(text).map(i64::from)).map(Value::from);
    signed.or_else(|| text.parse::<u64>().is_ok().then(|| text.into()))
}

/// In UTC, if the text has an offset.
fn moment(text: &str) -> Option<NaiveDateTime> {
    let text = text.replacen(' ', "T", 1);
    let with_offset = DateTime::parse_from_rfc3339(&text).map(|moment| moment.naive_utc());
    let of_day = || text.parse::<NaiveDate>().map(|day| day.and_time(NaiveTime::MIN));
    with_offset.or_else(|_| text.parse()).or_else(|_| of_day()).ok()
}

/// MySQL keeps a UUID in a `binary(16)`.
fn bytes(text: &str, binary_dir: &Path) -> Result<Option<Vec<u8>>, String> {
    if let Some(name) = text.strip_prefix("[BINARY_DIR]") {
        let path = binary_dir.join(name.trim_start_matches('/'));
        let unreadable = |error| format!("names `{}`, which cannot be read: {error}", path.display());
        return std::fs::read(&path).map(Some).map_err(unreadable);
    }
    let id = text.parse::<Uuid>().ok().filter(|_| text.contains('-')).map(|id| id.as_bytes().to_vec());
    Ok(id.or_else(|| BASE64.decode(text.split_whitespace().collect::<String>()).ok()))
}
