//! The rules in Seam's manual and the configuration of real applications, read where they lie.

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
struct Decision {
    pub outcome: String,
}

#[derive(Clone, Default, Reflect)]
struct Assignable {
    pub pooled_actors: Vec<String>,
}

#[derive(Clone, Reflect)]
struct Member {
    pub username: String,
}

#[derive(Clone, Reflect)]
struct MemberBlog {
    pub member: Member,
}

/// The manual's listings that hold rules. One that a page break cuts in two is joined again.
fn listings() -> Vec<String> {
    let manual = std::fs::read_to_string(corpus().join("../reference/seam.txt")).unwrap().replace("```\n\n```", "");
    let blocks = manual.split("```").skip(1).step_by(2).map(str::to_owned);
    let is_drl = |line: &str| line.starts_with("rule ") || line.starts_with("global ");
    blocks.filter(|block| block.lines().any(is_drl)).collect()
}

#[tokio::test]
#[ignore = "needs Seam's manual beside the corpus; set SEAM_CORPUS"]
async fn the_rules_in_seams_manual_work_as_they_are_written() {
    let (security, shop): (Vec<_>, Vec<_>) = listings().into_iter().partition(|text| text.contains("PermissionCheck"));
    assert_eq!([&security, &shop].map(|texts| texts.concat().matches("\nrule ").count()), [6, 2]);
    let body = "<drools:rule-base name='securityRules' rule-files='security.drl'/>\
        <drools:rule-base name='r' rule-files='shop.drl'/><drools:managed-working-memory name='m0' rule-base='#{r}'/>";
    let app = app(module_path!(), body).file("resources/security.drl", security.concat());
    let app = TestApp::start(app.file("resources/shop.drl", shop.concat())).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let work = async |contexts: Contexts| {
        let (identity, memory) = (contexts.component::<Identity>()?, memory(&contexts, 0));
        let blog = |username: &str| Value::of(MemberBlog { member: Member { username: username.into() } });
        for (role, target, action, expected) in [
            ("admin", "seam.user".into(), "create", true),
            ("admin", "seam.role".into(), "read", true),
            ("admin", "customer".into(), "rename", true),
            ("user", "customer".into(), "delete", false),
            ("user", blog("ann"), "insert", true),
            ("user", blog("bob"), "insert", false),
            ("user", blog("bob"), "create", true),
        ] {
            assert_eq!(identity.run_as("ann", &[role], identity.has_permission(target, action)).await, expected);
        }
        memory.set_global("decision", Decision::default()).await?;
        memory.set_global("assignable", Assignable::default()).await?;
        memory.insert(Customer { loyalty_status: "GOLD".into(), ..Customer::default() }).await?;
        memory.insert(order(1, 1, 80)).await?;
        memory.fire_all_rules().await?;
        assert_eq!(memory.global::<Decision>("decision").await?.unwrap().outcome, "approved");
        assert_eq!(memory.global::<Assignable>("assignable").await?.unwrap().pooled_actors, ["reviewers"]);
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
