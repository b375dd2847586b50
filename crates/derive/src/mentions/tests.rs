use super::*;

fn scan(source: &str) -> Mentions {
    let tokens = lex::tokens(source);
    let constants = text_constants(&tokens).map(|(name, text)| (name, vec![text])).collect();
    let mut found = Mentions::default();
    found.read("src/lib.rs", source, &tokens, &constants);
    found
}

fn listed(names: &BTreeSet<String>) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

#[test]
fn a_name_is_a_literal_a_constant_or_the_start_of_a_format() {
    let found = scan(
        r##"const SOLD: &str = "sold";
        contexts.set(Scope::Event, "basket", make(1, 2));
        contexts.set(Scope::Event, &format!("row{index}"), row);
        expressions.with(r#"line"#, line);
        events.raise(names::SOLD, ());
        events.raise_on_success("paid", (order, ','));"##,
    );
    assert_eq!(listed(&found.variables), ["basket", "line", "row*"]);
    assert_eq!(listed(&found.events), ["paid", "sold"]);
}

#[test]
fn any_other_argument_could_be_any_name() {
    let found = scan("contexts.set(scope, name, 1); events.raise(kind.name(), ());");
    assert_eq!((listed(&found.variables), listed(&found.events)), (vec!["*"], vec!["*"]));
}

#[test]
fn comments_texts_and_other_calls_name_nothing() {
    let found = scan(
        r#"// contexts.set(Scope::Event, "a", 1);
        /* /* nested */ events.raise("b", ()); */
        let (quote, text) = ('"', "\" events.raise(\"c\", ())");
        hotel.set(chosen); headers.set("d", 1);"#,
    );
    assert!(found.variables.is_empty() && found.events.is_empty());
}

#[test]
fn a_redirect_has_its_line_and_column_in_characters() {
    let found = scan("fn f() {\r\n  /* é */ Redirect::to(\"/home\"); Redirect::to(view) }");
    assert_eq!(found.views, [("/home".to_owned(), "src/lib.rs".to_owned(), 2, 25)]);
}

#[test]
fn a_file_that_breaks_off_anywhere_is_read() {
    let source =
        "const É: &str = r#\"é\"#; /* a */ events.raise(É, '\\''); contexts.set(s, \"b\\\"\", Redirect::to(\"/é\"))";
    for (end, _) in source.char_indices() {
        assert!(scan(&source[..end]).views.len() <= 1);
    }
}

#[test]
fn a_key_is_noted_unless_it_has_a_fallback_or_is_a_tests() {
    let found = scan(
        r##"#[validate(length(max = 3, message = "#{messages['long']}"), email(message = "No address"))]
        fn f() { say(Message::key("a").arg(b.or(c))); Message::key("d").arg(e(1)).or("D"); Message::key(f); }
        #[cfg(test)] mod tests { Message::key("g"); }"##,
    );
    assert_eq!(found.keys, [("a".to_owned(), "src/lib.rs".to_owned(), 2, 36)]);
    assert_eq!(listed(&found.optional_keys), ["d"]);
    assert_eq!(found.messages.iter().map(|(text, ..)| text).collect::<Vec<_>>(), ["#{messages['long']}"]);
}

#[test]
fn roles_are_those_given_by_name_and_those_asked_of_the_identity() {
    let found = scan(
        r#"const BOSS: &str = "boss";
        identity.add_role("user"); identity.add_role(BOSS); identity.run_as(name, &["robot", "clerk",], work(1, 2));
        identity.check_role("admin"); actor.has_role("villain"); identity.has_role(other);"#,
    );
    assert_eq!(listed(&found.roles), ["boss", "clerk", "robot", "user"]);
    assert_eq!(found.asked_roles, [("admin".to_owned(), "src/lib.rs".to_owned(), 3, 30)]);
    assert_eq!(listed(&scan("identity.add_role(&role.name); identity.run_as(name, &roles, work)").roles), ["*"]);
}
