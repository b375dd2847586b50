//! `seam-gen`, the command-line tool that writes projects and works on their files.
//!
//! Each command has its arguments (`command`) and what it does (`run`). A generator fills a
//! [`plan::Plan`] from [`template`]s, and leaves the writing to that.

mod cargo;
mod cli;
mod component;
mod database;
mod dev;
mod error;
mod identity;
mod lint;
mod model;
mod names;
mod new_project;
mod password;
mod plan;
mod project;
mod schema;
mod setup;
mod source;
mod template;
mod ui;
mod wizard;

use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::error::Result;

type Entry = (fn() -> Command, fn(&ArgMatches) -> Result<()>);

/// In the order of `--help`.
const COMMANDS: &[Entry] = &[
    (new_project::command, new_project::run),
    (schema::generate::entities_command, schema::generate::entities),
    (schema::generate::model_command, schema::generate::model),
    (schema::new_entity::command, schema::new_entity::run),
    (ui::command::command, ui::command::run),
    (ui::query::command, ui::query::run),
    (component::action_command, component::action),
    (component::form_command, component::form),
    (component::conversation_command, component::conversation),
    (wizard::command, wizard::run),
    (identity::command, identity::run),
    (component::test_command, component::test),
    (dev::command, dev::run),
    (cargo::test_command, cargo::test),
    (cargo::clean_command, cargo::clean),
    (cargo::archive_command, cargo::archive),
    (password::command, password::run),
    (setup::command, setup::run),
    (setup::settings_command, setup::settings),
    (setup::reset_command, setup::reset),
    (lint::command, lint::run),
    (completions_command, completions),
];

const EXAMPLES: &str = "\
From an existing database:
  seam-gen new-project shop --database-url postgres://ann@localhost/shop
  cd shop
  seam-gen generate-entities
  seam-gen dev

From nothing:
  seam-gen new-project shop
  cd shop
  seam-gen new-entity Product name:string price:decimal
  seam-gen new-wizard checkout address payment review
  seam-gen dev

`seam-gen COMMAND --help` describes a command.";

fn main() -> ExitCode {
    let arguments = command().get_matches();
    let chosen = arguments.subcommand().and_then(|(name, arguments)| {
        COMMANDS.iter().find(|(command, _)| command().get_name() == name).map(|(_, run)| run(arguments))
    });
    match chosen {
        Some(Ok(())) => ExitCode::SUCCESS,
        Some(Err(error)) => error.report(),
        None => ExitCode::from(2),
    }
}

fn command() -> Command {
    Command::new("seam-gen")
        .about("Generates applications of seam-framework, from nothing or from a database")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(COMMANDS.iter().map(|(command, _)| command()))
}

fn completions_command() -> Command {
    let examples = "seam-gen completions bash > ~/.local/share/bash-completion/completions/seam-gen
        seam-gen completions fish > ~/.config/fish/completions/seam-gen.fish";
    let shell = Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(Shell));
    cli::described("completions", "Print the script that completes these commands in a shell", examples).arg(shell)
}

fn completions(arguments: &ArgMatches) -> Result<()> {
    // Not straight to standard output, where a closed pipe would be a panic.
    let mut script = Vec::new();
    if let Some(shell) = arguments.get_one::<Shell>("shell") {
        clap_complete::generate(*shell, &mut command(), "seam-gen", &mut script);
    }
    cli::say(String::from_utf8_lossy(&script).trim_end());
    Ok(())
}
