//! A check in each row of a view or of a list, at a cost that does not depend on the rows.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::gallery::album;
use super::{ONE_TABLE, as_system, execute, gallery, open, to_user};
use crate::kit::database::on_each_database;

/// Each shows `[id]` for the albums that the user may edit, and `(id)` for those they may delete.
const VIEWS: &[(&str, &str)] = &[
    (
        "loop",
        r##"{% for row in shelf.albums %}[<s:out value="#{s:hasPermission(row, 'edit') ? row.id : ''}"/>]{% endfor %}"##,
    ),
    (
        "rendered",
        r##"{% for row in shelf.albums %}<s:span rendered="#{s:hasPermission(row, 'edit')}">[{{ row.id }}]</s:span>{% endfor %}"##,
    ),
    (
        "table",
        r##"<s:table value="#{shelf.albums}" var="row" rows="100"><s:column header="Edit">
          <s:link view="/loop" rendered="#{s:hasPermission(row, 'edit')}">[{{ row.id }}]</s:link>
        </s:column></s:table>"##,
    ),
    (
        "two",
        r##"{% for row in shelf.albums %}<s:span rendered="#{s:hasPermission(row, 'edit')}">[{{ row.id }}]</s:span>
        <s:span rendered="#{s:hasPermission(row, 'delete')}">({{ row.id }})</s:span>{% endfor %}"##,
    ),
    (
        "nested",
        r##"{% for row in shelf.albums %}<s:span rendered="#{s:hasPermission(row, 'edit')}">[{{ row.id }}]
        <s:span rendered="#{s:hasPermission(row, 'delete')}">({{ row.id }})</s:span></s:span>{% endfor %}"##,
    ),
    (
        "strings",
        r##"{% for row in shelf.albums %}<s:span rendered="#{s:hasPermission(row.title, 'edit') or s:hasPermission(row, 'own')}">[{{ row.id }}]</s:span>{% endfor %}"##,
    ),
    (
        "functions",
        r#"{% for row in shelf.albums %}{% if has_permission(target=row, action="edit") %}[{{ row.id }}]{% endif %}
        {% if has_role(role="editor") and has_permission(action="delete", target=row) %}({{ row.id }}){% endif %}{% endfor %}"#,
    ),
    (
        "cells",
        r##"<s:table value="#{shelf.albums}" var="row" rows="100"><s:column header="Edit">
          <s:span rendered={has_permission(target=row, action="edit")}>[{{ row.id }}]
          {% if has_permission(target=row, action="delete") %}({{ row.id }}){% endif %}</s:span>
        </s:column></s:table>"##,
    ),
    (
        "computed",
        r#"{% for row in shelf.albums %}{% if has_permission(target="album" ~ row.id, action="edit") %}[{{ row.id }}]{% endif %}{% endfor %}"#,
    ),
    (
        "method",
        r##"{% for row in shelf.albums %}<s:span rendered="#{shelf.mayEdit(row)}">[{{ row.id }}]</s:span>
        <s:span rendered="#{identity.hasPermission(row, 'delete')}">({{ row.id }})</s:span>{% endfor %}"##,
    ),
];

const LOGIN: &str = r##"<s:form><s:field label="Name" bind="#{credentials.username}"/>
    <s:field label="Password" bind="#{credentials.password}"/><s:submit action="#{identity.login}">Log in</s:submit></s:form>"##;

const SHARING: &str = r##"<s:form>{% for each in shelf.shared %}
    <s:submit action="#{permissionManager.revokePermission(each)}">Drop {{ each.recipient.name }} from {{ each.target.title }}</s:submit>
    {% endfor %}</s:form>"##;

/// Ann may edit every third album and, as an editor, delete every sixth.
async fn logged_in(backend: DbBackend) -> (TestApp, Tab) {
    let pages = r##"<pages><page view-id="*"><param name="count" value="#{shelf.count}"/></page></pages>"##;
    let leave =
        format!(r##"<s:form><s:submit action="#{{shelf.giveUp(3)}}">Give up</s:submit></s:form>{}"##, VIEWS[1].1);
    let app = gallery(&format!(r##"{ONE_TABLE}<security:identity authenticate-method="#{{shelf.admit}}"/>"##))
        .file("pages.xml", pages)
        .file("templates/home.html", LOGIN)
        .file("templates/sharing.html", SHARING)
        .file("templates/leave.html", leave);
    let app = VIEWS.iter().fold(app, |app, (name, view)| app.file(format!("templates/{name}.html"), *view));
    let app = open(backend, app).await;
    let albums: Vec<_> = (1..=100).map(|id| format!("({id}, 'album{id}')")).collect();
    execute(&app, format!("INSERT INTO photo_album VALUES {}", albums.join(","))).await;
    let rows = (1..=100).flat_map(|id| {
        let editor = if id % 3 == 0 { "ann" } else { "bob" };
        let deleter = if id % 6 == 0 { "editor" } else { "admin" };
        [
            format!("('{editor}', 'user', 'PhotoAlbum:{id}', 'view,edit')"),
            format!("('{editor}', 'user', 'album{id}', 'edit')"),
            format!("('{deleter}', 'role', 'PhotoAlbum:{id}', 'delete')"),
        ]
    });
    let rows = rows.collect::<Vec<_>>().join(",");
    execute(&app, format!("INSERT INTO access_grant (recipient, kind, target, actions) VALUES {rows}")).await;
    let mut tab = app.open("/").await;
    tab.fill("Name", "ann").fill("Password", "secret").press("Log in").await;
    (app, tab)
}

fn marked(tab: &Tab, open: char, close: char) -> Vec<u32> {
    tab.text().split(open).filter_map(|rest| rest.split_once(close)?.0.parse().ok()).collect()
}

on_each_database!(a_check_in_each_row_sends_as_many_statements_for_a_hundred_rows_as_for_ten);

async fn a_check_in_each_row_sends_as_many_statements_for_a_hundred_rows_as_for_ten(backend: DbBackend) {
    let (app, mut tab) = logged_in(backend).await;
    for (name, view) in VIEWS {
        for count in [10, 100] {
            let start = app.statements().await;
            tab.open(&format!("/{name}?count={count}")).await;
            let every = |step: u32| (1..=count).filter(|id| id % step == 0).collect::<Vec<_>>();
            assert_eq!(marked(&tab, '[', ']'), every(3), "{name}");
            assert_eq!(marked(&tab, '(', ')'), if view.contains("delete") { every(6) } else { vec![] }, "{name}");
            // The albums; then, for each kind of target, the first row's permissions and those of the others.
            let expected = if *name == "strings" { 5 } else { 3 };
            assert_eq!(app.statements().await - start, expected, "{name} with {count} rows");
        }
    }

    let start = app.statements().await;
    let filter = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        Ok(identity
            .run_as("ann", &[], identity.filter_by_permission((1..=100).rev().map(album).collect(), "edit"))
            .await)
    };
    assert_eq!(app.run(filter).await.unwrap(), (1..=33).rev().map(|n| album(3 * n)).collect::<Vec<_>>());
    assert_eq!(app.statements().await - start, 1);
}

#[actix_web::test]
async fn a_page_shows_what_its_own_request_revoked_and_nothing_of_another_user() {
    let (app, mut tab) = logged_in(DbBackend::Sqlite).await;
    tab.open("/leave?count=10").await;
    assert_eq!(marked(&tab, '[', ']'), [3, 6, 9]);
    tab.press("Give up").await;
    assert_eq!(marked(&tab, '[', ']'), [6, 9]);
    assert!(marked(&app.open("/leave?count=10").await, '[', ']').is_empty());
}

#[actix_web::test]
async fn a_button_in_a_list_of_permissions_revokes_that_of_its_own_row() {
    let (app, mut tab) = logged_in(DbBackend::Sqlite).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    as_system(&app, async |_, manager| {
        let rights = ["seam.read-permissions", "seam.revoke-permission"].map(|right| to_user(album(3), right, "ann"));
        let editors = ["bob", "cy"].map(|name| to_user(album(3), "edit", name));
        manager.grant_permissions([rights, editors].concat()).await.map(drop)
    })
    .await;
    tab.open("/sharing").await.press("Drop bob from album3").await;
    tab.assert_text("Drop ann").assert_no_text("Drop bob").assert_text("Drop cy");
}
