//! `has_role` and `has_permission`, as a template calls them.

use seam::Value;
use seam::prelude::*;

use crate::kit::{app, assert_says, note, notes, start};

#[derive(Clone, Reflect)]
enum Floor {
    Attic,
    Cellar,
}

#[derive(Clone, Reflect)]
struct Door {
    pub number: i32,
    pub floor: Floor,
}

#[component(name = "house", scope = event)]
#[derive(Default)]
struct House {
    pub gate: Option<Door>,
}

#[methods]
impl House {
    pub fn doors(&self) -> Vec<Door> {
        vec![Door { number: 2, floor: Floor::Cellar }, Door { number: 1, floor: Floor::Attic }]
    }

    pub fn floors(&self) -> Vec<Floor> {
        vec![Floor::Attic, Floor::Cellar]
    }

    pub async fn front(&self) -> Door {
        tokio::task::yield_now().await;
        Door { number: 1, floor: Floor::Attic }
    }

    #[observer("seam.security.notLoggedIn", "seam.security.notAuthorized")]
    fn denied(&self) {
        note("denied");
    }
}

/// Opens the first door, the attic and the string `Cellar`.
#[component(name = "porter", scope = stateless)]
#[derive(Default)]
struct Porter;

#[methods]
impl PermissionResolver for Porter {
    async fn has_permission(&self, target: Target, action: &str, _: Use<Identity>) -> Result<bool> {
        match action {
            "force" => Err(Error::msg("the lock is broken")),
            "knock" | "Cellar" => Ok(true),
            _ => Ok(target.object::<Door>().is_some_and(|door| door.number == 1)
                || matches!(target.object(), Some(Floor::Attic))
                || target == Target::Object(Value::Int(1))
                || target.name() == Some("Cellar")),
        }
    }
}

#[actix_web::test]
async fn a_template_asks_about_the_object_itself_wherever_it_came_from() {
    // `ASK(x)` prints whether `x` may be opened.
    let cases = [
        ("{% for door in house.doors %}ASK(door) {% endfor %}", "false true"),
        (r#"{% for door in house.doors | sort(attribute="number") %}ASK(door) {% endfor %}"#, "true false"),
        ("{% for door in house.doors %}ASK(door.floor) ASK(door.number) {% endfor %}", "false false true true"),
        ("{% for floor in house.floors %}{{ floor }} ASK(floor) {% endfor %}", "Attic true Cellar false"),
        ("ASK(house.floors[0]) ASK(house.floors[1]) ASK(house.doors | last)", "true false true"),
        ("{% set door = house.front %}ASK(door) ASK(house.front)", "true true"),
        (r#"ASK("Cellar") ASK("Cel" ~ "lar") ASK("Attic") ASK({"number": 1})"#, "true true false false"),
        (r#"{{ [door.number for door in house.doors if has_permission(target=door, action="open")] }}"#, "[1]"),
        ("{% component may(door) %}ASK(door){% endcomponent %}{{ <may door={house.front}/> }}", "true"),
        (r#"{{ has_permission(target="x", action="knock" if house.gate else house.floors[1]) }}"#, "true"),
        (r#"{{ has_permission(target=house.gate, action="knock") }}"#, "false"),
        (r#"{{ has_permission(target=house.front, action="force") }}"#, "false"),
        (r#"{{ has_role(role="admin") }} {{ has_role(role=house.gate) }}"#, "false false"),
    ];
    let asking = |code: &str| {
        let mut parts = code.split("ASK(");
        let first = parts.next().unwrap().to_owned();
        parts.fold(first, |all, part| {
            all + "{{ has_permission(target=" + &part.replacen(')', r#", action="open") }}"#, 1)
        })
    };
    let with_case = |app: App, at: usize| app.file(format!("templates/case{at}.html"), asking(cases[at].0));
    let app = start((0..cases.len()).fold(app(module_path!()), with_case)).await;
    for (at, (code, expected)) in cases.iter().enumerate() {
        assert_eq!(app.open(&format!("/case{at}")).await.html().trim(), *expected, "{code}");
    }
    assert!(notes().is_empty(), "asking raises no event");
    assert_says(app.log(), "the lock is broken");
}

#[actix_web::test]
async fn the_check_reports_a_wrong_argument_role_or_target() {
    let cases = [
        (r#"has_role(name="admin")"#, "`has_role` needs `role`"),
        (r#"has_permission(house.front, "open")"#, "write `has_permission(target=hotel, action=\"edit\")`"),
        ("has_permission(target=house.front)", "`has_permission` needs `action`"),
        (r#"has_role(role="admin", user="ann")"#, "`has_role` has no argument `user`"),
        (r#"hasRole(role="admin")"#, "did you mean `has_role`?"),
    ];
    let misspelt = [
        (r#"has_role(role="admn")"#, "there is no role `admn`"),
        (r#"has_permission(target=house.frnt, action="open")"#, "did you mean `front`?"),
    ];
    for cases in [&cases[..], &misspelt] {
        let with_case = |app: App, at: usize| {
            app.file(format!("templates/case{at}.html"), format!("{{% if {} %}}{{% endif %}}", cases[at].0))
        };
        let problems =
            (0..cases.len()).fold(app(module_path!()), with_case).set("security.roles", "admin").check().await;
        cases.iter().for_each(|(_, said)| assert_says(&problems, said));
    }
}
