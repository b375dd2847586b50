//! What the commands share: flags, questions, output and progress.
//!
//! Results go to standard output and all else to standard error. A question is asked only at a
//! terminal, and a closed pipe is no error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::error::{Error, Result};

/// A command with `examples`, one to a line, at the end of its help.
pub fn described(name: &'static str, about: &'static str, examples: &'static str) -> Command {
    let examples: String = examples.lines().map(|line| format!("\n  {}", line.trim())).collect();
    Command::new(name).about(about).after_help(format!("Examples:{examples}"))
}

/// A command that ends in [`Plan::apply`](crate::plan::Plan::apply).
pub fn generator(name: &'static str, about: &'static str, examples: &'static str) -> Command {
    let dry_run = flag("dry-run", "List what would change, and write nothing");
    let force = flag("force", "Overwrite files that were edited, or that this command did not write");
    described(name, about, examples).args([dry_run.display_order(100), force.display_order(101)])
}

pub fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

/// An argument's text, if the command has that argument and it was given.
pub fn text<'a>(arguments: &'a ArgMatches, id: &str) -> Option<&'a str> {
    arguments.try_get_one::<String>(id).ok().flatten().map(String::as_str)
}

pub fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// The answer, or `default` for a bare Enter or when there is no terminal.
pub fn ask(question: &str, default: &str) -> Result<String> {
    if !is_interactive() {
        return Ok(default.to_owned());
    }
    let shown = if default.is_empty() { String::new() } else { format!(" [{default}]") };
    write!(io::stderr(), "{question}{shown}: ").ok();
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer)? == 0 {
        return Err(Error::new("the input ended, so nothing was done"));
    }
    Ok(Some(answer.trim()).filter(|answer| !answer.is_empty()).unwrap_or(default).to_owned())
}

pub fn say(line: impl Display) {
    writeln!(io::stdout(), "{line}").ok();
}

pub fn note(line: impl Display) {
    complain(format_args!("note: {line}"));
}

pub fn complain(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

/// A word as it must be typed in a shell.
pub fn quoted(word: &str) -> String {
    match !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=@+".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    seam::actix_web::rt::System::new().block_on(work)
}

/// Shows how far long work has come: in place at a terminal, and elsewhere as a line now and then.
pub struct Progress {
    title: String,
    total: usize,
    done: usize,
    shown: Instant,
    is_terminal: bool,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_secs(2);

    pub fn new(title: impl Display, total: usize) -> Self {
        let is_terminal = io::stderr().is_terminal();
        if !is_terminal {
            complain(format_args!("{title} ({total})"));
        }
        Self { title: title.to_string(), total, done: 0, shown: Instant::now(), is_terminal }
    }

    /// Says that work on the next item begins.
    pub fn step(&mut self, item: impl Display) {
        self.done += 1;
        let item: String = item.to_string().chars().filter(|c| !c.is_control()).take(40).collect();
        let line = format!("{} {}/{} {item}", self.title, self.done, self.total);
        if self.is_terminal {
            write!(io::stderr(), "\r\x1b[K{line}").ok();
        } else if self.shown.elapsed() >= Self::INTERVAL {
            self.shown = Instant::now();
            complain(line);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_terminal {
            write!(io::stderr(), "\r\x1b[K").ok();
        }
    }
}
