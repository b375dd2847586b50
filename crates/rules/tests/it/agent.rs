//! Rules that change on the server's disk.

use std::fs;
use std::time::Duration;

use seam::testing::TestApp;

use crate::kit::*;

fn noting(line: &str) -> String {
    format!("global Diary diary\nrule '{line}' then diary.note('{line}') end")
}

#[tokio::test]
async fn an_agent_takes_new_rules_after_each_interval_and_keeps_the_last_good_ones() {
    let folder = tempfile::tempdir().unwrap();
    let (file, dir) = (folder.path().join("my rules.drl"), folder.path().join("more"));
    fs::create_dir(&dir).unwrap();
    fs::write(&file, noting("one")).unwrap();
    let body = format!(
        "<drools:rule-agent name='a' files='{}' poll='30' local-cache-dir='cache'/>
         <drools:rule-agent name='b' configurationFile='/WEB-INF/agent.properties'/>
         <drools:managed-working-memory name='m0' rule-base='#{{a}}'/>
         <drools:managed-working-memory name='m1' rule-base='#{{b}}'/>",
        file.display()
    );
    let properties = format!("newInstance=true\nname=shop\npoll=10\ndir={}", dir.display()).replace('\\', "/");
    let app = TestApp::start(app("it::kit", &body).file("resources/WEB-INF/agent.properties", properties)).await;
    assert_found(app.warnings(), "components.xml", 2, "`local-cache-dir` is ignored");
    let after = async |seconds, at| {
        app.advance(Duration::from_secs(seconds));
        fired(&app, at, Vec::new()).await.unwrap()
    };
    assert_eq!(after(0, 0).await, "one");

    fs::write(&file, noting("two")).unwrap();
    assert_eq!(after(29, 0).await, "one");
    assert_eq!(after(1, 0).await, "two");

    for (text, logged) in
        [("rule R when", "has no `then`"), ("rule R when not Ordr() then end", "`Ordr`"), ("", "is empty")]
    {
        fs::write(&file, text).unwrap();
        assert_eq!([after(30, 0).await, after(30, 0).await], ["two", "two"]);
        assert_eq!(app.log().matches(logged).count(), 1, "{}", app.log());
    }
    fs::remove_file(&file).unwrap();
    assert_eq!(after(30, 0).await, "two");
    fs::write(&file, noting("three")).unwrap();
    assert_eq!(after(30, 0).await, "three");

    assert_eq!(after(0, 1).await, "");
    fs::write(dir.join("new.drl"), noting("added")).unwrap();
    fs::write(dir.join(".#new.drl"), "an editor's").unwrap();
    assert_eq!(after(10, 1).await, "added");
}
