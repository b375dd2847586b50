//! A session's stored conversations, read for display. Nothing is locked, touched or woken.

use chrono::{DateTime, Utc};

use super::frame::{RECORD, Stored};
use crate::diagnostic::Result;
use crate::reflect::Value;
use crate::state::Session;

pub(crate) struct Inspected {
    pub id: String,
    pub natural: Option<String>,
    pub parent: Option<String>,
    pub is_long_running: bool,
    pub description: Option<String>,
    pub view: Option<String>,
    pub used: DateTime<Utc>,
    pub expires: DateTime<Utc>,
    /// An error stands for a value that this build cannot read.
    pub variables: Vec<(String, Result<Value>)>,
}

/// Those that have not expired, the last used first.
pub(crate) async fn inspect(session: &Session) -> Result<Vec<Inspected>> {
    let (records, key) = (&session.records, session.key());
    let heads = session.heads();
    let live = heads.under(RECORD).filter(|head| head.expires > records.now()).cloned();
    let mut found = records.read_known(&key, live).await?;
    found.sort_by_key(|(head, _)| (std::cmp::Reverse(head.used), head.name.clone()));
    let time = |millis| DateTime::from_timestamp_millis(millis).unwrap_or(DateTime::<Utc>::MAX_UTC);
    let read = found.into_iter().filter_map(|(head, data)| {
        let Stored { mut facts, variables, .. } = records.open(&key, &head.name, &data).ok()?;
        Some(Inspected {
            id: head.name[RECORD.len()..].to_owned(),
            natural: facts.natural,
            parent: facts.ancestors.pop(),
            is_long_running: facts.long_running,
            description: facts.description,
            view: facts.view,
            used: time(head.used),
            expires: time(head.expires),
            variables: variables.into_iter().map(|(name, encoded)| (name, records.codecs.decode(&encoded))).collect(),
        })
    });
    Ok(read.collect())
}
