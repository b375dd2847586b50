//! The database store, and the resolver that reads it.

use sea_orm::DbBackend;
use seam::prelude::*;

use super::gallery::{album, print};
use super::{ONE_TABLE, as_system, execute, gallery, grants, may, open, table, to_role, to_user};
use crate::kit::database::on_each_database;
use crate::kit::{assert_refused, assert_says};

on_each_database!(one_row_holds_a_recipients_actions_and_matches_them_exactly, concurrent_grants_lose_no_action);

async fn one_row_holds_a_recipients_actions_and_matches_them_exactly(backend: DbBackend) {
    let app = open(backend, gallery(ONE_TABLE)).await;
    as_system(&app, async |contexts, manager| {
        assert!(manager.grant_permission(to_user(album(1), "preview", "ann")).await?);
        assert!(!may(contexts, "ann", album(1), "view").await, "`view` is not `preview`");
        let more =
            [to_user(album(1), "view", "ann"), to_role(album(1), "view", "ann"), to_role("stock", "count", "clerk")];
        assert!(manager.grant_permissions(more.to_vec()).await?);
        assert!(!manager.grant_permissions(more.to_vec()).await?, "granting twice changes nothing");
        manager.grant_permissions(vec![to_user(print(7), "view", "ann"), to_user(print(7), "comment", "ann")]).await?;
        let rows = [
            "PhotoAlbum:1 user ann preview,view",
            "PhotoAlbum:1 role ann view",
            "stock role clerk count",
            "print:7 user ann 3",
        ];
        assert_eq!(grants(contexts).await?, rows);

        let (first, seventh, stock) =
            (seam::Value::of(album(1)), seam::Value::of(print(7)), seam::Value::from("stock"));
        for (user, target, action, expected) in [
            ("ann", &first, "preview", true),
            ("bob ann", &first, "view", true),
            ("bob ann", &first, "preview", false),
            ("Ann", &first, "view", false),
            ("ann", &first, "View", false),
            ("ann", &first, "preview,view", false),
            ("ann", &seam::Value::of(album(11)), "view", false),
            ("ann", &seventh, "comment", true),
            ("ann", &seventh, "sell", false),
            ("ann", &seventh, "3", false),
            ("bob clerk", &stock, "count", true),
            ("clerk", &stock, "count", false),
            ("bob clerk", &"STOCK".into(), "count", false),
            ("bob clerk", &"stock ".into(), "count", false),
            ("bob clerk", &"st%' OR '1'='1".into(), "count", false),
        ] {
            assert_eq!(may(contexts, user, target.clone(), action).await, expected, "{user}: {action} {target:?}");
        }

        assert!(!manager.revoke_permission(to_user(album(1), "view", "ANN")).await?);
        assert!(
            manager
                .revoke_permissions(vec![to_user(album(1), "view", "ann"), to_user(print(7), "view", "ann")])
                .await?
        );
        assert!(manager.revoke_permission(to_role(album(1), "view", "ann")).await?);
        assert_eq!(grants(contexts).await?, ["PhotoAlbum:1 user ann preview", rows[2], "print:7 user ann 2"]);
        manager
            .revoke_permissions(vec![to_user(album(1), "preview", "ann"), to_user(print(7), "comment", "ann")])
            .await?;
        assert_eq!(grants(contexts).await?, [rows[2]]);
        Ok(())
    })
    .await;

    let start = app.statements().await;
    let anonymous =
        async |contexts: Contexts| Ok(contexts.component::<Identity>()?.has_permission("stock", "count").await);
    assert!(!app.run(anonymous).await.unwrap());
    assert_eq!(app.statements().await, start, "nothing is read for an anonymous user");
}

async fn concurrent_grants_lose_no_action(backend: DbBackend) {
    let app = open(backend, gallery(ONE_TABLE)).await;
    for id in 1..=4 {
        let grant = |action: &'static str| {
            as_system(&app, async move |_, manager| {
                manager.grant_permission(to_user(album(id), action, "ann")).await?;
                manager.grant_permission(to_role(album(id), action, "editor")).await.map(drop)
            })
        };
        futures_util::future::join_all(["a", "b", "c", "d", "e", "f"].map(grant)).await;
    }
    as_system(&app, async |contexts, _| {
        let rows = table(contexts, "actions", "access_grant").await?;
        assert_eq!(rows.len(), 4 * 2, "{rows:?}");
        assert!(rows.iter().all(|row| row.split(',').count() == 6), "{rows:?}");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn rows_that_another_program_wrote_are_read_and_tidied() {
    let app = open(DbBackend::Sqlite, gallery(ONE_TABLE)).await;
    let rows = "('ann', 'user', 'PhotoAlbum:1', 'view, comment,'), ('ann', 'user', 'PhotoAlbum:1', 'view,rate'),
        ('ann', 'team', 'PhotoAlbum:2', 'view'), ('ann', 'user', 'print:1', '5'), ('ann', 'user', 'print:2', 'sell')";
    execute(&app, format!("INSERT INTO access_grant (recipient, kind, target, actions) VALUES {rows}")).await;
    as_system(&app, async |contexts, manager| {
        assert!(may(contexts, "ann", album(1), "comment").await && may(contexts, "ann", album(1), "rate").await);
        assert!(!may(contexts, "ann ann", album(2), "view").await);
        manager.revoke_permissions(vec![to_user(album(1), "view", "ann"), to_user(print(1), "view", "ann")]).await?;
        manager.grant_permission(to_user(print(2), "view", "ann")).await?;
        let rows = [
            "PhotoAlbum:1 user ann comment,rate",
            "PhotoAlbum:2 team ann view",
            "print:1 user ann 4",
            "print:2 user ann 9",
        ];
        assert_eq!(grants(contexts).await?, rows);

        for (permission, why) in [
            (to_user(album(1), "view,delete", "ann"), "no comma"),
            (to_user(album(1), "", "ann"), "must be a name"),
            (to_user(print(1), "burn", "ann"), "has no mask; the target's actions are view, comment, sell"),
            (to_user(album(1), "view", ""), "needs the name"),
            (to_user(album(0), "view", "ann"), "that has no key"),
        ] {
            assert_says(
                manager.grant_permissions(vec![to_user(album(3), "view", "ann"), permission]).await.unwrap_err(),
                why,
            );
        }
        assert_eq!(grants(contexts).await?, rows);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn roles_can_have_a_table_or_a_discriminator_of_their_own() {
    let both = || vec![to_user(album(1), "view", "ann"), to_role(album(1), "comment", "editor")];
    let check = async |contexts: &Contexts| {
        assert!(may(contexts, "ann", album(1), "view").await && may(contexts, "bob editor", album(1), "comment").await);
        assert!(
            !may(contexts, "editor ann", album(1), "view").await && !may(contexts, "editor", album(1), "comment").await
        );
    };
    let two =
        r#"<security:jpa-permission-store user-permission-class="MemberGrant" role-permission-class="TeamGrant"/>"#;
    as_system(&open(DbBackend::Sqlite, gallery(two)).await, async move |contexts, manager| {
        manager.grant_permissions(both()).await?;
        assert_eq!(table(contexts, "member, target, actions", "member_grant").await?, ["ann PhotoAlbum:1 view"]);
        assert_eq!(table(contexts, "team, target, actions", "team_grant").await?, ["editor PhotoAlbum:1 comment"]);
        check(contexts).await;
        Ok(())
    })
    .await;

    let terse = r#"<security:jpa-permission-store user-permission-class="TerseGrant"/>"#;
    as_system(&open(DbBackend::Sqlite, gallery(terse)).await, async move |contexts, manager| {
        manager.grant_permissions(both()).await?;
        assert_eq!(grants(contexts).await?, ["PhotoAlbum:1 u ann view", "PhotoAlbum:1 r editor comment"]);
        check(contexts).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_store_that_is_mapped_wrongly_stops_start_up() {
    for (attributes, said) in [
        ("", ["components.xml:2", "needs `user-permission-class`"]),
        (r#"user-permission-class="AccesGrant""#, ["components.xml:2", "AccessGrant"]),
        (r#"user-permission-class="MixedGrant""#, ["gallery.rs", "discriminator"]),
        (r#"user-permission-class="MemberGrant" role-permission-class="PhotoAlbum""#, ["gallery.rs", "target"]),
    ] {
        assert_refused(gallery(&format!("<security:jpa-permission-store {attributes}/>")), &said).await;
    }
}

#[actix_web::test]
async fn a_conditional_role_counts_only_where_it_is_conferred_and_a_deleted_name_keeps_nothing() {
    for class in ["Friends", "Introducer"] {
        with_roles_conferred_by(class).await;
    }
}

async fn with_roles_conferred_by(class: &str) {
    let users = r#"<security:jpa-identity-store user-class="Curator" role-class="Duty"/>"#;
    let app = open(DbBackend::Sqlite, gallery(&format!(r#"{ONE_TABLE}{users}<component class="{class}"/>"#))).await;
    execute(
        &app,
        "CREATE TABLE curator (id integer PRIMARY KEY, name text, password text);
        CREATE TABLE duty (id integer PRIMARY KEY, name text, conditional boolean);
        CREATE TABLE curator_duty (curator_id int, duty_id int);
        INSERT INTO curator VALUES (1, 'ann', NULL); INSERT INTO duty VALUES (1, 'friend', true), (2, 'editor', false)",
    )
    .await;
    as_system(&app, async |contexts, manager| {
        manager.grant_permissions([1, 2, 13].map(|id| to_role(album(id), "view", "friend")).to_vec()).await?;
        for (user, id, expected) in [("bob", 2, true), ("bob", 1, false), ("bob", 4, false), ("cy friend", 2, false)] {
            assert_eq!(may(contexts, user, album(id), "view").await, expected, "{user} {id}");
        }
        let more =
            [to_user(album(5), "view", "ann"), to_role(album(5), "view", "ann"), to_role(album(5), "view", "editor")];
        manager.grant_permissions(more.to_vec()).await?;
        let users = contexts.component::<seam::IdentityManager>()?;
        assert!(users.delete_user("ann").await? && users.delete_role("editor").await?);
        assert_eq!(grants(contexts).await?[3..], ["PhotoAlbum:5 role ann view"]);
        Ok(())
    })
    .await;

    let filter = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        Ok(identity.run_as("bob", &[], identity.filter_by_permission([13, 2, 1].map(album).to_vec(), "view")).await)
    };
    assert_eq!(app.run(filter).await.unwrap(), [album(2)]);
    assert_says(app.log(), "the list of friends is lost");
}

#[actix_web::test]
async fn a_store_that_cannot_be_read_denies() {
    let app = open(DbBackend::Sqlite, gallery(ONE_TABLE)).await;
    as_system(&app, async |_, manager| manager.grant_permission(to_user(album(1), "view", "ann")).await.map(drop))
        .await;
    execute(&app, "ALTER TABLE access_grant RENAME TO elsewhere").await;
    assert!(!app.run(async |contexts| Ok(may(&contexts, "ann", album(1), "view").await)).await.unwrap());
    assert_says(app.log(), r#"the permission "view" is denied"#);
}
