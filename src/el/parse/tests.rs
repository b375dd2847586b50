use super::*;

fn tree(inside: &str) -> Node {
    match &parse(&format!("#{{{inside}}}")).unwrap()[..] {
        [Part::Eval(node)] => node.clone(),
        other => panic!("not one expression: {other:?}"),
    }
}

fn text(text: &str) -> Part {
    Part::Text(text.to_owned())
}

#[test]
fn text_around_expressions_stays_as_written() {
    assert_eq!(parse("").unwrap(), []);
    assert_eq!(parse(r"#0 {0} ${x} \# \#{a} }").unwrap(), [text(r"#0 {0} ${x} \# #{a} }")]);
    assert_eq!(
        parse("é #{a}#{ '}' }'s}").unwrap(),
        [text("é "), Part::Eval(tree("a")), Part::Eval(Node::Text("}".into())), text("'s}")]
    );
}

#[test]
fn literals_have_their_values() {
    for (written, node) in [
        ("null", Node::Null),
        ("false", Node::Bool(false)),
        ("042", Node::Int(42)),
        ("1.5", Node::Float(1.5)),
        (".5", Node::Float(0.5)),
        ("2.", Node::Float(2.0)),
        ("1e3", Node::Float(1000.0)),
        ("25E-1", Node::Float(2.5)),
        (r#"'it\'s \\ "é"'"#, Node::Text(r#"it's \ "é""#.into())),
        (r#""\"and\"""#, Node::Text("\"and\"".into())),
        ("nullable", Node::Variable(Name::new("nullable"))),
    ] {
        assert_eq!(tree(written), node, "{written}");
    }
}

#[test]
fn operators_bind_by_precedence_and_from_the_left() {
    for (written, grouped) in [
        ("a or b and c eq d lt e + f * -g.h", "a || (b && (c == (d < (e + (f * (-(g.h)))))))"),
        ("a div b - c ge d ne e and f or g", "(((((a / b) - c) >= d) != e) && f) || g"),
        ("a - b - c", "(a - b) - c"),
        ("a mod b * c", "(a % b) * c"),
        ("a gt b le c", "(a > b) <= c"),
        ("not empty a == b", "(!(empty a)) == b"),
        ("a or b ? c : d ? e : f", "(a or b) ? c : (d ? e : f)"),
        ("a ? b ? c : d : e", "a ? (b ? c : d) : e"),
        ("a?.5:1", "a ? 0.5 : 1"),
    ] {
        assert_eq!(tree(written), tree(grouped), "{written}");
    }
}

#[test]
fn a_colon_makes_a_function_only_between_two_names_before_a_bracket() {
    let arguments = vec![tree("a.b"), tree("'edit'")];
    assert_eq!(tree("s:has_permission(a.b, 'edit')"), Node::Function { name: Name::new("s:hasPermission"), arguments });
    for (written, spaced) in [
        ("c?a:b", "c ? a : b"),
        ("c?a:b.m(x)", "c ? a : b.m(x)"),
        ("c?a:(b)", "c ? a : b"),
        ("c?a:not(b)", "c ? a : !b"),
        ("c?a:s:f(x)", "c ? a : (s:f(x))"),
        ("c?s:f(x):b", "c ? (s:f(x)) : b"),
    ] {
        assert_eq!(tree(written), tree(spaced), "{written}");
    }
}

#[test]
fn only_a_chain_of_names_can_be_one_dotted_variable() {
    let dotted = |written| match tree(written) {
        Node::Member { dotted, .. } => dotted,
        other => panic!("not a member: {other:?}"),
    };
    assert_eq!(dotted("org.jboss.seam . handled_exception"), Some(Name::new("seam.handledException")));
    assert_eq!(dotted("a.empty.div.null"), Some(Name::new("a.empty.div.null")));
    for written in ["a.b().c.d", "a[0].b", "(a).b", "'a'.b", "s:f().b", "a.{x|x}.size"] {
        assert_eq!(dotted(written), None, "{written}");
    }
}

#[test]
fn projections_nest() {
    let body = tree("d.staff.{e|e.name}").into();
    let outer = Node::Projection { source: tree("ds").into(), alias: Name::new("d"), body };
    assert_eq!(tree("ds.{d|d.staff.{e|e.name}}"), outer);
}

#[test]
fn a_mistake_is_reported_where_it_is() {
    for (written, offset, words) in [
        ("ab #{a.b", 3, "never closed"),
        ("#{ }", 0, "empty"),
        ("#{a = 1}", 4, "`==`"),
        ("#{a.}", 4, "a name after"),
        ("#{a.0}", 3, "list[0]"),
        ("#{a.m(1,)}", 8, "a value"),
        ("#{a.m(1 2)}", 8, "`,` or `)`"),
        ("#{a[1}", 5, "`]`"),
        ("#{save()}", 6, "component.method"),
        ("#{div}", 2, "reserved"),
        ("#{a.{x.y}}", 6, "list.{item|item.name}"),
        ("#{c ? a:b(x)}", 12, "read as a function"),
        ("#{a.m(#{b})}", 6, "without another"),
        ("#{'é}", 2, "string is never closed"),
        (r"#{'a\n'}", 4, "unknown escape"),
        ("#{9223372036854775808}", 2, "too large"),
        ("#{1e999}", 2, "too large"),
    ] {
        let error = parse(written).unwrap_err();
        assert_eq!(error.offset, offset, "{written}: {error:?}");
        assert!(error.what.contains(words) || error.hint.contains(words), "{written}: {error:?}");
    }
}

#[test]
fn no_shape_of_tree_is_deeper_than_the_limit() {
    let shapes = [
        ("", ".b"),
        ("", "+1"),
        ("", "[0]"),
        ("", ".m()"),
        ("", ".{x|x}"),
        ("!", ""),
        ("(", ")"),
        ("a[", "]"),
        ("a.m(", ")"),
        ("s:f(", ")"),
        ("a?b:", ""),
        ("a.{x|", "}"),
    ];
    for (before, after) in shapes {
        let repeated = |times| parse(&format!("#{{{}a{}}}", before.repeat(times), after.repeat(times)));
        assert!(repeated(DEEPEST - 1).is_ok(), "{before}{after}");
        for times in [DEEPEST, 10_000] {
            assert!(repeated(times).unwrap_err().what.contains("64 levels"), "{before}{after}");
        }
    }
}

#[test]
fn only_plain_text_may_be_very_long() {
    let long = "x".repeat(LONGEST);
    assert!(parse(&format!("{long}\\#{{a}}")).is_ok());
    assert!(parse(&format!("{long}#{{a}}")).unwrap_err().what.contains("64 KiB"));
}

#[test]
fn an_expression_ends_at_its_own_brace() {
    for whole in ["#{a}", "#{}", r#"#{a.m('}', "\"}")}"#, "#{a.{x|x.{y|'é{'}}}"] {
        assert_eq!(expression_end(&format!("{whole} }}'")), Some(whole.len()), "{whole}");
    }
    for unfinished in ["", "a #{b}", "#{a", "#{'}", "#{a.{x|x}", "#{'\\"] {
        assert_eq!(expression_end(unfinished), None, "{unfinished}");
    }
}

#[test]
fn any_text_is_parsed_or_refused() {
    let pieces = r#"#{ } } { .{ .{x| ( ) [ ] . .b , ? : | || ' " '}' \ a a é ² s:f( 1 .5 e - + = ! not empty null"#;
    let pieces: Vec<&str> = pieces.split(' ').chain([" ", "\u{a0}"]).collect();
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..30_000 {
        let inside: String = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let written = format!("#{{{inside}}}");
        match parse(&written) {
            Ok(parts) => assert_eq!(parse(&written[..expression_end(&written).unwrap()]).unwrap(), parts[..1]),
            Err(error) => assert!(written.is_char_boundary(error.offset), "{written}"),
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_expressions_of_real_applications_parse() {
    let corpus = std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(corpus).join("el-expressions.txt");
    let all = std::fs::read_to_string(path).unwrap();
    assert!(all.lines().count() > 1000);
    for line in all.lines() {
        assert!(matches!(parse(line).as_deref(), Ok([Part::Eval(_)])), "{line}: {:?}", parse(line));
        assert_eq!(expression_end(line), Some(line.len()), "{line}");
    }
}
