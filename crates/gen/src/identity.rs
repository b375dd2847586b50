//! `add-identity-management`: users, roles and permissions as rows, with registration and administration pages.
//!
//! It runs once. All that it writes is the user's from then on, and it takes over no table that exists.

mod edits;

use std::collections::BTreeMap;

use clap::{ArgMatches, Command};
use heck::{ToPascalCase, ToSnakeCase};

use crate::error::{Error, Result};
use crate::model::FOLDER;
use crate::plan::Plan;
use crate::project::Project;
use crate::template::{Template, template};
use crate::{cli, schema, ui};

const GENERATOR: &str = "add-identity-management";
const AUTHENTICATOR: &str = "src/components/authenticator.rs";
/// So that the longest name of an index fits every database.
const LONGEST_PREFIX: usize = 20;

const ENTITIES: [(&str, &Template); 5] = [
    ("permission", template!("identity/entities/permission.rs.tera")),
    ("role", template!("identity/entities/role.rs.tera")),
    ("role_group", template!("identity/entities/role_group.rs.tera")),
    ("user", template!("identity/entities/user.rs.tera")),
    ("user_role", template!("identity/entities/user_role.rs.tera")),
];

const COMPONENTS: [(&str, &Template); 8] = [
    ("admin_permissions", template!("identity/components/admin_permissions.rs.tera")),
    ("admin_role", template!("identity/components/admin_role.rs.tera")),
    ("admin_user", template!("identity/components/admin_user.rs.tera")),
    ("admin_users", template!("identity/components/admin_users.rs.tera")),
    ("first_admin", template!("identity/components/first_admin.rs.tera")),
    ("password_change", template!("identity/components/password_change.rs.tera")),
    ("registration", template!("identity/components/registration.rs.tera")),
    ("safeguard", template!("identity/components/safeguard.rs.tera")),
];

const VIEWS: [(&str, &Template); 15] = [
    ("admin/_menu.html", template!("identity/views/menu.html.tera")),
    ("admin/permissions.html", template!("identity/views/permissions.html.tera")),
    ("admin/permissions.page.xml", template!("identity/views/permissions.page.xml.tera")),
    ("admin/role.html", template!("identity/views/role.html.tera")),
    ("admin/role.page.xml", template!("identity/views/role.page.xml.tera")),
    ("admin/roles.html", template!("identity/views/roles.html.tera")),
    ("admin/roles.page.xml", template!("identity/views/roles.page.xml.tera")),
    ("admin/user.html", template!("identity/views/user.html.tera")),
    ("admin/user.page.xml", template!("identity/views/user.page.xml.tera")),
    ("admin/users.html", template!("identity/views/users.html.tera")),
    ("admin/users.page.xml", template!("identity/views/users.page.xml.tera")),
    ("password.html", template!("identity/views/password.html.tera")),
    ("password.page.xml", template!("identity/views/password.page.xml.tera")),
    ("register.html", template!("identity/views/register.html.tera")),
    ("register.page.xml", template!("identity/views/register.page.xml.tera")),
];

/// What the templates call each entity: `user` is its module and table, and `User` its type.
type Values = BTreeMap<String, String>;

pub fn command() -> Command {
    let about = "Write users, roles and permissions, with registration and administration pages";
    let examples = "seam-gen add-identity-management\nseam-gen add-identity-management --prefix app";
    let prefix = "Goes before each entity and table: `app` gives AppUser and app_user";
    cli::generator(GENERATOR, about, examples).arg(cli::option("prefix", "WORD", prefix))
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut plan = Plan::new(&project, GENERATOR);
    if is_added(&plan)? {
        return Err(Error::new("the project has identity management already, so nothing was written")
            .hint("its code is yours to edit, in `src/components/accounts` and `templates/admin`"));
    }
    let prefix = prefix(arguments)?;
    check_names(&project, &plan, &prefix)?;

    let mut values = Values::from([("library".to_owned(), project.library())]);
    for (entity, _) in ENTITIES {
        let module = format!("{prefix}{entity}");
        values.extend([(entity.to_pascal_case(), module.to_pascal_case()), (entity.to_owned(), module)]);
    }
    write_code(&mut plan, &values)?;
    for (path, template) in VIEWS {
        plan.file(format!("templates/{path}"), template.render(&values)?);
    }
    ui::frame(&mut plan);
    if plan.read(AUTHENTICATOR)?.is_some() {
        plan.delete(AUTHENTICATOR);
    }
    edits::plan(&mut plan, &values)?;

    cli::note(
        "anybody can now register, so a login alone protects nothing; generated data pages need the role `admin`",
    );
    let open = pages_for_any_login(&project)?;
    if !open.is_empty() {
        cli::note(format!("these ask only for a login, so add a `<restrict>` to each: {}", open.join(", ")));
    }
    if project.setting("admin.password-hash")?.is_none() {
        plan.next("seam-gen admin-password");
    }
    plan.next("seam-gen dev, log in as admin with the project's password, and open /admin/users");
    plan.apply(arguments)
}

/// Whether an earlier run's entities are still there.
pub fn is_added(plan: &Plan) -> Result<bool> {
    let (authors, entities) = (plan.authors()?, plan.files(FOLDER)?);
    Ok(entities.iter().any(|path| authors.get(path).is_some_and(|author| author == GENERATOR)))
}

fn prefix(arguments: &ArgMatches) -> Result<String> {
    let Some(word) = cli::text(arguments, "prefix").map(|word| word.trim_end_matches('_')) else {
        return Ok(String::new());
    };
    let snake = word.to_snake_case();
    // The framework's own tables start with `seam_`, and SQLite's with `sqlite_`.
    let is_reserved = matches!(snake.split('_').next(), Some("seam" | "sqlite"));
    if !word.chars().all(|c| c.is_ascii_alphabetic()) || !(1..=LONGEST_PREFIX).contains(&word.len()) || is_reserved {
        return Err(Error::new(format!("`--prefix` cannot be `{}`", word.escape_debug()))
            .hint(format!("use up to {LONGEST_PREFIX} ASCII letters, other than `seam` and `sqlite`"))
            .hint(format!("this works: seam-gen {GENERATOR} --prefix app")));
    }
    Ok(snake + "_")
}

/// Even `--force` does not take an entity's place, since its table may hold rows.
fn check_names(project: &Project, plan: &Plan, prefix: &str) -> Result<()> {
    let holder = schema::new_entity::holders(project, plan)?;
    let clashes = |prefix: &str| -> Vec<String> {
        ENTITIES.iter().filter_map(|(entity, _)| holder(&format!("{prefix}{entity}"))).collect()
    };
    let found = clashes(prefix);
    if found.is_empty() {
        return Ok(());
    }
    let free = ["app", "auth", "login"].into_iter().find(|word| clashes(&format!("{word}_")).is_empty());
    Err(Error::new(format!("nothing was written, because:\n  {}", found.join("\n  ")))
        .hint(format!("this works: seam-gen {GENERATOR} --prefix {}", free.unwrap_or("WORD")))
        .hint("or, if those are your users, mark their entities with `#[security(…)]`, as docs/users.md says"))
}

fn write_code(plan: &mut Plan, values: &Values) -> Result<()> {
    let list = format!("{FOLDER}/mod.rs");
    for (entity, template) in ENTITIES {
        let module = &values[entity];
        plan.file(format!("{FOLDER}/{module}.rs"), template.render(values)?);
        plan.item(&list, &format!("pub mod {module};"));
        plan.item(&list, &format!("pub use {module}::Model as {};", module.to_pascal_case()));
    }
    plan.migration("create_users_and_roles", |module| {
        let mut values = values.clone();
        values.insert("module".to_owned(), module.to_owned());
        template!("identity/migration.rs.tera").render(&values)
    })?;
    plan.file("src/components/accounts/mod.rs", template!("identity/components/mod.rs.tera").render(values)?);
    plan.item("src/components/mod.rs", "pub mod accounts;");
    for (module, template) in COMPONENTS {
        plan.file(format!("src/components/accounts/{module}.rs"), template.render(values)?);
        plan.component(module);
    }
    plan.test("accounts", template!("identity/tests/accounts.rs.tera").render(values)?);
    plan.test("administration", template!("identity/tests/administration.rs.tera").render(values)?);
    Ok(())
}

/// The files with a page that needs a login and has no restriction.
fn pages_for_any_login(project: &Project) -> Result<Vec<String>> {
    let is_open = |page: &str| {
        let needs_login = page.split_once("login-required=").is_some_and(|(_, value)| !value.starts_with("\"false"));
        needs_login && !page.contains("<restrict")
    };
    let mut found = Vec::new();
    for path in [vec!["pages.xml".to_owned()], project.files("pages")?, project.files("templates")?].concat() {
        if path.ends_with(".xml") && project.read(&path)?.is_some_and(|text| text.split("<page").any(is_open)) {
            found.push(path);
        }
    }
    Ok(found)
}
