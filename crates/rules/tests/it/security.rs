//! Permissions that rules decide.

use seam::prelude::*;
use seam::sea_orm::ConnectionTrait;
use seam::testing::TestApp;
use seam::{Target, Value};
use seam_rules::{RuleFailure, SecurityContext};
use serde::{Deserialize, Serialize};

use crate::kit::*;

macro_rules! entity {
    ($(#[$mark:meta])* $name:ident $table:literal { $($fields:tt)* }) => {
        mod $name {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect)]
            #[sea_orm(table_name = $table)]
            $(#[$mark])*
            pub struct Model { #[sea_orm(primary_key)] pub id: i32, $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

entity!(#[security(roles = super::account_role::Model)] account "account" {
    #[security(principal)] pub username: String, #[security(password)] pub hash: Option<String>, pub senior: bool,
});
entity!(role "role" { #[security(role_name)] pub name: String, #[security(conditional)] pub conditional: bool, });
entity!(account_role "account_role" { #[security(user)] pub account_id: i32, #[security(role)] pub role_id: i32, });
entity!(grant "grants" {
    #[security(user, role)] pub recipient: String, #[security(discriminator)] pub kind: String,
    #[security(target)] pub target: String, #[security(action)] pub action: String,
});
entity!(post "post" { pub author: String, });

const DATA: &str = "create table account (id integer primary key, username text, hash text, senior boolean);
    create table role (id integer primary key, name text, conditional boolean);
    create table account_role (id integer primary key, account_id integer, role_id integer);
    create table grants (id integer primary key, recipient text, kind text, target text, action text);
    insert into account values (1, 'ann', null, true), (2, 'bob', null, false);
    insert into role values (1, 'friend', true);
    insert into grants values (1, 'friend', 'role', 'Post:1', 'view'), (2, 'friend', 'role', 'Post:2', 'view')";

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub struct Badge {
    pub door: String,
}

#[component(name = "gate", scope = stateless)]
#[derive(Default)]
pub struct Gate;

#[methods]
impl Gate {
    /// It hands out a badge even to those whom it turns away.
    pub async fn authenticate(&self, credentials: In<Credentials>, facts: Use<SecurityContext>) -> Result<bool> {
        facts.insert(Badge { door: credentials.username.clone() }).await?;
        Ok(credentials.username != "eve")
    }

    pub fn handle_exception(&self, failure: RuleFailure) {
        assert_eq!(failure.rule, "Fails");
    }
}

fn secured(text: &str, body: &str) -> App {
    let base =
        "<drools:rule-base name='securityRules' rule-files='/security.drl' consequence-exception-handler='#{gate}'/>";
    app(module_path!(), &format!("{base}{body}")).file("resources/security.drl", text)
}

fn post(id: i32, author: &str) -> Value {
    Value::of(post::Model { id, author: author.into() })
}

/// Asks as a user with some roles, or anonymously for no name.
async fn may(
    app: &TestApp,
    user: &'static str,
    roles: &'static [&str],
    target: impl Into<Value>,
    action: &'static str,
) -> bool {
    let target = target.into();
    let work = async move |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        if !user.is_empty() {
            identity.log_in_as(user, roles.iter().copied()).await?;
        }
        Ok(identity.has_permission(target, action).await)
    };
    app.run(work).await.unwrap()
}

const RULES: &str = r#"
    rule Admins when c : PermissionCheck(name == "customer") Role(name == "admin") then c.grant(); end
    rule Anyone when c : PermissionCheck(target == "news", action == "read") then c.grant(); end
    rule Authors when p : Principal() post : Post(author == p.name)
        c : PermissionCheck(target == post, action == "edit") then c.grant(); end
    rule Posting when c : PermissionCheck(name == "Post" || == "gate", action == "insert") Principal()
        then c.grant(); end
    rule Banned salience -1 when c : PermissionCheck() Role(name == "banned") then c.revoke(); end
    rule Leaks when c : PermissionCheck(action == "leak") Role(name == "admin") then c.grant(); end
    rule OwnRoles when c : PermissionCheck(action == "rename") shop.Role(name == "admin") then c.grant(); end
    rule AnyPost when c : PermissionCheck(name == "stale") Post() then c.grant(); end
    rule Broken when c : PermissionCheck(action == "break" || == "fail") then c.grant(); end
    rule Fails salience -2 when c : PermissionCheck(action == "fail") then insert(1); end
    rule Breaks when PermissionCheck(action == "break", 1 / 0 > 1) then end
    rule Circle when c : PermissionCheck(action == "circle")
        eval(s:hasPermission(c.target, "circle")) then c.grant(); end
"#;

#[tokio::test]
async fn a_check_passes_if_the_rules_leave_it_granted() {
    let app = TestApp::start(secured(RULES, "")).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let admin_row = || Value::of(role::Model { id: 9, name: "admin".into(), conditional: false });
    let cases: [(_, &[&str], Value, _, _); 17] = [
        ("ann", &["admin"], "customer".into(), "anything", true),
        ("ann", &["user"], "customer".into(), "delete", false),
        ("ann", &["admin"], "Customer".into(), "delete", false),
        ("ann", &["admin", "banned"], "customer".into(), "delete", false),
        ("", &[], "news".into(), "read", true),
        ("", &[], "news".into(), "write", false),
        ("ann", &[], post(1, "ann"), "edit", true),
        ("bob", &[], post(1, "ann"), "edit", false),
        ("", &[], post(1, ""), "edit", false),
        ("ann", &[], Value::of(Target::of_type::<post::Model>()), "insert", true),
        ("ann", &[], Value::of(Target::of_type::<Gate>()), "insert", true),
        ("ann", &[], post(1, "ann"), "insert", false),
        // A row of the application's own `Role` table is not a role that the user has.
        ("bob", &[], admin_row(), "leak", false),
        ("bob", &[], admin_row(), "rename", true),
        // Each of these is granted first, and then meets an error.
        ("ann", &[], "x".into(), "break", false),
        ("ann", &[], "x".into(), "fail", false),
        ("ann", &[], "x".into(), "circle", false),
    ];
    for (at, (user, roles, target, action, expected)) in cases.into_iter().enumerate() {
        assert_eq!(may(&app, user, roles, target, action).await, expected, "case {at}");
    }
    ["`Breaks` (resources/security.drl:14)", "`Fails`"].iter().for_each(|part| assert_says(app.log(), part));

    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        identity.log_in_as("ann", ["admin"]).await?;
        let posts = vec![post(1, "ann"), post(2, "bob"), post(3, "ann")];
        assert_eq!(identity.filter_by_permission(posts, "edit").await, [post(1, "ann"), post(3, "ann")]);
        assert!(!identity.has_permission("stale", "read").await && identity.has_permission("customer", "read").await);
        assert!(!identity.run_as("ann", &[], identity.has_permission("customer", "read")).await);
        identity.remove_role("admin").await?;
        Ok(identity.has_permission("customer", "read").await)
    };
    assert!(!app.run(work).await.unwrap());
}

#[tokio::test]
async fn another_rule_base_can_be_named_and_with_none_nothing_is_granted() {
    let body = "<drools:rule-base name='strict' rule-files='strict.drl'/>\
        <security:rule-based-permission-resolver security-rules='#{strict}'/>";
    let strict = "rule R when c : PermissionCheck(name == 'strict') then c.grant() end";
    let app = TestApp::start(secured(RULES, body).file("resources/strict.drl", strict)).await;
    assert!(may(&app, "", &[], "strict", "read").await && !may(&app, "", &[], "news", "read").await);

    app.redeploy(crate::kit::app(module_path!(), "")).await;
    assert!(!may(&app, "ann", &["admin"], "news", "read").await);
}

#[tokio::test]
async fn a_check_costs_the_same_however_many_other_rules_and_roles_there_are() {
    let rule = |at| {
        format!(
            "rule R{at} when Role(name == 'r{at}') c : PermissionCheck(name == 't{at}', granted == false)
             then c.grant() end\n"
        )
    };
    let other =
        |at| format!("rule S{at} when c : PermissionCheck(name == 'u{at}') Role(name == 'r{at}') then c.grant() end\n");
    let text: String = (0..50).map(rule).chain((0..1000).map(other)).collect();
    let app = TestApp::builder(secured(&text, "")).set("rules.max-steps", 60).start().await;
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        identity.log_in_as("ann", (0..500).map(|at| format!("r{at}"))).await?;
        Ok(identity.filter_by_permission(["t7", "u499", "u500"].map(String::from).into(), "read").await)
    };
    assert_eq!(app.run(work).await.unwrap(), ["t7", "u499"]);
}

const HOME: &str = r##"Doors:{% for door in ["ann", "bob", "eve"] -%}
<s:fragment rendered="#{s:hasPermission(door, 'open')}"> {{ door }}</s:fragment>{% endfor %}.
<s:form><s:field label="Name" bind="#{credentials.username}"/><s:field label="Password" bind="#{credentials.password}"/>
<s:submit action="#{identity.login}">Log in</s:submit>
<s:submit action="#{identity.logout}" immediate>Log out</s:submit></s:form>"##;

#[tokio::test]
async fn facts_in_the_security_context_belong_to_one_login() {
    let text = "rule R when c : PermissionCheck(action == 'open') Badge(door == c.name) then c.grant() end";
    let app = secured(text, "<security:identity authenticate-method='#{gate.authenticate}'/>");
    let app = TestApp::start(app.file("templates/home.html", HOME)).await;
    let mut tab = app.open("/").await;
    tab.fill("Name", "eve").fill("Password", "x").press("Log in").await.assert_text("Doors:.");
    tab.fill("Name", "ann").fill("Password", "x").press("Log in").await.assert_text("Doors: ann.");
    tab.open("/").await.assert_text("Doors: ann.");
    app.open("/").await.assert_text("Doors:.");
    tab.press("Log out").await.assert_text("Doors:.");

    let work = async |contexts: Contexts| {
        let (identity, facts) = (contexts.component::<Identity>()?, contexts.component::<SecurityContext>()?);
        identity.log_in_as("ann", [""; 0]).await?;
        identity.run_as("bob", &[], facts.insert(Badge { door: "shed".into() })).await?;
        facts.insert(Badge { door: "vault".into() }).await?;
        let enters = || identity.has_permission("shed", "open");
        assert!(!enters().await && identity.run_as("bob", &[], enters()).await);
        let opens = || identity.has_permission("vault", "open");
        assert!(opens().await && !identity.run_as("bob", &[], opens()).await);
        assert!(facts.retract(Badge { door: "vault".into() }).await?);
        Ok(opens().await)
    };
    assert!(!app.run(work).await.unwrap());
}

#[tokio::test]
async fn rules_see_the_users_row_and_confer_a_conditional_role_for_one_check() {
    let text = r#"
        rule Seniors when c : PermissionCheck(name == "files") Account(senior) then c.grant() end
        rule Editing when c : PermissionCheck(action == "edit", user.senior == true) then c.grant() end
        rule Ask when c : PermissionCheck() RoleCheck(name == "friend") then c.require("badges") end
        rule Friends when role : RoleCheck(name == "friend") post : Post() Badge(door == post.author)
            then role.grant() end"#;
    let body = "<security:jpa-identity-store user-class='Account' role-class='Role'/>\
        <security:jpa-permission-store user-permission-class='Grant'/>";
    let app = TestApp::start(secured(text, body)).await;
    let fill = async |contexts: Contexts| {
        Ok(contexts.component::<EntityManager>()?.execute_unprepared(DATA).await.map(drop)?)
    };
    app.run(fill).await.unwrap();
    assert!(may(&app, "ann", &[], "files", "read").await && !may(&app, "bob", &[], "files", "read").await);
    let promoted = || Value::of(account::Model { id: 2, username: "bob".into(), hash: None, senior: true });
    assert!(may(&app, "ann", &[], promoted(), "edit").await && !may(&app, "bob", &[], promoted(), "edit").await);

    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        identity.log_in_as("bob", [""; 0]).await?;
        assert!(!identity.has_permission(post(1, "ann"), "view").await);
        contexts.set(Scope::Event, "badges", vec![Badge { door: "ann".into() }]).await?;
        let posts = vec![post(1, "ann"), post(2, "cy"), post(3, "ann")];
        assert_eq!(identity.filter_by_permission(posts, "view").await, [post(1, "ann")]);
        Ok(identity.has_role("friend"))
    };
    assert!(!app.run(work).await.unwrap());
}
