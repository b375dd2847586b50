use std::collections::HashSet;

use super::code::{Computed, Rewriter, tokens};
use super::scan::Scanner;
use crate::diagnostic::Source;
use crate::reflect::Name;
use crate::view::sites::Mode;

fn rewritten(code: &str) -> String {
    let computed = Computed { special: HashSet::from([Name::new("total")]), ..Computed::default() };
    Rewriter { paths: &mut Vec::new(), locals: &["row"], parameters: &[], computed: &computed, found: Vec::new() }
        .rewrite(&tokens(code), Mode::Compute)
}

#[test]
fn only_variables_are_rewritten() {
    for (code, expected) in [
        ("a.b | upper(c=d) is not odd", "_path0() | upper(c=_path1()) is not odd"),
        ("a[b.c].d[1:n]", "_path1(k0=_path0())[1:_path2()]"),
        (
            "'a.b' ~ row.name ~ row.total ~ loop.index",
            "'a.b' ~ (row.name if row?.name is defined else _path0()) ~ _path1() ~ loop.index",
        ),
        ("[x for x in xs if a < b]", "[_path0() for x in _path1() if _path2() < _path3()]"),
        ("<ui.card hotel size={n} />", "<ui.card hotel={_path0() } size={_path1()}  />"),
    ] {
        assert_eq!(rewritten(code), expected);
    }
}

#[test]
fn any_text_is_scanned_or_refused() {
    let pieces =
        r#"{{ }} {% %} {%- -%} {# #} { } - <s: </s: form > /> = " ' ` \ #{ raw endraw <!-- --> a é . [ ] < for in"#;
    let pieces: Vec<&str> = pieces.split(' ').chain([" ", "\n"]).collect();
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..20_000 {
        let text: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let source = Source::new("page.html", &text);
        let (mut scanner, mut reached) = (Scanner::new(&source, 0..text.len()), 0);
        while let Ok(Some(_)) = scanner.next() {
            assert!(scanner.at > reached, "{text}");
            reached = scanner.at;
        }
        rewritten(&text);
    }
}

#[test]
fn the_reference_has_a_section_for_each_built_in_tag_and_names_its_attributes() {
    let reference = include_str!("../../../docs/tags.md");
    let sections: HashSet<&str> = reference.lines().filter_map(|line| line.strip_prefix("## s:")).collect();
    let built_in: HashSet<&str> = super::catalogue::names().chain(["captcha", "div", "span"]).collect();
    assert_eq!(sections.symmetric_difference(&built_in).collect::<Vec<_>>(), [] as [&&str; 0]);
    let entries = built_in.iter().filter_map(|name| super::catalogue::find(name));
    let unnamed: HashSet<_> =
        entries.flat_map(|entry| entry.reads).filter(|name| !reference.contains(&format!("`{name}`"))).collect();
    assert!(unnamed.is_empty(), "{unnamed:?}");
}
