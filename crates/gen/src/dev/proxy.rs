//! Passes requests to the application, adds the reloading script to its pages, and answers for it while it is away.
//!
//! A connection carries one request, so a body needs no parsing. The script's own requests never reach the application,
//! and so keep no session alive.

use std::io;
use std::time::Duration;

use serde_json::json;
use tokio::io::{AsyncBufRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch::Receiver;

use super::http::{Head, response};
use super::status::{Backend, Status};
use crate::template::html;

const SCRIPT: &str = "/seam/dev/reload.js";
const STATUS: &str = "/seam/dev/status";
/// In bytes. A longer page goes without the script.
const LONGEST_PAGE: u64 = 64 << 20;
/// How long a client may go on sending after its answer. Closing on unread input would take the answer with it.
const LINGER: Duration = Duration::from_secs(2);

pub async fn serve(listener: TcpListener, status: Receiver<Status>) {
    loop {
        match listener.accept().await {
            Ok((client, _)) => drop(tokio::spawn(answer(client, status.clone()))),
            // The process is out of descriptors until some connection ends.
            Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

async fn answer(mut client: TcpStream, mut status: Receiver<Status>) -> io::Result<()> {
    client.set_nodelay(true)?;
    let (from_client, mut to_client) = client.split();
    let mut from_client = BufReader::new(from_client);
    let request = Head::read(&mut from_client).await?;
    let own = own_answer(&request, &status.borrow());
    if let Some(own) = own {
        to_client.write_all(&own).await?;
    } else {
        let now = status.wait_for(|now| now.backend != Backend::Starting).await.map_err(io::Error::other)?.clone();
        let server = match now.backend {
            Backend::At(address) => TcpStream::connect(address).await.ok(),
            _ => None,
        };
        match server {
            Some(server) => relay(request, &now, server, &mut from_client, &mut to_client).await?,
            None => to_client.write_all(&away(&request, &now)).await?,
        }
    }
    to_client.shutdown().await?;
    tokio::time::timeout(LINGER, tokio::io::copy(&mut from_client, &mut tokio::io::sink())).await.ok();
    Ok(())
}

fn own_answer(request: &Head, status: &Status) -> Option<Vec<u8>> {
    match request.word(1) {
        _ if !status.is_development || request.word(0) != "GET" => None,
        SCRIPT => Some(response("200 OK", "text/javascript", include_str!("reload.js"))),
        STATUS => {
            let news =
                json!({ "version": status.version.to_string(), "busy": status.is_busy, "problem": status.problem });
            Some(response("200 OK", "application/json", &news.to_string()))
        }
        _ => None,
    }
}

/// The page for when no server is running.
fn away(request: &Head, status: &Status) -> Vec<u8> {
    let title = if status.is_busy { "The application is being built" } else { "The application is not running" };
    let mut page = format!("<!doctype html><html lang=\"en\"><title>{title}</title><h1>{title}</h1>");
    if status.is_development {
        let problem = html(status.problem.as_deref().unwrap_or_default());
        page += &format!("<noscript><pre>{problem}</pre></noscript>{}", script(request, status, "503", ""));
    }
    response("503 Service Unavailable", "text/html", &page)
}

fn script(request: &Head, status: &Status, code: &str, again: &str) -> String {
    let (version, method, code, again) = (status.version, html(request.word(0)), html(code), html(again));
    format!(
        "<script type=\"module\" src=\"{SCRIPT}\" data-seam-dev=\"{version}\" data-method=\"{method}\" \
         data-status=\"{code}\" data-again=\"{again}\"></script>"
    )
}

async fn relay(
    mut request: Head,
    status: &Status,
    mut server: TcpStream,
    from_client: &mut (impl AsyncBufRead + Unpin),
    to_client: &mut (impl AsyncWrite + Unpin),
) -> io::Result<()> {
    let is_for_page =
        request.get("sec-fetch-dest").is_none_or(|it| it == "document") || request.get("seam-partial").is_some();
    let wants_script = status.is_development && is_for_page && request.word(0) != "HEAD";
    if wants_script {
        request.remove("accept-encoding");
    }
    if request.get("upgrade").is_none() {
        request.set("connection", "close");
    }
    server.set_nodelay(true)?;
    let (from_server, mut to_server) = server.split();
    to_server.write_all(&request.bytes()).await?;
    let upwards = async {
        // The server may answer without having read it all.
        tokio::io::copy_buf(from_client, &mut to_server).await.ok();
        to_server.shutdown().await.ok();
        std::future::pending().await
    };
    let downwards = async {
        let mut from_server = BufReader::new(from_server);
        let Ok(mut head) = Head::read(&mut from_server).await else {
            return to_client.write_all(&away(&request, status)).await;
        };
        let again = head.get("seam-again").unwrap_or_default().to_owned();
        head.remove("seam-again");
        let Some(length) = page_length(&head).filter(|_| wants_script) else {
            to_client.write_all(&head.bytes()).await?;
            return tokio::io::copy_buf(&mut from_server, to_client).await.map(drop);
        };
        let mut page = Vec::new();
        from_server.take(length).read_to_end(&mut page).await?;
        let end = page.windows(7).rposition(|tag| tag.eq_ignore_ascii_case(b"</body>")).unwrap_or(page.len());
        page.splice(end..end, script(&request, status, head.word(1), &again).into_bytes());
        head.set("content-length", page.len());
        // A copy from the cache would be of an earlier version, and reload for ever.
        if head.get("cache-control").is_none_or(|it| !it.contains("no-store") && !it.contains("no-cache")) {
            head.set("cache-control", "no-cache");
        }
        ["etag", "last-modified", "expires"].into_iter().for_each(|name| head.remove(name));
        to_client.write_all(&[head.bytes(), page].concat()).await
    };
    tokio::select! {
        done = downwards => done,
        never = upwards => never,
    }
}

/// `None` unless the response is a whole page of HTML that a browser would show.
fn page_length(head: &Head) -> Option<u64> {
    let is_page = head.get("content-type")?.to_ascii_lowercase().starts_with("text/html")
        && ["content-encoding", "content-disposition", "content-range", "location"]
            .iter()
            .all(|it| head.get(it).is_none());
    head.get("content-length")?.parse().ok().filter(|length| is_page && (1..=LONGEST_PAGE).contains(length))
}
