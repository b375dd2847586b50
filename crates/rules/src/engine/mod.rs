//! Matches rules against facts, and fires them.
//!
//! Only [`Memory`] outlives a call. The agenda and the indexes are worked out when firing starts
//! and then kept in step with each change, so a firing costs what it touched.

mod agenda;
mod consequence;
mod index;
mod matching;
mod memory;
mod run;

pub(crate) use index::Hashed;
pub(crate) use memory::{Change, Held, Memory};
pub(crate) use run::{Limits, Run, Tally};
