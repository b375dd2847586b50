//! The commands of an application's binary.
//!
//! Results go to standard output, and problems and the log to standard error. The exit status is 1
//! for a problem in the application and 2 for a mistake on the command line.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use actix_web::rt::System;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::seeding::Occasion;
use super::settings::{Configured, describe};
use super::tls::Tls;
use super::{App, MapFormat, Surroundings, logging, serve};
use crate::diagnostic::{Problem, Problems};

const COMMANDS: [(&str, &str); 5] = [
    ("serve", "Serve the application until interrupted (the default)"),
    ("check", "Report the mistakes in its files and settings, without opening its database"),
    ("map", "Draw its pages, transitions and conversation boundaries"),
    ("migrate", "Apply the pending migrations to its database"),
    ("config", "List its settings with their sources, hiding secrets"),
];

pub(super) fn run(app: App, arguments: Vec<OsString>) -> ExitCode {
    let matches = match command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(answer) => {
            answer.print().ok();
            return if answer.use_stderr() { ExitCode::from(2) } else { ExitCode::SUCCESS };
        }
    };
    match start(app, &matches) {
        Ok(report) => {
            io::stdout().write_all(report.as_bytes()).ok();
            ExitCode::SUCCESS
        }
        Err(problems) => {
            complain(&problems);
            ExitCode::FAILURE
        }
    }
}

/// Gives what to print.
fn start(app: App, matches: &ArgMatches) -> Result<String, Problems> {
    if tokio::runtime::Handle::try_current().is_ok() {
        let problem = Problem::error("`App::run` was called from async code, but starts a runtime of its own");
        return Err(problem.with_hint("call it from a plain `fn main`, or use `App::start`").into());
    }
    let levels = [Some(matches), matches.subcommand().map(|(_, after)| after)];
    let host = app.host.clone();
    let configured = app.configure(&Surroundings::Process(levels.into_iter().flatten().flat_map(settings).collect()));
    // This fails if `main` has set up a log of its own, which then stays.
    tracing::dispatcher::set_global_default(logging::to(io::stderr, &configured.config)).ok();
    System::new().block_on(execute(matches, configured, host))
}

fn command() -> Command {
    let set = Arg::new("set").long("set").value_name("KEY=VALUE").action(ArgAction::Append).value_parser(setting);
    let set = set.help("Give a setting a value, which beats every other source");
    // Not a global argument, of which clap would drop the values before the command for those after it.
    let format = Arg::new("format").long("format").value_parser(["mermaid", "dot"]).default_value("mermaid");
    Command::new("app")
        .arg(&set)
        .subcommands(COMMANDS.map(|(name, about)| Command::new(name).about(about).arg(&set)))
        .mut_subcommand("check", |check| {
            let flag = |name: &'static str, help: &'static str| {
                Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
            };
            check.arg(flag("json", "Print the problems as JSON")).arg(flag("deny-warnings", "Fail on a warning too"))
        })
        .mut_subcommand("migrate", |migrate| {
            let help = "Then load the profile's import file; only for a database with no tables";
            migrate.arg(Arg::new("import").long("import").action(ArgAction::SetTrue).help(help))
        })
        .mut_subcommand("map", |map| map.arg(format.ignore_case(true).help("The language to write it in")))
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) =
        text.split_once('=').filter(|(key, _)| !key.trim().is_empty()).ok_or("write a key, `=` and a value")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

fn settings(matches: &ArgMatches) -> Vec<(String, String)> {
    matches.get_many("set").into_iter().flatten().cloned().collect()
}

async fn execute(matches: &ArgMatches, configured: Configured, host: Option<serve::Host>) -> Result<String, Problems> {
    match matches.subcommand_name() {
        Some("config") if configured.problems.has_errors() => Err(configured.problems),
        Some("config") => {
            complain(&configured.problems);
            Ok(describe(&configured.config))
        }
        Some("check") => {
            let unusable = Tls::check_files(&configured.config);
            let mut problems = configured.problems().await;
            unusable.into_iter().for_each(|problem| problems.push(problem));
            let is_on = |flag| matches.subcommand().is_some_and(|(_, check)| check.get_flag(flag));
            let report = if is_on("json") { problems.to_json() } else { problems.summary() + "." };
            if !is_on("json") {
                complain(&problems);
            }
            writeln!(io::stdout(), "{report}").ok();
            let has_failed = problems.has_errors() || (is_on("deny-warnings") && !problems.is_empty());
            // All is said, so a failure has nothing more to show.
            if has_failed { Err(Problems::default()) } else { Ok(String::new()) }
        }
        Some("map") => {
            let format = matches.subcommand().and_then(|(_, map)| map.get_one::<String>("format"));
            let is_dot = format.is_some_and(|format| format.eq_ignore_ascii_case("dot"));
            configured.map(if is_dot { MapFormat::Dot } else { MapFormat::Mermaid }).await
        }
        Some("migrate") => {
            let imports = matches.subcommand().is_some_and(|(_, migrate)| migrate.get_flag("import"));
            let occasion = if imports { Occasion::Import } else { Occasion::Migrate };
            let applied = configured.check().await?.migrate_only(occasion).await?;
            let lines: String = applied.iter().map(|name| format!("Applied {name}\n")).collect();
            Ok(lines + "The database is up to date.\n")
        }
        _ => serve::serve(configured.check().await?, host).await.map(|()| String::new()),
    }
}

fn complain(problems: &Problems) {
    if !problems.is_empty() {
        writeln!(io::stderr(), "{problems}").ok();
    }
}
