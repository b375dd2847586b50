//! What `add-identity-management` writes, and when it refuses. The result is built with the test of every type.

use super::{assert_says, offered};
use crate::awkward::Database;
use crate::kit::project::Generated;

const ADD: &str = "add-identity-management";
const AUTHENTICATOR: &str = "src/components/authenticator.rs";

#[test]
fn it_takes_the_authenticators_place_once_and_a_dry_run_writes_nothing() {
    let shop = Generated::new("shop", &[]);
    shop.write("pages/orders.xml", r#"<pages><page view-id="/orders/*" login-required="true"/></pages>"#);
    let before = shop.snapshot();
    assert_says(&shop.run(&[ADD, "--dry-run"]), &format!("delete  {AUTHENTICATOR}"));
    assert!(shop.snapshot() == before);

    let said = shop.run(&[ADD]);

    assert_says(&said, "anybody can now register");
    assert_says(&said, "add a `<restrict>` to each: pages/orders.xml\n");
    assert!(!shop.path().join(AUTHENTICATOR).exists());
    for path in ["components.xml", "src/components/mod.rs", ".seam-gen/files"] {
        assert!(!shop.read(path).contains("authenticator"), "{path}");
    }
    assert_says(&shop.read("templates/login.html"), "rememberMe.enabled");
    assert_eq!(shop.snapshot()["seam.properties"], before["seam.properties"]);
    for again in [&[ADD][..], &[ADD, "--force"], &[ADD, "--prefix", "app"]] {
        assert_says(&shop.refused(again), "has identity management already");
    }
    assert_says(&shop.run(&["admin-password"]), "SEAM_ADMIN_RESET=true");
}

#[test]
fn an_entity_or_table_of_the_same_name_is_refused_with_a_command_that_works() {
    let database = Database::sqlite("CREATE TABLE Role (id INTEGER PRIMARY KEY); CREATE TABLE app_user (id INTEGER)");
    let shop = Generated::new("shop", &["--database-url", &database.url]);
    shop.run(&["new-entity", "User"]);

    let said = shop.refused(&[ADD, "--force"]);

    assert_says(&said, "the project has an entity `User`");
    assert_says(&said, "the database has a table `Role`");
    for prefix in ["seam", "", "a b", "x\"", "9", &"x".repeat(21)] {
        assert_says(&shop.refused(&[ADD, "--prefix", prefix]), "`--prefix` cannot be");
    }
    shop.run(&offered(&said));
    assert_says(&shop.read("components.xml"), r#"user-class="AuthUser""#);
}

#[test]
fn a_login_of_the_users_own_is_not_lost() {
    let shop = Generated::new("shop", &[]);
    let settings = shop.read("components.xml");
    shop.write("components.xml", settings.replace("authenticator.authenticate", "directory.check"));
    assert_says(&shop.refused(&[ADD, "--force"]), "`components.xml` has a login of your own");

    shop.write("components.xml", settings.replace("\n  <security:", "\n<security:").replace('\n', "\r\n"));
    shop.write(AUTHENTICATOR, shop.read(AUTHENTICATOR) + "// Mine.\n");
    shop.write("templates/login.html", "Closed.");
    assert_says(&shop.refused(&[ADD]), "authenticator.rs` has been edited, and would be deleted");

    assert_says(&shop.run(&[ADD, "--force"]), "has no login form");
    assert_eq!(shop.read("templates/login.html"), "Closed.");
    assert_says(&shop.read("components.xml"), "mode=\"autoLogin\"/>\r\n\r\n</components>");
    shop.run(&["lint", "components.xml"]);
}

#[test]
fn reading_the_migrated_database_leaves_its_users_and_roles_alone() {
    let database = Database::sqlite("CREATE TABLE shelf (id INTEGER PRIMARY KEY)");
    let shop = Generated::new("shop", &["--database-url", &database.url]);
    shop.run(&["generate-entities"]);
    shop.run(&[ADD]);
    for table in ["user", "role", "user_role", "role_group", "permission"] {
        database.execute(&format!("CREATE TABLE {table} (id INTEGER PRIMARY KEY)"));
    }

    assert_says(&shop.run(&["generate-entities"]), "Everything is up to date.");
}

#[test]
fn no_generator_puts_pages_on_users_roles_or_permissions() {
    let shop = Generated::new("shop", &[]);
    shop.run(&[ADD]);
    assert_says(&shop.refused(&["generate-ui"]), "no entity in `src/entities` to write pages for");

    shop.run(&["new-entity", "Note", "text:string", "author:ref:User"]);
    shop.run(&["generate-ui"]);

    for entity in ["User", "Role", "UserRole", "RoleGroup", "Permission"] {
        assert_says(&shop.refused(&["generate-ui", entity]), "so it gets no pages");
        assert_says(&shop.refused(&["new-query", entity]), "so it gets no pages");
    }
    let lists: Vec<_> = shop.snapshot().into_keys().filter(|path| path.ends_with("List.html")).collect();
    assert_eq!(lists, ["templates/noteList.html"]);
    assert!(shop.read("templates/_menu.html").ends_with("{% include \"admin/_menu.html\" %}\n"));
}
