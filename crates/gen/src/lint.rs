//! `seam-gen lint`, which checks XML, properties and rule files without an application.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use seam::check::Lint;

use crate::error::{Error, Result};

const DETAILS: &str = "\
It reads pages.xml, *.page.xml, components.xml, *.component.xml, .properties and rule files, written
for this framework or for JBoss Seam. After the problems it lists, for each application, the components
and errors that its code must supply and the parts that only a Java server needs.

Exit codes:
  0  no problems, or only warnings
  1  errors
  2  a wrong command line

Examples:
  seam-gen lint .
  seam-gen lint --json WEB-INF/pages.xml WEB-INF/components.xml";

pub fn command() -> Command {
    let paths = Arg::new("paths")
        .value_name("PATH")
        .help("Files, or folders to search")
        .required(true)
        .num_args(1..)
        .value_parser(value_parser!(PathBuf));
    let json =
        Arg::new("json").long("json").help("Print only the problems, as one JSON array").action(ArgAction::SetTrue);
    Command::new("lint")
        .about("Check XML, properties and rule files, without an application")
        .after_help(DETAILS)
        .args([paths, json])
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let paths = arguments.get_many::<PathBuf>("paths").into_iter().flatten();
    let found = seam::check::lint_with(paths, &[seam_rules::module()]);
    let mut out = io::BufWriter::new(io::stdout().lock());
    let printed = match arguments.get_flag("json") {
        true => writeln!(out, "{}", found.problems.to_json()),
        false => print(&found, &mut out),
    };
    match printed.and_then(|()| out.flush()) {
        // A reader such as `head` may stop early.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot print the result: {error}")))
        }
        _ if found.problems.has_errors() => Err(Error::exit(1)),
        _ => Ok(()),
    }
}

fn print(found: &Lint, out: &mut impl Write) -> io::Result<()> {
    if !found.problems.is_empty() {
        writeln!(out, "{}\n", found.problems)?;
    }
    for port in &found.ports {
        writeln!(out, "{port}\n")?;
    }
    for path in &found.unread {
        writeln!(out, "note: `{}` is jPDL, which is not read yet", path.display())?;
    }
    let plural = if found.files == 1 { "" } else { "s" };
    writeln!(out, "Checked {} file{plural}: {}", found.files, found.problems.summary())
}
