//! The load reads responses and forms as a browser does, and the twin does all that the load asks of the example.

use std::net::TcpListener;
use std::time::Duration;

use argon2::{Algorithm, Argon2, Params, PasswordHasher, Version};
use sea_orm::{ConnectionTrait, Database, DbBackend, Statement};
use seam_bench::load::{self, Head, Loopback, Plan, Submission, Workload};
use seam_bench::twin;

#[test]
fn a_response_is_read_only_once_all_its_headers_have_arrived() {
    let response = b"HTTP/1.1 303 See Other\r\nLocation: /main\r\nset-cookie: a=1=; Path=/\r\n\
                     Set-Cookie: b=; Max-Age=0\r\nConnection: close\r\ncontent-length: 2\r\n\r\nok";
    let size = response.len() - 2;

    assert!((0..size).all(|arrived| Head::parse(&response[..arrived]).unwrap().is_none()));
    let cookies = vec![("a".into(), Some("1=".into())), ("b".into(), None)];
    let expected = Head { status: 303, size, length: 2, location: Some("/main".into()), cookies, closes: true };
    assert_eq!(Head::parse(response).unwrap(), Some(expected));
    assert!(Head::parse(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n").is_err());
}

#[test]
fn a_button_sends_its_own_form_with_what_was_typed() {
    let page = r#"<form action="/other"><input name="x" value="1"></form>
        <form method="post" action="/book?a=1&amp;b=2"><input type="hidden" name="_token" value="t&amp;">
          <label for="n">Name</label> <input data-name="no" name="name" id="n" value="old">
          <select name="beds"><option value="1">One</option><option value="2" selected>Two</option></select>
          <button name="_action" value="0">Proceed</button><button name="_action" value="1">Cancel</button>
        </form><button form="out">Log out</button><form id="out" action="/home" hidden></form>"#;
    let sent = |url: &str, body: &str| Submission { url: url.into(), body: body.into() };

    let cancel = Submission::of(page, "Cancel", &[("Name", "A B")]).unwrap();
    assert_eq!(cancel, sent("/book?a=1&b=2", "_token=t%26&name=A+B&beds=2&_action=1"));
    assert_eq!(Submission::of(page, "Log out", &[]).unwrap(), sent("/home", ""));
    assert!(Submission::of(page, "Proceed", &[("Card", "1")]).is_err());
}

#[test]
fn only_a_loopback_address_is_accepted() {
    let accepted = ["127.0.0.1:80", "[::1]:80", "0.0.0.0:80", "localhost:80"].map(|it| it.parse::<Loopback>().is_ok());
    assert_eq!(accepted, [true, true, false, false]);
}

const TABLES: &str = "
    CREATE TABLE account (id INTEGER PRIMARY KEY, username TEXT, name TEXT, password_hash TEXT);
    CREATE TABLE hotel (id INTEGER PRIMARY KEY, name TEXT, address TEXT, city TEXT, country TEXT, price REAL, rooms INT);
    CREATE TABLE booking (id INTEGER PRIMARY KEY, account_id INT, hotel_id INT, checkin_date TEXT, checkout_date TEXT,
                          beds INT, price REAL, card_ending TEXT, card_name TEXT);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 32)
        INSERT INTO hotel SELECT i, 'Hotel ' || i, 'Quay', 'Nantes', 'France', 1250, 1 FROM n;";

#[actix_web::test]
async fn the_twin_stores_what_it_confirms_and_never_overbooks() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("app.db");
    let db = Database::connect(format!("sqlite:{}?mode=rwc", file.display())).await.unwrap();
    let cheap = Argon2::new(Algorithm::Argon2id, Version::V0x13, Params::new(8, 1, 1, None).unwrap());
    let hash = cheap.hash_password(b"a quiet room").unwrap();
    db.execute_unprepared(&format!("{TABLES} INSERT INTO account VALUES (1, 'guest0', 'Guest', '{hash}')"))
        .await
        .unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let nodes = vec![listener.local_addr().unwrap().to_string().parse().unwrap()];
    actix_web::rt::spawn(twin::serve(listener, &file).await.unwrap());
    let duration = Duration::from_millis(1);
    let plan = Plan { workload: Workload::Tour, nodes, users: 1, duration, count: 1, tabs: 1, rows: 32 };

    let report = load::run(&plan, || ()).await.unwrap();
    let refusal = load::run(&plan, || ()).await.unwrap_err();

    assert!(report.pages["confirmed"].contains("€2,500.00, confirmation number 1"));
    assert!(refusal.to_string().contains("Hotel 1 is full on those dates."), "{refusal}");
    let stored = Statement::from_string(DbBackend::Sqlite, "SELECT group_concat(checkin_date) FROM booking");
    let stored: String = db.query_one_raw(stored).await.unwrap().unwrap().try_get_by_index(0).unwrap();
    assert_eq!(stored, report.confirmations[0].checkin.to_string());
}
