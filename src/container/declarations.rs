//! Reads `components.xml` as it is written. Whether its names mean anything is found out when the
//! container is assembled.

use super::properties::{Given, Item};
use super::registry::{Factory, Production};
use super::{Namespace, Scope};
use crate::config::Config;
use crate::diagnostic::{Place, Problem, Problems, suggest};
use crate::el::Expression;
use crate::reflect::Name;
use crate::xml::{Attribute, Element, seam_namespace};

/// What all the `components.xml` files say, in order.
#[derive(Default)]
pub(crate) struct Declarations {
    pub(super) components: Vec<Declared>,
    pub(super) factories: Vec<(Name, Factory)>,
    pub(super) listeners: Vec<(Name, Expression)>,
    pub(super) observed: Vec<(Name, Place)>,
    pub(super) imports: Vec<String>,
}

pub(super) struct Declared {
    pub place: Place,
    pub name: Option<Name>,
    pub kind: Kind,
    pub scope: Option<Scope>,
    pub auto_create: Option<bool>,
    pub startup: Option<bool>,
    pub depends: Option<Vec<Name>>,
    pub precedence: Option<u8>,
    pub installed: Option<bool>,
    pub properties: Vec<(Name, Place, Given)>,
}

impl Declared {
    /// One that says nothing but what it is.
    pub fn new(place: &Place, kind: Kind) -> Self {
        Self {
            place: place.clone(),
            name: None,
            kind,
            scope: None,
            auto_create: None,
            startup: None,
            depends: None,
            precedence: None,
            installed: None,
            properties: Vec::new(),
        }
    }
}

pub(super) enum Kind {
    /// `<component name>`.
    Existing,
    /// `<component class>`.
    Class(String),
    /// `<ns:element>`.
    Element(Namespace, String),
    /// A type that a test puts in the place of a component.
    #[cfg(feature = "testing")]
    Mock(&'static super::spec::ComponentSpec),
}

struct Reader<'a> {
    config: &'a Config,
    scopes: &'a [Scope],
    problems: &'a mut Problems,
}

impl Declarations {
    /// `type_name` is given for a `Type.component.xml`, whose root may be one `<component>`.
    pub fn read(
        &mut self,
        root: &Element,
        type_name: Option<&str>,
        config: &Config,
        namespaces: &[Namespace],
        scopes: &[Scope],
        problems: &mut Problems,
    ) {
        let mut reader = Reader { config, scopes, problems };
        if let Some(type_name) = type_name.filter(|_| root.name == "component") {
            return self.components.push(reader.component(root, Kind::Class(type_name.to_owned())));
        }
        if root.name != "components" {
            return reader.error(&root.place, format!("expected `<components>`, found `<{}>`", root.name), "");
        }
        for element in &root.children {
            if !is_core(element) {
                match Namespace::find(&element.namespace, namespaces) {
                    Some(namespace) => {
                        self.components.push(reader.component(element, Kind::Element(namespace, element.name.clone())))
                    }
                    None => reader.problems.push(
                        Problem::warning(format!(
                            "`<{}>` is ignored, because its namespace `{}` is unknown",
                            element.name, element.namespace
                        ))
                        .at(&element.place)
                        .with_hint("declare the namespace with `App::namespace`"),
                    ),
                }
                continue;
            }
            match (element.name.as_str(), element.attribute("class"), element.attribute("name")) {
                ("component", Some(class), _) => {
                    self.components.push(reader.component(element, Kind::Class(class.value.clone())))
                }
                ("component", None, Some(_)) => self.components.push(reader.component(element, Kind::Existing)),
                ("component", None, None) => {
                    reader.error(&element.place, "`<component>` needs a `name` or a `class`", "")
                }
                ("factory", ..) => self.factories.extend(reader.factory(element)),
                ("event", ..) => {
                    let event = element.attribute("type");
                    self.observed.extend(event.map(|event| (Name::new(&event.value), event.value_place.clone())));
                    self.listeners.extend(reader.event(element));
                }
                ("import", ..) => {
                    self.imports.extend(reader.name(&element.text, &element.text_place).map(|name| name.to_string()))
                }
                (other, ..) => {
                    let hint = suggest(other, ["component", "factory", "event", "import"]);
                    reader.error(&element.place, format!("`<components>` has no element `<{other}>`"), hint);
                }
            }
        }
    }
}

fn is_core(element: &Element) -> bool {
    element.namespace.is_empty() || seam_namespace(&element.namespace) == Some("components")
}

impl Reader<'_> {
    fn error(&mut self, place: &Place, what: impl Into<String>, hint: impl Into<String>) {
        self.problems.push(Problem::error(what).at(place).with_hint(hint));
    }

    fn component(&mut self, element: &Element, kind: Kind) -> Declared {
        let name = element.attribute("name").map(|name| Name::new(&name.value));
        let mut declared = Declared { name, ..Declared::new(&element.place, kind) };
        for attribute in &element.attributes {
            let name = Name::new(&attribute.name);
            match name.as_str() {
                "class" => {
                    declared.kind = Kind::Class(attribute.value.clone());
                }
                "name" => declared.name = self.name(&attribute.value, &attribute.value_place),
                "scope" => declared.scope = self.scope(attribute),
                "autoCreate" => declared.auto_create = self.flag(attribute),
                "startup" => declared.startup = self.flag(attribute),
                "installed" => declared.installed = self.flag(attribute),
                "precedence" => {
                    declared.precedence = attribute.value.trim().parse().ok();
                    if declared.precedence.is_none() {
                        self.error(
                            &attribute.value_place,
                            "`precedence` must be a number from 0 to 255",
                            "the default is 20",
                        );
                    }
                }
                "startupDepends" => {
                    let names = attribute.value.split_whitespace();
                    declared.depends = Some(names.filter_map(|name| self.name(name, &attribute.value_place)).collect());
                }
                "jndiName" => {
                    let what = format!("`{}` is only needed on a Java server, and is ignored", attribute.name);
                    self.problems.push(Problem::warning(what).at(&attribute.place));
                }
                _ if declared.skips(&name) => declared.properties.push((name, attribute.place.clone(), Given::Unset)),
                _ => {
                    let given = self.item(&attribute.value, &attribute.value_place).map_or(Given::Unset, Given::One);
                    declared.properties.push((name, attribute.place.clone(), given));
                }
            }
        }
        for child in &element.children {
            let name = match (child.name.as_str(), child.attribute("name")) {
                ("property", Some(name)) => &name.value,
                ("property", None) => {
                    self.error(&child.place, "`<property>` needs a `name`", "");
                    continue;
                }
                _ => &child.name,
            };
            let given = if declared.skips(&Name::new(name)) { Given::Unset } else { self.given(child) };
            declared.properties.push((Name::new(name), child.place.clone(), given));
        }
        declared
    }

    fn given(&mut self, property: &Element) -> Given {
        if property.children.is_empty() {
            return self.item(&property.text, &property.text_place).map_or(Given::Unset, Given::One);
        }
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        for child in &property.children {
            let item = self.item(&child.text, &child.text_place);
            match child.name.as_str() {
                "key" => keys.push(item),
                "value" => values.push(item),
                other => self.error(
                    &child.place,
                    format!("a property has no element `<{other}>`"),
                    suggest(other, ["key", "value"]),
                ),
            }
        }
        if keys.is_empty() {
            return Given::List(values.into_iter().flatten().collect());
        }
        if keys.len() != values.len() {
            self.error(
                &property.place,
                format!("this map has {} keys, but {} values", keys.len(), values.len()),
                "give each `<key>` one `<value>`",
            );
        }
        Given::Map(keys.into_iter().zip(values).filter_map(|(key, value)| key.zip(value)).collect())
    }

    /// A value, or `None` if it is left unset. What a setting supplies stays plain text.
    fn item(&mut self, text: &str, place: &Place) -> Option<Item> {
        let is_key = |token: &&str| {
            let key = token.split(':').next().unwrap_or_default();
            !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
        };
        let strict = text.strip_prefix('@').and_then(|rest| rest.strip_suffix('@')).filter(is_key);
        let Some(token) = strict.or(text.strip_prefix("${").and_then(|rest| rest.strip_suffix('}')).filter(is_key))
        else {
            return self.problems.keep(Expression::parse(text, place)).map(Item);
        };
        let (key, fallback) = token.split_once(':').map_or((token, None), |(key, fallback)| (key, Some(fallback)));
        let value = self.problems.keep(self.config.get::<String>(key))?.or(fallback.map(str::to_owned));
        if value.is_none() {
            let problem = match strict {
                Some(_) => Problem::error(format!("the setting `{key}` has no value")),
                None => Problem::warning(format!("the setting `{key}` has no value, so this is left unset")),
            };
            self.problems.push(
                problem.at(place).with_hint(format!("set it in components.properties, or write `@{key}:a default@`")),
            );
        }
        value.map(|value| Item(Expression::literal(&value)))
    }

    fn name(&mut self, text: &str, place: &Place) -> Option<Name> {
        let is_word = |word: &str| {
            !word.is_empty()
                && !word.starts_with(char::is_numeric)
                && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        if text.split('.').all(is_word) {
            return Some(Name::new(text));
        }
        self.error(place, format!("`{text}` cannot be a name"), "use letters, digits, `_` and dots");
        None
    }

    fn flag(&mut self, attribute: &Attribute) -> Option<bool> {
        let text = self.item(&attribute.value, &attribute.value_place)?.0.text().trim().to_lowercase();
        let flag = text.parse().ok();
        if flag.is_none() {
            self.error(&attribute.value_place, format!("`{}` must be `true` or `false`", attribute.name), "");
        }
        flag
    }

    fn scope(&mut self, attribute: &Attribute) -> Option<Scope> {
        let custom = self.scopes.iter().copied().find(|scope| scope.name().eq_ignore_ascii_case(&attribute.value));
        let scope = Scope::parse(attribute.value.trim()).or(custom);
        if scope.is_none() {
            let known = Scope::BUILT_IN.iter().chain(self.scopes).map(|scope| scope.name());
            self.error(
                &attribute.value_place,
                format!("there is no scope `{}`", attribute.value),
                suggest(&attribute.value, known),
            );
        }
        scope
    }

    fn allow(&mut self, element: &Element, known: &[&str]) {
        for attribute in element.attributes.iter().filter(|attribute| !known.contains(&attribute.name.as_str())) {
            let what = format!("`<{}>` has no attribute `{}`", element.name, attribute.name);
            self.error(&attribute.place, what, suggest(&attribute.name, known));
        }
    }

    fn required<'e>(&mut self, element: &'e Element, names: &[&str]) -> Option<&'e Attribute> {
        let found = names.iter().find_map(|name| element.attribute(name));
        if found.is_none() {
            self.error(&element.place, format!("`<{}>` needs `{}`", element.name, names.join("` or `")), "");
        }
        found
    }

    fn expression(&mut self, attribute: &Attribute) -> Option<Expression> {
        self.problems.keep(Expression::parse(&attribute.value, &attribute.value_place))
    }

    fn factory(&mut self, element: &Element) -> Option<(Name, Factory)> {
        self.allow(element, &["name", "value", "method", "scope", "auto-create", "autoCreate"]);
        let (name, source) = (self.required(element, &["name"]), self.required(element, &["value", "method"])?);
        if element.attribute("value").and(element.attribute("method")).is_some() {
            self.error(&element.place, "`<factory>` takes `value` or `method`, not both", "");
        }
        let production = if source.name == "value" { Production::Read } else { Production::Invoke };
        let auto_create = element.attribute("auto-create").or(element.attribute("autoCreate"));
        let factory = Factory {
            source: production(self.expression(source)?),
            scope: element.attribute("scope").and_then(|scope| self.scope(scope)),
            auto_create: auto_create.and_then(|flag| self.flag(flag)).unwrap_or(false),
            place: element.place.clone(),
        };
        Some((self.name(&name?.value, &name?.value_place)?, factory))
    }

    fn event(&mut self, element: &Element) -> Vec<(Name, Expression)> {
        self.allow(element, &["type"]);
        let event = self.required(element, &["type"]).map(|event| Name::new(&event.value));
        let listeners = element.children.iter().filter_map(|action| {
            if action.name != "action" {
                self.error(
                    &action.place,
                    format!("`<event>` has no element `<{}>`", action.name),
                    "did you mean `action`?",
                );
                return None;
            }
            self.allow(action, &["execute", "expression"]);
            let execute = self.required(action, &["execute", "expression"])?;
            event.clone().zip(self.expression(execute))
        });
        listeners.collect()
    }
}
