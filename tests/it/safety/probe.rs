//! How a test watches and steers the shop, on whichever node a request runs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use seam::Value;
use seam::prelude::*;
use tokio::sync::Semaphore;

pub struct Probe {
    notes: Mutex<Vec<String>>,
    /// Whether the next `shop:pause()` waits.
    armed: AtomicBool,
    reached: Semaphore,
    opened: Semaphore,
    /// Whether a confirm fails after it has written its row.
    pub refuses: AtomicBool,
}

impl Probe {
    pub fn new() -> Arc<Self> {
        let (reached, opened) = (Semaphore::new(0), Semaphore::new(0));
        Arc::new(Self { notes: Mutex::default(), armed: false.into(), reached, opened, refuses: false.into() })
    }

    /// Gives an application the functions that reach this probe.
    pub fn attach(self: &Arc<Self>, app: App) -> App {
        let (noting, pausing, refusing) = (self.clone(), self.clone(), self.clone());
        let note = move |_, what: Vec<Value>| {
            noting.notes.lock().unwrap().push(what[0].to_string());
            async { Ok(Value::Null) }
        };
        app.function("shop:note", note)
            .function("shop:pause", move |_, _| pausing.clone().pause())
            .function("shop:refuses", move |_, _| {
                std::future::ready(Ok(refusing.refuses.load(Ordering::SeqCst).into()))
            })
    }

    async fn pause(self: Arc<Self>) -> Result<Value> {
        if self.armed.swap(false, Ordering::SeqCst) {
            self.reached.add_permits(1);
            self.opened.acquire().await?.forget();
        }
        Ok(Value::Null)
    }

    /// Runs `meanwhile` while the request is held at its pause, and gives that request's result.
    pub async fn holding<T>(&self, request: impl Future<Output = T>, meanwhile: impl Future<Output = ()>) -> T {
        let mut request = Box::pin(request);
        self.hold(&mut request).await;
        Box::pin(meanwhile).await;
        self.release();
        request.await
    }

    /// Drives the request as far as its pause.
    pub async fn hold(&self, request: impl Future) {
        self.armed.store(true, Ordering::SeqCst);
        tokio::select! {
            _ = request => panic!("the request ended without a pause"),
            reached = self.reached.acquire() => reached.unwrap().forget(),
        }
    }

    pub fn release(&self) {
        self.opened.add_permits(1);
    }

    /// Takes the notes so far, and gives those that start with `word`.
    pub fn notes(&self, word: &str) -> Vec<String> {
        self.notes.lock().unwrap().drain(..).filter(|note| note.starts_with(word)).collect()
    }
}
