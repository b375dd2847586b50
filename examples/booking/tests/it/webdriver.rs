//! As much of the WebDriver protocol as the tests need, spoken to a chromedriver of their own.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::{PATIENCE, Process};

/// A headless Chromium with an empty profile.
pub struct Chromium {
    http: ureq::Agent,
    session: String,
    _driver: Process,
    _profile: TempDir,
}

impl Chromium {
    pub fn start() -> Self {
        let driver = Process::start(Command::new("chromedriver").arg("--port=0"), "successfully on port ");
        let profile = tempfile::tempdir().unwrap();
        let user_data = format!("--user-data-dir={}", profile.path().display());
        let mut args = vec!["--headless", "--lang=en-US", "--disable-gpu", "--disable-dev-shm-usage", &user_data];
        args.extend(["--disable-background-networking", "--disable-component-update", "--disable-quic"]);
        args.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        // Chromium has no sandbox for root, and refuses to start without being told so.
        if profile.path().metadata().unwrap().uid() == 0 {
            args.push("--no-sandbox");
        }
        let http = ureq::Agent::config_builder().proxy(None).http_status_as_error(false);
        let mut browser = Self {
            http: http.timeout_global(Some(PATIENCE)).build().into(),
            session: format!("http://127.0.0.1:{}/session", driver.port),
            _driver: driver,
            _profile: profile,
        };
        let wanted = json!({
            "goog:chromeOptions": { "args": args },
            "goog:loggingPrefs": { "browser": "SEVERE" },
            "timeouts": { "implicit": PATIENCE.as_millis() / 2 },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    /// Opens a tab at `url` and switches to it.
    pub fn open_tab(&self, url: &str) -> Value {
        let tab = self.post("/window/new", json!({ "type": "tab" }));
        self.switch_to(&tab);
        self.post("/url", json!({ "url": url }));
        tab
    }

    pub fn switch_to(&self, tab: &Value) {
        self.post("/window", json!({ "handle": tab["handle"] }));
    }

    /// Waits for an element, and gives the path of its commands.
    pub fn find(&self, xpath: &str) -> String {
        let found = self.post("/element", json!({ "using": "xpath", "value": xpath }));
        format!("/element/{}", found["element-6066-11e4-a52e-4f735466cecf"].as_str().unwrap())
    }

    pub fn count(&self, xpath: &str) -> usize {
        self.post("/elements", json!({ "using": "xpath", "value": xpath })).as_array().unwrap().len()
    }

    pub fn click(&self, xpath: &str) {
        self.post(&format!("{}/click", self.find(xpath)), json!({}));
    }

    pub fn press(&self, button: &str) {
        self.click(&format!("//button[.='{button}']"));
    }

    /// Replaces what a field holds by typing. A line break is the Enter key.
    pub fn fill(&self, label: &str, keys: &str) {
        let field = self.find(&format!("//input[@id=//label[.='{label}']/@for]"));
        self.post(&format!("{field}/clear"), json!({}));
        self.post(&format!("{field}/value"), json!({ "text": keys }));
    }

    /// What any tab has complained of, such as a missing file or a breach of the content security policy.
    pub fn console_errors(&self) -> Vec<String> {
        let entries = self.post("/se/log", json!({ "type": "browser" }));
        entries.as_array().unwrap().iter().map(|entry| entry["message"].to_string()).collect()
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let request = self.http.post(format!("{}{path}", self.session)).content_type("application/json");
        let mut response = request.send(body.to_string()).unwrap();
        let mut answer: Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
        assert!(response.status().is_success(), "{path} {body}: {}", answer["value"]["message"]);
        answer["value"].take()
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        self.http.delete(&self.session).call().ok();
    }
}
