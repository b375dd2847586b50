//! Whatever a user has typed stays text, wherever a tag shows it.

use seam::prelude::*;
use seam::testing::{Request, Tab};

use super::{site, texts, visit};
use crate::kit::notes;

const TYPED: [&str; 4] = [
    r#""><script>x</script><i a='1' onclick="x">"#,
    "</textarea></option></select></td></table><i>&amp;&lt;i&gt;",
    "' onclick='x' {{ 6 * 7 }} {% if %} <s:div/>",
    "#{clerk.save} {0} #0 {label} ${x} --> javascript:x",
];

/// Each `@` is replaced by one way of giving an attribute the text.
const HOME: &str = r##"<s:messages class=@ title=@/>
<s:form class=@ title=@>
  <s:text id="text" label=@ bind="#{guest.remark}" class=@ title=@ placeholder=@/><s:message class=@/>
  <s:hidden id="hidden" bind="#{guest.remark}" title=@/><s:password label=@ title=@/>
  <s:label value=@ class=@/><s:textarea id="area" bind="#{guest.remark}" class=@ title=@/>
  <s:field id="age" label=@ bind="#{guest.age}" class=@/><s:field label=@ bind="#{guest.smokes}" title=@/>
  <s:decorate label=@ class=@ title=@><s:input id=@ name=@ type=@/></s:decorate>
  <s:field id="again" label=@><s:validateEquality for="text" required="false" message="{1} / {2}"/></s:field>
  <s:field id="menu" label=@ noSelectionLabel=@><s:option value=@ label=@ group=@/><s:option value="b">{{ guest.remark }}</s:option>
    <s:selectItems value="#{heckler.lines}" var="line" group="#{line}"/>
    <s:selectItems value="#{heckler.lines}" var="line" label="#{line}" itemValue="#{line}" noSelectionLabel=@/></s:field>
  <s:field type="radio" label=@><s:option value=@ label=@/><s:selectItems value="#{heckler.lines}"/></s:field>
  <s:field type="checkbox" label=@><s:option value=@/></s:field>
  <s:select bind="#{guest.size}"><s:enumItem enumValue="Small" label=@/></s:select>
  <s:table value="#{heckler.lines}" var="line" id=@ rows="1" caption=@ class=@ title=@ rowClass=@>
    <s:column value="#{line}" name=@ header=@ footer=@ class=@ title=@/><s:column rowHeader>{{ line }}</s:column></s:table>
  <s:table value="#{guest.extras}" var="line" emptyText=@><s:column/></s:table>
  <s:submit id="send" value=@ class=@ title=@ action="#{heckler.shout}"/>
</s:form>
<s:link value=@ fragment=@ class=@ title=@><s:param name=@ value=@/></s:link><s:button value=@ title=@><s:param name="a" value=@/></s:button>
<s:div class=@ title=@><s:span title=@><s:out value=@/></s:span></s:div><s:span><s:enumLabel value="#{guest.remark}"/></s:span>"##;

#[component(name = "heckler")]
#[derive(Default)]
struct Heckler;

#[methods]
impl Heckler {
    pub fn lines(&self, guest: In<super::shop::Guest>) -> Vec<String> {
        vec![guest.remark.clone(); 2]
    }

    pub fn shout(&self, guest: In<super::shop::Guest>, messages: Use<Messages>) {
        messages.warn(guest.remark.clone());
        messages.field_error("text", guest.remark.clone());
    }
}

/// The names of the page's elements and of their attributes, which no text may change.
fn skeleton(tab: &Tab) -> Vec<String> {
    let name = |html: &str| {
        let start = html.split('>').next().unwrap();
        start.split('"').step_by(2).collect::<String>()
    };
    tab.find_all("body *").iter().map(|element| name(&without_angles_in_values(element.html()))).collect()
}

fn without_angles_in_values(html: &str) -> String {
    html.split('"').enumerate().map(|(at, part)| if at % 2 == 1 { "" } else { part }).collect::<Vec<_>>().join("\"")
}

/// The page once `typed` is the guest's remark: as it comes, after its action, and after a refusal.
async fn pages(way: &str, typed: &str) -> [Tab; 3] {
    let entry = r##"<s:form><s:textarea label="Remark" bind="#{guest.remark}"/><s:submit>Save</s:submit></s:form>"##;
    let mut tab = visit(site(entry).file("templates/all.html", HOME.replace('@', way))).await;
    tab.fill("Remark", typed).press("Save").await.open("/all").await;
    assert_eq!(tab.status(), 200, "{}", tab.text());
    let (mut accepted, mut refused) = (tab.duplicate(), tab.duplicate());
    let token = tab.find("[name=_token]").unwrap().attribute("value").unwrap().to_owned();
    let fields = [("_token", &*token), ("_action", "0"), ("guest.size", "Small"), ("age", "1")];
    let texts = ["text", "hidden", "area", "menu"].map(|name| (name, typed));
    let request = Request::post("/all").form(fields.into_iter().chain(texts));
    accepted.send(request.clone()).await;
    refused.send(request.with_field("age", typed).with_field("again", format!("{typed}!"))).await;
    [tab, accepted, refused]
}

#[tokio::test]
async fn hostile_text_stays_text_in_every_control_attribute_option_and_message() {
    for way in ["{guest.remark}", r##""#{guest.remark}""##, r#""{{ guest.remark }}""#] {
        let plain = pages(way, "plain").await;
        for typed in TYPED {
            for (tab, plain) in pages(way, typed).await.iter().zip(&plain) {
                assert_eq!(skeleton(tab), skeleton(plain), "{way} {typed}");
                assert_eq!(tab.text(), plain.text().replace("plain", typed), "{way}");
                for name in ["title", "class", "value", "label", "placeholder", "aria-label"] {
                    let values = |tab: &Tab| -> Vec<String> {
                        let all = tab.find_all(&format!("body [{name}]:not([name=_token])"));
                        all.iter().map(|element| element.attribute(name).unwrap().to_owned()).collect()
                    };
                    let expected: Vec<_> = values(plain).iter().map(|value| value.replace("plain", typed)).collect();
                    assert_eq!(values(tab), expected, "{way} {name}");
                }
                assert!(tab.find("a[href]:not([href^='/all'])").is_none());
            }
            assert_eq!(notes(), ["failed"]);
        }
        assert_eq!(texts(&plain[1], ".seam-messages, .seam-error"), ["plain", "plain"]);
        assert_eq!(texts(&plain[2], ".seam-error"), ["plain must be a whole number.", "plain! / plain"]);
    }
}
