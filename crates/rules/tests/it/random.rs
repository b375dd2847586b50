//! Seeded property tests of the readers and of matching.

use std::collections::BTreeSet;

use fastrand::Rng;
use seam::prelude::*;
use seam::testing::TestApp;
use serde::{Deserialize, Serialize};

use crate::kit::*;
use crate::tables::DISCOUNTS;

const RULES: &str = "package a . b ; \n import a . B \n global List < X > log \n \
    rule \"One\" \n salience - 1 no-loop \n when \n \
    o : Order ( t : total > 1 && < 9 , id not in ( 1 , 2 ) , n : note -> ( n . length > 0 ) ) \n \
    not ( Invoice ( order == o . id , tags contains 'x' ) ) \n eval ( s:hasRole ( Level . GOLD ) ) \n then \n \
    o . setTotal ( [ 1 ] ) ; \n modify ( o ) { a = 1 , b ( ) } \n \
    log . add ( new X [ ] { t } ) \n o . n ++ ; retract ( o ) \n end \n";
const PHRASES: &str = "[when] Over {n} and {m} = Order ( n > {n} ) \n [then] [] Say \" {x} \" = log . add ( {x} ) \n";
const ODD: [&str; 12] = ["\"", "'", "\\", "/*", "#", "\u{e9}", "\u{1f600}", "\0", "1e", "$9", "$code", "\n"];

/// The text with a few of its words dropped, doubled, moved or replaced.
fn mangled(text: &str, gap: &str, rng: &mut Rng) -> String {
    let mut words: Vec<&str> = text.split(gap).collect();
    for _ in 0..rng.usize(1..5) {
        let (here, there) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.u8(..6) {
            0 => words.swap(here, there),
            1 => words.insert(here, words[there]),
            2 => words[here] = ODD[there % ODD.len()],
            3 => words[here.min(there)..here.max(there)].fill(""),
            _ => words[here] = "",
        }
    }
    words.join(gap)
}

#[test]
fn any_damaged_file_is_read_or_refused_with_a_place() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(7));
    let write = |name: String, text: String| {
        // Each in a folder of its own, so that no phrases lie beside it.
        let path = folder.path().join(&name).join(&name);
        std::fs::create_dir(path.parent().unwrap()).and_then(|()| std::fs::write(&path, text)).unwrap();
        path
    };
    let lint = |paths: &[_]| seam::check::lint_with(paths, &[seam_rules::module()]);
    let whole = lint(&[write("whole.drl".into(), RULES.into())]);
    assert!(whole.problems.is_empty(), "{}", whole.problems);

    let table = DISCOUNTS.replace('"', "'").replace('|', " | ");
    let kinds = [("drl", RULES, 700), ("csv", &table, 250), ("dsl", PHRASES, 80)];
    let each =
        kinds.into_iter().flat_map(|(kind, text, count)| (0..count).map(move |at| (format!("{at}.{kind}"), text)));
    let paths: Vec<_> = each.map(|(name, text)| write(name, mangled(text, " ", &mut rng))).collect();
    let found = lint(&paths);
    assert_eq!(found.files, paths.len());
    assert!(found.problems.iter().count() > 500 && found.problems.iter().all(|problem| problem.place().is_some()));
}

#[tokio::test]
async fn any_string_comes_through_a_rule_as_it_was() {
    let mut rng = Rng::with_seed(11);
    let pieces = [&ODD[..], &["#{", "}", " end ", "//", ";", ")", "a"]].concat();
    let texts: Vec<String> =
        (0..200).map(|_| (0..rng.usize(1..6)).map(|_| pieces[rng.usize(..pieces.len())]).collect()).collect();
    let escaped = |text: &String| text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
    let notes: String = texts.iter().map(|text| format!("diary.note(\"{}\");\n", escaped(text))).collect();
    let app = TestApp::start(with_rules([format!("rule R then\n{notes}end")])).await;
    assert_eq!(fired(&app, 0, Vec::new()).await.unwrap(), texts.join(" "));
}

#[derive(Clone, Reflect, Serialize, Deserialize)]
struct Road {
    pub start: u8,
    pub end: u8,
}

#[methods]
impl Road {
    pub fn to(&self, end: u8) -> Road {
        Road { end, ..*self }
    }
}

#[tokio::test]
async fn rules_that_feed_one_another_reach_what_a_plain_loop_reaches() {
    let app = TestApp::start(with_rules(["rule Join when a : Road() b : Road(start == a.end)
         not Road(start == a.start, end == b.end) then insert(a.to(b.end)) end"]))
    .await;
    let work = async |contexts| {
        let (memory, mut rng) = (memory(&contexts, 0), Rng::with_seed(3));
        for _ in 0..20 {
            memory.retract(memory.facts::<Road>().await?).await?;
            let mut expected = BTreeSet::new();
            // Over several calls, so that what has fired is remembered in between.
            for (start, end) in (0..9).map(|_| (rng.u8(..7), rng.u8(..7))) {
                if expected.insert((start, end)) {
                    memory.insert(Road { start, end }).await?;
                    memory.fire_all_rules().await?;
                }
                for (via, start, end) in (0..343_u16).map(|n| ((n / 49) as u8, (n / 7 % 7) as u8, (n % 7) as u8)) {
                    if expected.contains(&(start, via)) && expected.contains(&(via, end)) {
                        expected.insert((start, end));
                    }
                }
            }
            let mut found: Vec<_> = memory.facts::<Road>().await?.iter().map(|road| (road.start, road.end)).collect();
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(expected));
        }
        Ok(())
    };
    app.run(work).await.unwrap();
}
