//! The password of a project's user `admin`, of which only a hash is ever written.

use clap::{Arg, ArgMatches, Command};
use seam::{Argon2Hasher, PasswordHasher};
use serde_json::json;

use crate::cli;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::project::Project;
use crate::template::template;

const FILE: &str = "seam.properties";
const KEY: &str = "admin.password-hash";
/// 32 characters, of which none looks like another.
const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";

pub fn command() -> Command {
    let examples = "seam-gen admin-password\nseam-gen admin-password 'correct horse'";
    cli::generator("admin-password", "Give the user admin a new password, as a fresh clone needs", examples)
        .arg(Arg::new("admin-password").value_name("PASSWORD").help("[default: a random one, printed once]"))
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let mut plan = Plan::new(&Project::find()?, "admin-password");
    if crate::identity::is_added(&plan)? {
        plan.next("If the database has its administrator already, start once with SEAM_ADMIN_RESET=true");
    }
    set(&mut plan, arguments)?;
    plan.apply(arguments)
}

/// Plans the password that the argument `admin-password` gives, or else a random one.
pub fn set(plan: &mut Plan, arguments: &ArgMatches) -> Result<()> {
    let (password, shown) = match cli::text(arguments, "admin-password") {
        Some("") => {
            return Err(Error::new("the password of admin cannot be empty").hint("leave it out for a random one"));
        }
        Some(given) => (given.to_owned(), "the password that you gave".to_owned()),
        None => random().map(|made| (made.clone(), format!("this password, which is not shown again: {made}")))?,
    };
    let hash = hash(&password, Argon2Hasher::default())?;
    if plan.read(FILE)?.is_none() {
        plan.secret_file(FILE, template!("project/seam.properties.tera").render(&json!({ "hash": hash }))?);
    } else {
        plan.edit(FILE, move |text| {
            let is_old = |line: &str| line.trim_start().split(['=', ':', ' ']).next() == Some(KEY);
            let others: String = text.lines().filter(|line| !is_old(line)).flat_map(|line| [line, "\n"]).collect();
            Ok(format!("{others}{KEY}={hash}\n"))
        });
    }
    plan.next(format!("Log in as admin with {shown}"));
    Ok(())
}

/// A hash that costs a test no time to verify.
pub fn cheap_hash(password: &str) -> Result<String> {
    let mut hasher = Argon2Hasher::default();
    (hasher.memory, hasher.passes) = (8, 1);
    hash(password, hasher)
}

fn hash(password: &str, hasher: Argon2Hasher) -> Result<String> {
    cli::block_on(hasher.hash(password.to_owned())).map_err(|error| Error::new(error.to_string()))
}

fn random() -> Result<String> {
    let mut bytes = [0; 20];
    getrandom::fill(&mut bytes).map_err(|error| Error::new(format!("cannot make a password: {error}")))?;
    Ok(bytes.iter().map(|byte| char::from(ALPHABET[usize::from(*byte) % ALPHABET.len()])).collect())
}
