//! `seam-gen` as its users run it.

mod command;
mod corpus;
mod files;
mod kit;
mod porting;
mod schemas;
mod warnings;
