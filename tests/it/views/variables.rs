//! What a template can read, and when it is fetched.

use super::{assert_fails, assert_renders, page, site, texts};
use crate::kit::{notes, start};

#[tokio::test]
async fn variables_members_and_getters_read_alike() {
    assert_renders(&[
        ("{{ offer.name }} {{ offer.stock }} {{ offer.scarce }}", "plum 40 false"),
        ("{{ cart.items[1].name }} {{ cart.items[-1].stock }} {{ cart.items | length }}", "apple 30 3"),
        ("{{ cart.limits.day }} {{ cart.limits['week'] }} {{ cart.tags[0] | upper }}", "5 20 RIPE"),
        ("{% for name, most in cart.limits %}{{ name }}={{ most }} {% endfor %}", "day=5 week=20 "),
        ("{% for tag in cart.items %}{{ tag.total }} {% endfor %}", "2.50 5.00 7.50 "),
        ("{% for item in cart.items %}{% if item.qty > 1 %}{% break %}{% endif %}{{ item.stock }}{% endfor %}", "10"),
        ("{% for item in cart.items %}{{ item.name[:2] }}{{ -item.qty }} {% endfor %}", "pe-1 ap-2 fi-3 "),
        (
            "{% for item in cart.items %}{{ cart.tags[item.qty - 1] if item.name in ['pear'] else '' }}{% endfor %}",
            "ripe",
        ),
        ("{% set first = cart.items | first %}{{ first.stock }}", "10"),
        ("{{ [each.stock for each in cart.items if each.qty > 1] | join(sep='+') }}", "20+30"),
        ("{% if guest.size == 'Small' %}{{ guest.size }}{% endif %}", "Small"),
        (r##"<s:out value="#{cart.items.{each|each.name}}"/>"##, "[pear, apple, fig]"),
        (r##"<s:out value="#{clerk.say('a < b')} and #{1 + 1}"/>"##, "a &lt; b and 2"),
    ])
    .await;
}

#[tokio::test]
async fn a_name_that_is_null_or_unknown_prints_nothing() {
    assert_renders(&[
        ("[{{ nobody }}{{ nobody.name.first }}{{ guest.nickname }}{{ cart.items[7].name }}]", "[]"),
        ("{{ guest.nickname | default(value='none') }} {{ nobody is defined }}", "none false"),
        ("{% for each in nobody %}{{ each }}{% else %}empty{% endfor %}", "empty"),
        ("{% for each in [nobody] %}[{{ each }}{{ each.name }}]{% endfor %}", "[]"),
        ("{% set each = nobody %}[{{ each.name }}]", "[]"),
        ("{{ 'a' ~ guest.nickname ~ 'b' }}", "ab"),
        (r##"[<s:out value="#{nobody.name}"/>]"##, "[]"),
    ])
    .await;
}

#[tokio::test]
async fn a_decimal_prints_exactly_and_computes_as_a_float() {
    assert_renders(&[
        ("{{ offer.price }} {{ offer.total }} {{ '$' ~ offer.price }}", "2.50 10.00 $2.50"),
        ("{% for item in cart.items %}{{ item.price }} {% endfor %}", "2.50 2.50 2.50 "),
        ("{% for price in cart.prices %}{{ price }} {% endfor %}{{ cart.prices[0] }}", "1.10 20.00 1.10"),
        ("{{ offer.price * 3 }} {{ offer.price > 2 }}", "7.5 true"),
        (r##"<s:out value="#{offer.price * 3}"/>"##, "7.50"),
    ])
    .await;
}

#[tokio::test]
async fn only_what_a_taken_branch_mentions_is_created() {
    page(
        r##"{% if guest.smokes %}{{ offer.name }}{% else %}{{ clerk.quick }}{% endif %}
        {{ guest.smokes and clerk.slow }} {{ clerk.slow if guest.smokes else 0 }}
        <s:div rendered="#{guest.smokes}" title="#{offer.name}">{{ clerk.slow }}</s:div>
        <s:fragment rendered={false}><s:out value="#{clerk.slow}"/></s:fragment>"##,
    )
    .await;
    assert_eq!(notes(), ["quick"]);
}

#[tokio::test]
async fn each_getter_runs_once_per_rendering() {
    let mut tab =
        page("{{ clerk.quick }} {{ clerk.slow }} {{ offer.stock }} {{ clerk.quick + clerk.slow + offer.stock }}").await;
    assert_eq!(tab.text(), "1 2 40 43");
    assert_eq!(notes(), ["offer", "quick", "slow", "stock plum"]);
    tab.reload().await;
    assert_eq!(notes().len(), 4);
}

#[tokio::test]
async fn a_row_fetches_only_what_its_own_branch_mentions() {
    let tab =
        page("{% for row in crates %}{% if row.scarce %}{% else %}<p>{{ row.stock }}</p>{% endif %}{% endfor %}").await;
    assert_eq!(texts(&tab, "p"), ["20"; 100]);
    assert_eq!(notes(), (0..100).map(|third| format!("stock c{}", third * 3 + 2)).collect::<Vec<_>>());
}

#[tokio::test]
async fn a_long_loop_with_slow_getters_takes_few_passes() {
    for row in [
        "{{ row.stock }}",
        r##"<s:out value="#{row.stock}"/>"##,
        "{% if row.scarce %}{{ row.stock }}{% endif %}",
        "{% for other in [row, offer] %}{{ other.stock + 1 }}{% endfor %}",
        r##"<s:form><s:input bind="#{row.stock}"/></s:form>"##,
    ] {
        let home = format!("{{% for row in crates %}}{row}{{% endfor %}}");
        let app = start(site(&home).set("log.level", "debug")).await;
        assert_eq!(app.open("/home").await.status(), 200);
        let log = app.log();
        let passes = log.split("passes=").nth(1).and_then(|rest| rest.split_whitespace().next()?.parse::<u32>().ok());
        assert!(matches!(passes, Some(2..=8)), "{passes:?} passes for {row}");
    }
}

#[tokio::test]
async fn a_misspelt_member_is_an_error_with_its_place() {
    assert_fails("\n{{ guest.remrk }}", &["home.html:2", "remrk"]).await;
    assert_fails("\n\n{% for item in cart.items %}{{ item.nme }}{% endfor %}", &["home.html:3", "nme"]).await;
    assert_fails("{% for item in cart.items %}{% if item.qy %}{% endif %}{% endfor %}", &["did you mean `qty`"]).await;
    assert_fails("<s:div\nid='a'>\n</s:div>\n{{ 1 + 'a' }}", &["home.html:4"]).await;
}

#[tokio::test]
async fn a_getters_error_keeps_its_kind() {
    let tab = start(site("Before {{ clerk.broken }}")).await.open("/home").await;
    assert_eq!(tab.status(), 404);
    tab.assert_no_text("Before");
}

#[tokio::test]
async fn a_secret_never_reaches_the_page() {
    let tab = page(r##"{{ cart }} {{ offer }} <s:out value="#{cart.items}"/> {{ __tera_context }}"##).await;
    tab.assert_text("pear").assert_no_text("hush");
    for home in [
        "{{ offer.supplier }}",
        "{{ offer['supplier'] }}",
        "{% for item in cart.items %}{{ item.supplier }}{% endfor %}",
        r##"<s:out value="#{offer.supplier}"/>"##,
    ] {
        assert_fails(home, &["supplier"]).await;
    }
}

#[tokio::test]
async fn reading_a_member_never_runs_an_action() {
    for home in ["{{ clerk.save }}", "{{ clerk['sa' ~ 've'] }}"] {
        assert_fails(home, &["save"]).await;
        assert!(notes().is_empty());
    }
}
