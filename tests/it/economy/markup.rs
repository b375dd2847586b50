//! The tags whose markup the framework writes without their files.

use seam::prelude::*;
use seam::testing::Tab;

use crate::kit::{app, assert_says, start};

#[component(name = "entry", scope = session)]
#[derive(Default)]
struct Entry {
    pub text: String,
    pub count: u8,
    pub agrees: bool,
    pub choice: Option<String>,
    pub several: Vec<String>,
    pub scan: Option<File>,
    pub papers: Vec<File>,
}

#[methods]
impl Entry {
    pub fn odd(&self) -> &str {
        "<a href='b'>&\""
    }

    pub fn object(&self, messages: Use<Messages>) {
        messages.warn("In <general>");
        ["One & all", "Two"].into_iter().for_each(|text| messages.field_error("text", text));
        messages.field_error("bare", "Unframed");
    }
}

const PAGE: &str = r##"{% for class in ["", entry.odd, 0] %}
<s:messages class={class} id="m{{ loop.index }}"/>
<s:link class={class} value={entry.odd}/><s:link class={class} method="post" title='a "b"'>B</s:link>
<s:link class="x &amp; y" disabled/><s:button class={class}> <i>C</i> </s:button>
{% endfor %}
<s:form class={entry.odd}>
  <s:field label={entry.odd} bind="#{entry.text}" class="wide"/><s:field label="Count" bind="#{entry.count}"/>
  <s:field label="Agrees" bind="#{entry.agrees}"/><s:field bind="#{entry.count}" type="hidden"/>
  <s:textarea label="Notes" bind="#{entry.text}" class="a"/><s:text id="bare">after</s:text>
  <s:decorate label="Alone">none</s:decorate><s:decorate enclose="false"><s:checkbox class="b"/></s:decorate>
  <s:decorate><s:define name="label"><b>Own</b></s:define><s:password/></s:decorate>
  {% for kind in ["select", "radio"] %}<s:field label="Choice" bind="#{entry.choice}" type={kind}>
    <s:option value={entry.odd} group={entry.odd}/><s:option value="b" disabled><i>B</i></s:option>
  </s:field>{% endfor %}
  <s:checkbox bind="#{entry.several}" class="c"><s:option value="a" label="Tick"/><s:option value="b"/></s:checkbox>
  <s:field label="Scan" bind="#{entry.scan}" required/><s:fileUpload label="Papers" data="#{entry.papers}" class="d"/>
  <s:submit action="#{entry.object}" class="e">Send</s:submit><s:submit value={entry.odd} disabled/>
</s:form>"##;

const FILES: [(&str, &str); 7] = [
    ("button", include_str!("../../../templates/_tags/button.html")),
    ("decorate", include_str!("../../../templates/_tags/decorate.html")),
    ("form", include_str!("../../../templates/_tags/form.html")),
    ("input", include_str!("../../../templates/_tags/input.html")),
    ("link", include_str!("../../../templates/_tags/link.html")),
    ("messages", include_str!("../../../templates/_tags/messages.html")),
    ("submit", include_str!("../../../templates/_tags/submit.html")),
];

fn without_tokens(tab: &Tab) -> String {
    let tokens = regex::Regex::new(r#"(_token" value="|_action=)[\w-]+"#).unwrap();
    tokens.replace_all(&tab.html(), "$1").into_owned()
}

/// The page as it is first shown, with files and choices, and after a refusal.
async fn pages(site: App) -> [String; 3] {
    let mut tab = start(site).await.open("/home").await;
    let blank = without_tokens(&tab);
    tab.attach("Scan", "a&b.txt", "a").attach("Papers", "c.txt", "c").check("Agrees").check("Tick");
    let filled = without_tokens(tab.fill("Notes", "\n<b>").press("Send").await);
    [blank, filled, without_tokens(tab.fill("Count", "<x>").press("Send").await)]
}

#[tokio::test]
async fn a_copy_of_a_tags_file_gives_the_same_markup() {
    let site = app(module_path!()).set("secret.key", "k".repeat(32)).file("templates/home.html", PAGE);
    let copy = |site: App, (name, text)| site.file(format!("templates/_tags/{name}.html"), text);

    let (direct, from_files) = (pages(site.clone()).await, pages(FILES.into_iter().fold(site, copy)).await);

    for (direct, from_files) in direct.iter().zip(&from_files) {
        direct.lines().zip(from_files.lines()).for_each(|(direct, from_files)| assert_eq!(direct, from_files));
        assert_eq!(direct, from_files);
    }
    for part in ["seam-file-name", "One &amp; all Two", "<li id=", " checked", "<optgroup", "<fieldset>"] {
        assert_says(&direct[1], part);
    }
}
