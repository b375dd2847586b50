//! `seam-gen`, the command-line tool that works on a project's files without running it.
//!
//! Each command has a file with its arguments (`command`) and what it does (`run`).

mod lint;

use std::process::ExitCode;

use clap::Command;

fn main() -> ExitCode {
    let arguments = Command::new("seam-gen")
        .about("Tools for applications of seam-framework, and for porting those of JBoss Seam")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(lint::command())
        .get_matches();
    match arguments.subcommand() {
        Some((lint::NAME, arguments)) => lint::run(arguments),
        _ => ExitCode::from(2),
    }
}
