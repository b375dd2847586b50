//! `seam-gen` as its users run it.

mod awkward;
mod command;
mod corpus;
mod crawl;
#[cfg(unix)]
mod dev;
mod files;
mod generators;
mod kit;
mod porting;
mod reverse;
mod schemas;
mod ui;
mod warnings;
