//! Keeps sessions and conversations in Redis.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     seam::app!().with(seam_redis::module()).set("state.store", "redis").run()
//! }
//! ```
//!
//! | Key | Default | Meaning |
//! |---|---|---|
//! | `redis.url` | none | Like `redis://:password@host:6379/0`. It is never printed. |
//! | `redis.prefix` | `seam:` | Starts every key, so that applications can share a server. |
//! | `redis.timeout` | `2s` | The longest wait for one answer, connecting included. |
//!
//! The record that says a flow is finished stays in the application's database, where it commits
//! with the flow's data. So Redis can lose a user's place, but cannot make a flow finish twice.

mod connection;
mod store;

use seam::Module;

/// Offers the store that `state.store=redis` chooses.
pub fn module() -> Module {
    Module::new(module_path!())
        .set("redis.prefix", "seam:")
        .set("redis.timeout", "2s")
        .store("redis", store::RedisStore::open)
}
