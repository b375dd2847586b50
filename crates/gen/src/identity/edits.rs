//! What identity management changes in the files that the project has already. The user may have edited any of them.

use seam::__private::tool;

use super::Values;
use crate::cli;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::template::template;

const LOGIN: &str = "templates/login.html";
const METHOD: &str = r##"authenticate-method="#{authenticator.authenticate}""##;
/// What would compete with the generated settings.
const OWN_LOGIN: [&str; 5] =
    ["authenticate-method", "identity-manager", "identity-store", "permission-store", "remember-me"];
const REMEMBER_ME: &str = r##"<s:field label="#{messages.accountRememberMe}" bind="#{rememberMe.enabled}"/>"##;
const REGISTER: &str =
    r#"<p>{{ messages.accountNewHere }} <s:link view="/register">{{ messages.accountRegister }}</s:link></p>"#;
const CHEAP_HASHES: &str = "# Hashes that cost a test no time.\npasswordHash.memory=8\npasswordHash.passes=1\n";

pub(super) fn plan(plan: &mut Plan, values: &Values) -> Result<()> {
    let stores = template!("identity/components.xml.tera").render(values)?;
    plan.edit("components.xml", move |text| components(text, &stores));
    plan.edit("src/components/mod.rs", |text| {
        let is_old = |line: &&str| matches!(line.trim(), "pub mod authenticator;" | "mod authenticator;");
        Ok(text.lines().filter(|line| !is_old(line)).flat_map(|line| [line, "\n"]).collect())
    });
    append(plan, "templates/_menu.html", "{% include \"admin/_menu.html\" %}\n".to_owned(), "");
    append(plan, "messages/messages.properties", "# Accounts and their administration\n".to_owned(), "\n");
    for (key, value) in tool::properties(&template!("identity/messages.properties.tera").render(values)?) {
        plan.message(&key, &value);
    }
    append(plan, "profiles/test.properties", CHEAP_HASHES.to_owned(), "\n");
    if plan.read("README.md")?.is_some() {
        append(plan, "README.md", template!("identity/README.md.tera").render(values)?, "\n");
    }
    match plan.read(LOGIN)?.as_deref().and_then(login) {
        Some(_) => plan.edit(LOGIN, |text| Ok(login(text).unwrap_or_else(|| text.to_owned()))),
        None => cli::note(format_args!("`{LOGIN}` has no login form, so add this to yours: {REMEMBER_ME}")),
    }
    Ok(())
}

fn append(plan: &mut Plan, path: &str, addition: String, gap: &'static str) {
    plan.edit(path, move |text| {
        Ok(match text.trim_end() {
            _ if text.contains(&addition) => text.to_owned(),
            "" => addition.clone(),
            before => format!("{before}\n{gap}{addition}"),
        })
    });
}

/// Puts the stores in the authenticator's place.
fn components(text: &str, stores: &str) -> Result<String> {
    let (old, is_bare) = (format!("  <security:identity {METHOD}/>\n"), |text: &str| !text.contains("xmlns:security="));
    let rest = text.replace(&old, "").replace(&format!(" {METHOD}"), "");
    let code: String = rest.split("<!--").map(|part| part.split_once("-->").map_or(part, |(_, after)| after)).collect();
    if let Some(own) = OWN_LOGIN.iter().find(|word| code.contains(**word)) {
        return Err(Error::new(format!("has a login of your own; remove its `{own}`, and run this again")));
    }
    let Some((before, after)) = rest.rsplit_once("</components>") else {
        return Err(Error::new("has no `</components>` to put the stores before"));
    };
    let is_in_place = text.find(&old).is_some_and(|at| text[..at].rfind("<!--") <= text[..at].rfind("-->"));
    let text = match is_in_place {
        true => text.replacen(&old, stores, 1),
        false => format!("{}\n\n{stores}\n</components>{after}", before.trim_end()),
    };
    Ok(match is_bare(&code) {
        true => text.replacen("<components", "<components xmlns:security=\"urn:seam:security\"", 1),
        false => text,
    })
}

/// The login page with "Remember me" above its button, and the way to register below its form.
fn login(text: &str) -> Option<String> {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let button = lines.iter().position(|line| line.contains("#{identity.login}"))?;
    let start = lines[..button].iter().rposition(|line| line.contains("<s:form"))?;
    let end = button + lines[button..].iter().position(|line| line.contains("</s:form>"))?;
    if !text.contains("view=\"/register\"") {
        lines[end] = lines[end].replacen("</s:form>", &format!("</s:form>\n{REGISTER}"), 1);
    }
    if !text.contains("rememberMe.") {
        let actions = (start + 1..button).rfind(|at| lines[*at].contains("seam-actions")).unwrap_or(button);
        let indent = &lines[actions][..lines[actions].len() - lines[actions].trim_start().len()];
        lines.insert(actions, format!("{indent}{REMEMBER_ME}"));
    }
    Some(lines.join("\n") + "\n")
}
