//! Processes of the real binary behind a load balancer, and the killing of them.
//!
//! A request is written whole while its process cannot be killed. So one that gets no answer had
//! been delivered, and nothing is ever sent to the port of a process that has gone.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use seam::testing::{Browser, Request, Response};
use tempfile::TempDir;

use crate::process::{PATIENCE, Process};

/// The status of a request whose process died before it had answered.
pub const CUT_OFF: u16 = 502;
/// An answer that took longer had waited for a lock.
const LONGEST_AIM: Duration = Duration::from_millis(100);

pub struct Farm {
    nodes: Vec<Mutex<Option<Process>>>,
    settings: Vec<(&'static str, String)>,
    folder: TempDir,
    /// The next kill, which the guest's request that it waits for carries out.
    plan: Mutex<Option<Kill>>,
    kills: AtomicUsize,
    /// The processes whose death cut off a request, and whether that was a confirmation.
    hits: Mutex<BTreeSet<(u32, bool)>>,
    /// How long the latest answer took, which fits the moments to the machine's speed.
    pace: Mutex<Duration>,
    is_closed: AtomicBool,
}

/// When the process that serves a request is killed.
#[derive(Clone, Copy)]
enum Kill {
    /// After `skip` other requests, this far into the usual time for an answer.
    During {
        skip: usize,
        fraction: f64,
    },
    DuringConfirmation {
        fraction: f64,
    },
    /// As soon as it has answered a confirmation. The answer may be lost on its way.
    AfterConfirmation {
        is_lost: bool,
    },
}

impl Farm {
    pub fn start(nodes: usize, mut settings: Vec<(&'static str, String)>) -> Arc<Self> {
        settings.extend([("SEAM_STAGE", "Production"), ("SEAM_LOG_LEVEL", "warn")].map(|(k, v)| (k, v.to_owned())));
        let farm = Self {
            nodes: (0..nodes).map(|_| Mutex::default()).collect(),
            settings,
            folder: tempfile::tempdir().unwrap(),
            plan: Mutex::default(),
            kills: AtomicUsize::new(0),
            hits: Mutex::default(),
            pace: Mutex::default(),
            is_closed: AtomicBool::new(false),
        };
        farm.revive();
        Arc::new(farm)
    }

    fn revive(&self) {
        for node in self.nodes.iter().filter(|node| node.lock().unwrap().is_none()) {
            let process = crate::process::booking(self.folder.path(), &self.settings);
            *node.lock().unwrap() = Some(process);
        }
    }

    /// Has one process killed with SIGKILL, and starts it again.
    pub fn kill_one(&self, random: &mut fastrand::Rng, has_failed: impl Fn() -> bool) {
        let before = self.kills.load(Relaxed);
        *self.plan.lock().unwrap() = Some(match random.u8(..10) {
            0 => Kill::AfterConfirmation { is_lost: random.u8(..4) > 0 },
            1..4 => Kill::DuringConfirmation { fraction: random.f64() },
            _ => Kill::During { skip: random.usize(..6), fraction: random.f64() },
        });
        self.wait_for("a guest's request", || (self.kills.load(Relaxed) > before || has_failed()).then_some(()));
        self.revive();
    }

    fn kill(&self, node: &Mutex<Option<Process>>) {
        let mut living = node.lock().unwrap();
        assert!(living.take().is_some() || self.is_closed.load(Relaxed), "each kill has a living victim");
        self.kills.fetch_add(1, Relaxed);
    }

    /// Kills every process for good.
    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
        self.nodes.iter().for_each(|node| drop(node.lock().unwrap_or_else(PoisonError::into_inner).take()));
    }

    /// How many kills cut off any request, and how many a confirmation.
    pub fn hits(&self) -> (usize, usize) {
        let hits = self.hits.lock().unwrap();
        let processes: BTreeSet<_> = hits.iter().map(|(process, _)| process).collect();
        (processes.len(), hits.iter().filter(|(_, is_confirmation)| *is_confirmation).count())
    }

    /// Its requests go to each living process in turn. They block its thread.
    pub fn browser(self: &Arc<Self>) -> Browser {
        let (farm, turns) = (self.clone(), AtomicUsize::new(0));
        Browser::over(move |request| std::future::ready(farm.exchange(request, &turns)))
    }

    fn exchange(&self, request: Request, turns: &AtomicUsize) -> Response {
        let (method, url, headers, body) = request.into_parts();
        let is_confirmation = method == "POST" && url.starts_with("/confirm");
        let headers: String = headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head = format!("{method} {url} HTTP/1.1\r\n{headers}Content-Length: {}\r\n", body.len());
        let message = [head.as_bytes(), b"Connection: close\r\n\r\n", &body].concat();

        let (mut connection, node, life) = self.wait_for("a living process", || {
            let node = &self.nodes[turns.fetch_add(1, Relaxed) % self.nodes.len()];
            let living = node.lock().unwrap();
            let process = living.as_ref()?;
            let mut connection = TcpStream::connect(("127.0.0.1", process.port)).expect("a living process listens");
            connection.write_all(&message).unwrap();
            Some((connection, node, process.id()))
        });
        let (sent, kill) = (Instant::now(), self.kill_for(is_confirmation));
        if let Some(Kill::During { fraction, .. } | Kill::DuringConfirmation { fraction }) = kill {
            let pace = *self.pace.lock().unwrap();
            sleep(pace.mul_f64(fraction));
            self.kill(node);
        }
        let mut answer = Vec::new();
        connection.set_read_timeout(Some(PATIENCE)).unwrap();
        // A kill may reset the connection, which `parse` sees as an answer that is not whole.
        connection.read_to_end(&mut answer).ok();
        assert!(sent.elapsed() < PATIENCE, "{method} {url} hangs");

        let mut response = parse(&answer);
        match response {
            Some(_) => *self.pace.lock().unwrap() = sent.elapsed().min(LONGEST_AIM),
            None => drop(self.hits.lock().unwrap().insert((life, is_confirmation))),
        }
        if let Some(Kill::AfterConfirmation { is_lost }) = kill {
            self.kill(node);
            response.take_if(|response| is_lost && response.status() < 500);
        }
        response.unwrap_or_else(|| Response::new(CUT_OFF, Vec::new(), Vec::new()))
    }

    /// The planned kill, if it is this request's.
    fn kill_for(&self, is_confirmation: bool) -> Option<Kill> {
        self.plan.lock().unwrap().take_if(|kill| match kill {
            Kill::During { skip, .. } => skip.checked_sub(1).inspect(|fewer| *skip = *fewer).is_none(),
            _ => is_confirmation,
        })
    }

    fn wait_for<T>(&self, what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = attempt() {
                return found;
            }
            assert!(start.elapsed() < PATIENCE && !self.is_closed.load(Relaxed), "waited in vain for {what}");
            sleep(Duration::from_millis(1));
        }
    }
}

fn parse(answer: &[u8]) -> Option<Response> {
    let (head, body) = str::from_utf8(answer).ok()?.split_once("\r\n\r\n")?;
    let status = head.split(' ').nth(1)?.parse().ok()?;
    let headers =
        head.lines().filter_map(|line| line.split_once(": ")).map(|(name, value)| (name.into(), value.into()));
    let response = Response::new(status, headers.collect(), body.into());
    (response.header("Content-Length")?.parse() == Ok(body.len())).then_some(response)
}
