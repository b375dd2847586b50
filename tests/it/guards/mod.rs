//! Restrictions on methods, pages and entities, run-as, and what `check` and `map` say of them.

mod check;
mod denials;
mod entities;
mod people;
mod routes;
mod run_as;
mod typed;
