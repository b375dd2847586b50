//! The rule engine, used through applications as their authors would.

mod agent;
mod check;
mod firing;
mod kit;
mod language;
mod lint;
mod memory;
mod random;
mod real_files;
mod security;
mod tables;
mod workbooks;
mod xml_entities;
