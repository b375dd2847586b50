//! The hashes that a Seam database holds, and their replacement.

use sea_orm::{ConnectionTrait, DbBackend, Statement};
use seam::prelude::*;
use seam::testing::TestApp;

use super::entities::entity;
use super::{CHEAP, attempt, execute, manage, start, user};
use crate::kit::database::on_each_database;
use crate::kit::{Evaluate, assert_says, configured};

on_each_database!(a_column_too_narrow_for_a_new_hash_keeps_the_old_one);

/// A module with no hasher of its own.
const BUILT_IN: &str = concat!(module_path!(), "::built_in");
const MD5: &str = "IAOZhahEHazHmDOmlZtung==";
const SHA: &str = "9WX7HXxAujwiW2DNHXg0mQOc4b0=";
const PBKDF2: &str = "4BEDFD8ACF389E1479E15D99A0AF7A501F5532E3";
const SALT: &str = "0102030405060708";

macro_rules! member {
    ($module:ident, $(#[$password:meta])*; $(#[$salt:meta])*) => {
        entity!($module, "member", {
            #[sea_orm(primary_key, auto_increment = false)]
            #[security(principal)]
            pub name: String,
            $(#[$password])*
            pub hash: String,
            $(#[$salt])*
            pub salt: Option<String>,
            #[security(enabled)]
            pub enabled: bool,
        });
    };
}

member!(md5, #[security(password(legacy = "md5"))]; #[security(salt)]);
member!(sha, #[security(password(legacy = "sha"))];);
member!(plain, #[security(password(legacy = "none"))]; #[security(salt(rounds = 2))]);
member!(modern, #[security(password)];);
member!(declared, #[security(password(legacy = "md5"))] #[constraint(length(max = 32))];);

async fn open(backend: DbBackend, module: &'static str, class: &str, width: u32) -> TestApp {
    let store = format!(r#"<security:jpa-identity-store user-class="users::hashes::{class}"/>"#);
    let cost = if module == BUILT_IN { CHEAP } else { "" };
    let app = start(backend, configured(module, &format!("{store}{cost}"))).await;
    let columns = format!("name VARCHAR(40) PRIMARY KEY, hash VARCHAR({width}), salt VARCHAR(40), enabled BOOLEAN");
    execute(&app, &format!("CREATE TABLE member ({columns})")).await;
    app
}

async fn keep(app: &TestApp, name: &str, hash: &str, salt: &str) {
    execute(app, "DELETE FROM member").await;
    execute(app, &format!("INSERT INTO member VALUES ('{name}', '{hash}', '{salt}', TRUE)")).await;
}

async fn stored(app: &TestApp) -> String {
    manage(app, async |_, contexts| {
        let db = contexts.component::<EntityManager>()?;
        let rows =
            db.query_all_raw(Statement::from_string(db.get_database_backend(), "SELECT hash FROM member")).await?;
        assert_eq!(rows.len(), 1);
        Ok(rows[0].try_get_by_index(0)?)
    })
    .await
}

async fn accepts(app: &TestApp, name: &str, password: &str) -> bool {
    let (name, password) = (name.to_owned(), password.to_owned());
    manage(app, async move |users, _| users.authenticate(&name, &password).await).await
}

#[actix_web::test]
async fn a_legacy_hash_verifies_and_only_a_successful_login_replaces_it() {
    let formats: [(&str, &[[&str; 4]]); 3] = [
        (
            "md5",
            &[
                ["demo", "secret", MD5, ""],
                ["demo", "secret", PBKDF2, SALT],
                ["rené", "sésame", "QB2z5hVrIryhEfVYKOy/Xw==", ""],
                ["rené", "sésame", "x80FEHA3qyI6BOnsClI7Wg==", ""],
                ["rené", "sésame", "A2CC2FBA79BDADB55ECB4D8FDDBDAD571BA624CC", SALT],
                ["rené", "sésame", "3C18844CCD5BFE9E5AA11B8962A4297C4890C43DAE86FEEDEC5B52E3285E2196", SALT],
            ],
        ),
        ("sha", &[["demo", "secret", SHA, ""]]),
        (
            "plain",
            &[["demo", "$ecret ", "$ecret ", ""], ["demo", "secret", "BF7737BDD38EA7844B61A86B4CEE836948EF6F30", SALT]],
        ),
    ];
    for (class, rows) in formats {
        let app = open(DbBackend::Sqlite, BUILT_IN, class, 255).await;
        for [name, password, hash, salt] in rows {
            keep(&app, name, hash, salt).await;
            assert!(!accepts(&app, name, "wrong").await, "{hash}");
            assert!(!accepts(&app, name, if hash == password { "$ecret" } else { hash }).await, "{hash}");
            execute(&app, "UPDATE member SET enabled = FALSE").await;
            assert!(!accepts(&app, name, password).await, "{hash}");
            assert_eq!(stored(&app).await, *hash);

            execute(&app, "UPDATE member SET enabled = TRUE").await;
            assert!(accepts(&app, name, password).await, "{hash}");
            let new = stored(&app).await;
            assert!(new.starts_with("$argon2id$v=19$m=16,t=1,p=1$"), "{new}");
            assert!(accepts(&app, name, password).await && !accepts(&app, name, &new).await);
            assert_eq!(stored(&app).await, new);
        }
        execute(&app, "DELETE FROM member").await;
        manage(&app, async |users, _| users.create_user(user("ann")).await).await;
        assert!(stored(&app).await.starts_with("$argon2id$"));
    }
}

#[actix_web::test]
async fn a_weaker_hash_is_replaced_and_a_format_that_is_not_declared_is_refused() {
    use argon2::Algorithm::{Argon2i, Argon2id};
    use argon2::PasswordHasher;

    let app = open(DbBackend::Sqlite, BUILT_IN, "modern", 255).await;
    let argon2 = |algorithm, memory| {
        let cost = argon2::Params::new(memory, 1, 1, None).unwrap();
        argon2::Argon2::new(algorithm, argon2::Version::V0x13, cost).hash_password(b"secret").unwrap().to_string()
    };
    for (hash, is_kept) in [(argon2(Argon2id, 8), false), (argon2(Argon2i, 64), false), (argon2(Argon2id, 64), true)] {
        keep(&app, "demo", &hash, "").await;
        assert!(accepts(&app, "demo", "secret").await);
        let now = stored(&app).await;
        assert!(if is_kept { now == hash } else { now.starts_with("$argon2id$v=19$m=16,") }, "{hash} became {now}");
    }
    for hash in [MD5, "secret", "", "$argon2id$v=19$m=16,t=1,p=1"] {
        keep(&app, "demo", hash, "").await;
        assert!(!accepts(&app, "demo", "secret").await, "{hash}");
    }
}

async fn a_column_too_narrow_for_a_new_hash_keeps_the_old_one(backend: DbBackend) {
    // SQLite has no widths, so there the entity says it, or a trigger cuts text short as a lax MySQL does.
    let cases: &[(&str, &str)] = match backend {
        DbBackend::Sqlite => &[("declared", "SELECT 1"), ("md5", "SELECT 1")],
        DbBackend::MySql => &[("md5", "SELECT 1"), ("md5", "SET SESSION sql_mode = ''")],
        _ => &[("md5", "SELECT 1")],
    };
    for &(class, preamble) in cases {
        let app = open(backend, BUILT_IN, class, 32).await;
        for change in ["INSERT", "UPDATE"].into_iter().filter(|_| backend == DbBackend::Sqlite && class == "md5") {
            let cut = "UPDATE member SET hash = substr(hash, 1, 32) WHERE length(hash) > 32";
            execute(&app, &format!("CREATE TRIGGER cut_{change} AFTER {change} ON member BEGIN {cut}; END")).await;
        }
        keep(&app, "demo", MD5, "").await;
        let run = async |call: &'static str| {
            attempt(&app, async move |_, contexts| {
                contexts.component::<EntityManager>()?.execute_unprepared(preamble).await?;
                contexts.invoke(&format!("#{{identityManager.{call}}}")).await?.to::<bool>()
            })
            .await
        };
        for _ in 0..2 {
            assert!(run("authenticate('demo', 'secret')").await.unwrap());
        }
        assert_eq!(app.log().matches("too narrow").count(), 1, "{}", app.log());

        let (changed, created) = (run("changePassword('demo', 'new')").await, run("createUser('ann', 'new')").await);
        for error in [changed, created].map(Result::unwrap_err) {
            assert_says(&error, "the column `hash`");
            assert_says(&error, "widen it to 255");
            assert!(!format!("{error:?}{}", app.log()).contains("$argon2"));
        }
        assert_eq!(stored(&app).await, MD5);
    }
}

mod replaced {
    use seam::prelude::*;

    use super::{DbBackend, MD5, accepts, execute, keep, open, stored};
    use crate::kit::{note, notes};

    const NEW: &str = "$mirror$version-number-2$terces";

    #[component(name = "seam.security.passwordHash", scope = stateless)]
    #[derive(Default)]
    struct Mirror;

    #[methods]
    impl PasswordHasher for Mirror {
        async fn hash(&self, password: String) -> Result<String> {
            note("hash");
            Ok(format!("$mirror$version-number-2${}", password.chars().rev().collect::<String>()))
        }

        async fn verify(&self, password: String, hash: Option<String>) -> Result<bool> {
            note("verify");
            Ok(hash.is_some_and(|hash| hash.ends_with(&format!("${}", password.chars().rev().collect::<String>()))))
        }
    }

    #[methods]
    impl Mirror {
        pub fn is_outdated(&self, hash: &str) -> bool {
            hash.contains("number-1")
        }
    }

    #[actix_web::test]
    async fn every_refusal_costs_one_verification_by_the_applications_hasher() {
        let app = open(DbBackend::Sqlite, module_path!(), "md5", 255).await;
        for hash in [MD5, NEW, ""] {
            keep(&app, "demo", hash, "").await;
            assert!(!accepts(&app, "nobody", "secret").await && !accepts(&app, "demo", "wrong").await);
            execute(&app, "UPDATE member SET enabled = FALSE").await;
            assert!(!accepts(&app, "demo", "secret").await);
            assert_eq!(notes(), ["verify"; 3], "{hash}");
        }
        for old in [MD5, "$mirror$version-number-1$terces"] {
            keep(&app, "demo", old, "").await;
            assert!(accepts(&app, "demo", "secret").await);
            assert_eq!(stored(&app).await, NEW);
        }
    }
}

#[actix_web::test]
async fn a_flood_of_hashes_is_turned_away_once_the_queue_is_full() {
    let mut hasher = seam::Argon2Hasher::default();
    (hasher.memory, hasher.passes) = (8, 1);
    let most = 200 * std::thread::available_parallelism().unwrap().get();
    let mut all: Vec<_> = (0..most).map(|_| Box::pin(hasher.verify("secret".into(), None))).collect();
    let at_once = all.iter_mut().filter_map(|each| futures_util::FutureExt::now_or_never(each)?.err());
    assert_eq!(at_once.map(|error| error.kind()).next(), Some(ErrorKind::Unavailable));
    drop(all);
    assert!(!hasher.verify("secret".into(), None).await.unwrap());
}
