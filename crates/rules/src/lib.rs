//! A rule engine for seam-framework. It reads Drools' rule files and decision tables, keeps facts
//! with a conversation, and decides permissions.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     seam::app!().with(seam_rules::module()).run()
//! }
//! ```
//!
//! `docs/rules.md` in the repository describes the language and the elements of `components.xml`.
//! Code works with [`WorkingMemory`] and [`SecurityContext`].

mod agent;
mod base;
mod check;
mod engine;
mod facts;
mod files;
mod handle;
mod hooks;
mod lint;
mod load;
mod resolver;
mod rule;
mod security_context;
mod syntax;
mod table;
mod working_memory;

use seam::{Module, Value};

pub use handle::{FactId, Memory};
pub use hooks::{RuleEvent, RuleEventKind, RuleFailure};
pub use security_context::{SecurityContext, SecurityFacts};
pub use working_memory::WorkingMemory;

/// The rule engine, for [`App::with`](seam::App::with) and [`lint_with`](seam::check::lint_with).
pub fn module() -> Module {
    let module = seam::module!()
        .function("rules:list", async |_, items: Vec<Value>| Ok(Value::List(items.into())))
        .checked_by(load::load);
    let module = engine::Limits::DEFAULTS.into_iter().fold(module, |module, (key, default)| module.set(key, default));
    lint::SUFFIXES.into_iter().fold(module, |module, suffix| module.linted_by(suffix, lint::lint))
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/rules.md")]
struct Manual;
