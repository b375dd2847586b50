//! Settings, gathered from layered sources and read as typed values.
//!
//! A [`Config`] never changes once it is built and belongs to one application: nothing here reads
//! the process's environment or arguments, which the caller hands in. No error shows the value of
//! a secret. What each key means is the concern of the module that reads it.

mod environment;
mod layer;
mod layers;
mod lookup;
mod properties;
mod secret;
mod setting;
mod stage;
#[cfg(test)]
mod tests;
mod units;

pub(crate) use layers::Layers;
pub use lookup::Config;
pub(crate) use properties::{Property, every_property, read_properties};
pub(crate) use secret::{is_secret, printable_place};
pub use setting::{Setting, SettingEnum};
pub use stage::Stage;
pub use units::ByteSize;
