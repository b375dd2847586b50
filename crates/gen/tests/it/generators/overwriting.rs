//! A generator writes all or nothing, and the user's own changes stay.

use std::fs;

use super::assert_says;
use crate::kit::project::{Generated, seam_gen, succeeds};

const SHARED: [&str; 3] = ["src/components/mod.rs", "templates/_menu.html", "tests/it/main.rs"];

fn pinged() -> Generated {
    let shop = Generated::new("shop", &[]);
    shop.run(&["new-action", "ping"]);
    shop
}

#[test]
fn a_dry_run_lists_the_files_and_writes_none() {
    let shop = Generated::new("shop", &[]);
    let before = shop.snapshot();
    for (command, file) in [
        ("new-action", "create  templates/ping.html"),
        ("new-form", "create  templates/hello.html"),
        ("new-conversation", "create  src/components/counter.rs"),
        ("new-wizard", "create  templates/wizard/review.html"),
        ("new-test", "update  tests/it/main.rs"),
        ("new-project", "create  Cargo.toml"),
        ("admin-password", "update  seam.properties"),
    ] {
        assert_says(&shop.run(&[command, "--dry-run"]), file);
    }
    assert!(shop.snapshot() == before && !shop.path().join("myproject").exists());
}

#[test]
fn a_second_run_changes_nothing_and_other_options_renew_untouched_files() {
    let shop = pinged();
    let before = shop.snapshot();

    assert_says(&shop.run(&["new-action", "ping"]), "Everything is up to date");
    assert!(shop.snapshot() == before);

    assert_says(&shop.run(&["new-action", "ping", "--method", "send"]), "update  src/components/ping.rs");
    assert_says(&shop.read("templates/ping.html"), "#{ping.send}");
}

#[test]
fn every_edited_file_is_listed_and_only_force_overwrites_it() {
    let shop = pinged();
    let page = shop.read("templates/ping.html");
    shop.write("templates/ping.html", "mine");
    shop.write("tests/it/ping.rs", "// mine");
    fs::remove_file(shop.path().join("templates/ping.page.xml")).unwrap();

    for arguments in [&["new-action", "ping"][..], &["new-action", "ping", "--dry-run"]] {
        let said = shop.refused(arguments);
        for part in ["`templates/ping.html` has been edited", "`tests/it/ping.rs` has been edited", "--force"] {
            assert_says(&said, part);
        }
    }

    assert_says(&shop.run(&["new-action", "ping", "--force"]), "overwrite  templates/ping.html");
    assert_eq!(shop.read("templates/ping.html"), page);
}

#[test]
fn a_run_that_adds_files_passes_over_an_edited_one_for_which_it_has_nothing_new() {
    let shop = Generated::new("shop", &[]);
    shop.run(&["new-wizard", "order", "a", "b"]);
    shop.write("templates/order/a.html", "mine");

    assert_says(&shop.run(&["new-wizard", "order", "a", "b", "c"]), "`templates/order/a.html` is left as it is");
    assert_eq!(shop.read("templates/order/a.html"), "mine");

    assert_says(&shop.refused(&["new-wizard", "order", "x", "a"]), "`templates/order/a.html` has been edited");
}

#[test]
fn the_page_of_a_step_that_is_dropped_goes_too_unless_it_was_edited() {
    let shop = Generated::new("shop", &[]);
    shop.run(&["new-wizard", "order", "a", "b", "c"]);
    shop.write("templates/order/c.html", "mine");
    shop.write("templates/order/help.html", "mine");

    let said = shop.run(&["new-wizard", "order", "a"]);

    assert_says(&said, "delete  templates/order/b.html");
    assert_says(&said, "`templates/order/c.html` is no longer generated");
    assert!(!shop.path().join("templates/order/b.html").exists() && !shop.read(".seam-gen/files").contains("/b.html"));
    assert_eq!(shop.read("templates/order/c.html") + &shop.read("templates/order/help.html"), "minemine");
}

#[test]
fn files_of_the_user_or_of_another_generator_are_not_taken_over() {
    let shop = pinged();
    shop.write("templates/about.html", "mine");

    assert_says(&shop.refused(&["new-form", "ping"]), "was written by `new-action`");
    assert_says(&shop.refused(&["new-action", "about"]), "was not written by seam-gen");
    fs::remove_dir_all(shop.path().join(".seam-gen")).unwrap();
    assert_says(&shop.refused(&["new-action", "ping", "--method", "send"]), "was not written by seam-gen");
}

#[test]
fn a_checkout_with_other_line_endings_and_encodings_is_untouched_and_keeps_them() {
    let (plain, windows) = (pinged(), pinged());
    let saved = |path: &str, text: String| {
        let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        if path.ends_with(".html") {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else {
            text.into_bytes()
        }
    };
    for path in windows.snapshot().keys() {
        windows.write(path, saved(path, windows.read(path)));
    }

    for shop in [&plain, &windows] {
        shop.run(&["new-action", "ping", "--method", "send"]);
        shop.run(&["new-form", "hello"]);
    }

    let found = windows.snapshot();
    for path in SHARED.iter().chain(&["templates/ping.html", "src/components/ping.rs"]) {
        assert!(found[*path] == saved(path, plain.read(path)), "{path} differs");
    }
}

#[test]
fn shared_files_keep_what_the_user_wrote() {
    let shop = Generated::new("shop", &[]);
    let menu = "{% if identity.logged_in %}\n<li><s:link view=\"/z\">Z</s:link></li>\n{% endif %}\n{# <li view=\"/hello\"> #}\n";
    shop.write("templates/_menu.html", menu);
    shop.write("src/components/mod.rs", "pub mod authenticator;\n/// Mine.\nmod zebra;\nfn odd( ) { }");

    shop.run(&["new-action", "ping"]);
    shop.run(&["new-form", "hello"]);

    let modules = "pub mod authenticator;\npub mod hello;\npub mod ping;\n/// Mine.\nmod zebra;\nfn odd( ) { }\n";
    assert_eq!(shop.read("src/components/mod.rs"), modules);
    let added = shop.read("templates/_menu.html").strip_prefix(menu).unwrap().to_owned();
    assert!(added.contains("\"/ping\"") && added.lines().count() == 1, "{added}");
}

#[test]
fn a_shared_file_that_cannot_be_read_or_written_stops_everything() {
    let shop = Generated::new("shop", &[]);
    let (path, sound) = (shop.path().join("tests/it/main.rs"), shop.read("tests/it/main.rs"));
    shop.write("tests/it/main.rs", "mod {");
    assert_says(&shop.refused(&["new-wizard"]), "`tests/it/main.rs` is not valid Rust");

    shop.write("tests/it/main.rs", sound);
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_says(&shop.refused(&["new-wizard"]), "read-only");
    assert!(!shop.path().join("pages").exists() && !shop.path().join("templates/wizard").exists());
}

#[test]
fn paths_that_are_one_file_elsewhere_clash_even_with_force() {
    let shop = Generated::new("shop", &[]);
    shop.write("templates/Album.html", "mine");
    shop.write("src/components/cart/mod.rs", "");

    assert_says(&shop.refused(&["new-action", "album", "--force"]), "only in letter case");
    assert_says(&shop.refused(&["new-action", "cart", "--force"]), "the same module");
}

#[test]
fn generators_that_run_at_once_lose_no_line() {
    let (shop, names) = (Generated::new("shop", &[]), ["one", "two", "three", "four"]);

    std::thread::scope(|scope| names.iter().for_each(|name| drop(scope.spawn(|| shop.run(&["new-action", name])))));

    for (path, name) in SHARED.iter().flat_map(|path| names.map(|name| (path, name))) {
        assert_says(&shop.read(path), name);
    }
}

#[test]
fn without_rustfmt_the_files_are_written_with_a_note() {
    let shop = Generated::new("shop", &[]);
    let said = succeeds(seam_gen(&shop.path().join("src")).arg("new-action").env("RUSTFMT", shop.path().join("none")));
    assert_says(&said, "rustfmt is not installed");
    assert_says(&shop.read("src/components/ping.rs"), "pub fn ping");
}
