//! A database that cannot be read.

use std::net::TcpListener;

use url::Url;

use super::assert_mentions;
use crate::awkward::Database;
use crate::kit::project::Generated;

fn refusal(url: &str) -> String {
    Generated::new("shop", &[]).refused(&["generate-model", "--database-url", url])
}

#[test]
fn a_missing_file_is_an_error_and_is_not_created() {
    assert_mentions(&refusal("sqlite:missing.db?mode=rwc"), &["missing.db", "there is no such file"]);
}

#[test]
fn a_file_that_is_no_database_or_has_no_tables_is_an_error() {
    assert_mentions(&refusal("Cargo.toml"), &["Cargo.toml", "not a database"]);
    assert_mentions(&refusal(&Database::sqlite("").url), &["has no tables", "new-entity"]);
}

#[test]
fn a_server_that_hangs_up_is_an_error_without_the_password() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap();
    std::thread::spawn(move || server.incoming().for_each(drop));
    for scheme in ["postgres", "mysql"] {
        let said = refusal(&format!("{scheme}://ann:hunter2@{address}/shop"));
        assert_mentions(&said, &["cannot open", &address.to_string()]);
        assert!(!said.contains("hunter2"), "{said}");
    }
}

#[test]
#[ignore = "needs MariaDB"]
fn a_wrong_password_is_an_error_without_the_password() {
    let database = Database::mariadb("");
    let mut url = Url::parse(&database.url).unwrap();
    url.set_username("nobody").and(url.set_password(Some("hunter2"))).unwrap();
    let said = refusal(url.as_str());
    assert!(said.contains("Access denied") && !said.contains("hunter2"), "{said}");
}

#[test]
fn reading_a_database_with_a_write_ahead_log_leaves_no_files_beside_it() {
    let database = Database::sqlite("PRAGMA journal_mode = wal; CREATE TABLE book (id INTEGER PRIMARY KEY)");
    let files = || database.file().parent().unwrap().read_dir().unwrap().count();
    assert_eq!(files(), 1);
    assert_eq!(super::entities(&super::modelled(&database).0), ["Book"]);
    assert_eq!(files(), 1);
}

#[test]
fn a_project_with_no_database_is_told_how_to_get_one() {
    let shop = Generated::new("shop", &[]);
    assert_mentions(&shop.refused(&["generate-entities"]), &["no database yet", "database.url", "new-entity"]);

    let other = Database::sqlite("CREATE TABLE book (id INTEGER PRIMARY KEY)");
    assert_mentions(&shop.run(&["generate-model", "--database-url", &other.url]), &["Set `database.url`"]);
}

#[test]
fn tables_that_the_next_start_would_drop_for_good_are_refused() {
    let table = "CREATE TABLE book (id INTEGER PRIMARY KEY)";
    let database = Database::sqlite(table);
    let shop = Generated::new("shop", &["--database-url", &database.url]);
    shop.write("profiles/dev.properties", shop.read("profiles/dev.properties").replace("=false", "=true"));

    assert_mentions(&shop.refused(&["generate-entities"]), &["would drop `book`", "profiles/dev.properties"]);

    shop.write("profiles/schema-dev.sql", table);
    shop.run(&["generate-model"]);
}
