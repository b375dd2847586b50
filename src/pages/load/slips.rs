//! Warns of what is valid and loads, but cannot do what its author meant.

use std::collections::HashMap;

use crate::diagnostic::{Place, Problem, Problems};
use crate::el::Expression;
use crate::el::ast::Node;
use crate::xml::{Attribute, Element};

pub(super) fn report(root: &Element, problems: &mut Problems) {
    for element in root.descendants() {
        element.attributes.iter().filter_map(|each| slip(element, each)).for_each(|problem| problems.push(problem));
        match element.name.as_str() {
            "navigation" => unreachable_rules(element, problems),
            "page" => repeated_params(element, problems),
            _ => {}
        }
    }
}

fn slip(element: &Element, attribute: &Attribute) -> Option<Problem> {
    let (name, value) = (attribute.name.as_str(), attribute.value.trim());
    let warn = |what: String, hint: &str| Some(Problem::warning(what).at(&attribute.value_place).with_hint(hint));
    let parsed = || Expression::parse(value, &attribute.value_place).ok();
    match name {
        _ if name.ends_with("view-id") && value.to_lowercase().ends_with(".page.xml") => {
            warn(format!("`{value}` is a page's description, not its view"), "remove `.page.xml`")
        }
        "if" if is_never_true(&parsed()?) => {
            warn("this condition is never true".to_owned(), "correct it, or remove the element")
        }
        "action" | "execute" | "from-action" | "evaluate" if is_failed_expression(&parsed()?) => {
            warn(format!("`{name}` is text, not an expression"), "write it as one `#{…}`, with nothing around it")
        }
        "value" if element.name == "param" && has_stray_brace(value) && parsed()?.node().is_none() => {
            warn("this value has a stray `}`".to_owned(), "remove it")
        }
        _ => None,
    }
}

fn is_never_true(condition: &Expression) -> bool {
    match condition.node() {
        Some(Node::Null | Node::Bool(false)) => true,
        Some(Node::Text(text)) => !text.eq_ignore_ascii_case("true"),
        _ => false,
    }
}

/// A plain word or a path is an outcome. Text with braces, or with dots as in `cart.add`, is a slip.
fn is_failed_expression(action: &Expression) -> bool {
    let text = action.text();
    action.node().is_none() && !text.starts_with('/') && text.contains(['{', '}', '#', '.', '('])
}

fn has_stray_brace(value: &str) -> bool {
    value.starts_with("#{") && value.ends_with('}') && value.matches('}').count() > value.matches('{').count()
}

/// The first rule that fits wins. One with neither attribute takes every outcome but null.
fn unreachable_rules(navigation: &Element, problems: &mut Problems) {
    let mut earlier: HashMap<(Option<&str>, Option<&str>), &Place> = HashMap::new();
    for rule in navigation.children.iter().filter(|child| child.name == "rule") {
        let written = |name| rule.attribute(name).map(|attribute| attribute.value.trim());
        let (outcome, condition) = (written("if-outcome"), written("if"));
        let wider = outcome.map(|_| [(outcome, None), (None, condition), (None, None)]);
        match wider.into_iter().flatten().chain([(outcome, condition)]).find_map(|key| earlier.get(&key)) {
            Some(first) => {
                let hint = format!("the rule on line {} always fits first; reorder them, or remove one", first.line());
                problems.push(Problem::warning("this rule is never reached").at(&rule.place).with_hint(hint));
            }
            None => _ = earlier.insert((outcome, condition), &rule.place),
        }
    }
}

fn repeated_params(page: &Element, problems: &mut Problems) {
    let mut seen = HashMap::new();
    for param in page.children.iter().filter(|child| child.name == "param") {
        let Some(name) = param.attribute("name") else { continue };
        let value = param.attribute("value").map(|value| value.value.trim());
        if let Some(first) = seen.insert((name.value.trim(), value), &param.place) {
            let problem = Problem::warning(format!("the parameter `{}` is declared twice", name.value));
            problems
                .push(problem.at(&param.place).with_hint(format!("line {} says the same; remove one", first.line())));
        }
    }
}
