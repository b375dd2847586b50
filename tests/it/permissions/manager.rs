//! Who may list, grant and revoke.

use sea_orm::DbBackend;
use seam::prelude::*;

use super::gallery::{album, print};
use super::{ONE_TABLE, as_system, gallery, grants, open, to_role, to_user};
use crate::kit::Evaluate;

#[actix_web::test]
async fn the_manager_needs_its_permission_on_every_target_or_does_nothing() {
    let app = open(DbBackend::Sqlite, gallery(ONE_TABLE)).await;
    as_system(&app, async |_, manager| {
        let rights = [
            ("read", "seam.read-permissions"),
            ("grant", "seam.grant-permission"),
            ("revoke", "seam.revoke-permission"),
        ];
        let mut seeded = rights.map(|(role, action)| to_role(album(1), action, role)).to_vec();
        seeded.extend([1, 2].map(|id| to_user(album(id), "view", "cy")));
        manager.grant_permissions(seeded).await.map(drop)
    })
    .await;
    let work = async |contexts: Contexts| {
        let (identity, manager) = (contexts.component::<Identity>()?, contexts.component::<PermissionManager>()?);
        let attempt = async |what: &str, ids: &[i32]| {
            let each = |name| ids.iter().map(|id| to_user(album(*id), "view", name)).collect();
            let albums: Vec<_> = ids.iter().copied().map(album).collect();
            let done = match what {
                "read" => manager.list_permissions_of(&albums, None).await.map(|list| !list.is_empty()),
                "grant" => manager.grant_permissions(each("bob")).await,
                _ => manager.revoke_permissions(each("cy")).await,
            };
            done.map_err(|error| error.kind())
        };
        let (before, all) = (grants(&contexts).await?, ["read", "grant", "revoke"]);
        for what in all {
            let others: Vec<_> = all.into_iter().filter(|other| *other != what).collect();
            assert_eq!(attempt(what, &[1]).await, Err(ErrorKind::NotLoggedIn));
            assert_eq!(identity.run_as("ann", &others, attempt(what, &[1])).await, Err(ErrorKind::Authorization));
            assert_eq!(identity.run_as("ann", &all, attempt(what, &[1, 2])).await, Err(ErrorKind::Authorization));
        }
        assert_eq!(grants(&contexts).await?, before);
        for what in all {
            assert_eq!(identity.run_as("ann", &[what], attempt(what, &[1])).await, Ok(true));
        }
        assert_eq!(grants(&contexts).await?[3..], ["PhotoAlbum:2 user cy view", "PhotoAlbum:1 user bob view"]);
        Ok(())
    };
    app.run(work).await.unwrap();
}

#[actix_web::test]
async fn permissions_are_listed_by_target_and_action_in_code_and_in_expressions() {
    as_system(&open(DbBackend::Sqlite, gallery(ONE_TABLE)).await, async |contexts, manager| {
        let all = [
            to_user(album(1), "view", "ann"),
            to_user(album(1), "comment", "ann"),
            to_role(album(1), "view", "editor"),
            to_user(album(2), "view", "bob"),
        ];
        manager.grant_permissions(all.to_vec()).await?;
        let picked = |at: &[usize]| at.iter().map(|at| all[*at].clone()).collect::<Vec<_>>();
        assert_eq!(manager.list_permissions(album(1), None).await?, picked(&[0, 1, 2]));
        assert_eq!(manager.list_permissions(album(1), Some("view")).await?, picked(&[0, 2]));
        assert_eq!(manager.list_permissions_of(&[2, 3, 1].map(album), Some("view")).await?, picked(&[3, 0, 2]));
        assert_eq!(manager.list_available_actions(print(1)).await?, ["view", "comment", "sell"]);

        contexts.set(Scope::Event, "album", album(2)).await?;
        contexts
            .shows(&[
                ("#{permissionManager.listAvailableActions(album)}", "[view, comment]"),
                ("#{permissionManager.grantPermission(permissionManager.forRole(album, 'comment', 'fan'))}", "true"),
                ("#{permissionManager.listPermissions(album, 'comment')[0].recipient.name}", "fan"),
                ("#{permissionManager.listPermissions(album)[0].target.title}", "album2"),
                ("#{permissionManager.revokePermission(permissionManager.forUser(album, 'view', 'bob'))}", "true"),
                ("#{permissionManager.revokePermissions(permissionManager.listPermissions(album))}", "true"),
                ("#{empty permissionManager.listPermissions(album)}", "true"),
            ])
            .await;
        Ok(())
    })
    .await;
}
