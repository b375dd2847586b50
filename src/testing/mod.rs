//! Runs an application in a test, and uses it through a simulated browser.
//!
//! It needs the feature `testing`. Start with [`TestApp`].

mod app;
mod browser;
mod clock;
mod cluster;
mod exchange;
mod host;
mod log;
mod node;
mod scratch;

pub use app::{TestApp, TestAppBuilder};
pub use browser::{Browser, Download, Element, Redirect, Tab, Within};
pub use exchange::{Request, Response};
pub use node::Node;
