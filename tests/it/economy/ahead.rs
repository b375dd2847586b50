//! Variables that are fetched before a view renders.

use seam::prelude::*;

use crate::kit::{app, assert_says, note, notes, start};

#[component(name = "pantry")]
#[derive(Default)]
struct Pantry;

async fn fetched(what: &str) -> Vec<String> {
    note(what);
    tokio::task::yield_now().await;
    vec![what.to_owned()]
}

#[methods]
impl Pantry {
    #[factory]
    async fn fruit(&self) -> Vec<String> {
        fetched("fruit").await
    }

    #[factory]
    async fn nuts(&self) -> Vec<String> {
        fetched("nuts").await
    }

    #[factory]
    async fn mould(&self) -> Result<Vec<String>> {
        tokio::task::yield_now().await;
        Err(Error::msg("it has gone off"))
    }
}

const LAYOUT: &str = r#"{% block top %}{% endblock %}{% if false %}{% block hidden %}{% endblock %}{% endif %}
{% block replaced %}{{ nuts }}{% endblock %}"#;

#[tokio::test]
async fn only_what_a_view_is_sure_to_read_is_fetched_ahead() {
    let child =
        |blocks: &str| format!(r#"{{% extends "_layout.html" %}}{blocks}{{% block replaced %}}{{% endblock %}}"#);
    let cases = [
        ("{% for it in fruit %}{{ it }}{% endfor %}{% if nuts %}!{% endif %}".into(), "fruit!", "fruit nuts", 1),
        (child(r#"{% block top %}<s:div>{% include "_part.html" %}</s:div>{% endblock %}"#), "fruit", "fruit", 1),
        (child("{% block hidden %}{{ fruit }}{% endblock %}"), "", "", 1),
        ("{% if true %}{{ fruit | first }}{% else %}{{ nuts }}{% endif %}".into(), "fruit", "fruit", 2),
        ("{{ fruit if false else 1 }}{{ false and nuts }}".into(), "1false", "", 1),
        ("{% for it in [] %}{{ fruit }}{% endfor %}{% set nuts = 2 %}{{ nuts }}".into(), "2", "", 1),
        (r#"<s:div rendered="false" title="{{ nuts }}">{{ fruit }}</s:div>"#.into(), "", "", 1),
        ("{% component unused() %}{{ fruit }}{% endcomponent %}".into(), "", "", 1),
    ];
    let site = app(module_path!())
        .set("log.level", "debug")
        .file("templates/home.html", "{{ 1 }}\n{{ mould }}")
        .file("templates/_layout.html", LAYOUT)
        .file("templates/_part.html", "{{ fruit | first }}");
    let pages = cases.iter().enumerate();
    let app = start(pages.fold(site, |site, (at, (page, ..))| site.file(format!("templates/p{at}.html"), page))).await;

    for (at, (page, text, fetched, passes)) in cases.iter().enumerate() {
        let tab = app.open(&format!("/p{at}")).await;
        assert_eq!((tab.text().trim(), notes().join(" ").as_str()), (*text, *fetched), "{page}");
        assert_says(app.log(), &format!("template=\"p{at}.html\" passes={passes}"));
    }

    assert_eq!(app.open("/home").await.status(), 500);
    assert_says(app.log(), "it has gone off");
}
