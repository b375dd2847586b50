//! Mistakes in the store's configuration stop start-up.

use super::STORE;
use super::entities::entity;
use crate::kit::{assert_refused, configured};

entity!(nameless, "nameless", {
    #[sea_orm(primary_key)]
    pub id: i32,
});

entity!(passwordless, "passwordless", {
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(principal, role_name)]
    pub name: String,
});

entity!(mistyped, "mistyped", {
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(principal)]
    pub name: String,
    #[security(enabled)]
    pub state: i32,
});

entity!(unlinked, "unlinked", #[security(roles = super::nameless::Model)] {
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(principal)]
    pub name: String,
});

#[actix_web::test]
async fn a_missing_mapping_stops_start_up_and_says_where() {
    let store = |attributes: &str| format!("<security:jpa-identity-store {attributes}/>");
    let cases = [
        (store(""), ["has no `user-class`", "components.xml:2"]),
        (store(r#"user-class="org.example.Namless""#), ["did you mean `Nameless`", "components.xml:2"]),
        (store(r#"user-class="Nameless""#), ["`#[security(principal)]`", "users/mapping.rs"]),
        (store(r#"user-class="Passwordless""#), ["`#[security(password)]`", "`Passwordless`"]),
        (store(r#"user-class="Mistyped""#), ["make the field a `bool`", "mapping.rs"]),
        (store(r#"user-class="Unlinked""#), ["no `role-class`", "components.xml:2"]),
        (store(r#"user-class="Unlinked" role-class="Nameless""#), ["`#[security(role_name)]`", "`Nameless`"]),
        (store(r#"user-class="Unlinked" role-class="Passwordless""#), ["`#[security(user)]`", "`Nameless`"]),
        (store(r#"user-class="Passwordless" role-class="Passwordless""#), ["#[security(roles = ", "`Passwordless`"]),
        (
            r##"<security:identity-manager identity-store="#{credentials}"/>"##.to_owned(),
            ["names no component that is an `IdentityStore`", "components.xml:2"],
        ),
    ];
    for (body, parts) in cases {
        assert_refused(configured(module_path!(), &body), &parts).await;
    }
    let misspelt = format!(r##"{STORE}<security:identity-manager role-identity-store="#{{jpaIdentityStor}}"/>"##);
    assert_refused(configured("it::users::managing", &misspelt), &["did you mean `jpaIdentityStore`"]).await;
}
