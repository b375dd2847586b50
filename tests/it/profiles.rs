//! Profiles: their settings, and which databases they may recreate and load.
//!
//! The environment matters here, so most tests run this test binary again as the application.

use std::process::{Command, ExitCode};

use sea_orm::{ConnectionTrait, Database, Statement};
use sea_orm_migration::prelude::*;
use seam::actix_web::rt::System;
use seam::testing::TestApp;
use seam::{App, Config, EntityManager, Module};
use tempfile::TempDir;

use crate::kit::assert_says;

const ARGUMENTS: &str = "TEST_PROFILE_ARGUMENTS";

struct Notes;

impl MigratorTrait for Notes {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(Self)]
    }
}

impl MigrationName for Notes {
    fn name(&self) -> &str {
        "m0001_notes"
    }
}

#[async_trait::async_trait]
impl MigrationTrait for Notes {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let sql = "CREATE TABLE note (body VARCHAR(20) PRIMARY KEY);
            CREATE TABLE reply (body VARCHAR(20), FOREIGN KEY (body) REFERENCES note (body));
            CREATE VIEW notes AS SELECT body FROM note";
        manager.get_connection().execute_unprepared(sql).await.map(drop)
    }
}

fn app() -> App {
    let mut app = App::new(Module::new(module_path!())).migrations::<Notes>();
    for name in ["dev", "test", "prod", "demo"] {
        let rows =
            format!("\u{feff}-- Rows.\r\nINSERT INTO note VALUES ('{name}');\r\nINSERT INTO reply VALUES ('{name}');");
        app = app.file(format!("profiles/import-{name}.sql"), rows);
        app = app.file(format!("profiles/{name}.properties"), format!("shop.sign={name}\ndatabase.url=sqlite:real.db"));
    }
    app.file("components.properties", "shop.sign=none")
}

/// A folder to start the application in.
struct Site(TempDir);

impl Site {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Whether it succeeded, and what it printed. `start` starts the application and stops it.
    fn run(&self, command: &str, variables: &[(&str, &str)]) -> (bool, String) {
        let mut process = Command::new(std::env::current_exe().unwrap());
        process.args(["--exact", "profiles::the_stage_picks_a_profile_and_a_setting_another", "--nocapture"]);
        process.current_dir(&self.0).env_clear().env(ARGUMENTS, command).envs(variables.iter().copied());
        let output = process.output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    #[track_caller]
    fn start(&self, variables: &[(&str, &str)]) -> String {
        let (has_started, said) = self.run("start", variables);
        assert!(has_started, "{said}");
        said
    }

    fn url(&self, file: &str) -> String {
        format!("sqlite:{}", self.0.path().join(file).display())
    }

    fn ask_for_recreation(&self, more: &str) {
        std::fs::create_dir_all(self.0.path().join("config")).unwrap();
        std::fs::write(self.0.path().join("config/a.properties"), format!("database.recreate=true\n{more}")).unwrap();
    }
}

/// The notes in a database, after running `sql` if there is any.
fn notes(url: &str, sql: &str) -> Vec<String> {
    System::new().block_on(async {
        let database = Database::connect(url).await.unwrap();
        if !sql.is_empty() {
            database.execute_unprepared(sql).await.unwrap();
        }
        let found = read(&database).await.unwrap();
        database.close().await.unwrap();
        found
    })
}

async fn read(database: &impl ConnectionTrait) -> Result<Vec<String>, DbErr> {
    let query = Statement::from_string(database.get_database_backend(), "SELECT body FROM notes ORDER BY body");
    database.query_all_raw(query).await?.iter().map(|row| row.try_get_by_index(0)).collect()
}

const MINE: &str = "INSERT INTO note VALUES ('mine')";

#[test]
fn the_stage_picks_a_profile_and_a_setting_another() {
    match std::env::var(ARGUMENTS).as_deref() {
        Ok("start") => {
            return System::new().block_on(async {
                println!("{}", app().check().await);
                app().start().await.unwrap().stop().await;
            });
        }
        Ok(arguments) => {
            let status = app().run_with(["shop"].into_iter().chain(arguments.split(' ')));
            std::process::exit(i32::from(status != ExitCode::SUCCESS));
        }
        Err(_) => {}
    }
    for (setting, sign) in
        [("stage=dev", "dev"), ("stage=Production", "prod"), ("stage=test", "test"), ("profile=demo", "demo")]
    {
        let (_, said) = Site::new().run(&format!("config --set {setting}"), &[]);
        assert_says(said, &format!("shop.sign = {sign}  (profiles/{sign}.properties)"));
    }
    let (has_run, said) = Site::new().run("check", &[("SEAM_PROFILE", "deom")]);
    assert!(!has_run && said.contains("no profile `deom`") && said.contains("`demo`"), "{said}");
}

#[test]
fn development_neither_drops_nor_loads_unless_it_is_asked_to() {
    let site = Site::new();
    site.start(&[]);
    assert_eq!(notes(&site.url("real.db"), MINE), ["mine"]);
    site.start(&[]);
    assert_eq!(notes(&site.url("real.db"), ""), ["mine"]);

    site.ask_for_recreation("");
    assert!(site.run("migrate", &[]).0);
    assert_eq!(notes(&site.url("real.db"), ""), ["mine"]);
    site.start(&[]);
    assert_eq!(notes(&site.url("real.db"), MINE), ["dev", "mine"]);
    site.start(&[("SEAM_PROFILE", "demo")]);
    assert_eq!(notes(&site.url("real.db"), ""), ["demo"]);
}

#[test]
fn a_database_that_may_be_real_is_never_recreated() {
    let site = Site::new();
    site.start(&[]);
    notes(&site.url("real.db"), MINE);
    site.ask_for_recreation("");

    for variables in [
        &[("SEAM_PROFILE", "prod")][..],
        &[("SEAM_PROFILE", "dev"), ("SEAM_STAGE", "Production")],
        &[("DATABASE_URL", "sqlite:real.db")],
    ] {
        assert_says(site.start(variables), "`database.recreate` is ignored");
        assert_eq!(notes(&site.url("real.db"), ""), ["mine"]);
    }
}

#[test]
fn the_test_profile_recreates_a_file_of_its_own_whatever_the_url() {
    let site = Site::new();
    for _ in 0..2 {
        site.start(&[("SEAM_PROFILE", "test"), ("DATABASE_URL", "sqlite:real.db")]);
        assert_eq!(notes(&site.url("data/test.db"), MINE), ["mine", "test"]);
    }
    assert!(!site.0.path().join("real.db").exists());
}

#[test]
fn an_import_by_hand_loads_only_a_database_without_tables() {
    let (site, production) = (Site::new(), [("SEAM_STAGE", "Production")]);
    assert!(site.run("migrate --import", &production).0);
    assert_eq!(notes(&site.url("real.db"), "DELETE FROM reply; UPDATE note SET body = body || '!'"), ["prod!"]);

    let (has_run, said) = site.run("migrate --import", &production);

    assert!(!has_run && said.contains("already has"), "{said}");
    assert_eq!(notes(&site.url("real.db"), ""), ["prod!"]);
}

#[tokio::test]
async fn a_test_gets_its_schema_and_rows_and_keeps_its_changes_over_a_restart() {
    let app = app()
        .file("profiles/schema-test.sql", "CREATE TABLE older (body TEXT); INSERT INTO older VALUES ('older');")
        .file("profiles/import-test.sql", "INSERT INTO reply VALUES ('older'); INSERT INTO note SELECT * FROM older");
    let app = TestApp::start(app).await;
    let added = app.run(async |contexts| {
        assert_eq!(contexts.component::<Config>()?.get::<String>("shop.sign")?.unwrap(), "test");
        Ok(contexts.component::<EntityManager>()?.execute_unprepared(MINE).await.map(drop)?)
    });
    added.await.unwrap();

    app.restart().await;

    let found = app.run(async |contexts| Ok(read(&*contexts.component::<EntityManager>()?).await?));
    assert_eq!(found.await.unwrap(), ["mine", "older"]);
}

#[tokio::test]
async fn a_broken_script_or_a_stray_file_is_named() {
    let app = app().file("profiles/import-test.sql", "INSERT INTO nowhere VALUES (1)").file("profiles/test.sql", "");
    let problems = TestApp::builder(app).try_start().await.unwrap_err();
    for part in ["`profiles/import-test.sql` failed", "nowhere", "`profiles/test.sql` is ignored"] {
        assert_says(&problems, part);
    }
}

#[test]
#[ignore = "needs PostgreSQL and MariaDB"]
fn recreating_works_on_database_servers() {
    for (variable, more) in [
        ("SEAM_TEST_POSTGRES", r#"CREATE TYPE mood AS ENUM ('a'); CREATE TABLE "o""dd" (id SERIAL, mood mood)"#),
        ("SEAM_TEST_MYSQL", "CREATE TABLE `o``dd` (id INT)"),
    ] {
        let (site, server) = (Site::new(), std::env::var(variable).unwrap());
        let name = format!("profiles_{}", fastrand::u64(..));
        let on_server = |sql: String| {
            System::new().block_on(async { Database::connect(&server).await?.execute_unprepared(&sql).await }).unwrap()
        };
        on_server(format!("CREATE DATABASE {name}"));
        let url = format!("{}/{name}", server.rsplit_once('/').unwrap().0);
        site.ask_for_recreation(&format!("database.url={url}"));
        for _ in 0..2 {
            site.start(&[]);
            assert_eq!(notes(&url, &format!("{MINE}; {more}")), ["dev", "mine"]);
        }
        on_server(format!("DROP DATABASE {name}"));
    }
}
