//! Checks passwords against the hashes that Seam wrote. Nothing here makes one to store.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use md5::Md5;
use sha1::{Digest, Sha1};
use subtle::ConstantTimeEq;

/// The formats that a password column may hold beside the hasher's own.
#[derive(Clone, Copy)]
pub(super) struct Legacy {
    pub unsalted: Option<Unsalted>,
    /// Of PBKDF2, if there is a column of salts.
    pub rounds: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unsalted {
    Md5,
    Sha1,
    Plain,
}

/// What a user's row holds.
#[derive(Default)]
pub(super) struct Stored {
    pub name: String,
    pub hash: String,
    pub salt: String,
}

impl Legacy {
    pub fn is_configured(self) -> bool {
        self.unsalted.is_some() || self.rounds.is_some()
    }

    /// Every format is computed whatever is stored, so that the time tells nothing about the row.
    pub fn accepts(self, password: &str, stored: &Stored) -> bool {
        let salt = from_hex(stored.salt.trim()).filter(|salt| !salt.is_empty());
        let is_salted = self.rounds.is_some_and(|rounds| by_pbkdf2(password, stored, salt.as_deref(), rounds));
        let is_unsalted = match self.unsalted {
            Some(Unsalted::Md5) => by_digest::<Md5>(password, stored),
            Some(Unsalted::Sha1) => by_digest::<Sha1>(password, stored),
            // By their digests, which have one length.
            Some(Unsalted::Plain) => same(&Sha1::digest(password), &Sha1::digest(&stored.hash)),
            None => false,
        };
        // Else a copy of a hash would serve as its password, where plain text is accepted.
        let may_be_unsalted = salt.is_none() || self.unsalted != Some(Unsalted::Plain);
        !stored.hash.is_empty() && !is_modern(&stored.hash) && (is_salted || (is_unsalted && may_be_unsalted))
    }
}

/// Whether it has the form `$algorithm$…$…` of a PHC string or of `crypt`.
pub(super) fn is_modern(hash: &str) -> bool {
    hash.starts_with('$') && hash.matches('$').count() >= 3 && hash.len() >= 26
}

/// Java took the bytes of a text in the server's own charset, which was one of these two.
fn encodings(text: &str) -> [Vec<u8>; 2] {
    [text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(), text.as_bytes().to_vec()]
}

fn by_digest<D: Digest>(password: &str, stored: &Stored) -> bool {
    let known = STANDARD.decode(stored.hash.trim()).unwrap_or_default();
    let each = encodings(password).into_iter().zip(encodings(&stored.name));
    each.fold(false, |found, (password, name)| {
        found | same(&D::new().chain_update(password).chain_update(D::digest(name)).finalize(), &known)
    })
}

/// The key has 20 bytes, or 32 where Seam was given a `hash-algorithm`.
fn by_pbkdf2(password: &str, stored: &Stored, salt: Option<&[u8]>, rounds: u32) -> bool {
    let known = from_hex(stored.hash.trim()).filter(|known| salt.is_some() && matches!(known.len(), 20 | 32));
    encodings(password).iter().fold(false, |found, password| {
        let key = pbkdf2::pbkdf2_hmac_array::<Sha1, 32>(password, salt.unwrap_or(&[0; 8]), rounds);
        found | known.as_ref().is_some_and(|known| same(&key[..known.len()], known))
    })
}

fn same(a: &[u8], b: &[u8]) -> bool {
    a.ct_eq(b).into()
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digits: Vec<u32> = text.chars().map(|c| c.to_digit(16)).collect::<Option<_>>()?;
    digits.chunks(2).map(|pair| u8::try_from(pair.first()? * 16 + pair.get(1)?).ok()).collect()
}
