//! Components: their names and lives, bijection, factories, and calls that meet.

mod across_requests;
mod cycles;
mod factories;
mod injection;
mod lifecycle;
mod naming;
mod outjection;
mod sharing;
mod without_container;
