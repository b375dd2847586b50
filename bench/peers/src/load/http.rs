//! HTTP/1.1 to a loopback address, one request at a time on a connection that is kept alive.
//!
//! It reads only what the contenders send: bodies with a `Content-Length`, and no compression.

use std::net::SocketAddr;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

const LARGEST_RESPONSE: usize = 64 << 20;

/// An address on this machine. Load reaches a socket only through this.
#[derive(Clone, Copy, Debug)]
pub struct Loopback(SocketAddr);

impl FromStr for Loopback {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let address = text.parse::<SocketAddr>().ok().filter(|address| address.ip().is_loopback());
        address.map(Self).ok_or_else(|| "it must be a loopback address with a port, such as 127.0.0.1:8080".to_owned())
    }
}

/// What matters in a response's status line and headers.
#[derive(Debug, Default, PartialEq)]
pub struct Head {
    /// The status code.
    pub status: u16,
    /// The bytes before the body.
    pub size: usize,
    /// The bytes of the body.
    pub length: usize,
    /// Where a redirect leads.
    pub location: Option<String>,
    /// The name of each cookie, with its value unless it is deleted.
    pub cookies: Vec<(String, Option<String>)>,
    /// Whether the server closes the connection after this.
    pub closes: bool,
}

impl Head {
    /// Reads the start of a response, or gives `None` if its headers have not all arrived.
    pub fn parse(received: &[u8]) -> Result<Option<Self>> {
        let Some(end) = received.windows(4).position(|bytes| bytes == b"\r\n\r\n") else { return Ok(None) };
        let mut lines = str::from_utf8(&received[..end])?.lines();
        let status = lines.next().and_then(|line| line.strip_prefix("HTTP/1.1 ")?.get(..3)?.parse().ok());
        let mut head =
            Self { status: status.context("the response is not HTTP/1.1")?, size: end + 4, ..Self::default() };
        let mut length = None;
        for (name, value) in lines.filter_map(|line| line.split_once(':')) {
            let is = |wanted| name.eq_ignore_ascii_case(wanted);
            if is("content-length") {
                length = value.trim().parse().ok().filter(|length| *length <= LARGEST_RESPONSE);
            } else if is("location") {
                head.location = Some(value.trim().to_owned());
            } else if is("connection") {
                head.closes = value.trim().eq_ignore_ascii_case("close");
            } else if is("set-cookie") {
                let mut parts = value.split(';').map(str::trim);
                let (name, value) =
                    parts.next().and_then(|pair| pair.split_once('=')).context("a cookie has no name")?;
                let is_deleted = parts.any(|part| part.eq_ignore_ascii_case("max-age=0"));
                head.cookies.push((name.to_owned(), (!is_deleted).then(|| value.to_owned())));
            }
        }
        head.length = length.context("the response has no Content-Length, or one over 64 MiB")?;
        Ok(Some(head))
    }
}

pub struct Connection {
    address: Loopback,
    stream: Option<TcpStream>,
    received: Vec<u8>,
}

impl Connection {
    pub fn new(address: Loopback) -> Self {
        Self { address, stream: None, received: Vec::new() }
    }

    /// Sends a whole request, and gives the response's head and body.
    pub async fn exchange(&mut self, request: &[u8]) -> Result<(Head, &[u8])> {
        // A server may close a connection that was idle, which shows as its end having arrived.
        let is_open = |stream: &TcpStream| {
            stream.try_read(&mut [0]).is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock)
        };
        let mut stream = match self.stream.take().filter(is_open) {
            Some(stream) => stream,
            None => {
                let stream = TcpStream::connect(self.address.0).await.context("cannot connect")?;
                stream.set_nodelay(true)?;
                stream
            }
        };
        stream.write_all(request).await?;
        self.received.clear();
        let head = loop {
            self.receive(&mut stream).await?;
            if let Some(head) = Head::parse(&self.received)? {
                break head;
            }
        };
        while self.received.len() < head.size + head.length {
            self.receive(&mut stream).await?;
        }
        ensure!(self.received.len() == head.size + head.length, "the response is longer than it says");
        self.stream = (!head.closes).then_some(stream);
        let body = &self.received[head.size..];
        Ok((head, body))
    }

    async fn receive(&mut self, stream: &mut TcpStream) -> Result<()> {
        self.received.reserve(16 * 1024);
        match stream.read_buf(&mut self.received).await? {
            0 => bail!("the server closed the connection before it had answered"),
            _ if self.received.len() > 2 * LARGEST_RESPONSE => bail!("the response does not end"),
            _ => Ok(()),
        }
    }
}
