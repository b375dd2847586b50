//! The identity manager's calls, carried out in a directory.

use seam::{ErrorKind, IdentityError, NewUser};

use super::{Branch, log_in, manage};
use crate::kit::assert_says;

const WITH_ROLES: &str = r#"user-object-classes="inetOrgPerson,roleHolder"
    role-object-classes="organizationalRole,roleHolder" enabled-attribute="enabled" first-name-attribute="givenName""#;

#[tokio::test]
#[ignore = "needs slapd"]
async fn users_are_created_changed_and_deleted_and_the_directory_hashes_their_passwords() {
    let mut branch = Branch::new().await;
    let app = branch.start(WITH_ROLES).await;
    let managed = manage(&app, async |users| {
        assert!(users.create_user(NewUser::new("ada").password("first one").names("Ada", "King")).await?);
        let twice = users.create_user(NewUser::new("ADA").password("another")).await.unwrap_err();
        assert!(matches!(twice.find(), Some(IdentityError::DuplicateUser(_))), "{twice}");
        let ada = users.user("ada").await?.unwrap();
        assert_eq!((ada.first_name.as_deref(), ada.last_name.as_deref()), (Some("Ada"), Some("King")));

        assert!(users.change_password("ada", "second one").await?);
        assert!(!users.authenticate("ada", "first one").await? && users.authenticate("ada", "second one").await?);
        assert!(users.disable_user("ada").await? && !users.disable_user("ada").await?);
        assert!(!users.authenticate("ada", "second one").await? && !users.is_user_enabled("ada").await?);
        assert!(users.enable_user("ada").await? && !users.enable_user("ada").await?);

        assert!(users.create_user(NewUser::new("bob")).await? && !users.is_user_enabled("bob").await?);
        assert!(users.delete_user("bob").await? && !users.user_exists("bob").await?);
        for odd in ["o'neil, jr+(*)\\=<é>", "#{1+1}"] {
            assert!(users.create_user(NewUser::new(odd).password("odd one")).await?);
            assert!(users.authenticate(odd, "odd one").await?);
        }
        assert_eq!(users.find_users("(*)").await?, ["o'neil, jr+(*)\\=<é>"]);
        assert!(!users.authenticate("ada\0", "second one").await? && !users.authenticate("ada ", "second one").await?);
        assert_eq!(users.find_users("D").await?, ["ada"]);
        assert_eq!(users.list_users().await?.len(), 3);
        Ok(())
    });
    managed.await.unwrap();
    assert_eq!(branch.values("uid=ada,ou=People,", "cn").await, ["Ada King"]);
    assert!(branch.values("uid=ada,ou=People,", "userPassword").await[0].starts_with("{SSHA}"));

    let short = manage(&app, async |users| users.create_user(NewUser::new("eve").password("abc")).await.map(drop));
    assert_eq!(short.await.unwrap_err().kind(), ErrorKind::Validation);
    assert!(branch.values("uid=eve,ou=People,", "uid").await.is_empty());
    let foreign = NewUser::new("https://id.invalid#7").password("long enough");
    let foreign = manage(&app, async |users| users.create_user(foreign).await.map(drop));
    assert!(matches!(foreign.await.unwrap_err().find(), Some(IdentityError::InvalidName)));
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn roles_are_granted_and_grouped_and_a_deleted_one_leaves_no_grant() {
    let mut branch = Branch::new().await;
    let app = branch.start(WITH_ROLES).await;
    let granted = manage(&app, async |users| {
        users.create_user(NewUser::new("ada").password("secret")).await?;
        for role in ["admin", "staff", "a,b*"] {
            assert!(users.create_role(role).await?);
        }
        assert!(users.grant_role("ada", "admin").await? && !users.grant_role("ada", "admin").await?);
        assert!(users.grant_role("ada", "a,b*").await? && users.add_role_to_group("admin", "staff").await?);
        assert_eq!(users.list_roles().await?, ["a,b*", "admin", "staff"]);
        assert_eq!(users.implied_roles("ada").await?, ["a,b*", "admin", "staff"]);
        assert_eq!(users.list_members("a,b*").await?[0].name, "ada");
        assert!(users.revoke_role("ada", "a,b*").await? && !users.revoke_role("ada", "a,b*").await?);
        assert_eq!(users.granted_roles("ada").await?, ["admin"]);
        Ok(())
    });
    granted.await.unwrap();
    assert_says(log_in(&app, "ada", "secret").await, "ada has [admin,staff]");

    manage(&app, async |users| users.delete_role("staff").await.map(drop)).await.unwrap();
    assert!(branch.values("cn=admin,ou=Roles,", "roles").await.is_empty());
    manage(&app, async |users| users.delete_role("admin").await.map(drop)).await.unwrap();
    assert!(branch.values("uid=ada,ou=People,", "roles").await.is_empty());
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn the_default_attributes_fit_the_standard_schema_and_a_long_list_is_whole_or_an_error() {
    let mut branch = Branch::new().await;
    for number in 0..600 {
        branch.add_user(&format!("uid=u{number},ou=People,"), &[]).await;
    }
    branch.add_user("uid=old,ou=Former,ou=People,", &[]).await;
    let app = branch.start("").await;
    let managed = manage(&app, async |users| {
        assert!(users.create_user(NewUser::new("ada").password("secret")).await? && users.create_role("admin").await?);
        assert_eq!(users.list_users().await?.len(), 601);
        assert_says(users.grant_role("ada", "admin").await.unwrap_err(), "attribute 'roles' not allowed");
        assert!(matches!(users.disable_user("ada").await.unwrap_err().find(), Some(IdentityError::Unsupported(_))));
        Ok(())
    });
    managed.await.unwrap();
    assert_eq!(branch.values("uid=ada,ou=People,", "objectClass").await.len(), 2);
    assert_eq!(branch.values("cn=admin,ou=Roles,", "objectClass").await, ["organizationalRole"]);

    let app = branch.start(r#"size-limit="100" search-scope="ONELEVEL_SCOPE""#).await;
    let limited = manage(&app, async |users| {
        assert_says(users.list_users().await.unwrap_err(), "over 100 entries; raise `size-limit`");
        assert_eq!(users.find_users("u59").await?.len(), 11);
        Ok(())
    });
    limited.await.unwrap();
}
