//! The records, as Redis keys.
//!
//! A session is one hash, `PREFIXsession:KEY`, so Redis keeps it or loses it whole. Each record has
//! two fields there: `h:NAME` holds "revision used expires", and `d:NAME` the data. The sorted set
//! `PREFIXexpiry` orders the sessions for the sweep. No key expires by itself, since a session's
//! destroy methods must run first.

use std::sync::Arc;
use std::time::Duration;

use redis::{Client, Cmd, cmd};
use seam::store::{Change, Head, Store};
use seam::{BoxFuture, Config, Error, Result};

use crate::connection::Connection;

pub(crate) struct RedisStore {
    connection: Connection,
    prefix: String,
}

impl RedisStore {
    /// Fails unless the server answers, so that a wrong address or password stops start-up.
    pub async fn open(config: Config) -> Result<Self> {
        let unusable = || Error::msg("`redis.url` must be set to an address like `redis://:password@host:6379/0`");
        // The parser's message may quote the URL.
        let client = Client::open(config.get::<String>("redis.url")?.ok_or_else(unusable)?).map_err(|_| unusable())?;
        let timeout = config.get("redis.timeout")?.filter(|timeout: &Duration| !timeout.is_zero());
        let timeout = timeout.ok_or_else(|| Error::msg("`redis.timeout` must be longer than 0"))?;
        let connection = Connection::new(client, timeout)?;
        connection.ask::<()>(cmd("PING")).await.map_err(|error| error.context("`redis.url` cannot be used"))?;
        Ok(Self { connection, prefix: config.get("redis.prefix")?.unwrap_or_default() })
    }

    fn hash(&self, session: &str) -> String {
        format!("{}session:{session}", self.prefix)
    }

    fn expiry(&self) -> String {
        format!("{}expiry", self.prefix)
    }

    /// Sent whole each time, so that a server which has restarted needs no preparing.
    fn script(&self, source: &str, session: &str) -> Cmd {
        let mut script = cmd("EVAL");
        script.arg(source).arg(2).arg(self.hash(session)).arg(self.expiry()).arg(session);
        script
    }
}

fn parse_head(name: String, text: &str) -> Result<Head> {
    match text.split(' ').map(str::parse).collect::<Vec<_>>()[..] {
        [Ok(revision), Ok(used), Ok(expires)] => Ok(Head::new(name, revision, used, expires)),
        _ => Err(Error::msg(format!("the head of the record `{name}` in Redis is not three numbers"))),
    }
}

/// Adds the five arguments that `write.lua` takes for each change.
fn add(script: &mut Cmd, change: &Change) {
    let text = |head: &Head| format!("{} {} {}", head.revision, head.used, head.expires);
    let (verb, head, data, condition) = match change {
        Change::Put { head, data, replaces } => ("put", Some(head), Some(data), *replaces),
        Change::Ensure(head, data) => ("ensure", Some(head), Some(data), None),
        Change::Touch(head) => ("touch", Some(head), None, None),
        Change::Require(_) => ("require", None, None, None),
        Change::Delete(_) => ("delete", None, None, None),
        Change::Clear(by) => ("clear", None, None, Some(*by)),
    };
    script.arg(verb).arg(change.name()).arg(head.map(text).unwrap_or_default());
    script.arg(data.map_or(&[][..], |data| data)).arg(condition.map(|number| number.to_string()).unwrap_or_default());
}

impl Store for RedisStore {
    fn heads<'a>(&'a self, session: &'a str) -> BoxFuture<'a, Result<Vec<Head>>> {
        Box::pin(async move {
            let found: Vec<(String, String)> =
                self.connection.ask(self.script(include_str!("heads.lua"), session)).await?;
            found.into_iter().map(|(name, head)| parse_head(name, &head)).collect()
        })
    }

    fn read<'a>(&'a self, session: &'a str, names: &'a [String]) -> BoxFuture<'a, Result<Vec<(Head, Arc<[u8]>)>>> {
        Box::pin(async move {
            let mut fetch = cmd("HMGET");
            fetch.arg(self.hash(session));
            for name in names {
                fetch.arg(format!("h:{name}")).arg(format!("d:{name}"));
            }
            let found: Vec<(Option<String>, Option<Vec<u8>>)> = self.connection.ask(fetch).await?;
            let present = names.iter().zip(found).filter_map(|(name, (head, data))| Some((name, head?, data?)));
            present.map(|(name, head, data)| Ok((parse_head(name.clone(), &head)?, data.into()))).collect()
        })
    }

    fn write<'a>(&'a self, session: &'a str, changes: &'a [Change]) -> BoxFuture<'a, Result<bool>> {
        let mut script = self.script(include_str!("write.lua"), session);
        changes.iter().for_each(|change| add(&mut script, change));
        Box::pin(self.connection.ask(script))
    }

    fn expired(&self, now: i64, most: usize) -> BoxFuture<'_, Result<Vec<String>>> {
        let mut due = cmd("ZRANGEBYSCORE");
        due.arg(self.expiry()).arg("-inf").arg(now).arg("LIMIT").arg(0).arg(most);
        Box::pin(self.connection.ask(due))
    }
}

#[cfg(test)]
mod tests;
