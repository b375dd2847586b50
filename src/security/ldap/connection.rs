//! The few operations that the store needs, on one bound connection.
//!
//! A search gives all that it finds or fails; it is never cut short in silence. No referral is followed.

use std::collections::{HashMap, HashSet};

use ldap3::adapters::{Adapter, EntriesOnly, PagedResults};
use ldap3::exop::PasswordModify;
use ldap3::{Ldap, LdapError, LdapResult, Mod, Scope, SearchEntry};

use crate::diagnostic::{Error, ErrorKind, Result};

const PAGE: i32 = 500;

const COMPARED_TRUE: u32 = 6;
const NO_SUCH_VALUE: u32 = 16;
const UNDEFINED_ATTRIBUTE: u32 = 17;
const CONSTRAINT_VIOLATION: u32 = 19;
const VALUE_EXISTS: u32 = 20;
const NO_SUCH_ENTRY: u32 = 32;
const INVALID_DN: u32 = 34;
const NO_ACCESS: u32 = 50;
const BUSY: u32 = 51;
const UNAVAILABLE: u32 = 52;
const ENTRY_EXISTS: u32 = 68;

pub(super) struct Connection {
    pub ldap: Ldap,
    pub size_limit: usize,
}

pub(super) struct Entry {
    pub dn: String,
    /// By their attributes' names in lower case.
    values: HashMap<String, Vec<String>>,
}

impl Entry {
    pub fn values(&self, attribute: &str) -> &[String] {
        self.values.get(&attribute.to_ascii_lowercase()).map_or(&[], Vec::as_slice)
    }

    fn new(found: SearchEntry, asked: &[&str]) -> Result<Self> {
        let mut values: HashMap<_, Vec<_>> = HashMap::new();
        for (described, own) in found.attrs {
            let name = described.split(';').next().unwrap_or_default();
            // Asked for by an alias, the attribute that disables a user would seem to be absent.
            if !asked.iter().any(|asked| asked.eq_ignore_ascii_case(name)) {
                return Err(Error::msg(format!("it calls one of {asked:?} `{name}`; configure that name instead")));
            }
            values.entry(name.to_ascii_lowercase()).or_default().extend(own);
        }
        Ok(Self { dn: found.dn, values })
    }
}

impl Connection {
    /// The entry at `dn`, with those of the attributes that are not empty.
    pub async fn read(&mut self, dn: &str, attributes: &[&str]) -> Result<Option<Entry>> {
        let (mut found, result) = self.fetch(dn, Scope::Base, "(objectClass=*)", attributes).await?;
        Ok(succeeded("a read", &result, &[NO_SUCH_ENTRY, INVALID_DN])?.then(|| found.pop()).flatten())
    }

    pub async fn search(&mut self, base: &str, scope: Scope, filter: &str, attributes: &[&str]) -> Result<Vec<Entry>> {
        let (found, result) = self.fetch(base, scope, filter, attributes).await?;
        succeeded(&format!("a search of `{base}`"), &result, &[]).map(|_| found)
    }

    /// Unlike a read, it fails for an attribute that the directory does not know, or keeps from this account.
    pub async fn has_value(&mut self, dn: &str, attribute: &str, value: &str) -> Result<bool> {
        let result = self.ldap.compare(dn, attribute, value).await.map_err(lost)?.0;
        match result.rc {
            UNDEFINED_ATTRIBUTE | NO_ACCESS | BUSY | UNAVAILABLE => {
                Err(refusal(&format!("a look at `{attribute}`"), &result))
            }
            code => Ok(code == COMPARED_TRUE),
        }
    }

    async fn fetch(
        &mut self,
        base: &str,
        scope: Scope,
        filter: &str,
        attributes: &[&str],
    ) -> Result<(Vec<Entry>, LdapResult)> {
        // `1.1` is no attribute, and keeps an empty list from meaning all of them.
        let asked: Vec<&str> = attributes.iter().copied().filter(|name| !name.is_empty()).collect();
        let wanted: Vec<&str> = asked.iter().copied().chain(asked.is_empty().then_some("1.1")).collect();
        let mut adapters: Vec<Box<dyn Adapter<_, _>>> = vec![Box::new(EntriesOnly::new())];
        if scope != Scope::Base {
            adapters.push(Box::new(PagedResults::new(PAGE)));
        }
        let mut stream = self.ldap.streaming_search_with(adapters, base, scope, filter, wanted).await.map_err(lost)?;
        let mut found = Vec::new();
        while let Some(entry) = stream.next().await.map_err(lost)? {
            if found.len() == self.size_limit {
                let what = format!("a search of `{base}` finds over {} entries; raise `size-limit`", self.size_limit);
                return Err(Error::msg(what));
            }
            found.push(Entry::new(SearchEntry::construct(entry), &asked)?);
        }
        Ok((found, stream.finish().await))
    }

    /// `false` if it exists. Pairs with an empty side, and repeated ones, are left out.
    pub async fn add(&mut self, dn: &str, values: &[(&str, String)]) -> Result<bool> {
        let (mut attributes, mut seen) = (HashMap::<_, HashSet<_>>::new(), HashSet::new());
        for (attribute, value) in values.iter().filter(|(attribute, value)| !attribute.is_empty() && !value.is_empty())
        {
            if seen.insert((attribute.to_ascii_lowercase(), value.to_lowercase())) {
                attributes.entry(attribute.to_ascii_lowercase()).or_default().insert(value.clone());
            }
        }
        let result = self.ldap.add(dn, attributes.into_iter().collect()).await.map_err(lost)?;
        succeeded("a new entry", &result, &[ENTRY_EXISTS])
    }

    /// `false` if it is gone.
    pub async fn delete(&mut self, dn: &str) -> Result<bool> {
        succeeded("a deletion", &self.ldap.delete(dn).await.map_err(lost)?, &[NO_SUCH_ENTRY])
    }

    /// Adds or removes one value. `false` if there was nothing to do.
    pub async fn set_value(&mut self, dn: &str, attribute: &str, value: &str, is_present: bool) -> Result<bool> {
        self.change(dn, if is_present { Mod::Add } else { Mod::Delete }(attribute, HashSet::from([value]))).await
    }

    pub async fn replace(&mut self, dn: &str, attribute: &str, value: &str) -> Result<bool> {
        self.change(dn, Mod::Replace(attribute, HashSet::from([value]))).await
    }

    async fn change(&mut self, dn: &str, change: Mod<&str>) -> Result<bool> {
        let result = self.ldap.modify(dn, vec![change]).await.map_err(lost)?;
        succeeded("a change", &result, &[NO_SUCH_ENTRY, NO_SUCH_VALUE, VALUE_EXISTS])
    }

    /// By the operation of RFC 3062, so that the directory hashes it and applies its own policy.
    pub async fn set_password(&mut self, dn: &str, password: &str) -> Result<bool> {
        let request = PasswordModify { user_id: Some(dn), old_pass: None, new_pass: Some(password) };
        match self.ldap.extended(request).await.map_err(lost)?.1 {
            result if result.rc == CONSTRAINT_VIOLATION => {
                Err(Error::new(ErrorKind::Validation, "The directory's rules do not allow this password."))
            }
            result => succeeded("a new password", &result, &[NO_SUCH_ENTRY]),
        }
    }
}

/// `false` for a result that is among the `harmless`.
fn succeeded(what: &str, result: &LdapResult, harmless: &[u32]) -> Result<bool> {
    if result.rc == 0 || harmless.contains(&result.rc) { Ok(result.rc == 0) } else { Err(refusal(what, result)) }
}

pub(super) fn refusal(what: &str, result: &LdapResult) -> Error {
    let kind = if matches!(result.rc, BUSY | UNAVAILABLE) { ErrorKind::Unavailable } else { ErrorKind::Other };
    Error::new(kind, format!("{what} was refused: {}", result.to_string().replace(char::is_control, " ")))
}

/// Only its text is kept, since the error itself may hold the request with its password.
pub(super) fn lost(error: LdapError) -> Error {
    match error {
        LdapError::LdapResult { result } => refusal("StartTLS", &result),
        LdapError::OpSend { .. } | LdapError::ResultRecv { .. } | LdapError::EndOfStream => {
            Error::new(ErrorKind::Unavailable, "the connection was closed")
        }
        error => Error::new(ErrorKind::Unavailable, error.to_string()),
    }
}
