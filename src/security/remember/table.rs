//! The tokens of remember-me, as rows of `seam_token`. Only an application that uses it has the table.

use std::any::TypeId;
use std::sync::Arc;

use chrono::DateTime;
use sea_orm::{ConnectionTrait, DbBackend, Value};

use super::tokens::{LoginToken, TokenStore, store};
use super::{Mode, RememberMe};
use crate::container::{Contexts, Use};
use crate::data::{Database, Databases, Transaction};
use crate::diagnostic::Result;
use crate::security::revocation::owner;
use crate::state::sql;
use crate::{component, methods};

/// `<security:jpa-token-store>`.
#[component(name = "seam.security.jpaTokenStore", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct TokenTable {
    contexts: Use<Contexts>,
}

/// Creates or updates the table, if the application keeps its tokens there.
pub(crate) async fn migrate(contexts: &Contexts, database: &Database) -> Result<()> {
    // A mistake in these is reported, with its place, when the application starts.
    let Some(settings) = RememberMe::of(contexts).await.ok().filter(|settings| settings.mode == Mode::AutoLogin) else {
        return Ok(());
    };
    if !store(contexts, &settings).is_ok_and(|store| store.info.id == TypeId::of::<TokenTable>()) {
        return Ok(());
    }
    let table = "CREATE TABLE IF NOT EXISTS seam_token (selector VARCHAR(32) NOT NULL PRIMARY KEY, \
                 owner VARCHAR(32) NOT NULL, username TEXT NOT NULL, hashes VARCHAR(128) NOT NULL, expires BIGINT NOT NULL";
    let index = |column| format!("CREATE INDEX IF NOT EXISTS seam_token_{column} ON seam_token ({column})");
    let first = match database.backend() {
        DbBackend::MySql => {
            vec![format!("{table}, INDEX (owner), INDEX (expires)) ENGINE = InnoDB CHARACTER SET utf8mb4")]
        }
        _ => vec![format!("{table})"), index("owner"), index("expires")],
    };
    sql::migrate(database, "tokens", vec![first]).await
}

impl TokenTable {
    fn database(&self) -> Result<Arc<Database>> {
        Ok(self.contexts.container().services.get::<Databases>()?.main.clone())
    }

    /// In the request's transaction if there is one. Says whether it met any row.
    async fn write(&self, statement: &str, values: Vec<Value>) -> Result<bool> {
        let (database, transaction) = (self.database()?, Transaction::of(&self.contexts));
        match transaction.is_active() {
            true => sql::execute(&*transaction.for_state(&database).await?, statement, values).await,
            false => sql::execute(&database.writer, statement, values).await,
        }
    }
}

#[methods]
impl TokenStore for TokenTable {
    async fn create(&self, token: LoginToken) -> Result<()> {
        let now = self.contexts.container().clock.now().timestamp_millis();
        self.write("DELETE FROM seam_token WHERE expires <= ?", vec![now.into()]).await?;
        let texts = [token.selector, owner(&token.username), token.username, token.hashes].map(Value::from);
        let values = texts.into_iter().chain([token.expires.timestamp_millis().into()]).collect();
        let insert = "INSERT INTO seam_token (selector, owner, username, hashes, expires) VALUES (?, ?, ?, ?, ?)";
        self.write(insert, values).await.map(drop)
    }

    async fn find(&self, selector: String) -> Result<Option<LoginToken>> {
        let database = self.database()?;
        let select = "SELECT username, hashes, expires FROM seam_token WHERE selector = ?";
        let select = sql::statement(database.backend(), select, [selector.as_str().into()]);
        let found = match Transaction::of(&self.contexts).opened_on(&database) {
            Some(open) => open.query_one_raw(select).await?,
            None => database.reader.query_one_raw(select).await?,
        };
        let Some(row) = found else { return Ok(None) };
        let expires = DateTime::from_timestamp_millis(row.try_get_by_index(2)?).unwrap_or_default();
        Ok(Some(LoginToken::new(selector, row.try_get_by_index(0)?, row.try_get_by_index(1)?, expires)))
    }

    async fn renew(&self, token: LoginToken, replaces: String) -> Result<bool> {
        let values = [token.hashes, token.selector, replaces].map(Value::from).into();
        self.write("UPDATE seam_token SET hashes = ? WHERE selector = ? AND hashes = ?", values).await
    }

    async fn revoke(&self, selector: String) -> Result<()> {
        self.write("DELETE FROM seam_token WHERE selector = ?", vec![selector.into()]).await.map(drop)
    }

    async fn revoke_all(&self, username: String) -> Result<()> {
        self.write("DELETE FROM seam_token WHERE owner = ?", vec![owner(&username).into()]).await.map(drop)
    }
}
