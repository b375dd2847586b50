//! Homes, in code and in XML, and what a component inherits through `#[extends]`.

mod check;
mod forms;
mod instances;
mod keys;
mod losses;
mod music;
mod overrides;
mod shorthands;
