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
mod stand_ins;
pub(crate) mod stored;
mod types;
mod upgrade;
mod value;

pub(crate) use codec::{Codecs, Encoded, is_storing};
pub use constraint::{Constraint, Rule};
pub(crate) use constraint::{Violation, is_email};
pub use name::Name;
pub(crate) use name::{Ordered, same_word};
pub use object::{Object, Peek, Reflect, Step};
pub(crate) use object::{push_row_key, row_key, same};
pub(crate) use stand_ins::{Row, RowKey};
pub use types::{Codec, Field, Labels, Registered, Shape, Type, TypeInfo};
pub use value::{Map, Value};
