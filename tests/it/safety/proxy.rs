//! A TCP proxy that can play an outage of the server behind it.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, Weak};
use std::thread;

pub struct Proxy {
    /// The server's URL, with the proxy's address in it.
    pub url: String,
    address: SocketAddr,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// Both ends of each connection.
    ends: Vec<TcpStream>,
    is_cut: bool,
    last_words: Option<&'static str>,
}

impl Proxy {
    pub fn before(url: &str) -> Self {
        let target = url.split('/').nth(2).and_then(|authority| authority.rsplit('@').next()).unwrap().to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, state) = (listener.local_addr().unwrap(), Arc::default());
        let (mut url, shared) = (url.replacen(&target, &address.to_string(), 1), Arc::downgrade(&state));
        if !url.starts_with("redis") && !url.contains('?') {
            // The proxy must be able to read what is said.
            url += if url.starts_with("mysql") { "?ssl-mode=disabled" } else { "?sslmode=disable" };
        }
        thread::spawn(move || accept(&listener, &target, &shared));
        Self { url, address, state }
    }

    /// Closes every connection, and each new one, until [`Self::mend`].
    pub fn cut(&self) {
        let mut state = self.state.lock().unwrap();
        state.is_cut = true;
        for end in state.ends.drain(..) {
            end.shutdown(Shutdown::Both).ok();
        }
    }

    pub fn mend(&self) {
        self.state.lock().unwrap().is_cut = false;
    }

    /// During the work, one message with these words reaches the server, and its answer is lost.
    pub async fn losing_answer_to<T>(&self, words: &'static str, work: impl Future<Output = T>) -> T {
        self.state.lock().unwrap().last_words = Some(words);
        let result = work.await;
        assert_eq!(self.state.lock().unwrap().last_words.take(), None, "it was never said");
        result
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.cut();
        // The listener notices that it is no longer wanted at its next connection.
        self.state = Arc::default();
        TcpStream::connect(self.address).ok();
    }
}

fn accept(listener: &TcpListener, target: &str, shared: &Weak<Mutex<State>>) {
    for client in listener.incoming().flatten() {
        let Some(state) = shared.upgrade() else { return };
        let mut state = state.lock().unwrap();
        if !state.is_cut {
            let server = TcpStream::connect(target).unwrap();
            forward(&client, &server, shared.clone());
            forward(&server, &client, Weak::new());
            state.ends.extend([client, server]);
        }
    }
}

fn forward(from: &TcpStream, to: &TcpStream, watcher: Weak<Mutex<State>>) {
    let (mut from, mut to, mut buffer) = (from.try_clone().unwrap(), to.try_clone().unwrap(), vec![0; 1 << 16]);
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            let said = |words: &mut &str| String::from_utf8_lossy(&buffer[..length]).contains(*words);
            if watcher.upgrade().is_some_and(|state| state.lock().unwrap().last_words.take_if(said).is_some()) {
                from.shutdown(Shutdown::Both).ok();
            }
            to.write_all(&buffer[..length]).ok();
        }
        to.shutdown(Shutdown::Write).ok();
    });
}
