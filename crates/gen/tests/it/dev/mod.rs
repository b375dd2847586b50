//! `seam-gen dev`, with a shell script for cargo.

mod browser;

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::kit::project::{Generated, seam_gen};

/// Turns a hang into a failure. A first build may have all dependencies to compile.
const PATIENCE: Duration = Duration::from_secs(900);

/// A running `seam-gen dev`.
struct Dev {
    process: Child,
    lines: Receiver<String>,
    url: String,
}

impl Dev {
    /// `script` stands in for cargo, and runs in the project's folder.
    fn start(project: &Generated, script: &str, arguments: &[&str]) -> Self {
        let cargo = project.path().with_file_name("cargo");
        fs::write(&cargo, format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(&cargo, Permissions::from_mode(0o755)).unwrap();
        let (output, writer) = std::io::pipe().unwrap();
        let mut command = seam_gen(project.path());
        command.env("CARGO", cargo).args(["dev", "--port", "0"]).args(arguments);
        let process = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || BufReader::new(output).lines().map_while(Result::ok).try_for_each(|it| sender.send(it)));
        let mut dev = Self { process, lines, url: String::new() };
        let greeting = dev.until("http://");
        dev.url =
            greeting.split(' ').find(|word| word.starts_with("http://")).unwrap().trim_end_matches('/').to_owned();
        dev
    }

    /// All that it prints, up to a line that has `part`.
    #[track_caller]
    fn until(&self, part: &str) -> String {
        let mut said = String::new();
        while !said.contains(part) {
            let line = self.lines.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no `{part}` in:\n{said}"));
            println!("{line}");
            said += &format!("{line}\n");
            let is_idle = line.contains("Waiting for a change") || line.contains("Serving at");
            assert!(said.contains(part) || !is_idle, "no `{part}` in:\n{said}");
        }
        said
    }

    fn get(&self, path: &str) -> (u16, String) {
        let agent: ureq::Agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let mut response = agent.get(format!("{}{path}", self.url)).call().unwrap();
        (response.status().as_u16(), response.body_mut().read_to_string().unwrap())
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }
}

impl Drop for Dev {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Opening one end waits for the other.
fn fifo(project: &Generated, name: &str) -> std::path::PathBuf {
    let path = project.path().with_file_name(name);
    assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
    path
}

#[test]
fn a_port_in_use_is_an_error_before_anything_is_built() {
    let (project, taken) = (Generated::new("shop", &[]), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    project.write("profiles/demo.properties", format!("server.port={port}"));
    for arguments in [["dev", "--port", &port.to_string()], ["dev", "--profile", "demo"]] {
        let said = project.refused(&arguments);
        assert!(said.contains(&format!("port {port} on 127.0.0.1 is in use")) && said.contains("--port"), "{said}");
    }
}

const FAILING: &str = r#"echo '{"message": {"level": "error", "rendered": "error: <b> is not a type"}}'; exit 101"#;

#[test]
fn saves_during_a_build_make_one_more_and_its_error_shows_in_terminal_and_browser() {
    let project = Generated::new("shop", &[]);
    let gate = fifo(&project, "gate");
    let dev = Dev::start(&project, &format!("[ -e ../seen ] || {{ : > ../seen; cat ../gate; }}\n{FAILING}"), &[]);
    let held = fs::OpenOptions::new().write(true).open(gate).unwrap();
    assert!(dev.get("/").1.contains("being built"));
    (0..20).for_each(|number| project.write(&format!("src/more/m{number}.rs"), ""));
    assert_eq!(dev.get("/seam/dev/reload.js").0, 200);
    drop(held);

    let said = dev.until("The build failed");
    assert!(said.matches("Building shop").count() == 2 && said.contains("<b> is not a type"), "{said}");
    let (status, page) = dev.get("/anywhere");
    assert!(
        status == 503 && page.contains("&lt;b&gt; is not a type") && page.contains("/seam/dev/reload.js"),
        "{page}"
    );
    assert!(dev.get("/seam/dev/status").1.contains("<b> is not a type"));
}

#[test]
fn outside_development_the_browser_gets_no_script_and_no_details() {
    let project = Generated::new("shop", &[]);
    let dev = Dev::start(&project, FAILING, &["--set", "stage=Production"]);
    dev.until("The build failed");
    for path in ["/", "/seam/dev/reload.js", "/seam/dev/status"] {
        let (status, page) = dev.get(path);
        assert!(status == 503 && !page.contains("script") && !page.contains("not a type"), "{page}");
    }
}

#[test]
fn no_child_is_left_behind_however_it_ends() {
    for signal in ["INT", "TERM", "HUP", "KILL"] {
        let project = Generated::new("shop", &[]);
        let alive = fifo(&project, "alive");
        let mut dev = Dev::start(&project, "exec 3> ../alive; tail -f /dev/null & echo compiling >&2; wait", &[]);
        let alive = fs::File::open(alive).unwrap();
        dev.until("compiling");
        dev.signal(signal);
        assert_eq!(dev.process.wait().unwrap().success(), signal != "KILL");
        // The pipe ends when the script and its own child both have.
        let (sender, ended) = mpsc::channel();
        thread::spawn(move || sender.send(std::io::read_to_string(alive).is_ok()));
        assert_eq!(ended.recv_timeout(Duration::from_secs(60)), Ok(true), "{signal}");
    }
}
