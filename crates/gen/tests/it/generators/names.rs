//! Names that cannot work are refused, with a command that does.

use super::{assert_says, offered};
use crate::kit::project::Generated;

#[test]
fn each_refusal_offers_a_command_that_works() {
    let shop = Generated::new("shop", &[]);
    shop.write("src/mine.rs", "#[component(scope = session, name = \"cart\")]\nstruct Basket;");
    shop.write("components/A.component.xml", "<component name='till'/>");
    for (command, why) in [
        ("new-action type", "keyword"),
        ("new-action 9lives", "start with a letter"),
        ("new-action ../../up", "start with a letter"),
        ("new-form café", "only the letters"),
        ("new-form identity", "built in"),
        ("new-conversation entity_manager", "built in"),
        ("new-action empty", "built in"),
        ("new-action support", "another use"),
        ("new-action cart --force", "`src/mine.rs` already has a component `cart`"),
        ("new-action till", "`components/A.component.xml` already has"),
        ("new-action authenticator", "written by `new-project`"),
        ("new-action login", "written by `new-project`"),
        ("new-action a --type String", "another type"),
        ("new-form b --method value", "another meaning"),
        ("new-action c --page ../c", "name of a page"),
        ("new-wizard conversation a b", "built in"),
        ("new-wizard d start a A fn", "name of a step"),
    ] {
        let said = shop.refused(&command.split(' ').collect::<Vec<_>>());
        assert_says(&said, why);
        assert_says(&shop.run(&offered(&said)), "create  src/components/");
    }
}

#[test]
fn the_type_method_and_page_follow_the_name_unless_they_are_given() {
    let shop = Generated::new("shop", &[]);

    shop.run(&["new-action", "send-mail"]);
    shop.run(&["new-form", "Poll", "--type", "Survey", "--method", "castVote", "--page", "/admin/vote.xhtml"]);

    for (path, part) in [
        ("src/components/send_mail.rs", "pub struct SendMail;"),
        ("templates/sendMail.html", "#{sendMail.sendMail}"),
        ("src/components/poll.rs", "impl Survey {\n    pub fn cast_vote("),
        ("templates/admin/vote.html", "#{poll.castVote}"),
        ("templates/_menu.html", "view=\"/admin/vote\""),
    ] {
        assert_says(&shop.read(path), part);
    }
}

#[test]
fn new_test_writes_only_a_test() {
    let shop = Generated::new("shop", &[]);
    shop.run(&["new-action"]);
    let before = shop.snapshot();

    shop.run(&["new-test"]);

    let changed: Vec<_> = shop.snapshot().into_iter().filter(|(path, new)| before.get(path) != Some(new)).collect();
    let changed: Vec<_> = changed.iter().map(|(path, _)| path).collect();
    assert_eq!(changed, [".seam-gen/files", "tests/it/main.rs", "tests/it/ping_test.rs"]);
    assert_says(&shop.read("tests/it/ping_test.rs"), "#{ping.ping}");
}
