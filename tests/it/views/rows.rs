//! Fields and actions in loops.

use sea_orm::EntityTrait;
use seam::prelude::*;
use seam::testing::Tab;

use super::{form, page, site, texts, visit};
use crate::kit::notes;
use crate::persistence::library::{self, Book, book, titled};

const ROW: &str = r##"<li>{{ item.name }} <s:field bind="#{item.qty}"/>
    <s:submit action="#{cart.remove(item)}">Remove</s:submit><s:link action="#{item.double}">Double</s:link></li>"##;
const REST: &str = r##"<s:link action="#{cart.reverse}">Reverse</s:link>
    {% for each in cart.items %}<p>{{ each.name }} {{ each.qty }}</p>{% endfor %}"##;
const GONE: &str = "That item is no longer there.";

async fn cart(rows: &str) -> Tab {
    let home = format!("<s:messages/><s:form>{rows}<s:submit>Save</s:submit></s:form>{REST}");
    let component = format!("{{% component row(item) %}}{ROW}{{% endcomponent %}}");
    visit(site(&home).file("templates/_row.html", ROW).file("templates/_ui.html", component)).await
}

async fn plain_cart() -> Tab {
    cart(&format!("{{% for item in cart.items %}}{ROW}{{% endfor %}}")).await
}

#[tokio::test]
async fn a_row_keeps_its_identity_through_filters_includes_and_components() {
    for rows in [
        r#"{% for item in cart.items | sort(attribute="name") %}{% include "_row.html" %}{% endfor %}"#,
        "{% for each in cart.items | reverse %}{{ <row item={each}/> }}{% endfor %}",
        "{% for item in [each for each in cart.items if each.qty > 0] %}{{ <row item/> }}{% endfor %}",
        r#"{% for at in range(end=cart.items | length) %}{% set item = cart.items[at] %}{% include "_row.html" %}{% endfor %}"#,
    ] {
        let mut tab = cart(rows).await;
        tab.within("fig").follow("Double").await;
        tab.within("pear").fill("Qty", 7);
        tab.within("apple").fill("Qty", 5).press("Remove").await;
        assert_eq!(texts(&tab, "p"), ["pear 7", "fig 6"], "{rows}");
        assert_eq!(notes(), ["remove apple 5"]);
    }
}

#[tokio::test]
async fn a_row_that_moved_is_found_and_keeps_its_error() {
    let mut tab = plain_cart().await;
    tab.duplicate().follow("Reverse").await;
    tab.within("pear").fill("Qty", 10);
    tab.press("Save").await;
    assert_eq!(texts(&tab, "li:last-of-type .seam-error"), ["Qty must be at most 9."]);

    tab.within("pear").fill("Qty", 8);
    assert_eq!(texts(tab.press("Save").await, "p"), ["fig 3", "apple 2", "pear 8"]);
}

#[tokio::test]
async fn a_row_that_is_gone_gives_a_message_and_never_another_row() {
    let mut tab = plain_cart().await;
    tab.within("pear").press("Remove").await;
    tab.back().within("pear").press("Remove").await;
    tab.assert_message(GONE).assert_no_text("pear");
    tab.back().within("pear").follow("Double").await;
    tab.assert_message(GONE);
    assert_eq!(texts(&tab, "p"), ["apple 2", "fig 3"]);
    assert_eq!(notes(), ["remove pear 1"]);
}

#[tokio::test]
async fn scalars_entries_and_the_templates_own_values_are_rows_too() {
    let mut tab = form(
        r##"{% for word in cart.tags %}<s:input label="Tag {{ loop.index }}" bind="#{word}"/>{% endfor %}
        {% for name, most in cart.limits %}<s:input label={name} bind="#{most}"/>{% endfor %}
        {% for word in ["a", "b"] %}<s:submit action="#{clerk.say(word)}" value={word}/>{% endfor %}
        {% for word in cart.tags | sort %}<s:link action="#{clerk.say(word)}" value={word}/>{% endfor %}
        <p>{{ cart.tags | join(sep=" ") }} {{ cart.limits.day }} {{ cart.limits.week }}</p>"##,
    )
    .await;
    tab.fill("Tag 2", "dear").fill("week", 21).press("b").await.follow("dear").await;
    assert_eq!(texts(&tab, "p"), ["ripe dear 5 21"]);
    assert_eq!(notes(), ["b", "dear"]);
}

#[tokio::test]
async fn a_command_in_a_data_models_loop_selects_its_row() {
    let mut tab = page(
        r##"<s:form>{% for each in dishes %}<li>{{ each.name }} <s:link action="#{menu.order}">Link</s:link>
        <s:button action="#{menu.order}" method="post">Button</s:button><s:submit action="#{menu.order}">Submit</s:submit></li>
        {% endfor %}</s:form>"##,
    )
    .await;
    tab.within("pie").follow("Link").await;
    tab.within("soup").press("Button").await;
    tab.within("pie").press("Submit").await;
    assert_eq!(notes(), ["order pie", "order soup", "order pie"]);
}

#[component(name = "chores", scope = session)]
#[derive(Default)]
struct Chores {
    #[data_model]
    todo: Option<Vec<String>>,
    #[selection]
    chore: Option<String>,
}

#[methods]
impl Chores {
    #[factory("todo")]
    fn load(&mut self) {
        self.todo = Some(["sweep", "cook", "wash", "iron"].map(String::from).into());
    }

    pub fn finish(&mut self) {
        self.todo.get_or_insert_default().retain(|each| Some(each) != self.chore.as_ref());
    }
}

#[tokio::test]
async fn a_scalar_row_is_selected_through_filters_and_after_it_moved() {
    for list in ["todo", "todo | reverse", "todo | sort", "todo[0:9]", "[each for each in todo if each]"] {
        let home = format!(
            r##"<s:messages/><p>{{{{ todo | join(sep=" ") }}}}</p>
            {{% for each in {list} %}}<s:link action="#{{chores.finish}}" value={{each}}/>{{% endfor %}}"##
        );
        let mut tab = page(&home).await;
        assert_eq!(texts(tab.follow("cook").await, "p"), ["sweep wash iron"], "{list}");
        assert_eq!(texts(tab.back().follow("iron").await, "p"), ["sweep wash"], "{list}");
        tab.back().follow("cook").await.assert_message(GONE);
    }
}

#[component(name = "shelf")]
#[derive(Default)]
struct Shelf;

#[methods]
impl Shelf {
    pub async fn books(&self, db: Use<EntityManager>) -> Result<Vec<Book>> {
        db.list(book::Entity::find()).await
    }

    pub async fn discard(&self, book: Book, db: Use<EntityManager>) -> Result<()> {
        db.remove(&book).await
    }
}

#[tokio::test]
async fn an_entity_travels_by_its_key() {
    let home = r##"<s:messages/>{% for book in shelf.books %}<s:button method="post" action="#{shelf.discard(book)}" value={book.title}/>{% endfor %}"##;
    let app = library::open(site(home)).await;
    library::work(&app, async |_, db| db.persist(&mut titled("Persuasion")).await).await;
    let mut tab = app.open("/home").await;
    tab.press("Emma").await.back().press("Emma").await.assert_message(GONE);
    assert_eq!(library::shelf(&app).await, ["Persuasion×1"]);
}

#[tokio::test]
async fn a_data_model_and_its_components_field_change_together() {
    for list in ["dishes", "menu.dishes"] {
        let mut tab = page(&format!(
            r##"{{% for each in dishes %}}<p>{{{{ each.qty }}}}</p>{{% endfor %}}<s:form>
            {{% for each in {list} %}}<li>{{{{ each.name }}}} <s:field bind="#{{each.qty}}"/></li>{{% endfor %}}
            <s:submit>Save</s:submit><s:submit action="#{{menu.count}}">Count</s:submit></s:form>"##
        ))
        .await;
        tab.within("pie").fill("Qty", 5);
        assert_eq!(texts(tab.press("Save").await, "p"), ["1", "5"], "{list}");
        tab.within("soup").fill("Qty", 2);
        assert_eq!(texts(tab.press("Count").await, "p"), ["2", "5"], "{list}");
        assert_eq!(notes(), ["7"]);
    }
}

#[tokio::test]
async fn a_row_without_a_key_is_not_mistaken_for_one_that_looks_like_it() {
    let mut tab = form(
        r##"{% for word in cart.tags %}<s:input label="Tag {{ loop.index }}" bind="#{word}"/>{% endfor %}
        <p>{{ cart.tags | join(sep=" ") }}</p>"##,
    )
    .await;
    tab.duplicate().fill("Tag 1", "cheap").fill("Tag 2", "ripe").press("Save").await;
    tab.fill("Tag 1", "raw").press("Save").await.assert_message(GONE);
    assert_eq!(texts(&tab, "p"), ["cheap ripe"]);
}
