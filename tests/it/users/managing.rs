//! Creating, changing and listing users and roles in the database.

use futures_util::future::join_all;
use sea_orm::DbBackend;
use seam::IdentityError::*;
use seam::prelude::*;

use super::entities::{account, account_role, role_group};
use super::{attempt, execute, manage, open, refusal, user, with_store};
use crate::kit::database::on_each_database;
use crate::kit::{Evaluate, assert_says};

on_each_database!(
    users_are_created_changed_listed_and_deleted,
    roles_are_granted_and_imply_their_groups,
    a_name_is_taken_once_in_any_case_even_by_requests_at_the_same_time,
);

const NOBODY: [&str; 0] = [];

async fn users_are_created_changed_listed_and_deleted(backend: DbBackend) {
    let app = open(backend, with_store(module_path!(), "")).await;
    manage(&app, async |users, _| {
        assert!(users.create_user(user("ann").names("Ann", "Lee")).await?);
        let ann = users.user("ann").await?.unwrap();
        assert_eq!(
            (ann.enabled, ann.first_name.as_deref(), ann.last_name.as_deref()),
            (true, Some("Ann"), Some("Lee"))
        );
        assert_eq!(refusal(users.create_user(user("ann")).await), DuplicateUser("ann".into()));
        assert!(users.authenticate("ann", "secret").await?);
        for (name, password) in [("ann", "Secret"), ("ann", ""), ("", "secret"), ("bob", "secret"), ("a\0", "secret")] {
            assert!(!users.authenticate(name, password).await?, "{name:?} with {password:?}");
        }

        assert!(!users.enable_user("ann").await?);
        assert!(users.disable_user("ann").await? && !users.disable_user("ann").await?);
        assert!(!users.is_user_enabled("ann").await? && !users.authenticate("ann", "secret").await?);
        assert!(users.enable_user("ann").await? && users.is_user_enabled("ann").await?);

        assert!(users.change_password("ann", "another").await?);
        assert!(users.authenticate("ann", "another").await? && !users.authenticate("ann", "secret").await?);
        assert_eq!(refusal(users.change_password("ann", "").await), EmptyPassword);

        users.create_user(NewUser::new("Bob")).await?;
        assert!(users.user_exists("Bob").await? && !users.is_user_enabled("Bob").await?);
        assert!(users.enable_user("Bob").await? && !users.authenticate("Bob", "secret").await?);

        assert!(!users.user_exists("zed").await? && !users.is_user_enabled("zed").await?);
        let on_nobody = [
            users.delete_user("zed").await,
            users.enable_user("zed").await,
            users.disable_user("zed").await,
            users.change_password("zed", "secret").await,
            users.granted_roles("zed").await.map(|_| true),
        ];
        on_nobody.into_iter().for_each(|result| assert_eq!(refusal(result), NoSuchUser("zed".into())));
        for name in ["", " ann", "ann ", "a\nb", "a\0", "ann\u{200b}", "\u{202e}nna", &"n".repeat(256)] {
            assert_eq!(refusal(users.create_user(user(name)).await), InvalidName, "{name:?}");
        }

        for name in ["100%", "a_b!", "axb!", "Émile", "o'hara\\", "Дарья"] {
            users.create_user(NewUser::new(name)).await?;
        }
        assert_eq!(users.list_users().await?, ["100%", "a_b!", "ann", "axb!", "Bob", "o'hara\\", "Émile", "Дарья"]);
        let found = [
            ("%", "100%"),
            ("_B!", "a_b!"),
            ("bO", "Bob"),
            ("éMI", "Émile"),
            ("'hara\\", "o'hara\\"),
            ("дар", "Дарья"),
        ];
        for (filter, name) in found {
            assert_eq!(users.find_users(filter).await?, [name], "{filter}");
        }
        for filter in ["emile", "\0", &"a".repeat(100_000)] {
            assert_eq!(users.find_users(filter).await?, NOBODY);
        }
        assert!(users.delete_user("ann").await? && !users.user_exists("ann").await?);
        Ok(())
    })
    .await;
    assert_eq!(app.count::<account::Model>().await, 7, "refusals that were caught must not roll back");
}

async fn roles_are_granted_and_imply_their_groups(backend: DbBackend) {
    let app = open(backend, with_store(module_path!(), "")).await;
    execute(&app, "INSERT INTO app_role (name, conditional) VALUES ('friend', TRUE)").await;
    manage(&app, async |users, _| {
        for role in ["staff", "admin", "editor", "Reader"] {
            assert!(users.create_role(role).await?);
        }
        assert_eq!(refusal(users.create_role("ADMIN").await), DuplicateRole("ADMIN".into()));
        assert_eq!(users.list_roles().await?, ["admin", "editor", "friend", "Reader", "staff"]);
        assert_eq!(users.list_grantable_roles().await?, ["admin", "editor", "Reader", "staff"]);
        assert_eq!(users.conditional_roles().await?, ["friend"]);
        assert!(users.role_exists("admin").await? && !users.role_exists("Admin").await?);

        users.create_user(user("ann")).await?;
        users.register(user("bob"), &["editor", "editor"]).await?;
        assert!(users.grant_role("ann", "admin").await? && !users.grant_role("ann", "admin").await?);
        assert_eq!(refusal(users.grant_role("ann", "Admin").await), NoSuchRole("Admin".into()));
        assert_eq!(refusal(users.grant_role("zed", "admin").await), NoSuchUser("zed".into()));
        assert_eq!(refusal(users.grant_role("ann", "friend").await), ConditionalRole("friend".into()));
        assert_eq!(refusal(users.register(user("cy"), &["boss"]).await), NoSuchRole("boss".into()));
        assert!(!users.user_exists("cy").await?);

        for (role, group) in [("admin", "editor"), ("editor", "staff"), ("staff", "editor"), ("staff", "Reader")] {
            assert!(users.add_role_to_group(role, group).await? && !users.add_role_to_group(role, group).await?);
        }
        assert_eq!(users.granted_roles("ann").await?, ["admin"]);
        assert_eq!(users.implied_roles("ann").await?, ["admin", "editor", "Reader", "staff"]);
        assert_eq!(users.role_groups("staff").await?, ["editor", "Reader"]);
        let members = users.list_members("editor").await?;
        let members: Vec<_> = members.iter().map(|member| (member.name.as_str(), member.is_role)).collect();
        assert_eq!(members, [("bob", false), ("admin", true), ("staff", true)]);

        assert!(users.remove_role_from_group("staff", "Reader").await?);
        assert!(!users.remove_role_from_group("staff", "Reader").await?);
        assert_eq!(users.implied_roles("bob").await?, ["editor", "staff"]);
        assert!(users.revoke_role("ann", "admin").await? && !users.revoke_role("ann", "admin").await?);
        assert_eq!(users.implied_roles("ann").await?, NOBODY);

        assert!(users.delete_role("editor").await?);
        assert_eq!(refusal(users.delete_role("editor").await), NoSuchRole("editor".into()));
        assert_eq!(refusal(users.list_members("editor").await), NoSuchRole("editor".into()));
        users.grant_role("bob", "staff").await?;
        users.delete_user("bob").await
    })
    .await;
    assert_eq!((app.count::<account_role::Model>().await, app.count::<role_group::Model>().await), (0, 0));

    execute(&app, "INSERT INTO account_role (account_id, role) SELECT id, 'friend' FROM account").await;
    assert_eq!(manage(&app, async |users, _| users.implied_roles("ann").await).await, NOBODY, "only a rule confers it");
}

async fn a_name_is_taken_once_in_any_case_even_by_requests_at_the_same_time(backend: DbBackend) {
    let app = open(backend, with_store(module_path!(), "")).await;
    manage(&app, async |users, _| users.create_role("staff").await.and(users.create_user(user("René")).await)).await;
    let names = ["ann", "Ann", "ANN", "ann", "ann"].into_iter();
    let results = join_all(names.map(|name| attempt(&app, async move |users, _| users.create_user(user(name)).await)));
    let (created, refused): (Vec<_>, Vec<_>) = results.await.into_iter().partition(Result::is_ok);
    assert_eq!(created.len(), 1);
    refused.into_iter().for_each(|result| assert!(matches!(refusal(result), DuplicateUser(_))));

    let grants =
        join_all([(); 4].map(|()| manage(&app, async |users, _| users.grant_role("René", "staff").await))).await;
    assert_eq!((grants.iter().filter(|is_new| **is_new).count(), app.count::<account_role::Model>().await), (1, 1));

    manage(&app, async move |users, _| {
        for name in ["RENÉ", "Rene\u{301}", "ａnn"] {
            assert_eq!(refusal(users.create_user(user(name)).await), DuplicateUser(name.into()));
        }
        assert_eq!(users.authenticate("rené", "secret").await?, backend == DbBackend::MySql, "the collation decides");
        assert_eq!(
            users.user("rené").await?.map(|user| user.name),
            (backend == DbBackend::MySql).then(|| "René".to_owned())
        );
        assert!(!users.authenticate("Rene", "secret").await? && !users.authenticate("René ", "secret").await?);
        Ok(())
    })
    .await;

    execute(&app, "INSERT INTO account (username, active) VALUES ('René', TRUE)").await;
    let ambiguous = attempt(&app, async |users, _| users.authenticate("René", "secret").await).await;
    assert_says(ambiguous.unwrap_err(), "2 rows of `Account` have the name");
}

#[actix_web::test]
async fn a_new_user_can_start_from_an_entity_whose_constraints_hold() {
    let app = open(DbBackend::Sqlite, with_store(module_path!(), "")).await;
    let with =
        |name, email: &str| user(name).entity(account::Model { email: Some(email.into()), ..Default::default() });
    manage(&app, async move |users, contexts| {
        users.register(with("ann", "ann@example.org"), &[]).await?;
        let own = contexts.component::<Identity>()?.run_as("ann", &[], users.current_user::<account::Model>()).await?;
        assert_eq!(own.and_then(|own| own.email).as_deref(), Some("ann@example.org"));
        assert_eq!(users.current_user::<account::Model>().await?, None);
        assert!(!format!("{:?}", user("ann")).contains("secret"));
        Ok(())
    })
    .await;
    for (email, kind) in [("nonsense", ErrorKind::Validation), ("ann@example.org", ErrorKind::EntityExists)] {
        let refused = attempt(&app, async move |users, _| users.register(with("bob", email), &[]).await).await;
        assert_eq!(refused.unwrap_err().kind(), kind);
    }
    assert_eq!(app.count::<account::Model>().await, 1);
}

#[actix_web::test]
async fn expressions_call_the_manager_as_seams_pages_do() {
    let app = open(DbBackend::Sqlite, with_store(module_path!(), "")).await;
    manage(&app, async |_, contexts| {
        let cases = [
            "identityManager.createUser('ann', 'secret')",
            "identityManager.createUser('bob', 'secret', 'Bob', 'Ray')",
            "identityManager.createUser('cy', '') and not identityManager.isUserEnabled('cy')",
            "identityManager.createRole('staff') and identityManager.createRole('admin')",
            "identityManager.grantRole('ann', 'admin') and identityManager.addRoleToGroup('admin', 'staff')",
            "identityManager.listUsers().size() == 3 and identityManager.listUsers('B')[0] == 'bob'",
            "identityManager.getGrantedRoles('ann').size() == 1 and identityManager.getImpliedRoles('ann').size() == 2",
            "identityManager.getRoleGroups('admin')[0] == 'staff' and identityManager.listMembers('staff')[0].isRole",
            "identityManager.user('bob').lastName == 'Ray' and identityManager.authenticate('ann', 'secret')",
            "not identity.loggedIn and authenticatedUser == null",
        ];
        contexts.holds(&cases).await;
        let as_bob = async {
            contexts.holds(&["authenticatedUser.given == 'Bob'"]).await;
            let hash = contexts.eval("#{authenticatedUser.passwordHash}").await;
            assert!(!format!("{hash:?}").contains("argon2"), "the hash is secret");
        };
        contexts.component::<Identity>()?.run_as("bob", &[], as_bob).await;
        contexts.fails("#{identityManager.register('eve')}", "register").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn the_store_and_the_persistence_context_each_see_the_others_writes() {
    let app = open(DbBackend::Sqlite, with_store(module_path!(), "")).await;
    manage(&app, async |users, contexts| {
        let db = contexts.component::<EntityManager>()?;
        users.create_user(user("ann")).await?;
        assert!(db.find::<account::Model>(1).await?.unwrap().active);
        users.disable_user("ann").await?;
        let mut ann = db.find::<account::Model>(1).await?.unwrap();
        assert!(!ann.active);

        ann.active = true;
        db.save(&mut ann).await?;
        assert!(users.is_user_enabled("ann").await?);
        Ok(())
    })
    .await;
}
