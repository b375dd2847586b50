//! A small application whose pages update in part.

use seam::prelude::*;

#[component(name = "desk", scope = conversation)]
#[derive(Default)]
pub struct Desk {
    pub search: String,
    #[constraint(not_null, email)]
    pub email: String,
    pub password: String,
    #[constraint(length(max = 5))]
    pub code: String,
    pub remark: String,
    pub remarks: Vec<String>,
    pub is_gift: bool,
    pub price: Option<f64>,
    pub note: Option<File>,
    pub fruit: Vec<String>,
    pub searches: u32,
    pub saves: u32,
}

#[methods]
impl Desk {
    #[begin(join)]
    pub fn open(&mut self, view: String) -> Redirect {
        self.fruit = ["apple", "apricot", "fig", "pear"].map(String::from).into();
        Redirect::to(&view)
    }

    pub fn found(&self) -> Vec<String> {
        self.fruit.iter().filter(|name| name.contains(self.search.trim())).cloned().collect()
    }

    pub fn find(&mut self) {
        self.searches += 1;
    }

    pub fn eat(&mut self, name: String) {
        self.fruit.retain(|other| *other != name);
    }

    pub fn add(&mut self, messages: Use<Messages>) {
        self.remarks.push(std::mem::take(&mut self.remark));
        messages.info("Noted.");
    }

    pub fn suggest(&mut self) {
        self.remark = "suggested".to_owned();
    }

    pub fn save(&mut self) {
        self.saves += 1;
    }

    pub fn fail(&self) -> Result<()> {
        Err(Error::msg("the desk is broken"))
    }

    #[end]
    pub fn finish(&self, messages: Use<Messages>) -> Redirect {
        messages.info(format!("Finished for {} after {} saves.", self.email, self.saves));
        Redirect::to("/home")
    }
}

#[component(name = "clicks", scope = page)]
#[derive(Default)]
pub struct Clicks {
    pub count: u32,
}

#[methods]
impl Clicks {
    pub fn add(&mut self) {
        self.count += 1;
    }
}

#[component(name = "views", scope = session)]
#[derive(Default)]
pub struct Views {
    pub count: u32,
}

#[methods]
impl Views {
    pub fn add(&mut self) {
        self.count += 1;
    }
}

const LAYOUT: &str = r##"<!doctype html><html lang="en"><head><title>Desk</title><link rel="icon" href="data:,"></head>
<body><s:messages/>{% block content %}{% endblock %}<p id="views">{{ views.count }}</p></body></html>"##;

const HOME: &str = r##"<h1>Home</h1>
<s:link action="#{desk.open('/shop')}">Shop</s:link> <s:link action="#{desk.open('/account')}">Account</s:link>
<s:link action="#{desk.open('/order')}">Order</s:link>"##;

const SHOP: &str = r##"<h1>Shop</h1>
<s:form update="found">
  <s:field label="Search" bind="#{desk.search}" live="find"/>
  <s:submit id="find" action="#{desk.find}">Find</s:submit>
</s:form>
<div id="found"><p>{{ desk.found | join(sep=" ") }}</p>
  {% for name in desk.found %}<s:button method="post" action="#{desk.eat(name)}" update="found">Eat {{ name }}</s:button>{% endfor %}
</div>
<s:link action="#{desk.suggest}" update="draft">Suggest</s:link>
<s:form id="draft" update="remarks">
  <s:field label="Remark" bind="#{desk.remark}" required/>
  <s:submit action="#{desk.add}">Add</s:submit><s:submit action="#{desk.fail}" immediate>Fail</s:submit>
</s:form>
<p id="remarks">{{ desk.remarks | join(sep=" ") }}</p>
<s:form><s:submit action="#{clicks.add}" update="clicks">One</s:submit></s:form>
<s:form><s:submit action="#{clicks.add}" update="clicks">Another</s:submit></s:form>
<p id="clicks">{{ clicks.count }}</p>
<s:link action="#{desk.save}" update="saves">Save</s:link><p id="saves">{{ desk.saves }}</p>
<s:button method="post" action="#{desk.finish}">Finish</s:button>"##;

const ACCOUNT: &str = r##"<h1>Account</h1>
<s:form validateOnBlur>
  <s:field label="Email" id="email" bind="#{desk.email}" type="text"/>
  <s:field label="Password" id="password" type="password" bind="#{desk.password}"/>
  <s:field label="Again" id="again" type="password"><s:validateEquality for="password" required={false}/></s:field>
  <s:label for="code">Code</s:label><s:input id="code" label="Code" bind="#{desk.code}" maxlength="99"/>
  <s:field label="Gift" id="gift" bind="#{desk.isGift}" live validateOnBlur={false}/>
  {% if desk.is_gift %}<s:field label="Greeting" bind="#{desk.remark}"/>{% endif %}
  <s:submit action="#{desk.save}">Save</s:submit><s:submit action="#{desk.finish}">Finish</s:submit>
</s:form>
<p id="model">{{ desk.email }}/{{ desk.remark }}/{{ desk.saves }}</p>"##;

const ORDER: &str = r##"<h1>Order</h1>
<s:form id="order" update="model"><s:token/>
  <s:field label="Email" id="email" bind="#{desk.email}" type="text"/>
  <s:field label="Gift" id="gift" bind="#{desk.isGift}" live/>
  <fieldset>
    {% if desk.is_gift %}<s:field label="Greeting" bind="#{desk.remark}"/>{% endif %}
    <s:field label="Price" id="price" bind="#{desk.price}"/>
    <s:field label="Note" id="note" bind="#{desk.note}" maxSize="1kB"/>
    <div data-seam-keep class="widget"></div>
  </fieldset>
  <s:submit action="#{desk.save}">Save</s:submit><s:submit action="#{desk.find}" immediate>Look</s:submit>
</s:form>
<s:link action="#{desk.find}" update="order model">Refresh</s:link>
<s:link action="#{localeSelector.selectLanguage('fr')}" update="order">Français</s:link>
<p id="model">{{ desk.email }}/{{ desk.note.name }}/{{ desk.saves }}/{{ desk.searches }}</p>"##;

const COMPONENTS: &str = r#"<components xmlns:international="http://jboss.org/schema/seam/international">
  <international:locale-config default-locale="en" supported-locales="en fr"/>
</components>"#;

const PAGES: &str = r##"<pages no-conversation-view-id="/home">
  <page view-id="*" action="#{views.add}"/>
  <page view-id="/shop" conversation-required="true">
    <navigation from-action="#{desk.add}"><redirect/></navigation>
  </page>
  <page view-id="/account" conversation-required="true"/>
</pages>"##;

pub fn app() -> App {
    let page = |body| format!(r#"{{% extends "_layout.html" %}}{{% block content %}}{body}{{% endblock %}}"#);
    crate::kit::app(module_path!())
        .file("pages.xml", PAGES)
        .file("components.xml", COMPONENTS)
        .file("templates/order.html", page(ORDER))
        .file("templates/_layout.html", LAYOUT)
        .file("templates/home.html", page(HOME))
        .file("templates/shop.html", page(SHOP))
        .file("templates/account.html", page(ACCOUNT))
}
