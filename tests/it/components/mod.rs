//! Components: their names and lives, bijection, factories, and calls that meet.

mod across_requests;
mod cycles;
mod factories;
mod injection;
mod interception;
mod lifecycle;
mod naming;
mod outjection;
mod requests;
mod roles;
mod selections;
mod sharing;
mod start_up;
mod without_container;
