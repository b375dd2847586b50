//! Typed access to values by name, which expressions, forms and views stand on.
//!
//! Only what a type exposes can be reached: its `pub` fields, never a `secret` one's value.
//! Methods are the container's concern.

mod codec;
mod coerce;
mod collections;
mod constraint;
mod name;
mod object;
mod scalars;
mod types;
mod upgrade;
mod value;

pub(crate) use codec::{Codecs, Encoded, is_storing};
pub(crate) use constraint::Violation;
pub use constraint::{Constraint, Rule};
pub use name::Name;
pub(crate) use name::same_word;
pub use object::{Object, Peek, Reflect, Step};
pub(crate) use object::{row_key, same};
pub use types::{Codec, Field, Registered, Shape, Type, TypeInfo};
pub use value::{Map, Value};
