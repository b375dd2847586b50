use super::{assert_only, assert_silent, of_home, shop};

const SCRIPT: &str = "<script>go()</script>";

#[tokio::test]
async fn what_the_policy_blocks_is_a_warning_at_its_place() {
    for (template, spot, part) in [
        ("é\n <SCRIPT type=module>go()</Script>", "2:2", "inline `<script>`"),
        ("{% if true %}<style>p {}</style>{% endif %}", "1:14", "add `style-src 'sha256-"),
        ("<script>go({{ 1 }})</script>", "1:1", "pass it values in attributes"),
        ("<p title='a > b' onClick=go()>", "1:18", "the handler `onclick`"),
        ("<p {% if 2 > 1 %}onmouseover=\"go()\"{% endif %}>", "1:18", "the handler `onmouseover`"),
        ("<s:link disabled={2 > 1} onclick=\"go()\"/>", "1:26", "the handler `onclick`"),
        ("<a href=' JavaScript:go()'>", "1:4", "`javascript:` address"),
        ("<script src='https://cdn.example/a.js'></script>", "1:9", "add `script-src https://cdn.example`"),
        ("<link rel=stylesheet href=//cdn.example/a.css>", "1:22", "add `style-src cdn.example`"),
        ("<iframe src='https://pay.example:444/{{ 1 }}'>", "1:9", "add `frame-src https://pay.example:444`"),
        ("<img src='http://old.example/a.png'>", "1:6", "add `img-src http://old.example`"),
    ] {
        assert_only(&of_home(template).await, &format!("warning home.html:{spot}"), part);
    }
    assert_only(&shop(&[("static/help.html", SCRIPT)]).check().await, "warning help.html:1:1", "inline `<script>`");
}

#[tokio::test]
async fn what_only_looks_like_code_is_left_alone() {
    let home = r#"<!-- <script>go()</script> --> {# <p onclick="go()"> #} {{ "<style>p {}</style>" }}
        <script src="/static/a.js"> </script> <script type="application/ld+json">{"a": "<p onclick=b>"}</script>
        <textarea><script>go()</script></textarea> <my-badge online="yes" once title="javascript: a guide"/>
        <p style="color: red" data-onclick="a">1 < 2 onclick="go()"</p> <img src="https://photos.example/a.png">"#;
    assert_silent(&shop(&[("templates/home.html", home), ("templates/_mail.html", SCRIPT)]).check().await);
}

#[tokio::test]
async fn the_settings_decide_what_is_blocked() {
    let remote = "<script src='https://js.pay.example/v3'></script>";
    let hint = of_home(SCRIPT).await.iter().next().unwrap().hint().unwrap().to_owned();
    let hash = hint.split('`').nth(3).unwrap();
    assert_eq!(hash, "script-src 'sha256-5KYv+PUboo5h+0+YAtGRPbwv5d/QxzHslP4YGnUaxRw='");
    for (template, key, value, is_blocked) in [
        (SCRIPT, "headers.csp", "off", false),
        (SCRIPT, "headers.csp", "img-src *", false),
        (SCRIPT, "headers.csp-report-only", "true", false),
        (SCRIPT, "headers.csp-extra", "script-src 'unsafe-inline'", false),
        (SCRIPT, "headers.csp-extra", "style-src 'unsafe-inline'", true),
        (SCRIPT, "headers.csp-extra", hash, false),
        (SCRIPT, "headers.csp-extra", "script-src 'unsafe-inline' 'sha256-other'", true),
        ("<p style='color: red'>", "headers.csp", "default-src 'self'", true),
        (remote, "headers.csp-extra", "script-src https://*.pay.example", false),
        (remote, "headers.csp-extra", "script-src js.pay.example/v3", false),
        (remote, "headers.csp-extra", "script-src https:", false),
        (remote, "headers.csp-extra", "script-src pay.example", true),
    ] {
        let problems = shop(&[("templates/home.html", template)]).set(key, value).check().await;
        assert_eq!(problems.iter().count(), usize::from(is_blocked), "{key}={value}: {problems}");
    }
}

#[tokio::test]
async fn a_part_is_judged_by_the_policy_of_each_page_that_shows_it() {
    let include = r#"{% include "_part.html" %}"#;
    for policy in ["script-src 'unsafe-inline'", "", "#{1}"] {
        let pages = format!(
            r#"<pages><page view-id="/home"><header name="Content-Security-Policy">{policy}</header></page></pages>"#
        );
        let files = [("pages.xml", &*pages), ("templates/_part.html", SCRIPT), ("templates/home.html", include)];
        assert_silent(&shop(&files).check().await);
        let shared = shop(&files).file("templates/basket.html", include).check().await;
        assert_only(&shared, "warning _part.html:1:1", "inline `<script>`");
    }
}

#[tokio::test]
async fn no_markup_upsets_the_search() {
    let pieces =
        ["<", ">", "</", "<!--", "-->", "script", "<script", "<s:a ", " onload", "=", "\"", "'", "é", "{", "}", " "];
    let (mut random, mut app) = (fastrand::Rng::with_seed(5), shop(&[]));
    for file in 0..500 {
        let tail: String = (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        app = app.file(format!("static/{file}.html"), format!("<style>p</style>{tail}"));
    }
    let problems = app.check().await;
    assert_eq!(problems.iter().filter(|problem| problem.what().ends_with("inline `<style>`")).count(), 500);
}
