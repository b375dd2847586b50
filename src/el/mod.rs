//! The expression language: `#{hotel.name}`, `#{hotelBooking.selectHotel(hot)}`.
//!
//! Only text that a developer wrote is ever parsed, and a result is never parsed again. Names and
//! methods are resolved by an [`Environment`], so nothing here knows of contexts or components.

pub(crate) mod ast;
mod eval;
mod expression;
mod members;
mod operand;
mod operators;
mod parse;
mod site;

pub(crate) use eval::{Environment, Evaluator, Locals, Signature};
pub use expression::Expression;
pub(crate) use expression::Role;
pub(crate) use members::{by_key, getter_for};
pub(crate) use operand::{Operand, Origin, Target};
pub(crate) use operators::{compare, equal};
pub(crate) use parse::expression_end;
pub use site::{Site, Written};
