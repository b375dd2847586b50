//! The one connection to Redis, which all workers share.
//!
//! It lives on a thread of its own. On a worker's runtime it would stall whenever that worker is
//! busy, and end with it.

use std::sync::Arc;
use std::time::Duration;

use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Client, Cmd, FromRedisValue, RedisResult, Value};
use seam::{Error, ErrorKind, Result};
use tokio::runtime::{Builder, Handle};
use tokio::sync::{Mutex, oneshot};

pub(crate) struct Connection {
    line: Arc<Line>,
    runtime: Handle,
    timeout: Duration,
    /// Dropping it ends the thread.
    _stop: oneshot::Sender<()>,
}

struct Line {
    client: Client,
    /// Empty before the first command, and after one that got no answer.
    open: Mutex<Option<MultiplexedConnection>>,
}

impl Connection {
    /// It connects at the first command.
    pub fn new(client: Client, timeout: Duration) -> Result<Self> {
        let (runtime, (stop, stopped)) = (Builder::new_current_thread().enable_all().build()?, oneshot::channel());
        let handle = runtime.handle().clone();
        std::thread::Builder::new().name("seam-redis".into()).spawn(move || runtime.block_on(stopped).ok())?;
        Ok(Self { line: Arc::new(Line { client, open: Mutex::default() }), runtime: handle, timeout, _stop: stop })
    }

    /// The command is sent again if the connection turns out to be closed, so running it twice must
    /// do no more than running it once.
    pub async fn ask<T: FromRedisValue>(&self, command: Cmd) -> Result<T> {
        let (line, timeout) = (self.line.clone(), self.timeout);
        let asking = async move {
            let attempts = async {
                match line.send(&command).await {
                    Err(error) if error.is_connection_dropped() => line.send(&command).await,
                    answer => answer,
                }
            };
            match tokio::time::timeout(timeout, attempts).await {
                Ok(answer) => answer.map_err(|error| format!("Redis failed: {error}")),
                Err(_) => {
                    line.hang_up();
                    Err(format!("Redis did not answer within {timeout:?}, which is `redis.timeout`"))
                }
            }
        };
        let answer = self.runtime.spawn(asking).await?.map_err(|what| Error::new(ErrorKind::Unavailable, what))?;
        // The parser's message would quote the stored value.
        T::from_redis_value(answer).map_err(|_| Error::msg("a key under `redis.prefix` holds something else"))
    }
}

impl Line {
    async fn send(&self, command: &Cmd) -> RedisResult<Value> {
        let mut connection = {
            let mut open = self.open.lock().await;
            match &*open {
                Some(connection) => connection.clone(),
                None => {
                    // The caller has one deadline for all of it.
                    let untimed = AsyncConnectionConfig::new().set_connection_timeout(None).set_response_timeout(None);
                    open.insert(self.client.get_multiplexed_async_connection_with_config(&untimed).await?).clone()
                }
            }
        };
        // Any failure may mean that the address now leads elsewhere, as a refusal does that comes
        // from a primary which has become a replica.
        command.query_async(&mut connection).await.inspect_err(|_| self.hang_up())
    }

    fn hang_up(&self) {
        // Whoever holds the lock is connecting anew already.
        if let Ok(mut open) = self.open.try_lock() {
            *open = None;
        }
    }
}
