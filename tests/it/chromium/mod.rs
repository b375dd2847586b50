//! The framework's script and forms, in a real browser.

mod blur;
mod controls;
mod editing;
mod input;
mod updates;
mod uploads;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};

use actix_web::HttpServer;
use actix_web::dev::{ServerHandle, Service};
use actix_web::rt::{System, spawn};
use seam::{App, Contexts, Result};
use seam_chromium::{Chromium, PATIENCE};
use tokio::sync::watch;

/// An application on a port of its own, whose answers to the script can be held back.
pub struct Served {
    pub url: String,
    application: seam::Application,
    system: System,
    gate: Arc<Gate>,
    running: Option<(ServerHandle, JoinHandle<()>)>,
}

#[derive(Default)]
struct Gate {
    is_shut: watch::Sender<bool>,
    inside: AtomicUsize,
    most: AtomicUsize,
}

pub fn serve(app: App) -> Served {
    let (gate, (sender, started)) = (Arc::<Gate>::default(), mpsc::channel());
    let shared = gate.clone();
    let run = async move || {
        let (application, _folder) = crate::web::mounting::start(app.set("stage", "production")).await;
        let own = application.clone();
        let host = move || {
            let gate = shared.clone();
            actix_web::App::new().service(application.service()).wrap_fn(move |request, pages| {
                let (is_script, gate) = (request.headers().contains_key("Seam-Partial"), gate.clone());
                let counts = usize::from(is_script || request.method() == "POST");
                let answer = pages.call(request);
                async move {
                    gate.most.fetch_max(gate.inside.fetch_add(counts, Ordering::SeqCst) + counts, Ordering::SeqCst);
                    let answer = answer.await;
                    gate.is_shut.subscribe().wait_for(|is_shut| !(is_script && *is_shut)).await.unwrap();
                    gate.inside.fetch_sub(counts, Ordering::SeqCst);
                    answer
                }
            })
        };
        let server = HttpServer::new(host).workers(1).disable_signals().bind("127.0.0.1:0").unwrap();
        let (address, server) = (server.addrs()[0], server.run());
        sender.send((address, server.handle(), own, System::current())).unwrap();
        server.await.unwrap();
    };
    let thread = thread::spawn(|| System::new().block_on(run()));
    let (address, handle, application, system) = started.recv_timeout(PATIENCE).unwrap();
    Served { url: format!("http://{address}"), application, system, gate, running: Some((handle, thread)) }
}

impl Served {
    /// Works on the server's thread. A task there returns the connection to its pool, which a test's own
    /// runtime could not do while the test waits for the browser.
    pub fn run<T: Send + 'static>(&self, work: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static) -> T {
        let (application, (sender, done)) = (self.application.clone(), mpsc::channel());
        self.system
            .arbiter()
            .spawn_fn(move || drop(spawn(async move { sender.send(application.run(work).await).ok() })));
        done.recv_timeout(PATIENCE).unwrap().unwrap()
    }

    pub fn hold(&self, is_held: bool) {
        self.gate.is_shut.send_replace(is_held);
    }

    /// The most forms and requests of the script that were ever under way together.
    pub fn most_at_once(&self) -> usize {
        self.gate.most.load(Ordering::SeqCst)
    }

    pub fn stop(&mut self) {
        if let Some((handle, thread)) = self.running.take() {
            drop(handle.stop(false));
            thread.join().ok();
        }
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.stop();
    }
}

/// The desk, at the page that a link of its home page leads to. `window.marked` lasts until a page is loaded.
fn desk(link: &str) -> (Served, Chromium) {
    let (server, browser) = (serve(crate::partial::desk::app()), Chromium::start());
    browser.go(&format!("{}/home", server.url));
    browser.click(&format!("//a[.='{link}']"));
    browser.find("//*[@class='seam-status']");
    browser.evaluate("window.marked = true");
    (server, browser)
}

#[track_caller]
fn assert_holds(browser: &Chromium, condition: &str) {
    assert_eq!(browser.evaluate(condition), true, "{condition} in {}", browser.evaluate("document.body.innerHTML"));
}
