//! Random conditions, against a model of them; and damaged ones, which must be errors and never panics.

use fastrand::Rng;
use sea_orm::DbBackend;
use seam::prelude::*;

use super::music::{Album, declaring, open, parsed, work};
use crate::kit::database::on_each_database;

/// A sum, and its value for each of the albums 1 to 7.
fn number(dice: &mut Rng, depth: u8) -> (String, [i32; 7]) {
    let fixed = dice.i32(0..8);
    match dice.u8(..if depth == 0 { 3 } else { 5 }) {
        0 => ("a.id".into(), [1, 2, 3, 4, 5, 6, 7]),
        1 => ("artist.id".into(), [1, 1, 1, 1, 2, 2, 2]),
        2 => (if dice.bool() { fixed.to_string() } else { format!("#{{{fixed}}}") }, [fixed; 7]),
        choice => {
            let ((a, x), (b, y)) = (number(dice, depth - 1), number(dice, depth - 1));
            match choice {
                3 => (format!("{a} - ({b})"), std::array::from_fn(|at| x[at] - y[at])),
                _ => (format!("({a}) * ({b})"), std::array::from_fn(|at| x[at] * y[at])),
            }
        }
    }
}

fn condition(dice: &mut Rng, depth: u8) -> (String, [bool; 7]) {
    if depth == 0 {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| number(dice, 2));
        return match dice.u8(..4) {
            0 => (format!("{a} < {b}"), std::array::from_fn(|at| x[at] < y[at])),
            1 => (format!("{a} != {b}"), std::array::from_fn(|at| x[at] != y[at])),
            2 => (format!("{a} not in ({b}, {c})"), std::array::from_fn(|at| x[at] != y[at] && x[at] != z[at])),
            _ => (format!("{a} BETWEEN {b} and {c}"), std::array::from_fn(|at| (y[at]..=z[at]).contains(&x[at]))),
        };
    }
    let [(a, x), (b, y)] = [(); 2].map(|()| condition(dice, depth - 1));
    match dice.u8(..3) {
        0 => (format!("not ({a})"), x.map(|holds| !holds)),
        1 => (format!("{a} or {b}"), std::array::from_fn(|at| x[at] || y[at])),
        _ => (format!("({a}) and ({b})"), std::array::from_fn(|at| x[at] && y[at])),
    }
}

on_each_database!(a_random_condition_selects_the_rows_that_it_holds_for);

async fn a_random_condition_selects_the_rows_that_it_holds_for(backend: DbBackend) {
    work(&open(backend, declaring("")).await, async |_, db| {
        let mut dice = Rng::with_seed(11);
        for _ in 0..100 {
            let (text, holds) = condition(&mut dice, 2);
            let found =
                Query::<Album>::ejbql(parsed(&format!("from Album a where {text} order by id"))).list(db).await?;
            let expected: Vec<i32> = (1..).zip(holds).filter_map(|(id, holds)| holds.then_some(id)).collect();
            assert_eq!(found.iter().map(|album| album.id).collect::<Vec<_>>(), expected, "{text}");
        }
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_damaged_query_runs_or_is_an_error_of_the_language() {
    const SOUND: &str = "select distinct a . title , count ( b ) from Album a left join a . artist r join r . albums b \
        where not a . id in ( 1 , #{2} ) and lower ( r . name ) like concat ( 'é' , '%' ) escape '!' \
        and exists ( from Artist where mentor is null ) group by a . title having count ( * ) > 1.5 order by a . title desc";
    work(&open(DbBackend::Sqlite, declaring("")).await, async |_, db| {
        let (mut dice, words) = (Rng::with_seed(12), SOUND.split(' ').chain(["'", "é", "\\", "-"]).collect::<Vec<_>>());
        Query::<seam::Value>::ejbql(parsed(SOUND)).list(db).await?;
        for _ in 0..2000 {
            let mut damaged: Vec<_> = SOUND.split(' ').collect();
            let at = dice.usize(..damaged.len());
            let end = damaged.len().min(at + dice.usize(..4));
            damaged.splice(at..end, dice.bool().then(|| words[dice.usize(..words.len())]));
            let text = damaged.join(" ");
            if let Err(error) = Query::<seam::Value>::ejbql(parsed(&text)).list(db).await {
                assert_eq!(error.kind(), ErrorKind::IllegalState, "{text}: {error}");
            }
        }
        Ok(())
    })
    .await;
}
