//! Following foreign keys, at a cost that does not depend on the rows.

use sea_orm::{DbBackend, EntityTrait, QueryOrder, QuerySelect};
use seam::prelude::*;
use seam::testing::TestApp;

use super::{open, work};
use crate::kit::database::on_each_database;
use crate::kit::{Evaluate, app, assert_says};

entity!(desk #[sea_orm(table_name = "staff_desk")] {
    #[sea_orm(primary_key, auto_increment = false)]
    pub floor: i32,
    #[sea_orm(primary_key, auto_increment = false)]
    pub room: String,
    pub phone: i64,
});

entity!(staff #[sea_orm(table_name = "staff_member")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub boss_id: Option<i32>,
    pub floor: i32,
    pub room: Option<String>,
    pub phone: Option<i32>,
} {
    #[sea_orm(belongs_to = "Entity", from = "Column::BossId", to = "Column::Id")]
    Boss,
    #[sea_orm(belongs_to = "super::desk::Entity", from = "(Column::Floor, Column::Room)", to = "(super::desk::Column::Floor, super::desk::Column::Room)")]
    Desk,
    #[sea_orm(belongs_to = "super::desk::Entity", from = "Column::Phone", to = "super::desk::Column::Phone")]
    Line,
});

#[methods(no_handle)]
impl staff::Model {
    pub async fn boss(&self, db: Use<EntityManager>) -> Result<Option<staff::Model>> {
        db.parent(self, staff::Relation::Boss).await
    }

    pub async fn desk(&self, db: Use<EntityManager>) -> Result<Option<desk::Model>> {
        db.parent(self, staff::Relation::Desk).await
    }

    pub fn set_desk(&mut self, desk: Option<desk::Model>, db: Use<EntityManager>) -> Result<()> {
        db.set_parent(self, staff::Relation::Desk, desk.as_ref())
    }

    pub async fn line(&self, db: Use<EntityManager>) -> Result<Option<desk::Model>> {
        db.parent(self, staff::Relation::Line).await
    }
}

#[component(name = "roster", scope = conversation)]
#[derive(Default)]
struct Roster {
    pub rows: Vec<staff::Model>,
}

#[methods]
impl Roster {
    #[begin(join)]
    pub async fn load(&mut self, count: u64, db: Use<EntityManager>) -> Result<()> {
        self.rows = db.list(first(count)).await?;
        Ok(())
    }

    pub async fn fresh(&self, db: Use<EntityManager>) -> Result<Vec<staff::Model>> {
        db.list(first(self.rows.len() as u64)).await
    }
}

fn first(count: u64) -> sea_orm::Select<staff::Entity> {
    staff::Entity::find().order_by_asc(staff::Column::Id).limit(count)
}

const HOME: &str = r##"<s:form><s:submit action="#{roster.load(5)}">Few</s:submit><s:submit action="#{roster.load(60)}">Many</s:submit></s:form>
{% for each in roster.rows %}[{{ each.id }}:{{ each.boss.id }}:{% if each.desk %}{{ each.desk.phone }}{% endif %}:{{ each.line.room }}]{% endfor %}
<s:link view="/home">Again</s:link><s:link view="/table">Table</s:link>"##;

const TABLE: &str = r##"<s:table value="#{roster.fresh}" var="each">
  <s:column header="Desk" value="#{each.desk.phone}"/><s:column header="Boss">{{ each.boss.desk.room }}</s:column>
</s:table>"##;

/// Member 2 refers to nothing, and member 3 to rows that are not there.
async fn office(backend: DbBackend) -> TestApp {
    let desks: Vec<_> = (1..=120).map(|n| format!("({}, 'r{}', {})", n % 3, n / 3, 500 + n)).collect();
    let members: Vec<_> = (4..=120)
        .chain([1])
        .map(|n| format!("({n}, {}, {}, 'r{}', {})", (n + 59) % 120 + 1, n % 3, n / 3, 500 + n))
        .collect();
    let schema = format!(
        "CREATE TABLE staff_desk (floor int, room varchar(9), phone bigint UNIQUE, PRIMARY KEY (floor, room));
        CREATE TABLE staff_member (id KEY!, boss_id int, floor int, room varchar(9), phone int);
        INSERT INTO staff_desk VALUES {};
        INSERT INTO staff_member VALUES (2, NULL, 1, NULL, NULL), (3, 999, 7, 'r1', 999), {}",
        desks.join(","),
        members.join(",")
    );
    open(backend, app(module_path!()).file("templates/home.html", HOME).file("templates/table.html", TABLE), &schema)
        .await
}

on_each_database!(a_page_sends_as_many_statements_for_sixty_rows_as_for_five, calls_awaited_together_share_a_statement);

async fn a_page_sends_as_many_statements_for_sixty_rows_as_for_five(backend: DbBackend) {
    let app = office(backend).await;
    for (button, last) in [("Few", "r21"), ("Many", "525 r28")] {
        let mut tab = app.open("/").await;
        tab.press(button).await;
        let start = app.statements().await;
        tab.follow("Again").await.assert_text("[1:61:501:r0][2:::][3:::][4:64:504:r1]");
        assert_eq!(app.statements().await - start, 3, "one for each relation");
        tab.follow("Table").await.assert_text(last);
        assert_eq!(app.statements().await - start, 3 + 4, "the rows, their desks, their bosses, and those desks");
    }
}

async fn calls_awaited_together_share_a_statement(backend: DbBackend) {
    let app = office(backend).await;
    let start = app.statements().await;
    work(&app, async |_, db| {
        let rows = [5, 6, 7].map(|boss| staff::Model { boss_id: Some(boss), ..Default::default() });
        let bosses = rows.iter().map(|row| db.parent::<staff::Model>(row, staff::Relation::Boss));
        let bosses = futures_util::future::try_join_all(bosses).await?;
        assert_eq!(bosses.iter().flatten().map(|boss| boss.id).collect::<Vec<_>>(), [5, 6, 7]);
        Ok(())
    })
    .await;
    assert_eq!(app.statements().await - start, 1);
}

#[actix_web::test]
async fn a_parent_follows_changes_and_can_be_assigned() {
    work(&office(DbBackend::Sqlite).await, async |contexts, db| {
        let member: staff::Model = db.find(1).await?.unwrap();
        let desk: desk::Model = db.parent(&member, staff::Relation::Desk).await?.unwrap();
        db.save(&mut desk::Model { phone: 7, ..desk }).await?;
        contexts.set(Scope::Event, "member", member.clone()).await?;
        contexts.shows(&[("#{member.desk.phone}", "7")]).await;

        let other: desk::Model = db.find((2, "r9".to_owned())).await?.unwrap();
        contexts.assign("#{member.desk}", other).await?;
        contexts.shows(&[("#{member.floor} #{member.room}", "2 r9")]).await;
        assert_says(db.parent::<desk::Model>(&member, staff::Relation::Boss).await.unwrap_err(), "does not lead from");
        Ok(())
    })
    .await;
}
