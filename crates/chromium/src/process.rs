//! Servers that a test runs as processes of their own.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// How long anything may take before the test fails.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A server on this machine, which is killed when this is dropped.
pub struct Process {
    child: Child,
    /// Where it listens, on 127.0.0.1.
    pub port: u16,
}

impl Process {
    /// An application's binary on a free port, with these settings and none of the machine's.
    pub fn application(binary: &str, data: &Path, settings: &[(&str, String)]) -> Self {
        let mut command = Command::new(binary);
        command.env_clear().env("SEAM_SERVER_PORT", "0").env("SEAM_DATA_DIR", data).envs(settings.iter().cloned());
        Self::start(&mut command, "http://127.0.0.1:")
    }

    /// Starts it, and waits until it prints its port after `prefix`.
    pub fn start(command: &mut Command, prefix: &'static str) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, ports) = mpsc::channel();
        thread::spawn(move || {
            // It reads on to the end, since a full pipe would stop the server.
            for line in output.lines().map_while(Result::ok) {
                if let Some((_, rest)) = line.split_once(prefix) {
                    sender.send(rest.chars().take_while(char::is_ascii_digit).collect::<String>()).ok();
                }
            }
        });
        let mut process = Self { child, port: 0 };
        let port = ports.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("{command:?} printed no port"));
        process.port = port.parse().unwrap();
        process
    }

    /// The operating system's id for it.
    pub fn id(&self) -> u32 {
        self.child.id()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}
