//! A small shop to write rules about, and shorthand for running them.

use seam::prelude::*;
use seam::testing::TestApp;
use seam::{Problems, Value};
use seam_rules::{Memory, WorkingMemory};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
pub enum Level {
    #[default]
    Plain,
    Gold,
}

#[derive(Clone, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
pub struct Customer {
    pub id: u32,
    pub name: String,
    pub level: Level,
    pub tags: Vec<String>,
    pub loyalty_status: String,
}

#[derive(Clone, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
pub struct Order {
    pub id: u32,
    pub customer: u32,
    pub total_amount: u32,
    pub discount: u32,
    pub note: String,
}

#[derive(Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
pub struct Invoice {
    pub order: u32,
}

#[methods]
impl Order {
    pub fn invoice(&self) -> Invoice {
        Invoice { order: self.id }
    }

    pub fn halve(&mut self) {
        self.total_amount /= 2;
    }

    pub fn fail(&self) -> Result<bool> {
        Err(Error::msg("out of stock"))
    }
}

/// What rules write to, as a global.
#[component(name = "diary", scope = conversation)]
#[derive(Default)]
pub struct Diary {
    pub lines: Vec<String>,
}

#[methods]
impl Diary {
    pub fn note(&mut self, line: Value) {
        self.lines.push(line.to_string());
    }

    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.lines).join(" ")
    }
}

pub fn order(id: u32, customer: u32, total_amount: u32) -> Order {
    Order { id, customer, total_amount, ..Order::default() }
}

/// Ann, who is gold, with orders 1 and 2 of 50 and 200; and Bob with order 3 of 500.
pub fn stock() -> Vec<Value> {
    let customer = |id, name: &str, level, tag: &str| {
        Value::of(Customer { id, name: name.into(), level, tags: vec![tag.into()], ..Customer::default() })
    };
    let orders = [order(1, 1, 50), order(2, 1, 200), order(3, 2, 500)].map(Value::of);
    [&[customer(1, "Ann", Level::Gold, "old"), customer(2, "Bob", Level::Plain, "new")][..], &orders].concat()
}

pub fn xml(body: &str) -> String {
    let prefixes =
        ["drools", "security"].map(|short| format!("xmlns:{short}='http://jboss.com/products/seam/{short}'"));
    format!(
        "<components xmlns='http://jboss.com/products/seam/components' {}>\n{body}\n</components>",
        prefixes.join(" ")
    )
}

/// An application with the engine, the shop and the components under `module`.
pub fn app(module: &'static str, body: &str) -> App {
    let app = App::new(Module::new(module)).with(seam_rules::module()).file("components.xml", xml(body));
    if module == module_path!() { app } else { app.with(Module::new(module_path!())) }
}

/// An application in which each file is a rule base, with the working memory `m0`, `m1` and so on.
pub fn with_files<B: AsRef<[u8]>>(files: impl IntoIterator<Item = (String, B)>) -> App {
    let files: Vec<_> = files.into_iter().collect();
    let declared = files.iter().enumerate().map(|(at, (name, _))| {
        format!(
            "<drools:rule-base name='r{at}' rule-files='{name}'/>\
             <drools:managed-working-memory name='m{at}' rule-base='#{{r{at}}}'/>"
        )
    });
    let app = app(module_path!(), &declared.collect::<String>());
    files.into_iter().fold(app, |app, (name, content)| app.file(format!("resources/{name}"), content))
}

/// The same for some DRL, whose first line also declares `diary`.
pub fn with_rules(texts: impl IntoIterator<Item = impl AsRef<str>>) -> App {
    let file = |(at, text): (usize, &str)| (format!("{at}.drl"), format!("global Diary diary; {text}"));
    with_files(texts.into_iter().enumerate().map(|(at, text)| file((at, text.as_ref()))))
}

pub fn memory(contexts: &Contexts, at: usize) -> Memory {
    Memory::clone(&contexts.component_named::<WorkingMemory>(&format!("m{at}")).unwrap())
}

pub async fn diary(contexts: &Contexts) -> Result<String> {
    contexts.component::<Diary>()?.take().await
}

/// What one rule base writes in the diary for some facts.
pub async fn fired(app: &TestApp, at: usize, facts: Vec<Value>) -> Result<String> {
    let work = async move |contexts: Contexts| {
        memory(&contexts, at).insert_all(facts).await?;
        memory(&contexts, at).fire_all_rules().await?;
        diary(&contexts).await
    };
    app.run(work).await
}

/// Asserts what each text's rules write for the [`stock`].
pub async fn assert_writes(cases: &[(impl AsRef<str>, &str)]) {
    let app = TestApp::start(with_rules(cases.iter().map(|(text, _)| text))).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    for (at, (text, expected)) in cases.iter().enumerate() {
        assert_eq!(fired(&app, at, stock()).await.unwrap(), *expected, "{}", text.as_ref());
    }
}

/// Asserts that one problem is in `file` at `line`, and has `words` in its message or hint.
#[track_caller]
pub fn assert_found(problems: &Problems, file: &str, line: usize, words: &str) {
    let fits = |problem: &&seam::Problem| {
        problem.place().is_some_and(|at| at.file().ends_with(file) && at.line() == line)
            && format!("{} {}", problem.what(), problem.hint().unwrap_or_default()).contains(words)
    };
    let near = problems.iter().filter(|problem| problem.place().is_none_or(|at| at.file().ends_with(file)));
    assert!(problems.iter().any(|it| fits(&it)), "no `{words}` at {file}:{line} among {:#?}", near.collect::<Vec<_>>());
}

#[track_caller]
pub fn assert_says(said: impl ToString, part: &str) {
    let said = said.to_string();
    assert!(said.contains(part), "expected `{part}` in: {said}");
}

/// A text as editors save it.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let wide = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{crlf}").encode_utf16().flat_map(bytes).collect();
    let latin = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let plain = [text.to_owned(), format!("\u{feff}{text}"), text.replace('\n', "\r"), crlf.clone()];
    plain.map(String::into_bytes).into_iter().chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes), latin]).collect()
}
