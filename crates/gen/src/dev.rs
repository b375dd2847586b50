//! `seam-gen dev`: builds and runs the project, and keeps the server and the browser up to date with its files.
//!
//! The application listens on a port of its own, behind a proxy that stays up throughout. The proxy adds the reloading
//! script to each page, so no part of it is in the application's binary.

mod cargo;
mod http;
mod process;
mod proxy;
mod server;
mod status;
mod watch;

use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Arg, ArgAction, ArgMatches, Command};
use tokio::net::TcpListener;
use tokio::sync::watch::Sender;

use self::process::{Children, Signals};
use self::server::{Launch, Server};
use self::status::{Backend, Status};
use self::watch::{Change, Watcher};
use crate::cli;
use crate::error::{Error, Result};
use crate::project::Project;

pub fn command() -> Command {
    let option = |name: &'static str, value: &'static str| Arg::new(name).long(name).value_name(value);
    let examples = "seam-gen dev\nseam-gen dev --port 3000 --profile demo --set log.level=debug";
    cli::described("dev", "Run the project, rebuilding it and reloading the browser when a file changes", examples)
        .arg(option("profile", "NAME").help("The profile to run with [default: dev]"))
        .arg(
            option("port", "NUMBER")
                .value_parser(clap::value_parser!(u16))
                .help("The port to serve on; 0 takes a free one [default: the setting server.port]"),
        )
        .arg(option("set", "KEY=VALUE").action(ArgAction::Append).value_parser(setting).help("Give a setting a value"))
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(key, _)| !key.trim().is_empty());
    pair.map(|(key, value)| (key.trim().to_owned(), value.to_owned())).ok_or("write a key, `=` and a value")
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut settings: Vec<(String, String)> = arguments.get_many("set").into_iter().flatten().cloned().collect();
    settings.extend(cli::text(arguments, "profile").map(|name| ("profile".to_owned(), name.to_owned())));
    settings.extend(arguments.get_one::<u16>("port").map(|port| ("server.port".to_owned(), port.to_string())));
    let given = |key: &str| project.setting_with(key, &settings);
    let host = given("server.host")?.unwrap_or_else(|| "127.0.0.1".to_owned());
    let port = given("server.port")?.unwrap_or_else(|| "8080".to_owned());
    let port = port.trim().parse().map_err(|_| Error::new(format!("`server.port` is `{port}`, which is no port")))?;
    let is_development = given("stage")?.is_none_or(|stage| stage.trim().to_ascii_lowercase().starts_with("dev"));
    settings.retain(|(key, _)| !matches!(key.as_str(), "server.host" | "server.port"));
    let launch = Launch { root: project.root().to_owned(), settings, children: Children::default() };

    cli::block_on(async {
        let mut signals = Signals::listen()?;
        let (listener, origin) = listen(host.trim().trim_matches(['[', ']']), port).await?;
        let status = Sender::new(Status::new(is_development));
        let watcher = Watcher::start(project.root())?;
        cli::say(format!("Watching {}. Pages are at {origin}/ once it is built. Ctrl-C stops.", project.package()));
        tokio::spawn(proxy::serve(listener, status.subscribe()));
        let package = project.package().to_owned();
        let mut session = Session { package, launch, origin, status, watcher, program: None, server: None };
        tokio::select! {
            () = session.follow() => {}
            () = signals.next() => {}
        }
        drop(session.server.take());
        // A second signal gives up waiting, and they are killed.
        tokio::select! {
            () = session.launch.children.wait() => {}
            () = signals.next() => {}
        }
        Ok(())
    })
}

/// Also gives the address to open.
async fn listen(host: &str, port: u16) -> Result<(TcpListener, String)> {
    let listener = TcpListener::bind((host, port)).await.map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => Error::new(format!("port {port} on {host} is in use"))
            .hint("stop what is serving there, or choose another with `seam-gen dev --port NUMBER`"),
        _ => Error::new(format!("cannot listen on port {port} of `{host}`: {error}"))
            .hint("check `server.host` and `server.port`"),
    })?;
    let address = listener.local_addr()?;
    let name =
        if address.ip().is_unspecified() { format!("localhost:{}", address.port()) } else { address.to_string() };
    Ok((listener, format!("http://{name}")))
}

struct Session {
    package: String,
    launch: Launch,
    origin: String,
    status: Sender<Status>,
    watcher: Watcher,
    /// The last one that compiled.
    program: Option<PathBuf>,
    server: Option<Server>,
}

impl Session {
    /// Never ends. Work that has failed stays due, until a change that may mend it.
    async fn follow(&mut self) {
        let (mut due, mut change) = (Change::Reload, Change::Build);
        loop {
            let is_still_broken = due == Change::Build && change == Change::Reload && self.server.is_some();
            due = due.max(change);
            if !self.status.borrow().is_development {
                due = due.max(Change::Restart);
            }
            if is_still_broken {
                self.status.send_modify(Status::renew);
            } else {
                let problem = self.catch_up(&mut due).await.err();
                self.status.send_modify(|status| status.settle(problem));
            }
            change = self.next_change(&mut due).await;
        }
    }

    async fn catch_up(&mut self, due: &mut Change) -> Result<(), String> {
        while *due == Change::Build {
            self.status.send_modify(|status| status.is_busy = true);
            cli::say(format!("Building {}", self.package));
            let started = Instant::now();
            let built = cargo::build(&self.launch, &self.package).await;
            if self.watcher.during_build().await == Some(Change::Build) {
                continue;
            }
            self.program = Some(built.inspect_err(|_| self.say_waiting("The build failed."))?);
            cli::say(format!("Built in {:.1} s", started.elapsed().as_secs_f32()));
            *due = Change::Restart;
        }
        if *due == Change::Restart {
            self.restart().await.inspect_err(|_| self.say_waiting("The application cannot start."))?;
            *due = Change::Reload;
        }
        self.status.send_modify(Status::renew);
        Ok(())
    }

    async fn restart(&mut self) -> Result<(), String> {
        let Some(program) = self.program.clone() else { return Ok(()) };
        if self.server.is_some() {
            self.launch.check(&program).await?;
        }
        self.status.send_modify(|status| status.backend = Backend::Starting);
        if let Some(old) = self.server.take() {
            old.stop().await;
        }
        let server = self.launch.start(&program).await?;
        cli::say(format!("Serving at {}{} in the {} stage", self.origin, server.path, server.stage));
        let is_development = server.stage == "Development";
        if !is_development {
            cli::note("the browser reloads by itself only in the Development stage");
        }
        self.status.send_modify(|status| {
            (status.backend, status.is_development) = (Backend::At(server.address), is_development);
        });
        self.server = Some(server);
        Ok(())
    }

    /// Meanwhile it notices if the server ends.
    async fn next_change(&mut self, due: &mut Change) -> Change {
        if let Some(server) = &mut self.server {
            let last_words = tokio::select! {
                change = self.watcher.next() => return change,
                last_words = server.ended() => last_words,
            };
            (self.server, *due) = (None, Change::Restart.max(*due));
            self.status.send_modify(|status| {
                status.backend = Backend::Down;
                status.settle(Some(last_words));
            });
            self.say_waiting("The application has stopped.");
        }
        self.watcher.next().await
    }

    fn say_waiting(&self, what: &str) {
        let meanwhile = if self.server.is_some() { " The last good build is still serving." } else { "" };
        cli::say(format!("{what}{meanwhile} Waiting for a change."));
    }
}
