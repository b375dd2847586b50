//! `test`, `clean` and `archive`, which run cargo in the project's folder.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{self, ExitStatus, Stdio};
use std::{env, fs, io};

use clap::{Arg, ArgMatches, Command};
use serde_json::Value;

use crate::cli;
use crate::error::{Error, Result};
use crate::project::Project;

pub fn test_command() -> Command {
    let rest = Arg::new("arguments").value_name("ARGUMENT").help("For cargo test").num_args(0..);
    cli::described(
        "test",
        "Run the project's tests, each on a database of its own",
        "seam-gen test\nseam-gen test checkout",
    )
    .arg(rest.trailing_var_arg(true).allow_hyphen_values(true))
}

pub fn test(arguments: &ArgMatches) -> Result<()> {
    let rest = arguments.get_many::<String>("arguments").into_iter().flatten();
    succeeded(cargo(&Project::find()?).arg("test").args(rest).status())
}

pub fn clean_command() -> Command {
    Command::new("clean").about("Delete what was built and archived; the database stays")
}

pub fn clean(_: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    succeeded(cargo(&project).arg("clean").status())?;
    let archive = archive_of(&project);
    match fs::remove_file(&archive) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(Error::io("delete", &archive, error)),
        // It stays if the user keeps anything else there.
        _ => _ = fs::remove_dir(project.root().join("dist")),
    }
    Ok(())
}

pub fn archive_command() -> Command {
    Command::new("archive").about("Build one file for a server, in dist/, that holds the whole application")
}

pub fn archive(_: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let (built, archive) = (build_release(&project)?, archive_of(&project));
    let folder = project.root().join("dist");
    // By a rename, since an earlier archive may be running.
    let copied = fs::create_dir_all(&folder).and_then(|()| {
        let beside = tempfile::NamedTempFile::new_in(&folder)?.into_temp_path();
        fs::copy(&built, &beside)?;
        Ok(beside.persist(&archive)?)
    });
    copied.map_err(|error| Error::io("write", &archive, error))?;
    let name = project.package();
    cli::say(format_args!(
        "Wrote dist/{name}\n\nNext, on the server:\n  DATABASE_URL=… SEAM_SERVER_HOST=0.0.0.0 ./{name}"
    ));
    Ok(())
}

fn archive_of(project: &Project) -> PathBuf {
    project.root().join("dist").join(format!("{}{}", project.package(), env::consts::EXE_SUFFIX))
}

/// Gives the binary, which cargo's settings may have put anywhere.
fn build_release(project: &Project) -> Result<PathBuf> {
    let mut build = cargo(project);
    build.args(["build", "--release", "--message-format=json-render-diagnostics"]).stdout(Stdio::piped());
    let mut build = build.spawn().map_err(missing)?;
    let mut binaries = Vec::new();
    for line in build.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines().map_while(Result::ok)) {
        let message: Value = serde_json::from_str(&line).unwrap_or_default();
        binaries.extend(message["executable"].as_str().map(PathBuf::from));
    }
    succeeded(build.wait())?;
    let own = binaries.iter().find(|binary| binary.file_stem().is_some_and(|name| name == project.package()));
    own.or(binaries.first()).cloned().ok_or_else(|| Error::new("the project has no binary").hint("add `src/main.rs`"))
}

fn cargo(project: &Project) -> process::Command {
    let mut cargo = process::Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(project.root());
    cargo
}

fn succeeded(status: io::Result<ExitStatus>) -> Result<()> {
    match status.map_err(missing)?.code() {
        Some(0) => Ok(()),
        code => Err(Error::exit(code.and_then(|code| code.try_into().ok()).unwrap_or(1))),
    }
}

fn missing(error: io::Error) -> Error {
    Error::new(format!("cannot run cargo: {error}")).hint("it must be on the PATH, or named by `CARGO`")
}
