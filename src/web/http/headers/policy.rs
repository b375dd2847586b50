//! A content security policy: reading one, adding to it, and asking what it allows.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use sha2::{Digest, Sha256, Sha384, Sha512};

use crate::diagnostic::misspelling_of;

/// Each directive that lists sources, with those that stand in for it when it is absent.
const FETCHING: [(&str, &[&str]); 16] = [
    ("default-src", &[]),
    ("child-src", &["default-src"]),
    ("connect-src", &["default-src"]),
    ("font-src", &["default-src"]),
    ("frame-src", &["child-src", "default-src"]),
    ("img-src", &["default-src"]),
    ("manifest-src", &["default-src"]),
    ("media-src", &["default-src"]),
    ("object-src", &["default-src"]),
    ("script-src", &["default-src"]),
    ("script-src-attr", &["script-src", "default-src"]),
    ("script-src-elem", &["script-src", "default-src"]),
    ("style-src", &["default-src"]),
    ("style-src-attr", &["style-src", "default-src"]),
    ("style-src-elem", &["style-src", "default-src"]),
    ("worker-src", &["child-src", "script-src", "default-src"]),
];
const OTHERS: [&str; 9] = [
    "base-uri",
    "form-action",
    "frame-ancestors",
    "report-to",
    "report-uri",
    "require-trusted-types-for",
    "sandbox",
    "trusted-types",
    "upgrade-insecure-requests",
];
const KEYWORDS: [&str; 7] =
    ["self", "none", "unsafe-inline", "unsafe-eval", "unsafe-hashes", "wasm-unsafe-eval", "strict-dynamic"];
const HASHES: [&str; 3] = ["'sha256-", "'sha384-", "'sha512-"];

/// The directives with their values, in order.
#[derive(Clone, Default)]
pub(crate) struct Policy(Vec<(String, Vec<String>)>);

impl Policy {
    /// As a browser reads it, which skips what it does not understand.
    pub fn parse(text: &str) -> Self {
        let directive = |text: &str| {
            let mut words = text.split_ascii_whitespace();
            Some((words.next()?.to_ascii_lowercase(), words.map(str::to_owned).collect()))
        };
        Self(text.split(';').filter_map(directive).collect())
    }

    /// What a browser would silently misread.
    pub(super) fn mistake(&self) -> Option<String> {
        let known = || FETCHING.iter().map(|(name, _)| *name).chain(OTHERS);
        self.0.iter().find_map(|(name, values)| {
            if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') || KEYWORDS.contains(&&**name) {
                return Some(format!(
                    "`{name}` is no directive; start with one, as in `script-src https://example.com`"
                ));
            }
            if known().all(|known| known != name)
                && let Some(meant) = misspelling_of(name, known())
            {
                return Some(format!("there is no directive `{name}`; did you mean `{meant}`?"));
            }
            values.iter().find_map(|value| match &*value.to_ascii_lowercase() {
                word if word.contains(|c: char| !c.is_ascii_graphic() || c == ',') => {
                    Some(format!("`{value}` is no source; write them in ASCII, with spaces between"))
                }
                word if KEYWORDS.contains(&word) || HASHES.iter().any(|hash| word.starts_with(&hash[1..])) => {
                    Some(format!("`{value}` needs single quotes, as in `'{value}'`"))
                }
                word if known().any(|name| name == word) => Some(format!("`{value}` needs a `;` before it")),
                _ => None,
            })
        })
    }

    /// The directive that decides in place of this one, with its sources. Without one, all is allowed.
    pub fn deciding(&self, directive: &str) -> Option<(&str, &[String])> {
        let fallbacks = FETCHING.iter().find(|(name, _)| *name == directive).map_or(&[][..], |(_, others)| *others);
        let own = |wanted: &str| self.0.iter().find(|(name, _)| name == wanted);
        let (name, sources) = own(directive).or_else(|| fallbacks.iter().find_map(|name| own(name)))?;
        Some((name, sources))
    }

    /// A directive that is new starts with the sources of the one that stood in for it.
    pub(super) fn extend(&mut self, more: Self) {
        for (name, added) in more.0 {
            let mut sources = self.deciding(&name).map(|(_, sources)| sources.to_vec()).unwrap_or_default();
            let is_none = |source: &String| source.eq_ignore_ascii_case("'none'");
            sources.retain(|old| !is_none(old) && !added.contains(old) && !added.iter().any(is_none));
            sources.extend(added);
            match self.0.iter_mut().find(|(known, _)| *known == name) {
                Some((_, old)) => *old = sources,
                None => self.0.push((name, sources)),
            }
        }
    }

    /// For what is not HTML. An SVG file has its styles inside, and so has a browser's viewer for a PDF.
    pub(super) fn for_files(mut self) -> Self {
        let mut looser = Self::parse("style-src-elem 'self' 'unsafe-inline'; object-src 'self'").0;
        looser.retain(|(name, _)| self.deciding(name).is_some());
        self.0.retain(|(name, _)| looser.iter().all(|(other, _)| other != name));
        self.0.extend(looser);
        self
    }

    /// `code` is what a hash would be of. Only an element's is matched without `'unsafe-hashes'`.
    pub fn allows_inline(&self, directive: &str, code: &str, is_element: bool) -> bool {
        let Some((_, sources)) = self.deciding(directive) else { return true };
        let has = |start: &str| sources.iter().any(|source| source.to_ascii_lowercase().starts_with(start));
        if !HASHES.into_iter().any(has) {
            let is_strict = has("'nonce-") || (has("'strict-dynamic'") && directive.starts_with("script"));
            return has("'unsafe-inline'") && !is_strict;
        }
        let digests = [Sha256::digest(code).to_vec(), Sha384::digest(code).to_vec(), Sha512::digest(code).to_vec()];
        let mut own = HASHES.iter().zip(digests).map(|(start, digest)| format!("{start}{}'", BASE64.encode(digest)));
        (is_element || has("'unsafe-hashes'")) && own.any(|hash| sources.contains(&hash))
    }

    /// Whether some source could match. Ports and paths are not compared, and `scheme` may be empty.
    pub fn allows_host(&self, directive: &str, scheme: &str, host: &str) -> bool {
        let Some((_, sources)) = self.deciding(directive) else { return true };
        let fits = |allowed: &str| scheme.is_empty() && allowed == "https" || allowed == scheme || allowed == "http";
        sources.iter().map(|source| source.to_ascii_lowercase()).any(|source| {
            let (allowed, rest) = source.split_once("://").unwrap_or(("http", &source));
            let name = rest.split(['/', ':']).next().unwrap_or_default();
            let is_host = name.strip_prefix('*').map_or(name == host, |ending| host.ends_with(ending));
            source.strip_suffix(':').map_or(is_host && fits(allowed), fits)
        })
    }

    /// The source that allows exactly this code.
    pub fn hash(code: &str) -> String {
        format!("'sha256-{}'", BASE64.encode(Sha256::digest(code)))
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (name, values)) in self.0.iter().enumerate() {
            write!(f, "{}{name}", if index == 0 { "" } else { "; " })?;
            values.iter().try_for_each(|value| write!(f, " {value}"))?;
        }
        Ok(())
    }
}
