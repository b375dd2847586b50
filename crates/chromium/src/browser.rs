//! As much of the WebDriver protocol as the tests need, spoken to a chromedriver of their own.

use std::path::Path;
use std::process::Command;

use base64::Engine;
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
    /// Starts one whose language is American English.
    pub fn start() -> Self {
        Self::with_preferences(&json!({}))
    }

    /// Starts one in which pages cannot run scripts.
    pub fn without_scripts() -> Self {
        Self::with_preferences(&json!({ "profile.managed_default_content_settings.javascript": 2 }))
    }

    /// Starts one with these entries in its profile, such as `intl.accept_languages`.
    pub fn with_preferences(preferences: &Value) -> Self {
        let driver = Process::start(Command::new("chromedriver").arg("--port=0"), "successfully on port ");
        let profile = tempfile::tempdir().unwrap();
        let user_data = format!("--user-data-dir={}", profile.path().display());
        let mut args = vec!["--headless", "--lang=en-US", "--disable-gpu", "--disable-dev-shm-usage", &user_data];
        args.extend([
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-quic",
            "--hide-scrollbars",
        ]);
        args.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        // Chromium has no sandbox for root, and refuses to start without being told so.
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata().unwrap()) == 0 {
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
            "goog:chromeOptions": { "args": args, "prefs": preferences },
            "goog:loggingPrefs": { "browser": "SEVERE" },
            "timeouts": { "implicit": PATIENCE.as_millis() / 2, "script": PATIENCE.as_millis() / 2 },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    /// Opens a tab at `url` and switches to it.
    pub fn open_tab(&self, url: &str) -> Value {
        let tab = self.post("/window/new", json!({ "type": "tab" }));
        self.switch_to(&tab);
        self.go(url);
        tab
    }

    /// Loads a page in the current tab.
    pub fn go(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
    }

    /// Presses Back.
    pub fn back(&self) {
        self.post("/back", json!({}));
    }

    /// Brings a tab to the front.
    pub fn switch_to(&self, tab: &Value) {
        self.post("/window", json!({ "handle": tab["handle"] }));
    }

    /// Waits for an element, and gives the path of its commands.
    pub fn find(&self, xpath: &str) -> String {
        let found = self.post("/element", json!({ "using": "xpath", "value": xpath }));
        format!("/element/{}", found["element-6066-11e4-a52e-4f735466cecf"].as_str().unwrap())
    }

    /// Waits for at least one such element, and counts them.
    pub fn count(&self, xpath: &str) -> usize {
        self.post("/elements", json!({ "using": "xpath", "value": xpath })).as_array().unwrap().len()
    }

    /// Waits for an element, and clicks it.
    pub fn click(&self, xpath: &str) {
        self.post(&format!("{}/click", self.find(xpath)), json!({}));
    }

    /// Clicks the button with this text.
    pub fn press(&self, button: &str) {
        self.click(&format!("//button[.='{button}']"));
    }

    /// Replaces what a field holds by typing. A line break is the Enter key.
    pub fn fill(&self, label: &str, keys: &str) {
        self.post(&format!("{}/clear", self.field(label)), json!({}));
        self.type_in(label, keys);
    }

    /// Types after what a field holds. A file field takes the file's path.
    pub fn type_in(&self, label: &str, keys: &str) {
        self.post(&format!("{}/value", self.field(label)), json!({ "text": keys }));
    }

    fn field(&self, label: &str) -> String {
        self.find(&format!("//*[@id=//label[.=\"{label}\"]/@for]"))
    }

    /// The value of a JavaScript expression in the page. A promise is awaited.
    pub fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return ({expression})"), "args": [] }))
    }

    /// Waits until a JavaScript expression is true.
    pub fn wait_until(&self, condition: &str) {
        self.evaluate(&format!(
            "new Promise((done) => {{ const look = () => ({condition}) ? done() : setTimeout(look, 10); look() }})"
        ));
    }

    /// Gives the page this many pixels across, in the light or the dark scheme.
    pub fn resize(&self, width: u32, height: u32, is_dark: bool) {
        let size = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.devtools("Emulation.setDeviceMetricsOverride", &size);
        let scheme = json!({ "name": "prefers-color-scheme", "value": if is_dark { "dark" } else { "light" } });
        self.devtools("Emulation.setEmulatedMedia", &json!({ "features": [scheme] }));
    }

    /// Saves a PNG of the page.
    pub fn screenshot(&self, file: &Path) {
        let picture = self.devtools("Page.captureScreenshot", &json!({ "captureBeyondViewport": true }));
        let bytes = base64::engine::general_purpose::STANDARD.decode(picture["data"].as_str().unwrap());
        std::fs::write(file, bytes.unwrap()).unwrap();
    }

    /// Sends a command of the DevTools protocol.
    pub fn devtools(&self, command: &str, parameters: &Value) -> Value {
        self.post("/goog/cdp/execute", json!({ "cmd": command, "params": parameters }))
    }

    /// What any tab has complained of, such as a missing file or a breach of the content security policy.
    pub fn console_errors(&self) -> Vec<String> {
        let entries = self.post("/se/log", json!({ "type": "browser" }));
        entries.as_array().unwrap().iter().map(|entry| entry["message"].to_string()).collect()
    }

    /// Asks WebDriver for something.
    pub fn get(&self, path: &str) -> Value {
        let mut response = self.http.get(format!("{}{path}", self.session)).call().unwrap();
        serde_json::from_reader::<_, Value>(response.body_mut().as_reader()).unwrap()["value"].take()
    }

    /// Sends a WebDriver command.
    pub fn post(&self, path: &str, body: Value) -> Value {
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
