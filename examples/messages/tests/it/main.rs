//! The inbox through its page, and its binary through the command line.

mod binary;
mod inbox;
