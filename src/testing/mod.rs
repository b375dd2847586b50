//! Runs an application in a test, and uses it through a simulated browser.
//!
//! It needs the feature `testing`. Start with [`TestApp`]. [`Explorer`] plays random users on one.

mod app;
mod browser;
mod check;
mod clock;
mod cluster;
mod dataset;
mod evaluate;
mod exchange;
pub mod explorer;
mod host;
mod log;
mod node;
mod scratch;
mod script;

pub use app::{TestApp, TestAppBuilder};
pub use browser::{Browser, Download, Element, Redirect, Tab, Within};
pub use check::check;
pub use dataset::Dataset;
pub use evaluate::Evaluate;
pub use exchange::{Request, Response};
pub use explorer::Explorer;
pub use node::Node;
pub use script::{Played, Script};
