//! Hashes and verifies passwords, off the request threads and a few at a time.

use argon2::password_hash::{PasswordHasher as _, PasswordVerifier as _};
use argon2::{Algorithm, Argon2, Params, Version};
use tokio::sync::Semaphore;

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::{component, methods};

const LONGEST_PASSWORD: usize = 1024;

/// Turns passwords into what is safe to store. Get it as `Use<dyn PasswordHasher>`.
///
/// To replace the built-in one, implement it for a component named `seam.security.passwordHash`.
#[methods]
pub trait PasswordHasher {
    /// A salted hash that names its own algorithm and cost.
    async fn hash(&self, password: String) -> Result<String>;

    /// Whether the password is the one that was hashed. With `None`, as for an unknown user, it
    /// takes as long and gives `false`.
    async fn verify(&self, password: String, hash: Option<String>) -> Result<bool>;
}

/// The built-in [`PasswordHasher`]: Argon2id, written as a PHC string. It refuses a password over
/// 1024 bytes. Configure it as `<security:password-hash>`.
#[component(name = "seam.security.passwordHash", scope = application, precedence = built_in)]
#[non_exhaustive]
pub struct Argon2Hasher {
    /// In KiB; 19 MiB by default.
    pub memory: u32,
    /// 2 by default.
    pub passes: u32,
    /// 1 by default.
    pub lanes: u32,
    /// Each hash takes its memory and a core, so a burst of logins must queue.
    turns: std::sync::Arc<Semaphore>,
}

impl Default for Argon2Hasher {
    fn default() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { memory: 19 * 1024, passes: 2, lanes: 1, turns: Semaphore::new(cores).into() }
    }
}

impl Argon2Hasher {
    pub(super) fn algorithm(&self) -> Result<Argon2<'static>> {
        let cost = Params::new(self.memory, self.passes, self.lanes, None)
            .map_err(|error| Error::msg(format!("the cost of `passwordHash`: {error}")))?;
        Ok(Argon2::new(Algorithm::Argon2id, Version::V0x13, cost))
    }

    async fn compute<T: Send + 'static>(&self, work: impl FnOnce(Argon2<'static>) -> T + Send + 'static) -> Result<T> {
        let (algorithm, turn) = (self.algorithm()?, self.turns.clone().acquire_owned().await?);
        // The work goes on even if its request is dropped, so it keeps the turn.
        let (result, _turn) = tokio::task::spawn_blocking(move || (work(algorithm), turn)).await?;
        Ok(result)
    }
}

#[methods]
impl PasswordHasher for Argon2Hasher {
    async fn hash(&self, password: String) -> Result<String> {
        if password.len() > LONGEST_PASSWORD {
            return Err(Error::new(
                ErrorKind::Validation,
                format!("A password can have at most {LONGEST_PASSWORD} bytes."),
            ));
        }
        let hashed = self
            .compute(move |algorithm| algorithm.hash_password(password.as_bytes()).map(|hash| hash.to_string()))
            .await?;
        hashed.map_err(|error| Error::msg(format!("a password could not be hashed: {error}")))
    }

    async fn verify(&self, password: String, hash: Option<String>) -> Result<bool> {
        if password.len() > LONGEST_PASSWORD {
            return Ok(false);
        }
        self.compute(move |algorithm| match hash {
            Some(hash) => algorithm.verify_password(password.as_bytes(), hash.as_str()).is_ok(),
            None => std::hint::black_box(algorithm.hash_password(password.as_bytes())).is_ok_and(|_| false),
        })
        .await
    }
}
