//! Gathers what one application's files need from its code, and what in them has no effect here.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use super::counterparts;
use crate::container::Container;
use crate::diagnostic::Problem;
use crate::el::Expression;
use crate::el::ast::Node;
use crate::reflect::Name;
use crate::xml::Element;
use crate::{pages, security};

const WIDTH: usize = 100;

/// The variables that JSF and a servlet container gave to expressions.
const JAVA_VARIABLES: &str = "applicationScope cookie externalContext facesContext header headerValues initParam \
    param paramValues request requestScope servletContext sessionScope uiComponent view";
/// Seam's other variables, and the first words of their long names. None is the application's to write.
const SEAM_VARIABLES: &str = "actor applicationContext businessProcess businessProcessContext conversationContext \
    conversationList conversationStack currentDate currentDatetime currentTime entityConverter entityManager \
    eventContext facesMessages httpError identityManager locale localeSelector messages openid org pageContext \
    pageflow pooledTask pooledTaskInstanceList processInstance rememberMe seam sessionContext taskInstance \
    taskInstanceList theme themeSelector timeZone timeZoneSelector transition";

pub(super) fn is_provided(variable: &Name, built_in: &Container) -> bool {
    SEAM_VARIABLES.split(' ').any(|name| name == variable.as_str())
        || built_in.component(&built_in.full_name(variable)).is_some()
}

/// What a port of one application must supply, and what it leaves behind. It prints as a summary.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Port {
    /// The application's folder.
    pub folder: PathBuf,
    /// The components and variables that the files name, each with the members that they use. A
    /// member that is called with brackets ends in `()`.
    pub components: BTreeMap<String, BTreeSet<String>>,
    /// The class or element that `components.xml` declares a component with, by the component's name.
    pub classes: BTreeMap<String, String>,
    /// The classes of `<exception>` elements that match none of the framework's errors.
    pub errors: BTreeSet<String>,
    /// The converters, validators and expression functions that are not built in.
    pub helpers: BTreeSet<String>,
    /// The parts that only a Java server needs, each with its number of uses.
    pub java_only: BTreeMap<String, usize>,
    /// The parts that are not supported yet, each with its number of uses.
    pub unsupported: BTreeMap<String, usize>,
    /// The variables that the files themselves define.
    provided: BTreeSet<String>,
}

impl Port {
    pub(super) fn new(folder: &Path) -> Self {
        Self { folder: if folder.as_os_str().is_empty() { ".".into() } else { folder.to_owned() }, ..Self::default() }
    }

    /// `None` if there is nothing to say.
    pub(super) fn finish(mut self) -> Option<Self> {
        self.components.retain(|name, _| self.classes.contains_key(name) || !self.provided.contains(name));
        let is_empty = self.components.is_empty() && self.lists().iter().all(|(_, items)| items.is_empty());
        (!is_empty).then_some(self)
    }

    /// Counts a warning about a part that is ignored, and says false if it has been given before.
    pub(super) fn is_news(&mut self, problem: &Problem) -> bool {
        let what = problem.what();
        let (part, parts) = match (what.split_once(" is only needed on a Java"), what.split_once(" is not supported")) {
            (Some((part, _)), _) => (part, &mut self.java_only),
            (_, Some((part, _))) => (part, &mut self.unsupported),
            _ => return true,
        };
        let uses = parts.entry(part.replace('`', "")).or_default();
        *uses += 1;
        *uses == 1 || !problem.is_warning()
    }

    /// Notes an element that defines the variable it names.
    pub(super) fn provide(&mut self, element: &Element) {
        self.provided.extend(element.attribute("name").map(|name| Name::new(name.value.trim()).to_string()));
    }

    /// Notes a component that only the application can install, with the properties that it is given.
    pub(super) fn declare(&mut self, element: &Element, type_name: Option<&str>) {
        const SETTINGS: [&str; 9] = [
            "name",
            "class",
            "scope",
            "precedence",
            "installed",
            "autoCreate",
            "startup",
            "startupDepends",
            "jndiName",
        ];
        let written = |name| element.attribute(name).map(|attribute| attribute.value.trim());
        let by_element = Some(element.name.as_str()).filter(|name| *name != "component");
        let class = written("class").or(type_name).or(by_element);
        let name = written("name").or(class).filter(|_| !matches!(by_element, Some("event" | "import")));
        let Some(name) = name.map(|name| Name::new(name).to_string()) else { return };
        self.classes.extend(class.map(|class| (name.clone(), class.to_owned())));
        let children = element.children.iter().map(|child| child.attribute("name").map_or(&child.name, |it| &it.value));
        let properties = element.attributes.iter().map(|attribute| &attribute.name).chain(children);
        let properties = properties.map(|property| Name::new(property).to_string());
        self.components.entry(name).or_default().extend(properties.filter(|name| !SETTINGS.contains(&name.as_str())));
    }

    /// Notes what one element of a file of pages names.
    pub(super) fn mention_pages(&mut self, element: &Element, built_in: &Container) {
        self.mention_all(element, built_in);
        if matches!(element.name.as_str(), "in" | "out") {
            self.provide(element);
        }
        for attribute in &element.attributes {
            let (value, place) = (attribute.value.trim(), &attribute.value_place);
            match attribute.name.as_str() {
                "class" if built_in.errors.resolve(value).is_none() => self.errors.insert(value.to_owned()),
                _ if counterparts::advice(attribute).is_some() => false,
                "validatorId" if value == "seam.viewId" => false,
                "converterId" if pages::converter_named(built_in, value, place).is_err() => {
                    self.helpers.insert(format!("the converter {value}"))
                }
                "validatorId" if pages::component_named(built_in, "validator", value, place).is_err() => {
                    self.helpers.insert(format!("the validator {value}"))
                }
                _ => false,
            };
        }
    }

    /// Notes the expressions in an element's attributes and text.
    pub(super) fn mention_all(&mut self, element: &Element, built_in: &Container) {
        let texts = element.attributes.iter().map(|attribute| &attribute.value).chain([&element.text]);
        // In a JNDI pattern, `#{ejbName}` is no expression.
        for text in texts.filter(|text| text.contains("#{") && !text.contains("#{ejbName}")) {
            self.mention(&Expression::read(text, None), built_in);
        }
    }

    pub(super) fn mention(&mut self, expression: &Expression, built_in: &Container) {
        expression.visit(|node| match node {
            Node::Variable(name) => self.use_of(name, None, built_in),
            Node::Member { base, name, .. } | Node::Call { base, name, .. } => {
                if let Node::Variable(variable) = &**base {
                    let brackets = if matches!(node, Node::Call { .. }) { "()" } else { "" };
                    self.use_of(variable, Some(format!("{name}{brackets}")), built_in);
                }
            }
            Node::Projection { alias, .. } => _ = self.provided.insert(alias.to_string()),
            Node::Function { name, .. }
                if !security::functions()
                    .into_iter()
                    .chain([crate::i18n::function()])
                    .any(|(known, _)| known == *name) =>
            {
                self.helpers.insert(format!("the function {name}"));
            }
            _ => {}
        });
    }

    fn use_of(&mut self, variable: &Name, member: Option<String>, built_in: &Container) {
        let is_among = |names: &str| names.split(' ').any(|name| name == variable.as_str());
        if is_among(JAVA_VARIABLES) {
            *self.java_only.entry(format!("#{{{variable}}}")).or_default() += usize::from(member.is_none());
        } else if !is_provided(variable, built_in) {
            self.components.entry(variable.to_string()).or_default().extend(member);
        }
    }

    fn lists(&self) -> [(&'static str, Vec<String>); 4] {
        let counted = |parts: &BTreeMap<String, usize>| {
            let item = |(part, uses): (&String, &usize)| match uses {
                1 => part.clone(),
                _ => format!("{part} ({uses} uses)"),
            };
            parts.iter().map(item).collect()
        };
        [
            ("Errors to supply:", self.errors.iter().cloned().collect()),
            ("Also to supply:", self.helpers.iter().cloned().collect()),
            ("Java-only:", counted(&self.java_only)),
            ("Not supported yet:", counted(&self.unsupported)),
        ]
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "To port {}", self.folder.display())?;
        if !self.components.is_empty() {
            write!(f, "\n  Components and variables to supply:")?;
        }
        for (name, members) in &self.components {
            let class = self.classes.get(name).filter(|class| Name::new(class).as_str() != name);
            let class = class.map(|class| format!(" ({class})")).unwrap_or_default();
            let members = members.iter().filter(|member| !members.contains(&format!("{member}()")));
            let members: Vec<_> = members.cloned().collect();
            wrapped(f, 4, &format!("{name}{class}{}", if members.is_empty() { "" } else { ":" }), &members)?;
        }
        let lists = self.lists();
        lists.iter().filter(|(_, items)| !items.is_empty()).try_for_each(|(title, items)| wrapped(f, 2, title, items))
    }
}

fn wrapped(f: &mut fmt::Formatter<'_>, indent: usize, title: &str, items: &[String]) -> fmt::Result {
    write!(f, "\n{:indent$}{title}", "")?;
    let mut column = indent + title.len();
    for (index, item) in items.iter().enumerate() {
        if index > 0 && column + item.len() + 2 > WIDTH {
            column = indent + 3;
            write!(f, "\n{:column$}", "")?;
        }
        write!(f, " {item}{}", if index + 1 < items.len() { "," } else { "" })?;
        column += item.len() + 2;
    }
    Ok(())
}
