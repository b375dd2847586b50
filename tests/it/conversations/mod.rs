//! Conversations, and the other state that lasts from one request to the next.

mod boundaries;
mod contexts;
mod endings;
mod leaving;
mod messages;
mod natural;
mod nesting;
mod order;
mod passivation;
mod storage;
mod trip;
mod turns;
mod workspaces;
