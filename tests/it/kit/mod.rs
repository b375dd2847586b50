//! Shorthand that the tests share.

pub mod database;
pub mod denials;

use std::cell::RefCell;
use std::sync::{Arc, Mutex};

use seam::Value;
use seam::prelude::*;
use seam::testing::TestApp;

thread_local! {
    /// One list for a test's thread and for those of the applications that it starts.
    static NOTES: RefCell<Arc<Mutex<Vec<String>>>> = RefCell::default();
}

/// Records that something ran.
pub fn note(text: impl ToString) {
    NOTES.with_borrow(|notes| notes.lock().unwrap().push(text.to_string()));
}

/// What was recorded since the last call.
pub fn notes() -> Vec<String> {
    NOTES.with_borrow(|notes| std::mem::take(&mut *notes.lock().unwrap()))
}

/// An application of the components under a Rust module.
pub fn app(module: &'static str) -> App {
    App::new(Module::new(module))
}

/// A `components.xml` whose second line is the first of `body`.
pub fn xml(body: &str) -> String {
    let built_in = ["core", "persistence", "security", "transaction"];
    let prefixes = built_in.map(|short| format!(r#"xmlns:{short}="http://jboss.org/schema/seam/{short}""#)).join(" ");
    format!("<components xmlns=\"http://jboss.org/schema/seam/components\" {prefixes}>\n{body}\n</components>")
}

/// A `components.xml` in which `method` authenticates. `more` may use the prefixes `security` and `web`.
pub fn authenticating(method: &str, more: &str) -> String {
    format!(
        r##"<components xmlns:security="urn:seam:security" xmlns:web="urn:seam:web">
              <security:identity authenticate-method="#{{{method}}}"/>{more}
            </components>"##
    )
}

pub fn configured(module: &'static str, body: &str) -> App {
    app(module).file("components.xml", xml(body))
}

/// Starts the application, with nothing recorded yet.
pub async fn start(app: App) -> TestApp {
    NOTES.take();
    let (app, shared) = (TestApp::start(app).await, NOTES.with_borrow(Arc::clone));
    let share = async move |_| {
        NOTES.set(shared);
        Ok(())
    };
    app.run(share).await.unwrap();
    app
}

/// Starts the application and does one piece of work in it, which must succeed.
pub async fn within(app: App, work: impl AsyncFnOnce(Contexts) -> Result<()> + Send + 'static) {
    start(app).await.run(work).await.unwrap();
}

/// Asserts that start-up stops, with a report that has each of `parts`.
pub async fn assert_refused(app: App, parts: &[&str]) {
    let Err(problems) = TestApp::builder(app).try_start().await else { panic!("it started, in spite of {parts:?}") };
    parts.iter().for_each(|part| assert_says(&problems, part));
}

#[track_caller]
pub fn assert_says(said: impl ToString, part: &str) {
    let said = said.to_string();
    assert!(said.contains(part), "expected `{part}` in: {said}");
}

/// Evaluates expressions that a test gives as text.
pub trait Evaluate {
    async fn eval(&self, text: &str) -> Result<Value>;
    async fn invoke(&self, text: &str) -> Result<Value>;
    async fn assign(&self, text: &str, value: impl Reflect) -> Result<()>;

    /// Asserts how each expression's value reads as text.
    async fn shows(&self, cases: &[(&str, &str)]) {
        for (text, expected) in cases {
            let value = self.eval(text).await.unwrap_or_else(|error| panic!("`{text}` failed: {error}"));
            assert_eq!(value.to_string(), *expected, "in `{text}`");
        }
    }

    /// Asserts that each expression, written without its `#{…}`, is true.
    async fn holds(&self, cases: &[&str]) {
        for case in cases {
            let value = self.eval(&format!("#{{{case}}}")).await;
            assert!(matches!(value, Ok(Value::Bool(true))), "`{case}` gave {value:?}");
        }
    }

    /// Asserts that invoking the expression fails, and says `part`.
    async fn fails(&self, text: &str, part: &str) -> Error {
        let error = self.invoke(text).await.expect_err(text);
        assert_says(&error, part);
        error
    }
}

impl Evaluate for Contexts {
    async fn eval(&self, text: &str) -> Result<Value> {
        seam::testing::Evaluate::value(self, text).await
    }

    async fn invoke(&self, text: &str) -> Result<Value> {
        seam::testing::Evaluate::invoke(self, text).await
    }

    async fn assign(&self, text: &str, value: impl Reflect) -> Result<()> {
        seam::testing::Evaluate::assign(self, text, value).await
    }
}
