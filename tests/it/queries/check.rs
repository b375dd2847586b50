//! Mistakes in a Query stop start-up, with their place.

use super::music::declaring;
use crate::kit::{app, assert_refused};

#[actix_web::test]
async fn a_mistake_in_xml_is_named_at_its_word() {
    // Each is on line 3, and the `^` marks the column.
    for (attributes, words) in [
        ("ejbql='select a from ^Albun a'", "did you mean `Album`?"),
        ("ejbql='select a from Album a where a.id &lt; 3 and a.^titel = #{1}'", "did you mean `title`?"),
        ("ejbql='from Album a order by a.artist.^nmae'", "`Artist` has no property `nmae`"),
        ("ejbql='from Album album order by ^albun.title'", "did you mean `album`?"),
        ("ejbql='from Album ^wher id = 1'", "did you mean `where`?"),
        ("ejbql='from Album where ^lowr(title) = title'", "did you mean `lower`?"),
        ("ejbql='from Album where genre = ^Jaz'", "did you mean `Jazz`?"),
        ("ejbql='from Album where title ^= id'", "one side is text"),
        ("ejbql='from Album where ^count(id) = 1'", "cannot stand here"),
        ("ejbql='from Album where producer = ^null'", "write `is null`"),
        ("ejbql='from Album where id = ^:id'", "write a parameter as"),
        ("ejbql='from Artist where ^albums.id = 1'", "leads to many rows"),
        ("ejbql='from Album' order='title, ^prize desc'", "did you mean `price`?"),
        ("ejbql='from Album' order='^#{search.title}'", "bind `orderColumn`"),
        ("ejbql='select count(*) from Album' group-by='^gener'", "did you mean `genre`?"),
        ("ejbql='from Album' restrictions='^titel = #{search.title}'", "did you mean `title`?"),
        ("ejbql='from Album' restrictions='title = #{search.^titel}'", "did you mean `title`?"),
        ("ejbql='from Album' ^restrictions='id = 1'", "exactly one"),
        ("ejbql='from Album' restrictions='^id between #{1} and #{2}'", "exactly one"),
        ("ejbql='from Album' count-ejbql='^from Album'", "one whole number"),
    ] {
        let place = format!("components.xml:3:{}", attributes.find('^').unwrap() + 1);
        let body = format!("<framework:entity-query name='albums'\n{}/>", attributes.replace('^', ""));
        assert_refused(declaring(&body), &[&place, words]).await;
    }
}

#[actix_web::test]
async fn a_query_needs_one_source_and_sound_choices() {
    let deep = format!("ejbql='from Album where {}live{}'", "(".repeat(500), ")".repeat(500));
    for (attributes, words) in [
        ("", "has no query"),
        ("ejbql='from Album' sql='select 1'", "both `ejbql` and `sql`"),
        ("ejbql='from Album' entity-class='Artist'", "but its query selects"),
        ("ejbql='from Album' entity-manager='#{search}'", "no persistence context"),
        ("ejbql='from Album' max-results='0'", "at least 1"),
        ("ejbql='from Album' order-column='nothing'", "has no property `nothing`"),
        ("ejbql='from Album' sortable='title, nothing'", "has no property `nothing`"),
        ("ejbql='from Album' restriction-logic-operator='xor'", "`and` or `or`"),
        ("ejbql='from Album' sortable='#{search.title}'", "cannot hold an expression"),
        ("ejbql='from Host'", "there is no entity `Host`"),
        (&deep, "deep at most"),
    ] {
        let body = format!("<framework:entity-query name='albums' {attributes}/>");
        assert_refused(declaring(&body), &["components.xml:2:", words]).await;
    }
}

#[actix_web::test]
async fn the_check_knows_what_the_rows_of_an_xml_query_are() {
    let app = declaring("<framework:entity-query name='by' ejbql='select a.artist from Album a'/>");
    let page = "{% for each in by.result_list %}\n{{ each.nmae }}{% endfor %}";
    let table = r##"<s:table query="#{by}" var="each"><s:column value="#{each.mentorIb}"/></s:table>"##;
    let app = app.file("templates/home.html", page).file("templates/table.html", table);
    assert_refused(app, &["home.html:2:", "did you mean `name`?", "did you mean `mentor"]).await;
}

#[test]
#[ignore = "needs the corpus of Seam's files; set SEAM_CORPUS"]
fn the_language_reads_every_real_query() {
    let corpus = std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    let found = seam::check::lint([std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(corpus)]);
    let unread: Vec<_> = found.problems.iter().filter(|problem| problem.what().contains("query")).collect();
    assert!(found.files > 250 && !found.problems.has_errors(), "{}", found.problems);
    assert!(unread.iter().all(|problem| !problem.what().contains("cannot run")), "{unread:#?}");
}

#[test]
fn the_lint_warns_of_what_the_language_lacks() {
    let file = tempfile::tempdir().unwrap();
    let query = "<entity-query xmlns='urn:seam:framework' name='sums' ejbql='select new Sum(a.id) from Album a'/>";
    std::fs::write(file.path().join("components.xml"), crate::kit::xml(query)).unwrap();
    let found = seam::check::lint([file.path()]).problems;
    assert!(!found.has_errors() && found.to_string().contains("each with `as name`"), "{found}");
}

mod in_code {
    use seam::prelude::*;

    use crate::queries::music::Album;

    #[component(name = "slips")]
    pub struct Slips {
        #[extends]
        query: Query<Album>,
    }

    pub const LINE: u32 = line!();
    impl Default for Slips {
        fn default() -> Self {
            let query = Query::all().restriction(el!("titel = #{1}"));
            Self { query: query.order("artist.nmae") }
        }
    }
}

#[actix_web::test]
async fn the_mistakes_of_a_query_in_code_are_all_named_with_their_lines() {
    let [first, second] = [3, 4].map(|below| format!("check.rs:{}:", in_code::LINE + below));
    let app = app(concat!(module_path!(), "::in_code"));
    assert_refused(app, &[&first, "did you mean `title`?", &second, "did you mean `name`?"]).await;
}
