//! The application's own server, for HTTP and HTTPS.

use std::io::{self, ErrorKind, Write};
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use actix_web::HttpServer;
use actix_web::dev::Server;
use actix_web::rt::net::TcpSocket;

use super::Application;
use super::check::Checked;
use super::settings::Workers;
use super::tls::{PlainHttp, Tls};
use crate::config::Config;
use crate::diagnostic::{Problem, Problems};
use crate::web::http::Listeners;

/// Connections that may wait to be accepted; the standard library's listener allows only 128.
const BACKLOG: u32 = 1024;
/// How long responses may take to reach their clients once the application has stopped.
const SENDING_TIME: Duration = Duration::from_secs(5);

/// Makes the server, in place of our own.
pub(super) type Host = Arc<dyn Fn(Application, TcpListener) -> io::Result<Server> + Send + Sync>;

/// Serves until the process is told to end, then lets running requests finish.
pub(super) async fn serve(mut checked: Checked, hosted: Option<Host>) -> Result<(), Problems> {
    let config = checked.container.config.clone();
    let (workers, tls) = (config.get::<Workers>("server.workers")?, Tls::read(&config)?);
    if tls.is_some() && hosted.is_some() {
        let problem = Problem::error("the `tls` settings cannot apply to a server that `App::hosted_by` makes");
        return Err(problem.with_hint("remove them, and give that server its certificate").into());
    }
    #[cfg(feature = "tls")]
    let rustls = tls.as_ref().map(|tls| super::tls::Certificate::load(tls)?.into_config()).transpose()?;
    // First, so that a second copy of a running application stops before it migrates its database.
    let plain_use = tls.as_ref().map_or(PlainHttp::Serve, |tls| tls.plain);
    let plain = (plain_use != PlainHttp::Off).then(|| listen(&config, "server.port")).transpose()?;
    let secure = tls.map(|_| listen(&config, "tls.port")).transpose()?;
    checked.options.origins.listeners = secure.as_ref().map(|(_, address)| Listeners {
        http: plain.as_ref().map(|(_, address)| address.port()),
        https: address.port(),
        serves_http: plain_use == PlainHttp::Serve,
    });
    let url = |(scheme, bound): (&str, &Option<(TcpListener, SocketAddr)>)| {
        let (address, base) = (bound.as_ref()?.1, &checked.options.base);
        Some(match address.ip().is_unspecified() {
            true => format!("{scheme}://localhost:{}{base}/", address.port()),
            false => format!("{scheme}://{address}{base}/"),
        })
    };
    let urls: Vec<_> = [("https", &secure), ("http", &plain)].into_iter().filter_map(url).collect();

    let application = checked.launch().await?;
    application.sweep_in_background().await?;
    let mounted = application.clone();
    let mut server = HttpServer::new(move || actix_web::App::new().service(mounted.service()));
    if let Some(Workers(count)) = workers {
        server = server.workers(count);
    }
    let served = async {
        let stopped = application.stop_on_signal()?;
        #[cfg(feature = "tls")]
        if let Some(((listener, _), rustls)) = secure.zip(rustls) {
            server = server.listen_rustls_0_23(listener, rustls)?;
        }
        let server = server.disable_signals().shutdown_timeout(SENDING_TIME.as_secs());
        let running = match (hosted, plain) {
            (Some(make_server), Some((listener, _))) => make_server(application.clone(), listener)?,
            (None, Some((listener, _))) => server.listen(listener)?.run(),
            (_, None) => server.run(),
        };
        let handle = running.handle();
        // The workers go last: requests run on them, and so do the connections that those opened.
        let ended = async {
            stopped.await;
            // A worker whose thread is blocked would never report back.
            tokio::time::timeout(SENDING_TIME, handle.stop(true)).await.ok();
        };
        // Nobody may be reading, which is no reason to stop.
        for url in urls {
            writeln!(io::stdout(), "Serving at {url} in the {} stage", config.stage()).ok();
        }
        tokio::select! {
            outcome = running => outcome,
            () = ended => Ok(()),
        }
    };
    let outcome = served.await;
    application.stop().await;
    outcome.map_err(|error| Problem::error(format!("the server failed: {error}")).into())
}

/// `key` is the setting that has the port.
fn listen(config: &Config, key: &str) -> Result<(TcpListener, SocketAddr), Problem> {
    let host = config.get::<String>("server.host")?.unwrap_or_default();
    let (host, port) = (host.trim().trim_matches(['[', ']']), config.get::<u16>(key)?.unwrap_or_default());
    let attempt = || {
        let mut last = io::Error::other("the name has no address");
        for address in (host, port).to_socket_addrs()? {
            match bind(address) {
                Err(error) if error.kind() != ErrorKind::AddrInUse => last = error,
                bound => return bound,
            }
        }
        Err(last)
    };
    attempt().map_err(|error| {
        Problem::error(match error.kind() {
            ErrorKind::AddrInUse => {
                format!("port {port} on {host} is in use; choose another with `--set {key}=NUMBER`")
            }
            _ => format!("cannot listen on port {port} of `{host}`: {error}; check `server.host` and `{key}`"),
        })
    })
}

fn bind(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4()? } else { TcpSocket::new_v6()? };
    // On Windows this option would let two servers share the port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let bound = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?.into_std()?, bound))
}
