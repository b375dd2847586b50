//! Queries, in code and in XML, and their language.

mod check;
mod components;
mod language;
mod music;
mod pages;
mod random;
mod servers;
