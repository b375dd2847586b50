//! As much of HTTP/1.1 as the proxy needs: the head of a message.

use std::io::{self, ErrorKind};

use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt};

/// In bytes, as in the application's own server.
const LONGEST_HEAD: u64 = 128 * 1024;

/// The first line and the headers, as they were sent.
pub struct Head(Vec<Vec<u8>>);

impl Head {
    pub async fn read(from: &mut (impl AsyncBufRead + Unpin)) -> io::Result<Self> {
        let (mut from, mut lines) = (from.take(LONGEST_HEAD), Vec::new());
        loop {
            let mut line = Vec::new();
            from.read_until(b'\n', &mut line).await?;
            match line.trim_ascii_end() {
                _ if !line.ends_with(b"\n") => return Err(ErrorKind::InvalidData.into()),
                [] if lines.is_empty() => {}
                [] => return Ok(Self(lines)),
                text => lines.push(text.to_vec()),
            }
        }
    }

    /// Of the first line: a request's method and target, or a response's version and status.
    pub fn word(&self, index: usize) -> &str {
        let word = self.0[0].split(|byte| *byte == b' ').nth(index);
        word.and_then(|word| str::from_utf8(word).ok()).unwrap_or_default()
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.0[1..].iter().find_map(|line| value(line, name))?).ok()
    }

    pub fn remove(&mut self, name: &str) {
        self.0.extract_if(1.., |line| value(line, name).is_some()).for_each(drop);
    }

    pub fn set(&mut self, name: &str, value: impl std::fmt::Display) {
        self.remove(name);
        self.0.push(format!("{name}: {value}").into_bytes());
    }

    pub fn bytes(&self) -> Vec<u8> {
        [self.0.join(&b"\r\n"[..]), b"\r\n\r\n".to_vec()].concat()
    }
}

fn value<'a>(line: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let (own, rest) = line.split_at_checked(name.len())?;
    rest.strip_prefix(b":").filter(|_| own.eq_ignore_ascii_case(name.as_bytes())).map(<[u8]>::trim_ascii)
}

/// A whole response that is never cached.
pub fn response(status: &str, content_type: &str, body: &str) -> Vec<u8> {
    let length = body.len();
    format!(
        "HTTP/1.1 {status}\r\ncontent-type: {content_type}; charset=utf-8\r\ncontent-length: {length}\r\n\
         cache-control: no-store\r\ncontent-security-policy: default-src 'self'\r\n\
         x-content-type-options: nosniff\r\nconnection: close\r\n\r\n{body}"
    )
    .into_bytes()
}
