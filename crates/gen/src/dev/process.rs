//! Child processes that do not outlive this one, and the signals that end it.

use std::io;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncRead, BufReader};
use tokio::process::{Child, ChildStderr, ChildStdout, Command};
use tokio::sync::{oneshot, watch};

/// How long a process that is asked to end may take, before it is killed.
const PATIENCE: Duration = Duration::from_secs(5);

/// Starts processes, and knows whether any still runs.
#[derive(Default)]
pub struct Children(watch::Sender<()>);

/// A running process. Dropping this ends it, with all that it has started.
pub struct Process {
    wanted: Option<oneshot::Sender<()>>,
    exit: watch::Receiver<Option<ExitStatus>>,
}

impl Children {
    pub fn spawn(&self, command: &mut Command) -> io::Result<(Process, Lines<ChildStdout>, Lines<ChildStderr>)> {
        #[cfg(unix)]
        command.process_group(0);
        let mut child =
            command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true).spawn()?;
        let (out, err) = child.stdout.take().zip(child.stderr.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let ((wanted, unwanted), (report, exit)) = (oneshot::channel(), watch::channel(None));
        let (mut guard, running) = (guard(&child), self.0.subscribe());
        tokio::spawn(async move {
            tokio::select! {
                _ = child.wait() => {}
                _ = unwanted => {}
            }
            let was_asked = match &mut guard {
                // Waiting closes its input.
                Some(guard) => guard.wait().await.is_ok(),
                None => false,
            };
            if !was_asked || tokio::time::timeout(PATIENCE, child.wait()).await.is_err() {
                child.kill().await.ok();
            }
            report.send_replace(child.wait().await.ok());
            drop(running);
        });
        Ok((Process { wanted: Some(wanted), exit }, Lines::of(out), Lines::of(err)))
    }

    /// Waits until every process has ended.
    pub async fn wait(&self) {
        self.0.closed().await;
    }
}

/// A shell that sends SIGTERM to the child's group once its input closes, which happens even if this process is killed.
#[cfg(unix)]
fn guard(child: &Child) -> Option<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", r#"read -r line; kill -s TERM -- "-$0""#]).arg(child.id()?.to_string());
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn().ok()
}

#[cfg(not(unix))]
fn guard(_: &Child) -> Option<Child> {
    None
}

impl Process {
    pub async fn ended(&mut self) -> Option<ExitStatus> {
        *self.exit.wait_for(Option::is_some).await.ok()?
    }

    pub async fn stop(mut self) {
        self.wanted = None;
        self.ended().await;
    }
}

/// A process's output, which need not be UTF-8.
pub struct Lines<R>(BufReader<R>);

impl<R: AsyncRead + Unpin> Lines<R> {
    fn of(output: R) -> Self {
        Self(BufReader::new(output))
    }

    pub async fn next(&mut self) -> Option<String> {
        let mut line = Vec::new();
        self.0.read_until(b'\n', &mut line).await.ok().filter(|length| *length > 0)?;
        Some(String::from_utf8_lossy(line.trim_ascii_end()).into_owned())
    }
}

/// While this exists, the signals that would end the process are noted instead.
#[cfg(unix)]
pub struct Signals([tokio::signal::unix::Signal; 3]);

#[cfg(unix)]
impl Signals {
    pub fn listen() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?, signal(SignalKind::hangup())?]))
    }

    pub async fn next(&mut self) {
        let [interrupt, terminate, hangup] = &mut self.0;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            _ = hangup.recv() => {}
        }
    }
}

/// Ctrl-C.
#[cfg(not(unix))]
pub struct Signals;

#[cfg(not(unix))]
impl Signals {
    pub fn listen() -> io::Result<Self> {
        Ok(Self)
    }

    pub async fn next(&mut self) {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending().await
        }
    }
}
