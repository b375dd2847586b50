//! The answers of `setup`, and the file in the user's own folder that keeps them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs, io};

use seam::__private::tool;
use url::Url;

use crate::database::Location;
use crate::error::{Error, Result};
use crate::plan::replace_privately;
use crate::template::property;

pub struct Question {
    /// Also its flag.
    pub key: &'static str,
    pub value: &'static str,
    pub text: &'static str,
    default: &'static str,
}

const fn question(key: &'static str, value: &'static str, text: &'static str, default: &'static str) -> Question {
    Question { key, value, text, default }
}

pub const QUESTIONS: [Question; 9] = [
    question("workspace", "FOLDER", "Folder to make projects in", "."),
    question("name", "NAME", "Project name", "myproject"),
    question("database", "KIND", "Kind of database (sqlite, postgres, mysql)", "sqlite"),
    question("database-url", "URL", "Database URL, or SQLite file", ""),
    question("user", "USER", "Database user", ""),
    question("password", "PASSWORD", "Database password", ""),
    question("schema", "SCHEMA", "Database schema", ""),
    question("existing-tables", "y|n", "Do the tables exist already? (y, n)", "n"),
    question("recreate", "y|n", "Drop and recreate ALL tables at each start in development? (y, n)", "n"),
];

#[derive(Default)]
pub struct Answers(BTreeMap<String, String>);

impl Answers {
    pub fn file() -> Option<PathBuf> {
        let folder = |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
        let common = folder("XDG_CONFIG_HOME").or(folder("APPDATA")).or_else(|| Some(env::home_dir()?.join(".config")));
        Some(folder("SEAM_GEN_HOME").or(common.map(|common| common.join("seam-gen")))?.join("setup.properties"))
    }

    pub fn load() -> Result<Self> {
        let Some(file) = Self::file() else { return Ok(Self::default()) };
        match fs::read(&file) {
            Ok(bytes) => Ok(Self(tool::properties(&tool::decode(&bytes)).into_iter().collect())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            Err(error) => Err(Error::io("read", &file, error).hint("`seam-gen reset` deletes it")),
        }
    }

    pub fn save(&self) -> Result<PathBuf> {
        let homeless = || Error::new("there is no home folder to save the answers in").hint("set `SEAM_GEN_HOME`");
        let file = Self::file().ok_or_else(homeless)?;
        let lines: String = QUESTIONS.iter().map(|it| format!("{}={}\n", it.key, property(self.get(it.key)))).collect();
        replace_privately(&file, &lines)?;
        Ok(file)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, key: &str) -> &str {
        let default = || QUESTIONS.iter().find(|question| question.key == key).map(|question| question.default);
        self.0.get(key).map(String::as_str).or_else(default).unwrap_or_default()
    }

    pub fn is_yes(&self, key: &str) -> bool {
        self.get(key) == "y"
    }

    pub fn set(&mut self, key: &str, answer: impl Into<String>) {
        self.0.insert(key.to_owned(), answer.into());
    }

    /// What was said of one database must not reach another, least of all that it may be dropped.
    pub fn forget_database(&mut self) {
        self.0.retain(|key, _| ["workspace", "name", "database"].contains(&key.as_str()));
    }

    /// The URL with the user, password and schema in it; none for the default database.
    pub fn location(&self) -> Result<Option<Location>> {
        if self.get("database-url").is_empty() {
            return Ok(None);
        }
        let mut location = Location::parse(self.get("database-url"))?;
        if let Location::Server(url) = &mut location {
            self.complete(url);
        }
        Ok(Some(location))
    }

    fn complete(&self, url: &mut Url) {
        let given = |key| Some(self.get(key)).filter(|answer| !answer.is_empty());
        // The setters leave `%` alone, and refuse a URL with no host, as for a socket.
        if let Some(user) = given("user").filter(|user| url.set_username(&user.replace('%', "%25")).is_err()) {
            url.query_pairs_mut().append_pair("user", user);
        }
        if let Some(word) = given("password").filter(|it| url.set_password(Some(&it.replace('%', "%25"))).is_err()) {
            url.query_pairs_mut().append_pair("password", word);
        }
        match given("schema") {
            Some(schema) if url.scheme() == "postgres" => {
                let quoted = schema.replace('"', "\"\"").replace('\\', r"\\").replace(' ', r"\ ");
                url.query_pairs_mut().append_pair("options", &format!("-c search_path=\"{quoted}\""));
            }
            // In MySQL a schema is a database.
            Some(schema) => url.set_path(schema),
            None => {}
        }
    }
}
