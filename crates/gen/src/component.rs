//! `new-action`, `new-form`, `new-conversation` and `new-test`: one component, its page and its test.

mod naming;

use clap::{Arg, ArgMatches, Command};
use serde_json::json;

pub use self::naming::{Naming, checked, free};
use crate::cli;
use crate::error::Result;
use crate::plan::Plan;
use crate::project::Project;
use crate::template::{Template, template};

struct Kind {
    command: &'static str,
    default: &'static str,
    code: &'static Template,
    view: &'static Template,
    page: &'static Template,
    test: &'static Template,
}

const ACTION: Kind = Kind {
    command: "new-action",
    default: "ping",
    code: template!("action/component.rs.tera"),
    view: template!("action/view.html.tera"),
    page: template!("action/page.xml.tera"),
    test: template!("action/test.rs.tera"),
};

const FORM: Kind = Kind {
    command: "new-form",
    default: "hello",
    code: template!("form/component.rs.tera"),
    view: template!("form/view.html.tera"),
    page: template!("action/page.xml.tera"),
    test: template!("form/test.rs.tera"),
};

const CONVERSATION: Kind = Kind {
    command: "new-conversation",
    default: "counter",
    code: template!("conversation/component.rs.tera"),
    view: template!("conversation/view.html.tera"),
    page: template!("conversation/page.xml.tera"),
    test: template!("conversation/test.rs.tera"),
};

pub fn action_command() -> Command {
    let examples = "seam-gen new-action ping\nseam-gen new-action mailer --method send --page admin/mail";
    cli::generator(ACTION.command, "Write a component, a page whose button calls it, and a test", examples).args([
        name("[default: ping]"),
        type_name(),
        method(),
        page(),
    ])
}

pub fn form_command() -> Command {
    let examples = "seam-gen new-form hello\nseam-gen new-form feedback --method send";
    cli::generator(FORM.command, "Write a component, a page with a validated field, and a test", examples).args([
        name("[default: hello]"),
        type_name(),
        method(),
        page(),
    ])
}

pub fn conversation_command() -> Command {
    let about = "Write a component that each tab has for itself, its page and a test";
    cli::generator(CONVERSATION.command, about, "seam-gen new-conversation counter").args([
        name("[default: counter]"),
        type_name(),
        page(),
    ])
}

pub fn test_command() -> Command {
    let examples = "seam-gen new-test ping\nseam-gen new-test mailer --method send --page admin/mail";
    cli::generator("new-test", "Write only a test, for a component or page that exists", examples).args([
        name("[default: ping]"),
        method(),
        page(),
    ])
}

fn name(help: &'static str) -> Arg {
    Arg::new("name").value_name("COMPONENT").help(help)
}

fn type_name() -> Arg {
    cli::option("type", "TYPE", "The Rust type [default: from the component's name]")
}

fn method() -> Arg {
    cli::option("method", "METHOD", "The action [default: the component's name]")
}

fn page() -> Arg {
    cli::option("page", "VIEW", "The page, which may be in a folder [default: the component's name]")
}

pub fn action(arguments: &ArgMatches) -> Result<()> {
    generate(&ACTION, arguments)
}

pub fn form(arguments: &ArgMatches) -> Result<()> {
    generate(&FORM, arguments)
}

pub fn conversation(arguments: &ArgMatches) -> Result<()> {
    generate(&CONVERSATION, arguments)
}

fn generate(kind: &Kind, arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let naming = Naming::ask(&project, arguments, kind.command, kind.default)?;
    let Naming { name, page, .. } = &naming;

    let mut plan = Plan::new(&project, kind.command);
    naming.plan_component(&mut plan, kind.code.render(&naming)?);
    plan.file(format!("templates/{page}.html"), kind.view.render(&naming)?);
    plan.file(format!("templates/{page}.page.xml"), kind.page.render(&naming)?);
    plan.test(&name.snake, kind.test.render(&naming)?);
    plan.otherwise(format!("seam-gen {} {}", kind.command, free(&project, &name.camel)?));
    plan.apply(arguments)
}

pub fn test(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let Naming { name, method, page, .. } = Naming::ask(&project, arguments, "new-test", ACTION.default)?;
    let code = project.components()?.get(&name.camel).map(|file| project.read(file)).transpose()?.flatten();
    let has_method = code.is_some_and(|code| code.contains(&format!("fn {}(", method.snake)));
    let has_page = project.read(&format!("templates/{page}.html"))?.is_some();
    if !has_method && !has_page {
        let call = format!("{}.{}", name.camel, method.camel);
        cli::note(format_args!(
            "there is no action `{call}` and no page `/{page}` yet, so the test opens the home page"
        ));
    }
    let page = if has_page { page } else { "home".to_owned() };
    let values =
        json!({ "name": name, "method": method, "page": page, "calls": has_method, "opens": has_page || !has_method });

    let mut plan = Plan::new(&project, "new-test");
    let module = format!("{}_test", name.snake);
    plan.test(&module, template!("test.rs.tera").render(&values)?);
    plan.next(format!("seam-gen test {module}"));
    plan.apply(arguments)
}
