//! `setup`, `settings` and `reset`, which keep the defaults of `new-project`.

mod answers;

use std::path::Path;
use std::{fs, io};

use clap::{ArgMatches, Command};

pub use self::answers::Answers;
use self::answers::{QUESTIONS, Question};
use crate::database::{self, Location};
use crate::error::{Error, Result};
use crate::{cli, new_project};

pub fn command() -> Command {
    let examples = "seam-gen setup
        seam-gen setup --name shop --database-url postgres://localhost/shop --user ann --existing-tables y";
    let flags = QUESTIONS.iter().map(|question| {
        let flag = cli::option(question.key, question.value, question.text);
        if question.value == "y|n" { flag.num_args(0..=1).default_missing_value("y") } else { flag }
    });
    cli::described("setup", "Answer the questions of new-project once, and save the answers", examples).args(flags)
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let mut answers = Answers::load()?;
    let given = |key| cli::text(arguments, key);
    for question in &QUESTIONS {
        if let Some(answer) = given(question.key) {
            accept(&mut answers, question.key, answer)
                .map_err(|error| error.hint(format!("see `--{}`", question.key)))?;
        } else if question.key == "database" && given("database-url").is_some() {
            continue;
        } else if answers.get("database") != "sqlite" || !is_for_servers(question.key) {
            ask(&mut answers, question)?;
        }
    }
    let kind = given("database").map(kind_named).transpose()?;
    if let Some(kind) = kind.filter(|kind| *kind != answers.get("database")) {
        return Err(Error::new(format!("the URL is not that of a {kind} database")).hint("leave out `--database`"));
    }
    if answers.is_yes("existing-tables") && answers.is_yes("recreate") {
        return Err(Error::new("recreating would drop the tables that exist, and nothing would make them again")
            .hint("this works: seam-gen setup --existing-tables y --recreate n"));
    }
    let file = answers.save()?;
    cli::say(format_args!("{}\nSaved in {}\n\nNext:\n  seam-gen new-project", listed(&answers), file.display()));
    Ok(())
}

fn is_for_servers(key: &str) -> bool {
    matches!(key, "user" | "password" | "schema")
}

/// Asks until the answer is good.
fn ask(answers: &mut Answers, question: &Question) -> Result<()> {
    let mut known = answers.get(question.key).to_owned();
    if question.key == "database-url" && known.is_empty() && answers.get("database") != "sqlite" {
        known = format!("{}://localhost/{}", answers.get("database"), answers.get("name"));
    }
    let default = shown(question.key, &known);
    loop {
        let answer = match question.key {
            "password" if cli::is_interactive() => {
                let kept = if known.is_empty() { "" } else { " [***]" };
                let typed = rpassword::prompt_password(format!("{}{kept}: ", question.text))?;
                if typed.is_empty() { default.clone() } else { typed }
            }
            _ => cli::ask(question.text, &default)?,
        };
        match accept(answers, question.key, if answer == default { &known } else { &answer }) {
            Err(error) if cli::is_interactive() => _ = error.report(),
            done => return done,
        }
    }
}

fn accept(answers: &mut Answers, key: &str, answer: &str) -> Result<()> {
    let answer = match key {
        "workspace" if answer == "." => answer.to_owned(),
        "workspace" => database::absolute(&in_home(answer))?.to_string_lossy().into_owned(),
        "name" => new_project::package_name(answer).map(|_| answer.to_owned())?,
        "database" => kind_named(answer)?.to_owned(),
        "database-url" if !answer.is_empty() => {
            let (kind, url) = match Location::parse(answer)? {
                Location::Server(url) => (kind_named(url.scheme())?, url.into()),
                // One that does not exist yet will be made in the project.
                Location::File(file, _) if file.exists() => ("sqlite", database::resolve(answer, Path::new("."))?),
                _ => ("sqlite", answer.to_owned()),
            };
            answers.set("database", kind);
            url
        }
        "existing-tables" | "recreate" => match answer.to_lowercase().as_str() {
            "y" | "yes" | "true" => "y".to_owned(),
            "n" | "no" | "false" => "n".to_owned(),
            _ => return Err(Error::new(format!("`{answer}` is neither `y` nor `n`"))),
        },
        _ => answer.to_owned(),
    };
    if key.starts_with("database") && answer != answers.get(key) {
        answers.forget_database();
    }
    if is_for_servers(key) && answers.get("database") == "sqlite" && !answer.is_empty() {
        cli::note(format_args!("SQLite has no {key}, so it is ignored"));
    } else {
        answers.set(key, answer);
    }
    Ok(())
}

/// No shell has expanded the `~` of an answer.
fn in_home(path: &str) -> std::path::PathBuf {
    path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| path.into())
}

fn kind_named(word: &str) -> Result<&'static str> {
    match word.to_lowercase().as_str() {
        "sqlite" => Ok("sqlite"),
        "postgres" | "postgresql" => Ok("postgres"),
        "mysql" | "mariadb" => Ok("mysql"),
        _ => Err(Error::new(format!("`{word}` is no kind of database")).hint("write `sqlite`, `postgres` or `mysql`")),
    }
}

fn shown(key: &str, answer: &str) -> String {
    match key {
        _ if answer.is_empty() => String::new(),
        "password" => "***".to_owned(),
        "database-url" => database::shown(answer),
        _ => answer.to_owned(),
    }
}

fn listed(answers: &Answers) -> String {
    let line = |key| format!("{key} = {}", shown(key, answers.get(key))).trim_end().to_owned() + "\n";
    QUESTIONS.iter().map(|question| line(question.key)).collect()
}

pub fn settings_command() -> Command {
    Command::new("settings").about("Print the answers that setup saved")
}

pub fn settings(_: &ArgMatches) -> Result<()> {
    let answers = Answers::load()?;
    let origin = match Answers::file().filter(|_| !answers.is_empty()) {
        Some(file) => format!("Saved in {}", file.display()),
        None => "These are the defaults. `seam-gen setup` changes them.".to_owned(),
    };
    cli::say(format_args!("{}\n{origin}", listed(&answers)));
    Ok(())
}

pub fn reset_command() -> Command {
    Command::new("reset").about("Delete the answers that setup saved")
}

pub fn reset(_: &ArgMatches) -> Result<()> {
    let file = Answers::file().unwrap_or_default();
    match fs::remove_file(&file) {
        Ok(()) => cli::say(format_args!("Deleted {}", file.display())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => cli::say("No answers are saved."),
        Err(error) => return Err(Error::io("delete", &file, error)),
    }
    Ok(())
}
