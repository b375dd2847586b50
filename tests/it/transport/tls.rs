//! HTTPS from the built-in server. These tests run this test binary again as the application, on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::Arc;

use rustls::crypto::ring;
use rustls::pki_types::CertificateDer;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use tempfile::TempDir;

use super::{API, PASSWORD, site};
use crate::kit::{assert_refused, assert_says};

const ARGUMENTS: &str = "TEST_TLS_ARGUMENTS";
const FILTERS: &str = r#"<web:authentication-filter name="a" url-pattern="/seam/resource/*"/>
    <web:authentication-filter name="b" url-pattern="/private/count" auth-type="digest" realm="Shop" key="k1"/>"#;

/// A self-signed certificate.
struct Pair {
    der: CertificateDer<'static>,
    certificate: String,
    key: String,
}

impl Pair {
    fn new() -> Self {
        let made = rcgen::generate_simple_self_signed(["shop.test".to_owned(), "127.0.0.1".to_owned()]).unwrap();
        Self { der: made.cert.der().clone(), certificate: made.cert.pem(), key: made.signing_key.serialize_pem() }
    }

    fn folder(&self) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("chain.pem"), &self.certificate).unwrap();
        fs::write(folder.path().join("key.pem"), &self.key).unwrap();
        folder
    }
}

fn command(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([
        "--exact",
        "--nocapture",
        "transport::tls::files_that_cannot_be_used_stop_the_server_and_fail_the_check",
    ]);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SEAM_")) {
        command.env_remove(name);
    }
    command.env_remove("PORT").env_remove("DATABASE_URL").env(ARGUMENTS, arguments).current_dir(folder.path());
    command
}

#[test]
fn files_that_cannot_be_used_stop_the_server_and_fail_the_check() {
    if let Ok(arguments) = std::env::var(ARGUMENTS) {
        let files = [("tls.certificate", "chain.pem"), ("tls.private-key", "key.pem")];
        let server = [("tls.port", "0"), ("server.port", "0"), ("server.workers", "1"), ("server.names", "shop.test")];
        let app = files.iter().chain(&server).fold(site(FILTERS), |app, (key, value)| app.set(*key, value));
        let status = app.run_with(["shop"].into_iter().chain(arguments.split_whitespace()));
        std::process::exit(i32::from(status != ExitCode::SUCCESS));
    }
    let (pair, other) = (Pair::new(), Pair::new());
    let body = pair.key.lines().nth(1).unwrap();
    for (run, file, content, words) in [
        ("serve", "chain.pem", None, "`chain.pem` of `tls.certificate` cannot be read"),
        ("serve", "chain.pem", Some(pair.key.clone()), "has no certificate"),
        ("serve", "chain.pem", Some(pair.key.replace("PRIVATE KEY", "CERTIFICATE")), "has a damaged certificate"),
        ("serve", "key.pem", Some(String::new()), "`key.pem` of `tls.private-key` has no private key"),
        ("serve", "key.pem", Some(pair.key.replace(body, &format!("{body}!"))), "has a damaged key"),
        ("serve", "key.pem", Some(pair.key.replace("PRIVATE", "ENCRYPTED PRIVATE")), "passphrase"),
        ("check", "key.pem", Some(other.key), "is not the key of the first certificate in `chain.pem`"),
    ] {
        let folder = pair.folder();
        let file = folder.path().join(file);
        content.map_or_else(|| fs::remove_file(&file), |content| fs::write(&file, content)).unwrap();

        let output = command(&folder, run).output().unwrap();

        let complaint = String::from_utf8(output.stderr).unwrap();
        assert_says(&complaint, words);
        assert!(!output.status.success() && !complaint.contains(body) && !folder.path().join("data").exists());
    }
}

#[tokio::test]
async fn settings_that_do_not_fit_together_are_reported() {
    let with = |key: &str| site("").set("tls.certificate", "chain.pem").set("tls.private-key", key);
    assert_refused(with(""), &["`tls.certificate` needs `tls.private-key`"]).await;
    assert_refused(with("key.pem").set("tls.port", 8080), &["are the same port"]).await;
    let pasted = with("-----BEGIN PRIVATE KEY----- classified").check().await.to_string();
    assert!(pasted.contains("the name of a file") && !pasted.contains("classified"), "{pasted}");
    assert_says(site("").set("tls.port", 443).check().await, "`tls.port` is ignored");
}

/// It is killed when the test ends.
struct Server {
    child: Child,
    folder: TempDir,
    secure: String,
    plain: Option<String>,
}

impl Server {
    fn start(pair: &Pair, plain_use: &str) -> Self {
        let folder = pair.folder();
        let mut child =
            command(&folder, &format!("--set tls.http={plain_use}")).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut addresses = lines.filter_map(|line| Some(line.split_once("://")?.1.split_once('/')?.0.to_owned()));
        let secure = addresses.next().unwrap();
        Self { child, folder, secure, plain: (plain_use != "off").then(|| addresses.next().unwrap()) }
    }

    fn http(&self, start: &str) -> String {
        let address = self.plain.as_ref().unwrap();
        exchange(TcpStream::connect(address).unwrap(), address, start).unwrap()
    }

    /// As a client that trusts only this certificate.
    fn https(&self, trusted: &Pair, start: &str) -> std::io::Result<String> {
        let mut roots = RootCertStore::empty();
        roots.add(trusted.der.clone()).unwrap();
        #[allow(deprecated, reason = "it is the one provider that is built")]
        let config = ClientConfig::builder_with_provider(Arc::new(ring::default_provider()));
        let config = config.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots);
        let client = ClientConnection::new(Arc::new(config.with_no_client_auth()), "shop.test".try_into().unwrap());
        exchange(StreamOwned::new(client.unwrap(), TcpStream::connect(&self.secure)?), &self.secure, start)
    }

    fn url(&self, path: &str) -> String {
        format!("https://{}{path}", self.secure.replace("127.0.0.1", "shop.test"))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn exchange(mut connection: impl Read + Write, address: &str, start: &str) -> std::io::Result<String> {
    let host = address.replace("127.0.0.1", "shop.test");
    connection.write_all(format!("{start} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").as_bytes())?;
    let mut response = String::new();
    connection.read_to_string(&mut response).map(|_| response)
}

#[test]
fn https_is_served_and_plain_http_is_sent_there() {
    let pair = Pair::new();
    let server = Server::start(&pair, "redirect");

    let page = server.https(&pair, "GET /").unwrap();
    for part in ["200 OK", "strict-transport-security: max-age=31536000", "; Secure", "127.0.0.1 https"] {
        assert_says(&page, part);
    }
    for (method, path, status) in
        [("GET", "/count?a=%20", 302), ("POST", "/count", 307), ("GET", "//other.test", 302), ("GET", API, 302)]
    {
        let response = server.http(&format!("{method} {path}"));
        assert_says(&response, &format!("HTTP/1.1 {status}"));
        assert_says(&response, &format!("location: {}\r\n", server.url(path)));
        assert!(!response.contains("strict-transport-security") && !response.contains("set-cookie"));
    }
    assert_says(server.http("GET /seam/health/ready"), "200 OK");
}

#[test]
fn both_schemes_can_be_served_and_a_page_then_finds_the_other_port() {
    let server = Server::start(&Pair::new(), "serve");
    assert_says(server.http("GET /"), "127.0.0.1 http");
    assert_says(server.http("GET /private/vault"), &server.url("/private/vault"));
}

#[test]
fn a_renewed_certificate_is_used_from_the_moment_that_its_key_is_there_too() {
    let (old, new) = (Pair::new(), Pair::new());
    let server = Server::start(&old, "off");
    let accepted = || [&old, &new].map(|trusted| server.https(trusted, "GET /").is_ok());
    assert_eq!(accepted(), [true, false]);

    let as_on_windows = format!("\u{feff}{}", new.certificate.replace('\n', "\r\n"));
    fs::write(server.folder.path().join("chain.pem"), as_on_windows).unwrap();
    assert_eq!(accepted(), [true, false]);

    // The key becomes usable with no change of size or time, as it does when only its owner or mode was wrong.
    for (content, expected) in [(" ".repeat(new.key.len()), [true, false]), (new.key.clone(), [false, true])] {
        let mut file = fs::File::create(server.folder.path().join("key.pem")).unwrap();
        file.write_all(content.as_bytes()).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        assert_eq!(accepted(), expected);
    }
}

#[test]
#[ignore = "needs curl"]
fn curl_logs_in_over_http_2_by_basic_and_digest_and_keeps_its_session() {
    let server = Server::start(&Pair::new(), "off");
    let curl = |scheme: &str, password: &str, path: &str| {
        let mut curl = Command::new("curl");
        curl.args(["-q", "-sS", "--noproxy", "*", "--cacert", "chain.pem", "-b", "jar", "-c", "jar", scheme]);
        curl.args([
            "-w",
            " HTTP/%{http_version} %{http_code}",
            "-u",
            &format!("ada:{password}"),
            &format!("https://{}{path}", server.secure),
        ]);
        String::from_utf8(curl.current_dir(server.folder.path()).output().unwrap().stdout).unwrap()
    };
    assert_eq!(curl("--basic", PASSWORD, API), "[ada][true][gold] 127.0.0.1 https HTTP/2 200");
    for visit in [1, 2] {
        assert_says(curl("--digest", PASSWORD, "/private/count?a=b,c"), &format!("[ada][true][gold] Visit {visit}."));
    }
    for (scheme, path) in [("--basic", API), ("--digest", "/private/count")] {
        assert!(curl(scheme, "guess", path).ends_with(" 401"));
    }
}
