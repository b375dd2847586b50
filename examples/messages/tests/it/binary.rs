//! The real binary: the host's routes beside the inbox, and the commands that it keeps.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

fn messages(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_messages"));
    command.env_clear().current_dir(folder).stdout(Stdio::piped());
    command
}

/// Ends the server even if the test fails.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[test]
fn the_host_answers_its_own_routes_beside_the_inbox() {
    let folder = tempfile::tempdir().unwrap();
    let mut server = Server(messages(folder.path()).args(["--set", "server.port=0"]).spawn().unwrap());
    let announcement = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let address = announcement.split('/').nth(2).unwrap();
    let get = |path: &str| {
        let (mut connection, mut answer) = (TcpStream::connect(address).unwrap(), String::new());
        write!(connection, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
        connection.read_to_string(&mut answer).unwrap();
        answer
    };

    assert!(get("/").contains("location: /inbox/"));
    assert!(get("/unread").ends_with("4 unread\n"));
    assert!(get("/inbox/").contains("Frost tonight"));
}

#[test]
fn the_commands_work_without_a_server_or_a_database() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, expected) in [
        (&["check"][..], "No problems found"),
        (&["map"], "flowchart TD\n  n0[\"/messages<br>open to anonymous users\"]"),
        (&["map", "--format", "dot"], "digraph map {"),
    ] {
        let output = messages(folder.path()).args(arguments).output().unwrap();
        assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains(expected), "{output:?}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
