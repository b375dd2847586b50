//! How a text of the `.properties` kind is filled in.

use seam::prelude::*;

use super::desk::TRICKY;
use super::{LOCALES, assert_renders, button, site, text_of};
use crate::kit::{assert_refused, assert_says, start};

fn with(texts: &str) -> App {
    site(LOCALES, &[("messages/messages.properties", texts)])
}

#[actix_web::test]
async fn markers_are_formatted_in_the_locale_and_all_else_stays() {
    let rooms = "{0,choice,0#no rooms|1#one room for #{guest.name}|1<{0,number} rooms}";
    let day = seam::chrono::NaiveDate::from_ymd_opt(2024, 3, 4).unwrap().and_hms_opt(15, 30, 0).unwrap();
    let cases: [(&str, seam::Value, &str); 17] = [
        ("#{'#'}0 #0", 1.into(), "#0 1"),
        ("#0 {0} {0,number} {0, number, integer}", 1234.25.into(), "1234.25 1234,25 1.234,25 1.234"),
        ("{0} {0,number,#,##0.00}", 2024.into(), "2024 2.024,00"),
        ("{0,number,percent}", 0.5.into(), "50\u{a0}%"),
        ("{0,date,long} {0,time,short} {0, date, dd/MM}", day.into(), "4. März 2024 15:30 04/03"),
        ("{0,date} {0,time}", day.into(), "04.03.2024 15:30:00"),
        (rooms, 0.into(), "no rooms"),
        (rooms, 1.into(), "one room for Zoë"),
        (rooms, 2000.into(), "2.000 rooms"),
        (rooms, (-1).into(), "no rooms"),
        ("{0,choice,0#{0,number} it's|2#{0}}", 1.into(), "1 it's"),
        ("G'day '{0}'", "Ann".into(), "G'day 'Ann'"),
        ("#1 {1} {1,number} {name} {0,other}", 1.into(), "#1 {1} {1,number} {name} {0,other}"),
        ("# #a { {0 {0} } {}", 1.into(), "# #a { {0 1 } {}"),
        ("\\\\#{guest.name} {0}", 1.into(), "#{guest.name} 1"),
        ("[{0}#{null}]", seam::Value::Null, "[]"),
        ("{0,number}", "many".into(), "many"),
    ];
    let texts: String = cases.iter().enumerate().map(|(at, (text, ..))| format!("k{at}={text}\n")).collect();
    let app = start(with(&texts)).await;
    for (at, (text, argument, expected)) in cases.into_iter().enumerate() {
        let message = Message::key(format!("k{at}")).arg(argument).in_locale("de".parse().unwrap());
        assert_eq!(text_of(&app, message).await, expected, "{text}");
    }
}

#[actix_web::test]
async fn a_format_that_cannot_work_stops_start_up() {
    assert_refused(with("a=fine\nb=x {0,choice,none|1#one}"), &["each branch", "messages.properties:2:5"]).await;
    assert_refused(with("a={0,date,'open}"), &["bad format in `{0,date,'open}`", "messages.properties:1:3"]).await;
}

#[actix_web::test]
async fn expressions_are_evaluated_at_each_lookup_and_a_failure_is_logged() {
    let texts =
        "hello=Hello, #{guest.name}\nfails=[#{guest.broken}]\nouter=(#{messages.hello})\nloop=a#{messages.loop}";
    let cases = [(
        "{{ messages.hello }} {{ messages.fails }} {{ messages.outer }} {{ messages.loop }}",
        "Hello, Zoë [] (Hello, Zoë) aloop",
    )];
    let app = assert_renders(with(texts), "en", &cases).await;
    assert_says(app.log(), "part of the message `fails` is left empty");
    assert_says(app.log(), "the message `loop` uses itself");
    let renamed = app.run(async |contexts| {
        let texts = contexts.component::<seam::Texts>()?;
        let before = texts.get("hello").await;
        seam::testing::Evaluate::assign(&contexts, "#{guest.name}", "Ann".to_owned()).await?;
        Ok([before, texts.get("hello").await])
    });
    assert_eq!(renamed.await.unwrap(), ["Hello, Zoë", "Hello, Ann"]);
}

#[actix_web::test]
async fn texts_that_multiply_each_other_are_cut_short() {
    let texts: String =
        (0..40).map(|at| format!("k{at}={}\n", format!("#{{messages.k{}}}", (at + 1) % 40).repeat(9))).collect();
    let app = start(with(&texts)).await;
    assert!(text_of(&app, Message::key("k0")).await.len() < 2000);
    assert_says(app.log(), "too many others");
}

#[actix_web::test]
async fn what_is_inserted_is_never_read_again_even_after_a_redirect() {
    let pages = r#"<pages><page view-id="/home"><navigation><rule if-outcome="said"><redirect view-id="/home"/></rule></navigation></page></pages>"#;
    let home = "<s:messages/>".to_owned()
        + &button("Properties", "desk.say('echo')")
        + &button("Fluent", "desk.say('fluent')")
        + &button("Plain", "desk.repeat");
    let app = with("echo={0}/#0/#{guest.tricky}")
        .file("messages/messages.ftl", r#"fluent = { $arg0 }/{ $what }/{ EL("guest.tricky") }"#)
        .file("pages.xml", pages)
        .file("templates/home.html", home);
    let mut tab = start(app).await.open("/home").await;
    for (label, times) in [("Properties", 3), ("Fluent", 3), ("Plain", 1)] {
        assert_eq!(tab.press(label).await.messages(), [vec![TRICKY; times].join("/")]);
        assert!(tab.redirects().len() == 1 && tab.find("b").is_none());
    }
}

#[actix_web::test]
async fn a_template_gets_a_message_as_text_or_as_markup_with_escaped_arguments() {
    let app = with("bold=<b>{0}</b> {who}\nown=<i>#{'<u>'}</i>")
        .file("messages/messages.ftl", "-it = <i>It</i>\nlink = { -it }: <a>{ $who }</a>");
    let cases = [
        ("{{ messages.own }}", "&lt;i&gt;&lt;u&gt;&lt;/i&gt;"),
        ("{{ message(key='bold', args=['<'], who='&') }}", "&lt;b&gt;&lt;&lt;/b&gt; &amp;"),
        ("{{ message_html(key='bold', args=['<'], who='\"') }}", "<b>&lt;</b> &quot;"),
        ("{{ message_html(key='own') }}", "<i>&lt;u&gt;</i>"),
        ("{{ message_html(key='link', who='<') }}", "<i>It</i>: <a>&lt;</a>"),
        ("{{ message_html(key='link', who='<br>' | safe) }}", "<i>It</i>: <a><br></a>"),
        ("{{ message_html(key='<' ~ 'p>') }} {{ message_html(key='none', fallback='<') }}", "&lt;p&gt; &lt;"),
        ("{% for n in [1, 2] %}{{ message_html(key='bold', args=[n], who=n) }}{% endfor %}", "<b>1</b> 1<b>2</b> 2"),
        ("{{ message(key='seam.RowGone', locale='fr') }}", "Cet élément n’existe plus."),
        (r##"<s:out value="#{s:message('seam.loginSuccessful', guest.name)}"/>"##, "Welcome, Zoë."),
    ];
    assert_renders(app, "en", &cases).await;
}
