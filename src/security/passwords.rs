//! Hashes and verifies passwords, off the request threads and a few at a time.

use std::sync::{Arc, Mutex};

use argon2::password_hash::phc::{Output, ParamsString, Salt};
use argon2::{Algorithm, Argon2, Block, Params, PasswordHash, Version, password_hash};
use tokio::sync::Semaphore;

use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Name;
use crate::{component, methods};

pub(super) const LONGEST_PASSWORD: usize = 1024;
/// How many hashes may wait for each one that runs.
const QUEUE: usize = 64;
/// In KiB. glibc gives an allocation of over 32 MiB back to the system, and would keep a smaller one once for each
/// thread that ever hashed, which comes to hundreds of megabytes. The part that is never written costs nothing.
const MAPPED: usize = 33 << 10;
const HASHER: &str = "seam.security.passwordHash";

/// Turns passwords into what is safe to store. Get it as `Use<dyn PasswordHasher>`.
///
/// To replace the built-in one, implement it for a component named `seam.security.passwordHash`.
/// If that also has a `pub fn is_outdated(&self, hash: &str) -> bool`, the database store replaces
/// such a hash at its user's next login.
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
///
/// It leaves one core free for other requests. With 64 hashes waiting for each core that it does
/// use, it fails at once with [`ErrorKind::Unavailable`].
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
    turns: Arc<Semaphore>,
    /// For those that run and those that wait.
    places: Arc<Semaphore>,
    all_places: usize,
    /// The memory of finished hashes, for as long as others run or wait.
    spare: Arc<Mutex<Vec<Vec<Block>>>>,
}

impl Default for Argon2Hasher {
    fn default() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, |all| (all.get() - 1).max(1));
        let all_places = cores * (QUEUE + 1);
        let (turns, places) = (Semaphore::new(cores).into(), Semaphore::new(all_places).into());
        Self { memory: 19 * 1024, passes: 2, lanes: 1, turns, places, all_places, spare: Arc::default() }
    }
}

impl Argon2Hasher {
    pub(super) fn algorithm(&self) -> Result<Argon2<'static>> {
        let cost = Params::new(self.memory, self.passes, self.lanes, None)
            .map_err(|error| Error::msg(format!("the cost of `passwordHash`: {error}")))?;
        Ok(Argon2::new(Algorithm::Argon2id, Version::V0x13, cost))
    }

    async fn compute<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Params, &mut Vec<Block>) -> T + Send + 'static,
    ) -> Result<T> {
        let busy = |_| Error::new(ErrorKind::Unavailable, "too many passwords are waiting to be hashed");
        let place = self.places.clone().try_acquire_owned().map_err(busy)?;
        let (algorithm, turn) = (self.algorithm()?, self.turns.clone().acquire_owned().await?);
        let (spare, places, all) = (self.spare.clone(), self.places.clone(), self.all_places);
        // The work goes on even if its request is dropped, so it keeps the turn.
        let running = tokio::task::spawn_blocking(move || {
            let (_turn, mut memory) = (turn, locked(&spare).pop().unwrap_or_default());
            let result = work(algorithm.params(), &mut memory);
            locked(&spare).push(memory);
            drop(place);
            locked(&spare).retain(|_| places.available_permits() < all);
            result
        });
        Ok(running.await?)
    }

    /// Memory and passes can make up for each other.
    fn is_outdated(&self, hash: &str) -> bool {
        let Ok(hash) = PasswordHash::new(hash) else { return false };
        let is_cheaper = |cost: Params| work_of(&cost) < u64::from(self.memory) * u64::from(self.passes);
        hash.algorithm != Algorithm::Argon2id.ident()
            || hash.version.is_some_and(|version| version != u32::from(Version::V0x13))
            || Params::try_from(&hash).is_ok_and(is_cheaper)
    }
}

/// Whether a hash that the hasher has verified should give way to a new one.
pub(super) async fn is_outdated(contexts: &Contexts, hash: &str) -> Result<bool> {
    let (hasher, method) = (contexts.variable(&Name::stored(HASHER)).await?, Name::stored("isOutdated"));
    let value = hasher.value();
    match value.downcast_ref::<Argon2Hasher>() {
        Some(own) => Ok(own.is_outdated(hash)),
        None if value.info().and_then(|info| contexts.container().method(info, &method)).is_none() => Ok(false),
        None => contexts.call(hasher, &method, vec![hash.into()]).await?.to(),
    }
}

/// A hash that the caller can do without. The built-in hasher is called directly, since through the
/// container a full queue would roll the transaction back.
pub(super) async fn rehash(contexts: &Contexts, password: String) -> Result<String> {
    match contexts.variable(&Name::stored(HASHER)).await?.value().downcast_ref::<Argon2Hasher>() {
        Some(own) => own.hash(password).await,
        None => contexts.component::<dyn PasswordHasher>()?.hash(password).await,
    }
}

fn work_of(cost: &Params) -> u64 {
    u64::from(cost.m_cost()) * u64::from(cost.t_cost())
}

/// Takes at least as long as a new hash, so that the time does not tell what is stored, if anything.
fn matches(password: &str, hash: Option<&str>, cost: &Params, memory: &mut Vec<Block>) -> bool {
    let known = hash.and_then(|hash| PasswordHash::new(hash).ok());
    let checked = known.and_then(|known| {
        let output = digest(password, &known, memory).ok()?;
        // Outputs are compared in constant time.
        Some((known.hash == Some(output), work_of(&Params::try_from(&known).ok()?)))
    });
    let (is_same, done) = checked.unwrap_or_default();
    let owed = work_of(cost).saturating_sub(done) / u64::from(cost.t_cost());
    if let Ok(rest) = Params::new(owed.try_into().unwrap_or(cost.m_cost()), cost.t_cost(), cost.p_cost(), None) {
        std::hint::black_box(new_hash(password, &rest, memory)).ok();
    }
    is_same
}

fn new_hash(password: &str, cost: &Params, memory: &mut Vec<Block>) -> password_hash::Result<String> {
    let mut salt = [0; Salt::RECOMMENDED_LENGTH];
    getrandom::fill(&mut salt).map_err(|_| password_hash::Error::Internal)?;
    let recipe = PasswordHash {
        algorithm: Algorithm::Argon2id.ident(),
        version: Some(Version::V0x13.into()),
        params: ParamsString::try_from(cost)?,
        salt: Some(Salt::new(&salt)?),
        hash: None,
    };
    Ok(PasswordHash { hash: Some(digest(password, &recipe, memory)?), ..recipe }.to_string())
}

/// Hashes the password with the algorithm, cost and salt that `recipe` names.
fn digest(password: &str, recipe: &PasswordHash, memory: &mut Vec<Block>) -> password_hash::Result<Output> {
    let (cost, salt) = (Params::try_from(recipe)?, recipe.salt.as_ref().ok_or(password_hash::Error::SaltInvalid)?);
    let version = recipe.version.map(Version::try_from).transpose()?.unwrap_or_default();
    let blocks = cost.block_count().max(memory.len());
    memory.try_reserve_exact(blocks.max(MAPPED) - memory.len()).map_err(|_| argon2::Error::OutOfMemory)?;
    memory.resize(blocks, Block::new());
    let mut output = vec![0; cost.output_len().unwrap_or(Params::DEFAULT_OUTPUT_LEN)];
    let algorithm = Argon2::new(Algorithm::try_from(recipe.algorithm.as_str())?, version, cost);
    let hashed = algorithm.hash_password_into_with_memory(password.as_bytes(), salt, &mut output, &mut *memory);
    // What is left there would let a password be guessed at almost no cost.
    memory.fill(Block::new());
    hashed?;
    Ok(Output::new(&output)?)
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
        let hashed = self.compute(move |cost, memory| new_hash(&password, cost, memory)).await?;
        hashed.map_err(|error| Error::msg(format!("a password could not be hashed: {error}")))
    }

    async fn verify(&self, password: String, hash: Option<String>) -> Result<bool> {
        if password.len() > LONGEST_PASSWORD {
            return Ok(false);
        }
        self.compute(move |cost, memory| matches(&password, hash.as_deref(), cost, memory)).await
    }
}

#[cfg(test)]
mod tests {
    use argon2::{PasswordHasher as _, PasswordVerifier as _};

    use super::{Algorithm, Argon2, Params, PasswordHash, Version, digest, new_hash};

    #[actix_web::test]
    async fn hashing_leaves_the_requests_thread_free() {
        let worker = super::Argon2Hasher::default().compute(|_, _| std::thread::current().id()).await.unwrap();
        assert_ne!(worker, std::thread::current().id());
    }

    #[test]
    fn hashes_in_reused_memory_agree_with_the_library() {
        let mut memory = Vec::new();
        for kibibytes in [32, 64, 16] {
            let cost = Params::new(kibibytes, 1, 2, None).unwrap();
            let ours = new_hash("secret", &cost, &mut memory).unwrap();
            assert!(Argon2::default().verify_password(b"secret", ours.as_str()).is_ok());

            let theirs: PasswordHash =
                Argon2::new(Algorithm::Argon2i, Version::V0x10, cost).hash_password(b"secret").unwrap();
            assert_eq!(digest("secret", &theirs, &mut memory).ok(), theirs.hash);
            assert_ne!(digest("Secret", &theirs, &mut memory).ok(), theirs.hash);
        }
        assert_eq!(memory.len(), 64);
    }
}
