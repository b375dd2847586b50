//! The command line needs a process of its own, so these tests run this test binary again, and one
//! test in it becomes the application.

#[cfg(unix)]
mod serving;

use std::net::TcpListener;
use std::process::{Command, ExitCode};

use seam::actix_web::{HttpResponse, web};
use seam::prelude::*;
use tempfile::TempDir;

use super::Schema;

const ARGUMENTS: &str = "TEST_APPLICATION_ARGUMENTS";
/// Sets what the application prints apart from what the test runner printed before it.
const BEGINNING: &str = "-- application --";

#[component(name = "lamp", scope = application, startup)]
#[derive(Default)]
struct Lamp {}

#[methods]
impl Lamp {
    #[destroy]
    fn switch_off(&self) {
        tracing::info!("the lamp is off");
    }
}

fn app() -> App {
    App::new(Module::new(module_path!()))
        .file("components.properties", "shop.name = Corner\nshop.api-key = hunter2\nshop.size = 1")
        .file("static/a.txt", "hello")
        .resource("slow", slow)
        .migrations::<Schema<false>>()
}

/// Runs until standard input is closed.
async fn slow(_: seam::ResourceRequest) -> Result<HttpResponse> {
    tracing::info!("the request has begun");
    web::block(|| std::io::stdin().lines().count()).await.ok();
    tracing::info!("the request has finished");
    Ok(HttpResponse::Ok().finish())
}

#[test]
fn the_help_lists_every_command_and_a_wrong_one_gets_a_suggestion() {
    if let Ok(arguments) = std::env::var(ARGUMENTS) {
        println!("{BEGINNING}");
        let status = app().run_with(["shop"].into_iter().chain(arguments.split_whitespace()));
        std::process::exit((0..=2).find(|code| ExitCode::from(*code) == status).map_or(-1, i32::from));
    }
    let shell = Shell::new();
    let (status, help, _) = shell.run("--help");
    assert!(
        status == 0 && ["serve", "check", "migrate", "config", "--set"].iter().all(|word| help.contains(word)),
        "{help}"
    );
    for (mistake, advice) in [("chek", "check"), ("--set port", "write a key, `=` and a value")] {
        let (status, _, complaint) = shell.run(mistake);
        assert!(status == 2 && complaint.contains(advice), "{complaint}");
    }
}

/// An empty folder to run in.
struct Shell(TempDir);

impl Shell {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args([
            "--exact",
            "--nocapture",
            "app::commands::the_help_lists_every_command_and_a_wrong_one_gets_a_suggestion",
        ]);
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SEAM_")) {
            command.env_remove(name);
        }
        command.env_remove("PORT").env_remove("DATABASE_URL").env(ARGUMENTS, arguments).current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> (i32, String, String) {
        outcome(&mut self.command(arguments))
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }
}

/// The exit status, the output and the errors.
fn outcome(command: &mut Command) -> (i32, String, String) {
    let output = command.output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap().split_once(BEGINNING).unwrap().1.trim_start().to_owned();
    (output.status.code().unwrap(), printed, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn check_reports_problems_and_touches_no_file() {
    let shell = Shell::new();
    assert_eq!(shell.run("check"), (0, "No problems found.\n".to_owned(), String::new()));

    let (status, _, report) = shell.run("--set session.timeout=soon check --set pages.file=none.xml");

    assert_eq!(status, 1);
    assert!(report.contains("`session.timeout` from --set") && report.contains("none.xml"), "{report}");
    assert!(!shell.has("data"));
}

#[test]
fn check_gives_json_and_fails_on_a_warning_only_if_asked() {
    let shell = Shell::new();
    assert_eq!(shell.run("check --json"), (0, "[]\n".to_owned(), String::new()));
    let pages = shell.0.path().join("own.xml");
    std::fs::write(&pages, "<pages>\n<page view-id='/unwritten'/></pages>").unwrap();
    let check = |flags: &str| outcome(shell.command(&format!("check {flags}")).env("SEAM_PAGES_FILE", &pages));

    let (status, json, complaint) = check("--json");

    let problems: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((status, complaint.as_str()), (0, ""));
    assert_eq!((&problems[0]["severity"], &problems[0]["line"]), (&"warning".into(), &2.into()), "{json}");
    assert_eq!((check("").0, check("--deny-warnings").0, check("--json --deny-warnings").0), (0, 1, 1));
}

#[test]
fn migrate_applies_what_is_pending_and_starts_nothing() {
    let shell = Shell::new();
    assert_eq!(
        shell.run("migrate"),
        (0, "Applied m0001_notes\nThe database is up to date.\n".to_owned(), String::new())
    );
    assert_eq!(shell.run("migrate").1, "The database is up to date.\n");
    assert!(shell.has("data/app.db") && !shell.has("data/secret.key"));
}

#[test]
fn config_shows_where_each_value_comes_from_and_no_secret() {
    let shell = Shell::new();
    std::fs::create_dir(shell.0.path().join("config")).unwrap();
    std::fs::write(shell.0.path().join("config/site.properties"), "shop.size = 2\nlimits.body = 1MB\nlog.level = off")
        .unwrap();
    let variables =
        [("PORT", "81"), ("SEAM_LIMITS_BODY", "2MB"), ("SEAM_LOG_LEVEL", "warn"), ("DATABASE_URL", "sqlite:hunter2")];

    let (status, listing, _) = outcome(shell.command("config --set log.level=debug --set stage=prod").envs(variables));

    assert_eq!(status, 0);
    for line in [
        "server.host = 127.0.0.1  (default)",
        "shop.name = Corner  (components.properties)",
        &format!("shop.size = 2  (config{}site.properties)", std::path::MAIN_SEPARATOR),
        "limits.body = 2MB  (environment)",
        "server.port = 81  (environment)",
        "log.level = debug  (--set)",
        "stage = Production  (--set)",
        "database.url = <hidden>  (environment)",
        "shop.api-key = <hidden>  (components.properties)",
        "secret.key is not set",
    ] {
        assert!(listing.lines().any(|listed| listed == line), "no {line} in:\n{listing}");
    }
    assert!(!listing.contains("hunter2"));
}

#[test]
fn a_port_in_use_is_one_line_and_nothing_is_written() {
    let (shell, taken) = (Shell::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();

    let (status, _, complaint) = shell.run(&format!("--set server.port={port}"));

    let expected =
        format!("error: port {port} on 127.0.0.1 is in use; choose another with `--set server.port=NUMBER`\n");
    assert_eq!((status, complaint), (1, expected));
    assert!(!shell.has("data"));
}

#[tokio::test]
async fn running_from_async_code_is_refused_without_a_panic() {
    assert_eq!(app().run_with(["shop", "check"]), ExitCode::FAILURE);
}
