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

#[actix_web::test]
async fn a_variable_that_is_asked_about_may_be_missing_in_every_branch() {
    for template in [
        "{% if banner is defined %}{{ banner.text }}<s:out value='#{banner.text}'/>{% endif %}",
        "{% if banner is undefined %}{% else %}{{ banner.text }}{% endif %}",
        "{% if false %}{% elif banner is defined and banner.text %}{{ banner }}{% endif %}",
        "{{ banner.text if banner is defined else '' }}",
        "{% set shown = product | default(value={'title': 'x'}) %}{{ shown.title }}",
        "{% set shown = product | default(value=catalogue) %}{{ shown.first }}",
        "{% if product.state != '' %}{% endif %}",
    ] {
        assert_silent(&of_home(template).await);
    }
    let near =
        of_home("{% if product_ is defined %}{% endif %}{% if prodct is defined %}{{ prodct }}{% endif %}").await;
    assert!(!near.has_errors() && !near.is_empty(), "{near}");
    let known = of_home("{% if product is defined %}{{ product.nam }}{% endif %}").await;
    assert_only(&known, "error home.html:1:39", "did you mean `name`?");
    assert_only(
        &of_home("{% if banner is defined %}{% endif %}{{ banner }}").await,
        "warning home.html:1:41",
        "banner",
    );
}

#[actix_web::test]
async fn names_are_followed_into_comprehensions_subscripts_filters_and_components() {
    for (template, column, hint) in [
        ("{{ [each.nam for each in products] }}", 10, "`name`?"),
        ("{{ [[tag.x for tag in each.tags] for each in products] }}", 10, "no property `x`"),
        ("{{ product['nam'] }}", 13, "`name`?"),
        ("{% for each in products | sort(attribute='maker.contry') %}{% endfor %}", 49, "`country`?"),
        ("{% component row(item) %}{% endcomponent %}{{ <row itme={product}/> }}", 52, "`item`?"),
        ("{% for each in product.unit_price %}{% endfor %}", 16, "range(end"),
        ("<s:out value='&eacute; &amp; #{product.nam}'/>", 40, "`name`?"),
        ("<s:form><s:input bind='#{product.name}'/><s:message for='nmae'/></s:form>", 58, "`name`?"),
        ("{% for each in products %}<s:out value='#{loop.index}'/>{% endfor %}", 41, "set position"),
    ] {
        assert_only(&of_home(template).await, &format!("error home.html:1:{column}"), hint);
    }
    for template in [
        "{{ [product.country for product in makers] }}{{ [product.name, [product.country for product in makers]] }}",
        "{{ [key ~ each.name for key, each in catalogue.by_code if each.tags] }}{{ catalogue.by_code['a'].name }}",
        "{% component row(...rest) %}{% endcomponent %}{{ <row any={product}/> }}",
        "<s:label for='plain'/><input id=plain>",
    ] {
        assert_silent(&of_home(template).await);
    }
}

#[actix_web::test]
async fn all_that_tera_refuses_is_reported_at_once_with_suggestions() {
    let files = [
        ("templates/_layout.html", "{% block content %}{% endblock %}"),
        ("templates/_torn.html", "{% block content %}{{ 1 + }}{% endblock %}"),
        ("templates/a.html", "{{ 1 | uper }}\n{{ 1 is defnied }} {{ ulr(view='/home') }}"),
        ("templates/b.html", "<p>{% include '_layuot.html' %}"),
        ("templates/c.html", "{# A page #}\n{% extends '_layuot.html' %}{% block content %}{% endblock %}"),
        ("templates/d.html", "{% extends '_layout.html' %}{% block contnet %}{% endblock %}"),
        ("templates/e.html", "{% extends '_torn.html' %}{% block content %}{% endblock %}"),
        ("templates/f.html", "{% if %}{% endif %}"),
        ("templates/g.html", "<s:form>"),
    ];
    let problems = shop(&files).check().await;

    let said = |problem: &seam::Problem| format!("{} {}", problem.place().unwrap(), problem.hint().unwrap_or_default());
    let said: Vec<String> = problems.iter().map(said).collect();
    for part in [
        "_torn.html:1",
        "a.html:1:8 did you mean `upper`?",
        "a.html:2:9 did you mean `defined`?",
        "a.html:2:23 did you mean `url`?",
        "b.html:1:16 did you mean `_layout.html`?",
        "c.html:2:13 did you mean `_layout.html`?",
        "d.html:1:38 did you mean `content`?",
        "f.html:1",
        "g.html:1",
    ] {
        assert!(said.iter().any(|line| line.contains(part)), "no {part} in:\n{problems}");
    }
    assert_eq!(said.len(), 9, "{problems}");
}
