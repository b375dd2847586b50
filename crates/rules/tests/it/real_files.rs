//! Rules written as a Seam application writes them, and the configuration of real applications, read where it lies.

use std::path::{Path, PathBuf};

use seam::Value;
use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::*;

fn corpus() -> PathBuf {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    workspace.join(std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into()))
}

#[derive(Clone, Default, Reflect)]
struct Shipping {
    pub carrier: String,
}

#[derive(Clone, Default, Reflect)]
struct Packing {
    pub extra_items: Vec<String>,
}

#[derive(Clone, Reflect)]
struct Cook {
    pub login: String,
}

#[derive(Clone, Reflect)]
struct Recipe {
    pub author: Cook,
}

/// Bare rule names, attributes, Java getters, a predicate over two lines, `end;` and a header that comes late.
const KITCHEN: &str = r#"
rule HeadChefRunsTheRota
    activation-group "kitchen"
    no-loop
when
    asked: PermissionCheck(granted == false, name == "kitchen.rota")

    Role(name == "chef")
then
    asked.grant();
end

rule AuthorsReviseTheirRecipes
    activation-group "kitchen"
    no-loop
when
    who: Principal()
    dish: Recipe(author : author ->
        (author.getLogin().equals(who.getName())))
    asked: PermissionCheck(granted == false, action == "revise", target == dish)
then
    asked.grant();
end;

package KitchenAccess;

import org.jboss.seam.security.Role;
import org.jboss.seam.security.permission.PermissionCheck;

rule TastersRateAnyRecipe
    activation-group "kitchen"
    no-loop
when
    Role(name == "taster")
    dish: Recipe()
    asked: PermissionCheck(granted == false, action == "rate", target == dish)
then
    asked.grant();
end

rule TastersLookIntoThePantry
when
    Role(name == "taster")
    p: PermissionCheck(action == "view", target == "pantry")
then
    p.grant();
end

rule ThePantryIsTheChefs
when
    Role(name == "chef")
    p: PermissionCheck(target == "pantry")
then
    p.grant();
end;
"#;

/// Quoted rule names, two headers without semicolons, globals with Java setters, and an array.
const DISPATCH: &str = r#"
package com.acme.dispatch

import com.acme.dispatch.Shipping

global Shipping shipping

rule "Regulars get light parcels by bicycle"
when
    Order( totalAmount <= 250 )
    Customer( loyaltyStatus == "REGULAR" )
then
    shipping.setCarrier("bicycle");
end

package com.acme.dispatch

import com.acme.warehouse.Packing

global Packing packing

rule "A modest order comes with a leaflet"
when
    Order( totalAmount <= 90 )
then
    packing.setExtraItems( new String[] {"leaflet"} );
end
"#;

#[tokio::test]
async fn rules_in_the_manner_of_a_seam_application_work_as_they_are_written() {
    let body = "<drools:rule-base name='securityRules' rule-files='security.drl'/>\
        <drools:rule-base name='r' rule-files='shop.drl'/><drools:managed-working-memory name='m0' rule-base='#{r}'/>";
    let app = app(module_path!(), body).file("resources/security.drl", KITCHEN);
    // Text pasted from a page often has spaces at the ends of its lines.
    let app = TestApp::start(app.file("resources/shop.drl", DISPATCH.replace('\n', "  \n"))).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let work = async |contexts: Contexts| {
        let (identity, memory) = (contexts.component::<Identity>()?, memory(&contexts, 0));
        let recipe = |login: &str| Value::of(Recipe { author: Cook { login: login.into() } });
        for (role, target, action, expected) in [
            ("chef", "kitchen.rota".into(), "change", true),
            ("taster", "kitchen.rota".into(), "change", false),
            ("chef", "pantry".into(), "restock", true),
            ("taster", "pantry".into(), "view", true),
            ("taster", "pantry".into(), "restock", false),
            ("taster", recipe("ann"), "revise", true),
            ("taster", recipe("bob"), "revise", false),
            ("taster", recipe("bob"), "rate", true),
        ] {
            let granted = identity.run_as("ann", &[role], identity.has_permission(target, action)).await;
            assert_eq!(granted, expected, "{role} {action}");
        }
        memory.set_global("shipping", Shipping::default()).await?;
        memory.set_global("packing", Packing::default()).await?;
        memory.insert(Customer { loyalty_status: "REGULAR".into(), ..Customer::default() }).await?;
        memory.insert(order(1, 1, 80)).await?;
        memory.fire_all_rules().await?;
        assert_eq!(memory.global::<Shipping>("shipping").await?.unwrap().carrier, "bicycle");
        assert_eq!(memory.global::<Packing>("packing").await?.unwrap().extra_items, ["leaflet"]);
        Ok(())
    };
    app.run(work).await.unwrap();
}

#[tokio::test]
#[ignore = "needs the corpus of Seam's files; set SEAM_CORPUS"]
async fn the_rule_elements_of_real_applications_load() {
    let folders = ["seam-examples", "wild"].into_iter().flat_map(|group| corpus().join(group).read_dir().unwrap());
    let files = folders.map(|folder| folder.unwrap().path().join("components.xml"));
    let mut seen = 0;
    for (text, file) in files.filter_map(|file| Some((std::fs::read(&file).ok()?, file))) {
        let text = seam::Source::decode("", &text);
        if !text.text().contains("<drools:") {
            continue;
        }
        seen += 1;
        let app = app(module_path!(), "").set("components.file", file.display());
        let problems = app.file("resources/security.drl", "").file("resources/numberguess.drl", "").check().await;
        let linted = seam::check::lint_with([&file], &[seam_rules::module()]).problems;
        for problem in problems.iter().chain(linted.iter()) {
            let line = problem.place().and_then(|at| text.text().lines().nth(at.line() - 1)).unwrap_or_default();
            assert!(!format!("{line} {}", problem.what()).to_lowercase().contains("rule"), "{problem}");
        }
    }
    assert_eq!(seen, 5);
}
