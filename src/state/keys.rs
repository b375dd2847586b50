//! The application's secret key, and the sealing and signing done with it.
//!
//! Every use has its own derived key and names what it is for, so that nothing made for one
//! purpose, browser or record is accepted for another.

use std::io::{ErrorKind, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::XChaCha20Poly1305;
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use hmac::{Hmac, Mac};
use sha2::{Digest, Sha256};

use crate::config::Config;
use crate::diagnostic::{Error, Problem, Result};

const SHORTEST_KEY: usize = 32;
const NONCE: usize = 24;
pub(crate) const SIGNATURE: usize = 16;
const MARK: usize = 6;

pub(crate) struct Keys {
    /// The current key, then those that still open what they sealed.
    generations: Vec<Generation>,
}

struct Generation {
    cipher: XChaCha20Poly1305,
    signer: Hmac<Sha256>,
    cookie: [u8; 64],
}

impl Generation {
    fn derive(secret: &str) -> Option<Self> {
        let derive = |purpose: &str| {
            Some(Hmac::<Sha256>::new_from_slice(secret.as_bytes()).ok()?.chain_update(purpose).finalize().into_bytes())
        };
        Some(Self {
            cipher: XChaCha20Poly1305::new_from_slice(&derive("seam.seal")?).ok()?,
            signer: Hmac::new_from_slice(&derive("seam.sign")?).ok()?,
            cookie: [derive("seam.cookie.sign")?, derive("seam.cookie.seal")?].concat().try_into().ok()?,
        })
    }

    fn open(&self, context: &str, sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, msg) = sealed.split_first_chunk::<NONCE>()?;
        self.cipher.decrypt(&(*nonce).into(), Payload { msg, aad: context.as_bytes() }).ok()
    }

    fn signature(&self, context: &str, payload: &[u8]) -> Hmac<Sha256> {
        let mut signer = self.signer.clone();
        signer.update(&(context.len() as u64).to_be_bytes());
        signer.update(context.as_bytes());
        signer.update(payload);
        signer
    }
}

impl Keys {
    /// From `secret.key`, or else from a file that is made once in the data folder.
    pub fn load(config: &Config, data_dir: &Path) -> Result<Self, Problem> {
        let current = match config.get::<String>("secret.key")? {
            Some(secret) => secret,
            None => read_or_create(&data_dir.join("secret.key"))?,
        };
        let derive = |secret: &str, what: &str| {
            Generation::derive(secret).filter(|_| secret.len() >= SHORTEST_KEY).ok_or_else(|| {
                Problem::error(format!("{what} must have at least {SHORTEST_KEY} characters"))
                    .with_hint("`openssl rand -base64 32` makes a good one")
            })
        };
        let mut generations = vec![derive(&current, "`secret.key`")?];
        let previous = config.get::<Vec<String>>("secret.previous-keys")?.unwrap_or_default();
        // Listing the current key would have every request seal its session again.
        for secret in previous.iter().filter(|secret| **secret != current) {
            generations.push(derive(secret, "each key between the commas of `secret.previous-keys`")?);
        }
        Ok(Self { generations })
    }

    pub fn is_rotating(&self) -> bool {
        self.generations.len() > 1
    }

    /// The current one first.
    pub fn cookie_keys(&self) -> impl Iterator<Item = &[u8]> {
        self.generations.iter().map(|keys| keys.cookie.as_slice())
    }

    /// Encrypts, so that only [`Self::open`] with the same `context` gives it back.
    pub fn seal(&self, context: &str, plain: &[u8]) -> Result<Vec<u8>> {
        let nonce: [u8; NONCE] = random();
        let sealed = self.generations[0].cipher.encrypt(&nonce.into(), Payload { msg: plain, aad: context.as_bytes() });
        Ok([&nonce, sealed.map_err(|_| Error::msg("a value is too large to seal"))?.as_slice()].concat())
    }

    pub fn open(&self, context: &str, sealed: &[u8]) -> Option<Vec<u8>> {
        self.generations.iter().find_map(|keys| keys.open(context, sealed))
    }

    /// The same content under the current key, if a previous one sealed it.
    pub fn reseal(&self, context: &str, sealed: &[u8]) -> Option<Vec<u8>> {
        self.seal(context, &self.generations[1..].iter().find_map(|keys| keys.open(context, sealed))?).ok()
    }

    /// [`Self::seal`], as text for a cookie or a form.
    pub fn seal_text(&self, context: &str, plain: &[u8]) -> Result<String> {
        Ok(BASE64.encode(self.seal(context, plain)?))
    }

    pub fn open_text(&self, context: &str, sealed: &str) -> Option<Vec<u8>> {
        self.open(context, &BASE64.decode(sealed).ok()?)
    }

    /// The payload and its HMAC, as text for a URL or a form. Anyone can read the payload.
    pub fn sign(&self, context: &str, payload: &[u8]) -> String {
        let mut text = String::new();
        self.push_signed(context, &mut [&[0; SIGNATURE], payload].concat(), &mut text);
        text
    }

    /// Adds what [`Self::sign`] gives to `text`. The payload follows [`SIGNATURE`] bytes of room in `buffer`.
    pub fn push_signed(&self, context: &str, buffer: &mut [u8], text: &mut String) {
        let (room, payload) = buffer.split_at_mut(SIGNATURE);
        room.copy_from_slice(&self.generations[0].signature(context, payload).finalize().into_bytes()[..SIGNATURE]);
        text.reserve(buffer.len().div_ceil(3) * 4);
        let mut encoded = [0; 256];
        for part in buffer.chunks(encoded.len() / 4 * 3) {
            text.push_str(encode_in(&mut encoded, part));
        }
    }

    /// A short signature of `text`, for where there are thousands. It holds up only to guesses that cost a request.
    pub fn mark(&self, context: &str, text: &str) -> String {
        encode_short(&self.generations[0].signature(context, text.as_bytes()).finalize().into_bytes()[..MARK])
    }

    pub fn has_mark(&self, context: &str, text: &str, mark: &str) -> bool {
        let Some(mark) = BASE64.decode(mark).ok().filter(|mark| mark.len() == MARK) else { return false };
        self.generations
            .iter()
            .any(|keys| keys.signature(context, text.as_bytes()).verify_truncated_left(&mark).is_ok())
    }

    pub fn verify(&self, context: &str, signed: &str) -> Option<Vec<u8>> {
        let bytes = BASE64.decode(signed).ok()?;
        let (signature, payload) = bytes.split_at_checked(SIGNATURE)?;
        let genuine = self
            .generations
            .iter()
            .any(|keys| keys.signature(context, payload).verify_truncated_left(signature).is_ok());
        genuine.then(|| payload.to_vec())
    }
}

fn read_or_create(file: &Path) -> Result<String, Problem> {
    let attempt = || -> std::io::Result<String> {
        match std::fs::read_to_string(file) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            read => return read,
        }
        std::fs::create_dir_all(file.parent().unwrap_or(file))?;
        // Written aside and linked into place, so that neither a crash nor a second process
        // starting at the same moment leaves half a key.
        let draft = file.with_extension(random_id(6));
        let mut options = std::fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut opened = options.write(true).create_new(true).open(&draft)?;
        opened.write_all(random_id(32).as_bytes())?;
        opened.sync_all()?;
        if std::fs::hard_link(&draft, file).is_err_and(|error| error.kind() != ErrorKind::AlreadyExists) {
            std::fs::rename(&draft, file)?;
        } else {
            std::fs::remove_file(&draft)?;
        }
        std::fs::read_to_string(file)
    };
    let unusable = |error| {
        Problem::error(format!("cannot read or create `{}`: {error}", file.display()))
            .with_hint("set `secret.key`, or `data.dir`")
    };
    attempt().map(|secret| secret.trim().to_owned()).map_err(unusable)
}

pub(crate) fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    // A cryptographic generator that the operating system seeds, which spares a system call each time.
    rand::fill(&mut bytes[..]);
    bytes
}

/// Up to 32 random bytes, as text that is safe in a URL.
pub(crate) fn random_id(bytes: usize) -> String {
    let buffer = &mut [0_u8; 32][..bytes];
    rand::fill(buffer);
    encode_short(buffer)
}

/// Up to 32 bytes of a text's SHA-256, as text that is safe in a URL.
pub(crate) fn digest(text: &str, bytes: usize) -> String {
    encode_short(&Sha256::digest(text)[..bytes])
}

/// Empty unless it fits.
pub(crate) fn encode_in<'a>(room: &'a mut [u8], bytes: &[u8]) -> &'a str {
    let length = BASE64.encode_slice(bytes, room).unwrap_or_default();
    str::from_utf8(&room[..length]).unwrap_or_default()
}

fn encode_short(bytes: &[u8]) -> String {
    encode_in(&mut [0; 44], bytes).to_owned()
}
