//! Methods, actions and functions.

use seam::{ErrorKind, Expressions, Scope, Value, el};

use super::firm::{Bankrupt, app};
use crate::kit::{Evaluate, notes, within};

#[actix_web::test]
async fn arguments_are_any_expressions_and_convert_to_the_parameters() {
    within(app(), async |contexts| {
        let cases = [
            ("#{firm.describe('2', firm.boss.age, 'teamLead')}", "2 50 true"),
            ("#{firm.describe(6 / 2, firm.hire('Zed').initial(), firm.boss.grade)}", "3 Z true"),
        ];
        contexts.shows(&cases).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_call_that_does_not_fit_names_the_method_and_is_not_made() {
    within(app(), async |contexts| {
        contexts.fails("#{firm.descibe(1)}", "no method `descibe`; did you mean `describe`?").await;
        contexts.fails("#{firm.describe(1)}", "`describe` takes 3 argument(s), but was given 1").await;
        contexts.fails("#{firm.describe(1.5, 'a', 'junior')}", "`count` of `describe`").await;
        contexts.fails("#{firm.describe(1, 'a', 'boss')}", "one of Junior, TeamLead").await;
        contexts.fails("#{firm.describe(1, unknown, 'junior')}", "`name` of `describe`").await;
        assert!(notes().is_empty());
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_action_is_the_same_with_and_without_brackets() {
    within(app(), async |contexts| {
        for brackets in ["", "()"] {
            let action = |name: &str| format!("#{{{name}{brackets}}}");
            assert_eq!(contexts.invoke(&action("firm.promote")).await?.to_string(), "TeamLead");
            assert_eq!(contexts.invoke(&action("firm.probe")).await?.to_string(), "true");
            assert_eq!(contexts.invoke(&action("firm.rest")).await?, Value::Null);
            assert_eq!(notes(), ["probe", "rest"]);
            contexts.fails(&action("frim.rest"), "no component or variable `frim`").await;
        }
        contexts.holds(&["firm.boss.age == 52"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn arguments_are_evaluated_each_time_the_action_runs() {
    within(app(), async |contexts| {
        let (expressions, greet) = (contexts.component::<Expressions>()?, el!("#{firm.greet(visitor)}"));
        assert_eq!(expressions.invoke(&greet, ()).await?, "Hello, stranger".into());
        contexts.set(Scope::Event, "visitor", "Ada".to_owned()).await?;
        assert_eq!(expressions.invoke(&greet, ()).await?, "Hello, Ada".into());
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn written_arguments_win_over_offered_ones() {
    within(app(), async |contexts| {
        let expressions = contexts.component::<Expressions>()?;
        let offered = || ("Bo".to_owned(),);
        assert_eq!(expressions.invoke(&el!("#{firm.greet}"), offered()).await?, "Hello, Bo".into());
        assert_eq!(expressions.invoke(&el!("#{firm.greet('Cy')}"), offered()).await?, "Hello, Cy".into());
        assert_eq!(expressions.invoke(&el!("#{firm.probe}"), offered()).await?, true.into());

        let age = el!("#{firm.boss.age}");
        expressions.assign(&age, 33).await?;
        assert_eq!(expressions.value::<u8>(&age).await?, 33);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_call_is_injected_and_restricted_and_its_error_keeps_its_type() {
    within(app(), async |contexts| {
        contexts.set(Scope::Event, "funds", 10).await?;
        contexts.holds(&["firm.pay(4) == 6"]).await;
        let error = contexts.fails("Left: #{firm.pay(13) + 1}", "3 short").await;
        assert_eq!(error.find::<Bankrupt>(), Some(&Bankrupt(3)));
        assert_eq!(contexts.fails("#{firm.sell}", "needs").await.kind(), ErrorKind::NotLoggedIn);
        assert!(notes().is_empty());
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_application_adds_functions_beside_the_built_in_ones() {
    let app =
        app().function("firm:twice", async |_, arguments: Vec<Value>| Ok(arguments[0].to_string().repeat(2).into()));
    within(app, async |contexts| {
        contexts.shows(&[("#{firm.cities.{c|firm:twice(c)}}", "[BernBern, OsloOslo]")]).await;
        contexts.holds(&["!s:hasRole('admin')", "!s:hasPermission(firm, 'sell')"]).await;
        contexts.fails("#{s:hasRole()}", "s:hasRole(role)").await;
        Ok(())
    })
    .await;
}
