//! A provider that answers whatever a test tells it to, on a loopback port of its own.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use rcgen::{KeyPair, SigningKey};
use seam::testing::{Tab, TestApp};
use serde_json::{Value, json};
use tokio::sync::Notify;

pub const DISCOVERY: &str = "/.well-known/openid-configuration";
pub const SECRET: &str = "hush-hush";

pub struct StandIn {
    pub issuer: String,
    pub key: Key,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    /// The status and body for each path. A request for any other is left waiting.
    answers: Mutex<HashMap<String, (u16, String)>>,
    /// Each path that was asked for, with its whole request.
    requests: Mutex<Vec<(String, String)>>,
    waiting: Mutex<Vec<TcpStream>>,
    has_waiting: Notify,
}

pub struct Key(&'static str, KeyPair);

impl Key {
    pub fn new(id: &'static str) -> Self {
        Self(id, KeyPair::generate_for(&rcgen::PKCS_ED25519).unwrap())
    }

    pub fn sign(&self, claims: &Value) -> String {
        let signed = unsigned(&json!({"alg": "EdDSA", "kid": self.0}), claims);
        format!("{signed}.{}", BASE64.encode(self.1.sign(signed.as_bytes()).unwrap()))
    }
}

pub fn unsigned(header: &Value, claims: &Value) -> String {
    format!("{}.{}", BASE64.encode(header.to_string()), BASE64.encode(claims.to_string()))
}

impl StandIn {
    pub fn start() -> Self {
        let (listener, shared) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<Shared>::default());
        let (issuer, served) = (format!("http://{}", listener.local_addr().unwrap()), shared.clone());
        std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| drop(served.answer(stream))));
        let provider = Self { issuer, key: Key::new("first"), shared };
        provider.publish(json!({}));
        provider
    }

    pub fn element(&self, name: &str, more: &str) -> String {
        let issuer = &self.issuer;
        format!(
            r#"<security:openid-provider name="{name}" issuer="{issuer}" client-id="shop"
                 client-secret="{SECRET}" {more}/>"#
        )
    }

    /// Publishes its key, and its discovery document with some changes.
    pub fn publish(&self, changes: Value) {
        let at = |path: &str| format!("{}{path}", self.issuer);
        let usual = json!({
            "issuer": self.issuer, "authorization_endpoint": at("/auth"), "token_endpoint": at("/token"),
            "jwks_uri": at("/keys"), "response_types_supported": ["code"], "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["EdDSA", "HS256", "none"],
        });
        self.answer(DISCOVERY, 200, changed(usual, changes));
        let key =
            json!({"kty": "OKP", "crv": "Ed25519", "kid": self.key.0, "x": BASE64.encode(self.key.1.public_key_raw())});
        self.answer("/keys", 200, json!({"keys": [key]}));
    }

    pub fn answer(&self, path: &str, status: u16, body: impl ToString) {
        self.shared.answers.lock().unwrap().insert(path.to_owned(), (status, body.to_string()));
    }

    pub fn fall_silent(&self) {
        self.shared.answers.lock().unwrap().clear();
    }

    /// Waits until a request is left waiting.
    pub async fn keeps_waiting(&self) {
        self.shared.has_waiting.notified().await;
    }

    pub fn hang_up(&self) {
        self.shared.waiting.lock().unwrap().clear();
    }

    pub fn requests(&self, path: &str) -> Vec<String> {
        let all = self.shared.requests.lock().unwrap();
        all.iter().filter(|(asked, _)| asked == path).map(|(_, request)| request.clone()).collect()
    }

    /// The claims for a tab that is on its way here, with some changes.
    pub fn claims(&self, app: &TestApp, tab: &Tab, changes: Value) -> Value {
        let (now, nonce) = (app.now().timestamp(), &super::asked(tab)["nonce"]);
        changed(
            json!({"iss": self.issuer, "sub": "ada", "aud": "shop", "iat": now, "exp": now + 3600, "nonce": nonce}),
            changes,
        )
    }

    /// Makes `token` its answer to a code, and gives the address that takes the tab back.
    pub fn issue(&self, tab: &Tab, token: &str) -> String {
        self.answer("/token", 200, json!({"access_token": "bearer-pass", "token_type": "Bearer", "id_token": token}));
        format!("/openid?code=one-time&state={}", super::asked(tab)["state"])
    }

    pub fn approve(&self, app: &TestApp, tab: &Tab, changes: Value) -> String {
        self.issue(tab, &self.key.sign(&self.claims(app, tab, changes)))
    }
}

/// A change to null removes the member.
fn changed(mut object: Value, changes: Value) -> Value {
    let members = object.as_object_mut().unwrap();
    members.extend(changes.as_object().unwrap().clone());
    members.retain(|_, member| !member.is_null());
    object
}

impl Shared {
    fn answer(&self, mut stream: TcpStream) -> std::io::Result<()> {
        let (mut reader, mut request) = (BufReader::new(&stream), String::new());
        while reader.read_line(&mut request)? > 2 {}
        let length =
            request.lines().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
        reader.take(length.unwrap_or(0)).read_to_string(&mut request)?;
        let path = request.split(' ').nth(1).unwrap_or_default().to_owned();
        self.requests.lock().unwrap().push((path.clone(), request));
        let Some((status, body)) = self.answers.lock().unwrap().get(&path).cloned() else {
            self.waiting.lock().unwrap().push(stream);
            self.has_waiting.notify_one();
            return Ok(());
        };
        let headers = format!("Content-Type: application/json\r\nContent-Length: {}\r\nLocation: /moved", body.len());
        stream.write_all(format!("HTTP/1.1 {status} Status\r\n{headers}\r\nConnection: close\r\n\r\n{body}").as_bytes())
    }
}
