//! The command `serve`, and the signals that end it.

use std::io::{BufRead, BufReader, Lines, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, Command, Stdio};

use super::Shell;

const SLOW: &str = "GET /shop/seam/resource/slow HTTP/1.1";

/// It is killed if the test fails.
struct Server {
    child: Child,
    address: String,
    log: Lines<BufReader<ChildStderr>>,
    shell: Shell,
}

impl Server {
    fn start(more: &str) -> Self {
        let shell = Shell::new();
        let arguments = "serve --set server.port=0 --set server.workers=1 --set server.context-path=/shop";
        let mut command = shell.command(&format!("{arguments} {more}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let address = lines.find_map(|line| Some(line.split_once("http://")?.1.split_once("/shop/ ")?.0.to_owned()));
        let log = BufReader::new(child.stderr.take().unwrap()).lines();
        Self { child, address: address.unwrap(), log, shell }
    }

    fn send(&self, head: &str) -> TcpStream {
        let mut connection = TcpStream::connect(&self.address).unwrap();
        write!(connection, "{head}\r\nHost: localhost\r\n\r\n").unwrap();
        connection
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Reads the log up to the next line that has these words.
    #[track_caller]
    fn logs(&mut self, words: &str) {
        assert!(self.log.any(|line| line.unwrap().contains(words)), "the log ends without `{words}`");
    }

    #[track_caller]
    fn ends_in_order(&mut self) {
        self.logs("the lamp is off");
        assert!(self.child.wait().unwrap().success());
        // SQLite removes its log when the last connection closes.
        assert!(self.shell.has("data/app.db") && !self.shell.has("data/app.db-wal"));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn status(connection: TcpStream) -> u16 {
    BufReader::new(connection).lines().next().unwrap().unwrap().split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn it_prints_its_address_and_refuses_a_huge_body_unread() {
    let server = Server::start("");
    assert_eq!(status(server.send("GET /shop/static/a.txt HTTP/1.1")), 200);
    assert_eq!(status(server.send("POST /shop/home HTTP/1.1\r\nContent-Length: 9000000000")), 413);
}

#[test]
fn either_signal_lets_a_request_finish_even_if_its_client_has_gone() {
    for (signal, stays) in [("TERM", true), ("TERM", false), ("INT", true), ("INT", false)] {
        let mut server = Server::start("");
        let client = server.send(SLOW);
        server.logs("the request has begun");
        let client = stays.then_some(client);

        server.signal(signal);
        server.logs("stopping");
        // The log's line comes a moment before the door is shut.
        while status(server.send("GET /shop/seam/resource/none HTTP/1.1")) != 503 {}
        server.child.stdin.take();

        server.logs("the request has finished");
        assert_eq!(client.map(status), stays.then_some(200));
        server.ends_in_order();
    }
}

#[test]
fn a_second_signal_ends_the_drain_and_gives_up_the_running_requests() {
    let mut server = Server::start("--set server.drain=1h --set server.shutdown-timeout=1h");
    let client = server.send(SLOW);
    server.logs("the request has begun");
    server.signal("INT");
    server.logs("stopping");

    server.signal("INT");

    assert_eq!(status(client), 503);
    server.ends_in_order();
}
