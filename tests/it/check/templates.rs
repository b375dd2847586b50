use super::{assert_only, assert_silent, of_home, shop};

#[actix_web::test]
async fn variables_and_members_are_checked_in_branches_never_taken() {
    for (template, column, part) in [
        ("{% if false %}{{ prodct.name }}{% endif %}", 18, "did you mean `product`?"),
        ("{% if true %}{% else %}{{ product.unit_prise }}{% endif %}", 35, "did you mean `unit_price`?"),
        ("{{ 1 if true else catalogue.by_code['a'].nme | upper }}", 42, "did you mean `name`?"),
        ("<s:div title=\"{{ product.nam }}\"/>", 26, "did you mean `name`?"),
        ("<s:div rendered={catalogue.opne}/>", 28, "did you mean `open`?"),
        ("{% if product.state == \"Soldout\" %}{% endif %}", 25, "did you mean `SoldOut`?"),
        ("{{ url(view=\"/baskte\", id=1) }}", 14, "did you mean `/basket`?"),
        ("<s:link view=\"/baskt.xhtml?a=1\"/>", 15, "did you mean `/basket`?"),
        ("<s:link action=\"/baskt\"/>", 17, "did you mean `/basket`?"),
    ] {
        assert_only(&of_home(template).await, &format!("error home.html:1:{column}"), part);
    }
}

#[actix_web::test]
async fn a_template_s_own_variables_keep_their_types() {
    for template in [
        "{% for p in products %}{{ p.nam }}{% endfor %}",
        "{% for p in products | sort(attribute=\"name\") | reverse %}{{ p.nam }}{% endfor %}",
        "{% for code, p in catalogue.by_code %}{{ code }}{{ p.nam }}{% endfor %}",
        "{% set best = products[0] %}{{ best.nam }}",
        "{% for my_row in products %}<s:out value=\"#{myRow.nam}\"/>{% endfor %}",
        "{% for p in products %}<s:form><s:input bind=\"#{p.nam}\"/></s:form>{% endfor %}",
        "{% component card(item) %}{{ item.nam }}{% endcomponent %}{{ <card item={product}/> }}",
        "{% component ui.card(product) %}{{ product.nam }}{% endcomponent %}{{ <ui.card product/> }}",
    ] {
        assert_only(&of_home(template).await, "error home.html:1", "did you mean `name`?");
    }
    let outside = of_home("{% for row in products %}{{ rows.name }}{% endfor %}").await;
    assert_only(&outside, "error home.html:1:29", "did you mean `row`?");
    let after = of_home("{% for row in products %}{% else %}{{ row.name }}{% endfor %}").await;
    assert_only(&after, "warning home.html:1:39", "there is no component or variable `row`");
}

#[actix_web::test]
async fn variables_are_followed_into_includes_and_blocks() {
    let included = [
        ("templates/home.html", "{% for row in products %}{% include \"_outer.html\" %}{% endfor %}"),
        ("templates/_outer.html", "{% include \"_row.html\" %}"),
        ("templates/_row.html", "{{ row.name }}\n{{ row.stat }}"),
    ];
    assert_only(&shop(&included).check().await, "error _row.html:2:8", "did you mean `state`?");

    let extended = [
        ("templates/_layout.html", "{% set best = catalogue.first %}{% block main %}{% endblock %}"),
        ("templates/home.html", "{% extends \"_layout.html\" %}{% block main %}{{ best.stat }}{% endblock %}"),
    ];
    assert_only(&shop(&extended).check().await, "error home.html:1", "did you mean `state`?");
}

#[actix_web::test]
async fn what_cannot_be_known_is_left_alone() {
    for template in [
        "{% for product in [{\"size\": 1}] %}{{ product.size }}{{ loop.index }}{% endfor %}",
        "{% for p in products | group_by(attribute=\"name\") %}{{ p.anything }}{% endfor %}",
        "{% set product = {\"a\": 1} %}{{ product.a }}",
        "{% set note %}text{% endset %}{{ note }}",
        "{{ [produce.x for produce in [] if produce.y] }}",
        "{{ subtitle | default(value=\"\") }}{% if banner is defined %}{% endif %}",
        "{% component card(item, size=1) %}{{ item.x }}{{ size }}{{ body }}{% endcomponent %}",
        "{% component card(item) %}{{ item.country }}{{ item.name }}{% endcomponent %}\
         {{ <card item={product}/> }}{{ <card item={makers[0]}/> }}",
        "{% component card(item) %}{{ item.x }}{% endcomponent %}{{ <card item={product}/> }}{{ <card {...product}/> }}",
        "{{ catalogue.by_code.anything.name }}{{ catalogue[product.name].x }}{{ product.unit_price < product.tags.size }}",
        "{% raw %}{{ prodct }}{% endraw %}{# {{ prodct }} #}<!-- <s:out value=\"#{prodct}\"/> -->",
        "<s:link view=\"/{{ product.name }}\"/><s:link view=\"/\"/><s:link view=\"/debug.xhtml\"/>",
    ] {
        assert_silent(&of_home(template).await);
    }
    let shared = [
        ("templates/home.html", "{% for it in products %}{% include \"_it.html\" %}{% endfor %}"),
        ("templates/basket.html", "{% for it in makers %}{% include \"_it.html\" %}{% endfor %}"),
        ("templates/_it.html", "{{ it.name }}{{ it.country }}"),
        ("templates/_error.html", "{{ status }}{{ title }}{{ text }}"),
        ("templates/_tags/badge.html", "{{ tag.values.count }}"),
    ];
    assert_silent(&shop(&shared).check().await);
}

#[actix_web::test]
async fn a_static_file_must_exist() {
    let files =
        [("static/app.css", ""), ("templates/home.html", "{{ asset(path='app.css') }}{{ asset(path='ap.css') }}")];
    assert_only(&shop(&files).check().await, "error home.html:1:43", "did you mean `app.css`?");
}

#[actix_web::test]
async fn templates_that_lead_back_to_themselves_end_the_search() {
    let files = [
        ("templates/home.html", "{% set a = b %}{% set b = a %}{% for c in a %}{% include \"_a.html\" %}{% endfor %}"),
        ("templates/_a.html", "{% include \"_b.html\" %}{{ c.x }}"),
        ("templates/_b.html", "{% include \"_a.html\" %}"),
    ];
    assert_only(&shop(&files).check().await, "error _a.html:1", "ircular");
}
