//! Names, properties, projections and assignment.

use seam::{Expressions, Scope, el};

use super::firm::{Firm, app};
use crate::kit::{Evaluate, assert_says, within, xml};

#[actix_web::test]
async fn a_name_is_a_local_then_a_variable_then_a_factory_or_component() {
    within(app().file("components.xml", xml("<import>com.acme</import>")), async |contexts| {
        contexts.shows(&[("#{motto}", "Onwards"), ("#{unknown}", ""), ("#{com.acme.unknown.total}", "")]).await;
        contexts.assign("#{com.acme.ledger.total}", 5).await?;
        contexts.shows(&[("#{ledger.total}", "5")]).await;

        contexts.remove(Scope::Event, "motto").await?;
        contexts.set(Scope::Session, "motto", "Bound".to_owned()).await?;
        contexts.shows(&[("#{motto}", "Bound")]).await;
        let local = contexts.component::<Expressions>()?.with("motto", "Local".to_owned());
        assert_eq!(local.value::<String>(&el!("#{motto}")).await?, "Local");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn what_is_absent_reads_as_null_but_an_unknown_property_is_an_error() {
    within(app(), async |contexts| {
        let cases = [
            "firm['boss']['lastName'] == 'Ng'",
            "firm.departments[1].name == 'Law' and firm.departments['0'].name == 'Sales'",
            "firm.stock.ink == 3 and firm.stock['paper_a4'] == 7 and firm.stock.paper_a4 == 7",
            "firm.deputy.lastName == null and firm.deputy.initial() == null and firm.deputy[0] == null",
            "firm.stock.glue == null and firm.stock[null] == null",
            "firm.departments[2] == null and firm.departments[-1].name == null",
        ];
        contexts.holds(&cases).await;
        let error = contexts.fails("#{firm.boss.lastNme}", "`Employee` has no property `lastNme`").await;
        assert_says(error, "did you mean `last_name`?");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn fields_and_getters_answer_to_every_spelling() {
    within(app(), async |contexts| {
        for (members, expected) in [
            (&["lastName", "last_name", "getLastName()", "get_last_name()"][..], "Ng"),
            (&["active", "isActive()", "getActive()"], "true"),
            (&["wellPaid", "well_paid", "isWellPaid()", "getWellPaid()"], "true"),
            (&["initial", "initial()", "getInitial()"], "N"),
            (&["title", "getTitle()"], "Dr"),
        ] {
            for member in members {
                contexts.shows(&[(&format!("#{{firm.boss.{member}}}"), expected)]).await;
            }
        }
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn collections_and_text_have_built_in_members() {
    within(app(), async |contexts| {
        let cases = [
            "firm.departments.size == 2 and firm.cities.size() == 2 and firm.stock.size == 2",
            "firm.shirt.size == 'XL' and firm.shirt.size() == 1",
            "firm.debts.isEmpty() and firm.debts.empty and !firm.stock.isEmpty() and ''.isEmpty()",
            "firm.cities.contains('Oslo') and !firm.cities.contains('Rome') and firm.stock.contains('ink')",
            "'größe'.length() == 5 and 'abc'.contains('b') and 'abc'.startsWith('a') and 'abc'.endsWith('c')",
            "' Ab '.trim().toLowerCase().concat('c'.toUpperCase()) == 'abC'",
            "'a'.equals('a') and firm.boss.age.equals(50) and firm.boss.equals(firm.boss) and !firm.cities.equals(1)",
        ];
        contexts.holds(&cases).await;
        let cases = [
            ("#{firm.stock.keySet}", "[ink, paper_a4]"),
            ("#{firm.stock.values()}", "[3, 7]"),
            ("#{firm.stock.entrySet.{e|e.key.concat(e.value)}}", "[ink3, paper_a47]"),
        ];
        contexts.shows(&cases).await;
        contexts.fails("#{'a'.concat()}", "`concat` takes 1").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn only_exposed_members_can_be_reached() {
    within(app(), async |contexts| {
        contexts.fails("#{''.getClass()}", "no method `getClass`").await;
        contexts.fails("#{firm.class}", "no property `class`").await;
        contexts.fails("#{firm.boss.salary}", "no property `salary`").await;
        contexts.fails("#{firm.motto()}", "no method `motto`").await;
        contexts.fails("#{firm.motto}", "no property `motto`").await;
        for read in
            ["firm.boss.pin", "firm.boss['pin']", "firm.boss.getPin()", "firm.departments[0].employees.{e|e.pin}"]
        {
            contexts.fails(&format!("#{{{read}}}"), "secret").await;
        }
        let firm = contexts.eval("#{firm}").await?;
        assert!(!format!("{firm} {firm:?}").contains("4711"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_assignment_converts_and_changes_the_live_component() {
    within(app(), async |contexts| {
        for (target, text) in [
            ("#{firm.boss.age}", "51"),
            ("#{firm.boss.grade}", "junior"),
            ("#{firm.boss.pin}", "1234"),
            ("#{firm.nickname}", "chief"),
            ("#{firm.stock['glue']}", "9"),
            ("#{firm.departments[0].employees[1].lastName}", "Bob"),
        ] {
            contexts.assign(target, text.to_owned()).await?;
        }
        let firm: Firm = contexts.lookup("firm").await?;
        assert_eq!((firm.boss.age, &*firm.boss.pin, &*firm.boss.last_name), (51, "1234", "CHIEF"));
        assert_eq!((firm.stock["glue"], &*firm.departments[0].employees[1].last_name), (9, "Bob"));
        contexts.holds(&["firm.boss.grade == 'Junior'"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_assignment_that_cannot_take_effect_is_an_error() {
    within(app(), async |contexts| {
        for (target, part) in [
            ("#{firm.deputy.age}", "of null"),
            ("#{firm.boss.number}", "read-only"),
            ("#{firm.boss.initial}", "read-only"),
            ("#{firm.boss.initial()}", "can be assigned"),
            ("#{firm.boss.age + 1}", "can be assigned"),
            ("#{firm.hire('a').number}", "read-only"),
            ("#{firm.hire('a').age}", "would be lost"),
            ("#{firm.debts[0]}", "no item"),
            ("#{firm.boss.agee}", "no property `agee`"),
            ("#{firm.boss.age}", "from 0 to 255"),
        ] {
            assert_says(contexts.assign(target, 256).await.expect_err(target), part);
        }
        contexts.holds(&["firm.boss.age == 50"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_projection_maps_in_order_and_hides_names_only_inside() {
    within(app(), async |contexts| {
        contexts.set(Scope::Event, "d", 7).await?;
        let cases = [
            ("#{firm.departments.{d|d.employees.size * 2}} #{d}", "[4, 2] 7"),
            ("#{firm.cities.{firm|firm.length() + d}}", "[11, 11]"),
            ("#{firm.cities.{c|c}.contains('Bern')}", "true"),
            ("#{nothing.{n|n.name}}", "[]"),
        ];
        contexts.shows(&cases).await;
        contexts.fails("#{firm.boss.{b|b}}", "only a list or set").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn only_a_projection_of_a_projection_is_flat() {
    within(app(), async |contexts| {
        let cases = [
            ("#{firm.departments.{d|d.employees.{e|e.lastName}}}", "[Ali, Bo, Cy]"),
            ("#{firm.departments.{d|d.employees.{e|e}}}", "[Employee, Employee, Employee]"),
            ("#{firm.departments.{d|d.employees}}", "[[Employee, Employee], [Employee]]"),
        ];
        contexts.shows(&cases).await;
        Ok(())
    })
    .await;
}
