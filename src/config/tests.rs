use std::fs;
use std::time::Duration;

use super::*;
use crate::diagnostic::{Problems, Source};

fn file(text: &str) -> Source {
    Source::new("components.properties", text)
}

fn variables(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect()
}

#[track_caller]
fn built(layers: &mut Layers) -> Config {
    let mut problems = Problems::default();
    let config = layers.build(&mut problems);
    assert!(problems.is_empty(), "{problems}");
    config
}

fn text(config: &Config, key: &str) -> String {
    config.get(key).unwrap().unwrap_or_else(|| "unset".to_owned())
}

#[test]
fn the_strongest_source_wins_whatever_order_they_were_added_in() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("site.properties"), "a=site\nb=site\nc=site").unwrap();
    let config = built(
        Layers::default()
            .directory()
            .arguments("--set", [("a", "argument"), ("config.dir", folder.path().to_str().unwrap())])
            .environment(variables(&[("SEAM_A", "variable"), ("SEAM_B", ""), ("E", "foreign")]))
            .properties(&file("a=own\nb=own\nc=own\nd=own"))
            .defaults("library", [("d", "library"), ("e", "library")]),
    );
    let values = ["a", "b", "c", "d", "e", "f"].map(|key| text(&config, key));
    assert_eq!(values, ["argument", "", "site", "own", "library", "unset"]);
    assert_eq!(config.origin("b").as_deref(), Some("environment"));
    assert_eq!(config.origin("f"), None);
}

#[test]
fn a_source_can_raise_its_own_ordinal() {
    let config =
        built(Layers::default().properties(&file("config_ordinal=500\na=own")).arguments("--set", [("a", "x")]));
    assert_eq!(text(&config, "a"), "own");
    assert_eq!(config.keys(), ["a"]);
}

#[test]
fn platform_variables_give_way_to_our_own() {
    let set = variables(&[("SEAM_SERVER_PORT", "1"), ("PORT", "2"), ("DATABASE_URL", "sqlite:x")]);
    let config = built(Layers::default().environment(set));
    assert_eq!([text(&config, "server.port"), text(&config, "database.url")], ["1", "sqlite:x"]);
}

#[test]
fn a_key_is_found_in_any_spelling() {
    let set = variables(&[("SEAM_BUS_MAX_RATE", "1"), ("SEAM_HOTELSEARCH_PAGESIZE", "2")]);
    let config = built(Layers::default().environment(set).properties(&file("home_view=3")));
    let keys = ["bus.max-rate", "bus.maxRate", "hotel_search.page_size", "home-view"];
    assert_eq!(keys.map(|key| text(&config, key)), ["1", "1", "2", "3"]);
}

#[test]
fn stage_and_variant_are_tried_within_each_source() {
    let own = file("stage=PROD\na=1\na.Production=2\nb.Production=3\nc.Staging=4\ndb=pg\nu=5\nu.Production=6\nu.pg=7");
    let config = built(Layers::default().properties(&own).environment(variables(&[("SEAM_B", "plain")])));
    assert_eq!(config.stage(), Stage::Production);
    assert_eq!(["a", "b", "c"].map(|key| text(&config, key)), ["2", "plain", "unset"]);
    assert_eq!(config.get_for("u", "db").unwrap(), Some(7));
    assert_eq!(config.get_for("u", "unset").unwrap(), Some(6));
    assert_eq!(config.get_for("a", "db").unwrap(), Some(2));
    assert_eq!(config.keys(), ["a", "b", "db", "stage", "u", "u.pg"]);
}

#[test]
fn an_unknown_stage_lists_the_real_ones() {
    let mut problems = Problems::default();
    Layers::default().arguments("--set", [("stage", "live")]).build(&mut problems);
    assert!(problems.has_errors() && problems.to_string().contains("`Staging`, `Production`"), "{problems}");
}

#[test]
fn dropped_in_files_report_ties_and_mistakes_together() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("b.properties", "x=b"), ("a.properties", "x=a"), ("c.properties", "\ny=\\u1"), ("d.txt", "x=d")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut problems = Problems::default();
    let set = [("config.dir", folder.path().to_str().unwrap())];
    let config = Layers::default().arguments("--set", set).directory().build(&mut problems);
    assert_eq!(text(&config, "x"), "b");
    let [tie, mistake] = problems.iter().collect::<Vec<_>>()[..] else { panic!("{problems}") };
    assert!(tie.is_warning() && tie.what().contains("a.properties") && tie.what().contains("b.properties"));
    assert!(!mistake.is_warning() && mistake.to_string().contains("c.properties:2:3"));
}

#[test]
fn the_folder_may_be_absent() {
    let folder = tempfile::tempdir().unwrap();
    let absent = folder.path().join("absent");
    built(Layers::default().arguments("--set", [("config.dir", absent.to_str().unwrap())]).directory());
}

#[test]
fn a_bad_value_names_key_source_and_type() {
    let config = built(Layers::default().environment(variables(&[("PORT", "http")])));
    assert_eq!(
        config.get::<u16>("server.port").unwrap_err().what(),
        "the setting `server.port` from environment (`PORT`) must be a whole number from 0 to 65535, but is `http`"
    );
}

#[test]
fn a_secret_is_never_printed() {
    let config = built(Layers::default().properties(&file("a=1\ndatabase.url=swordfish")));
    let shown = format!("{} {config:?}", config.get::<u8>("database.url").unwrap_err());
    assert!(shown.contains("components.properties:2:") && !shown.contains("swordfish"), "{shown}");
    assert!(["secret.key", "mail.Password", "apiToken", "database.url.Production"].into_iter().all(is_secret));
    assert!(!["server.port", "search.keywords", "url"].into_iter().any(is_secret));
}

#[test]
fn values_convert_or_are_refused() {
    for (written, milliseconds) in
        [("250", 250), ("500ms", 500), ("30 s ", 30_000), ("5m", 300_000), ("1d", 86_400_000)]
    {
        assert_eq!(Duration::from_setting(written), Some(Duration::from_millis(milliseconds)));
    }
    for (written, bytes) in [("12", 12), ("64KiB", 65_536), ("10MiB", 10_485_760), ("1MB", 1_000_000)] {
        assert_eq!(ByteSize::from_setting(written), Some(ByteSize(bytes)));
    }
    for bad in ["", "s", "-1s", "1.5h", "5 weeks", "18446744073709551615d"] {
        assert_eq!(Duration::from_setting(bad), None);
    }
    assert_eq!(Vec::from_setting("1, 2,"), Some(vec![1, 2]));
    assert_eq!(Vec::<u8>::from_setting("1,x"), None);
    assert_eq!(["TRUE ", "off", "maybe"].map(bool::from_setting), [Some(true), Some(false), None]);
    assert_eq!(f64::from_setting("NaN"), None);
    assert!(Stage::from_setting("integration-test").unwrap().is_test());
}

#[test]
fn any_text_is_an_amount_or_is_refused() {
    let pieces = ["0", "7", "99999999999", "ms", "d", "GiB", " ", "-", ".", ",", "\u{e9}"];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let text: String = (0..random.usize(..5)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        if Duration::from_setting(&text).is_some() || ByteSize::from_setting(&text).is_some() {
            assert!(text.trim().starts_with(|c: char| c.is_ascii_digit()), "{text}");
        }
    }
}
