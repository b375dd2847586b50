//! The cookies of one browser.
//!
//! A cookie is kept until the application deletes it. It never runs out by itself, because tests
//! move the application's clock, and it is the application that must then refuse it.

use std::cmp::Reverse;

use chrono::{DateTime, Utc};

use super::address;

/// Longest path first, which is the order in which they are sent.
#[derive(Clone, Default)]
pub(super) struct Jar(Vec<Cookie>);

#[derive(Clone)]
struct Cookie {
    name: String,
    value: String,
    path: String,
}

impl Jar {
    /// Obeys a `Set-Cookie` header in the response to a request for `path`.
    pub fn receive(&mut self, path: &str, header: &str) {
        let mut pairs = header.split(';').map(|pair| pair.split_once('=').map(|(a, b)| (a.trim(), b.trim())));
        let Some((name, value)) = pairs.next().flatten() else { return };
        let attributes: Vec<_> = pairs.flatten().collect();
        let attribute = |wanted| attributes.iter().rfind(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|a| a.1);

        let own_folder = Some(address::folder(path)).filter(|folder| !folder.is_empty());
        let path = attribute("Path").filter(|path| path.starts_with('/')).or(own_folder).unwrap_or("/");
        let deleted = match attribute("Max-Age").and_then(|seconds| seconds.parse::<i64>().ok()) {
            Some(seconds) => seconds <= 0,
            None => attribute("Expires").is_some_and(is_past),
        };
        self.0.retain(|cookie| cookie.name != name || cookie.path != path);
        if !deleted {
            self.add(name, value, path);
        }
    }

    /// The `Cookie` header of a request for `path`.
    pub fn header_for(&self, path: &str) -> Option<String> {
        let sent = self.0.iter().filter(|cookie| cookie.covers(path));
        let pairs: Vec<_> = sent.map(|cookie| format!("{}={}", cookie.name, cookie.value)).collect();
        (!pairs.is_empty()).then(|| pairs.join("; "))
    }

    pub fn get(&self, name: &str) -> Option<String> {
        self.0.iter().find(|cookie| cookie.name == name).map(|cookie| cookie.value.clone())
    }

    pub fn set(&mut self, name: &str, value: &str) {
        self.remove(name);
        self.add(name, value, "/");
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|cookie| cookie.name != name);
    }

    fn add(&mut self, name: &str, value: &str, path: &str) {
        self.0.push(Cookie { name: name.into(), value: value.into(), path: path.into() });
        self.0.sort_by_key(|cookie| Reverse(cookie.path.len()));
    }
}

impl Cookie {
    fn covers(&self, path: &str) -> bool {
        let rest = path.strip_prefix(&self.path);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/') || self.path.ends_with('/'))
    }
}

fn is_past(date: &str) -> bool {
    // Some servers still write `01-Jan-1970`.
    DateTime::parse_from_rfc2822(&date.replace('-', " ")).is_ok_and(|date| date <= Utc::now())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cookie_goes_only_under_its_path() {
        let mut jar = Jar::default();
        jar.receive("/login", "a=1=2; HttpOnly");
        jar.receive("/shop/cart", "b=2");
        jar.receive("/", "c=3; path=/shop/cart");
        assert_eq!(jar.header_for("/shop/cart/7").as_deref(), Some("c=3; b=2; a=1=2"));
        assert_eq!(jar.header_for("/shopping").as_deref(), Some("a=1=2"));
    }

    #[test]
    fn a_cookie_is_deleted_by_age_or_by_date() {
        let past = "Expires=Thu, 01 Jan 1970 00:00:00 GMT";
        for (attributes, kept) in [("Max-Age=0", false), (past, false), (&format!("{past}; Max-Age=9"), true)] {
            let mut jar = Jar::default();
            jar.set("a", "1");
            jar.receive("/", &format!("a=2; {attributes}"));
            assert_eq!(jar.get("a").is_some(), kept, "{attributes}");
        }
    }

    #[test]
    fn no_header_makes_one_cookie_into_two() {
        let pieces = ["a", "=", ";", " ", "Path=", "/", "Max-Age=", "Expires=", "-", "9", "\u{e9}"];
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..3000 {
            let header: String = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let mut jar = Jar::default();
            jar.receive("/", &header);
            assert!(!jar.header_for("/").unwrap_or_default().contains(';'), "{header}");
        }
    }
}
