//! Keeps actix-session's sessions in the application's SQLite file, one row each.
//!
//! A request costs one read, and one write if it changed its session.

use std::time::Duration as Interval;

use actix_session::storage::{LoadError, SaveError, SessionKey, SessionStore, UpdateError, generate_session_key};
use actix_web::cookie::time::Duration;
use anyhow::Result;
use chrono::Utc;
use sea_orm::{ConnectionTrait, DbBackend, Statement, Value};

use super::database::Database;

type State = serde_json::Map<String, serde_json::Value>;

#[derive(Clone)]
pub struct Sessions(Database);

impl Sessions {
    /// Makes the table if it is missing, and deletes expired rows every minute from now on.
    pub async fn start(db: Database) -> Result<Self> {
        let sessions = Self(db);
        // An index on `expires` would cost every write more than it saves the sweep.
        let table =
            "CREATE TABLE IF NOT EXISTS session (key TEXT PRIMARY KEY, state TEXT NOT NULL, expires BIGINT NOT NULL)";
        sessions.write(table, []).await?;
        actix_web::rt::spawn(sessions.clone().sweep());
        Ok(sessions)
    }

    async fn sweep(self) {
        loop {
            tokio::time::sleep(Interval::from_secs(60)).await;
            if let Err(error) = self.write("DELETE FROM session WHERE expires <= ?", [after(&Duration::ZERO)]).await {
                eprintln!("cannot delete the expired sessions: {error:#}");
            }
        }
    }

    async fn read(&self, key: &SessionKey) -> Result<Option<State>> {
        let sql = "SELECT state FROM session WHERE key = ? AND expires > ?";
        let values = [key.as_ref().into(), after(&Duration::ZERO)];
        let row = self.0.reader.query_one_raw(Statement::from_sql_and_values(DbBackend::Sqlite, sql, values)).await?;
        row.map(|row| Ok(serde_json::from_str(&row.try_get_by_index::<String>(0)?)?)).transpose()
    }

    async fn put(&self, sql: &str, key: SessionKey, state: &State, ttl: &Duration) -> Result<SessionKey> {
        self.write(sql, [serde_json::to_string(state)?.into(), after(ttl), key.as_ref().into()]).await?;
        Ok(key)
    }

    async fn write<const N: usize>(&self, sql: &str, values: [Value; N]) -> Result<()> {
        self.0.writer.execute_raw(Statement::from_sql_and_values(DbBackend::Sqlite, sql, values)).await?;
        Ok(())
    }
}

impl SessionStore for Sessions {
    async fn load(&self, key: &SessionKey) -> Result<Option<State>, LoadError> {
        self.read(key).await.map_err(LoadError::Other)
    }

    async fn save(&self, state: State, ttl: &Duration) -> Result<SessionKey, SaveError> {
        let sql = "INSERT INTO session (state, expires, key) VALUES (?, ?, ?)";
        self.put(sql, generate_session_key(), &state, ttl).await.map_err(SaveError::Other)
    }

    async fn update(&self, key: SessionKey, state: State, ttl: &Duration) -> Result<SessionKey, UpdateError> {
        let sql = "UPDATE session SET state = ?, expires = ? WHERE key = ?";
        self.put(sql, key, &state, ttl).await.map_err(UpdateError::Other)
    }

    async fn update_ttl(&self, key: &SessionKey, ttl: &Duration) -> Result<()> {
        self.write("UPDATE session SET expires = ? WHERE key = ?", [after(ttl), key.as_ref().into()]).await
    }

    async fn delete(&self, key: &SessionKey) -> Result<()> {
        self.write("DELETE FROM session WHERE key = ?", [key.as_ref().into()]).await
    }
}

fn after(ttl: &Duration) -> Value {
    (Utc::now().timestamp() + ttl.whole_seconds()).into()
}
