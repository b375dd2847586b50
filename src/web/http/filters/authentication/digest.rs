//! A client's answer to a digest challenge, as RFC 7616 has it, with SHA-256 and `qop=auth` only.

use percent_encoding::percent_decode_str;
use sha2::{Digest as _, Sha256};
use subtle::ConstantTimeEq;

use super::header;

pub(super) struct Digest {
    pub username: String,
    pub nonce: String,
    /// How many requests the client has made with this nonce.
    pub count: u32,
    realm: String,
    /// What is hashed after the user's secret.
    tail: String,
    response: String,
}

impl Digest {
    /// `None` if it is malformed, or was made for another realm or address.
    pub fn read(text: &str, realm: &str, method: &str, target: &str) -> Option<Self> {
        let all = header::parameters(text)?;
        let get = |name: &str| all.get(name).map(String::as_str);
        let username = match (get("username"), get("username*")) {
            (Some(plain), None) => plain.to_owned(),
            (None, Some(extended)) => extended_value(extended)?,
            _ => return None,
        };
        let (nonce, count, own_nonce) = (get("nonce")?, get("nc")?, get("cnonce")?);
        let is_as_asked = get("algorithm")?.eq_ignore_ascii_case("SHA-256")
            && get("userhash").is_none_or(|is_hashed| is_hashed.eq_ignore_ascii_case("false"))
            && (get("qop")?, get("realm")?, get("uri")?) == ("auth", realm, target);
        (is_as_asked && header::is_name(&username)).then_some(Self {
            username,
            nonce: nonce.to_owned(),
            count: u32::from_str_radix(count, 16).ok()?,
            realm: realm.to_owned(),
            tail: format!("{nonce}:{count}:{own_nonce}:auth:{}", hash(&format!("{method}:{target}"))),
            response: get("response")?.to_ascii_lowercase(),
        })
    }

    /// Whether the client knew this password.
    pub fn fits(&self, password: &str) -> bool {
        let secret = hash(&format!("{}:{}:{password}", self.username, self.realm));
        hash(&format!("{secret}:{}", self.tail)).as_bytes().ct_eq(self.response.as_bytes()).into()
    }
}

/// Such as `UTF-8''Zo%C3%AB`.
fn extended_value(text: &str) -> Option<String> {
    let (_, rest) = text.split_once('\'').filter(|(charset, _)| charset.eq_ignore_ascii_case("UTF-8"))?;
    Some(percent_decode_str(rest.split_once('\'')?.1).decode_utf8().ok()?.into_owned())
}

fn hash(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}
