//! The expression language, evaluated against a small firm.

mod calls;
mod firm;
mod loading;
mod members;
mod operators;
