//! The nonces of digest challenges, and the counts that have been used with each.
//!
//! A nonce is sealed, so issuing one stores nothing. Counts are kept in this process's memory, for
//! accepted requests only. A nonce whose counts may have been forgotten is stale.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use crate::container::{Container, locked};
use crate::diagnostic::Result;
use crate::state::{Records, random_id};

/// In milliseconds.
const LIFE: i64 = 300_000;
const MOST_NONCES: usize = 100_000;

pub(super) struct Nonces {
    records: Arc<Records>,
    used: Arc<Used>,
    /// What a nonce is sealed for.
    purpose: String,
    now: i64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Nonce {
    issued: i64,
    id: String,
}

#[derive(Default)]
struct Used(Mutex<Ledger>);

#[derive(Default)]
struct Ledger {
    counts: BTreeMap<Nonce, Window>,
    /// Nothing is known of the nonces from before this time.
    since: Option<i64>,
}

/// The highest count, and a bit for it and each just below it, since parallel requests overtake each other.
#[derive(Clone, Copy, Default)]
struct Window {
    highest: u32,
    seen: u128,
}

impl Nonces {
    pub fn of(container: &Container, key: &str, realm: &str) -> Result<Self> {
        let (used, now) = (container.services.get_or_default::<Used>(), container.clock.now().timestamp_millis());
        locked(&used.0).since.get_or_insert(now);
        Ok(Self { records: container.services.get()?, used, purpose: format!("digest {realm:?} {key}"), now })
    }

    pub fn issue(&self) -> Result<String> {
        self.records.keys.seal_text(&self.purpose, format!("{} {}", self.now, random_id(9)).as_bytes())
    }

    pub fn open(&self, sealed: &str) -> Option<Nonce> {
        let text = String::from_utf8(self.records.keys.open_text(&self.purpose, sealed)?).ok()?;
        let (issued, id) = text.split_once(' ')?;
        Some(Nonce { issued: issued.parse().ok()?, id: id.to_owned() })
    }

    pub fn is_fresh(&self, nonce: &Nonce, count: u32) -> bool {
        self.after(&locked(&self.used.0), nonce, count).is_some()
    }

    /// `false` if it is not fresh, as when a copy of the request has been accepted meanwhile.
    pub fn spend(&self, nonce: &Nonce, count: u32) -> bool {
        let mut ledger = locked(&self.used.0);
        let Some(window) = self.after(&ledger, nonce, count) else { return false };
        ledger.counts.insert(nonce.clone(), window);
        while let Some(oldest) = ledger.counts.keys().next().map(|oldest| oldest.issued)
            && (self.now - oldest > LIFE || ledger.counts.len() > MOST_NONCES)
        {
            ledger.counts.pop_first();
            ledger.since = ledger.since.max(Some(oldest + 1));
        }
        true
    }

    /// The nonce's window with this count in it, if that may still be used.
    fn after(&self, ledger: &Ledger, nonce: &Nonce, count: u32) -> Option<Window> {
        if self.now - nonce.issued > LIFE || Some(nonce.issued) < ledger.since {
            return None;
        }
        let old = ledger.counts.get(nonce).copied().unwrap_or_default();
        let highest = old.highest.max(count);
        let (seen, own) =
            (old.seen.checked_shl(highest - old.highest).unwrap_or(0), 1u128.checked_shl(highest - count)?);
        (seen & own == 0).then_some(Window { highest, seen: seen | own })
    }
}
