//! Keeps `schemas/` in step with the loaders and the built-in components.

use std::collections::BTreeSet;
use std::path::Path;

use crate::config::Config;
use crate::container::Declarations;
use crate::container::spec::ComponentSpec;
use crate::diagnostic::Problems;
use crate::pages::{self, Pages};
use crate::reflect::Name;
use crate::xml::{self, Element};

/// Far from every real name, so that the loader's hint lists them all.
const UNKNOWN: &str = "zzzzzzzzzzzzzzzz";

/// A schema, with what it includes.
fn schema(name: &str) -> Element {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas").join(name).with_extension("xsd");
    let mut root = xml::read(name, &std::fs::read(path).expect(name)).unwrap();
    let includes = root.children.iter().filter(|child| child.name == "include");
    let included: Vec<_> = includes.flat_map(|each| schema(value(each, "schemaLocation").unwrap()).children).collect();
    root.children.extend(included);
    root
}

fn value<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    element.attribute(name).map(|attribute| attribute.value.as_str())
}

fn top<'a>(schema: &'a Element, kind: &str, name: &str) -> Option<&'a Element> {
    schema.children.iter().find(|child| child.name == kind && value(child, "name") == Some(name))
}

/// The `attribute` or `element` declarations in `parent`, and in the groups that it uses from its own schema.
fn declared<'a>(schema: &'a Element, parent: &'a Element, kind: &str) -> Vec<&'a Element> {
    let found = parent.descendants().skip(1).flat_map(|each| match value(each, "ref") {
        Some(group) => top(schema, &each.name, group).map_or(Vec::new(), |group| declared(schema, group, kind)),
        None => Vec::from_iter((each.name == kind).then_some(each)),
    });
    found.collect()
}

fn names(declarations: &[&Element]) -> BTreeSet<String> {
    declarations.iter().filter_map(|each| value(each, "name")).map(str::to_owned).collect()
}

/// What the loader offers in place of the unknown name in `inside`, which ends the innermost start tag.
fn offered(path: &[&str], inside: &str) -> BTreeSet<String> {
    let ends: String = path.iter().rev().map(|name| format!("</{name}>")).collect();
    let file = format!("<{}{inside}{ends}", path.join("><"));
    let mut problems = Problems::default();
    pages::load(&xml::read("", file.as_bytes()).unwrap(), &mut Pages::default(), &mut problems);
    let hint = problems.iter().find(|problem| problem.what().contains(UNKNOWN)).and_then(|problem| problem.hint());
    hint.expect(&file).split('`').skip(1).step_by(2).map(str::to_owned).collect()
}

#[test]
fn the_schema_of_pages_has_the_loaders_vocabulary() {
    let schema = schema("pages");
    let mut waiting = vec![(vec!["pages"], top(&schema, "element", "pages").unwrap())];
    while let Some((path, element)) = waiting.pop() {
        let ty = top(&schema, "complexType", value(element, "type").unwrap());
        let [attributes, children] =
            ["attribute", "element"].map(|kind| ty.map_or(Vec::new(), |ty| declared(&schema, ty, kind)));
        assert_eq!(names(&attributes), offered(&path, &format!(" {UNKNOWN}=''>")), "the attributes of {path:?}");
        assert_eq!(names(&children), offered(&path, &format!("><{UNKNOWN}/>")), "the children of {path:?}");
        waiting.extend(children.into_iter().map(|it| ([&path[..], &[value(it, "name").unwrap()]].concat(), it)));
    }
}

#[test]
fn the_schema_of_components_has_the_loaders_vocabulary() {
    let schema = schema("components");
    let read = |inside: String| {
        let (root, mut problems) = (format!("<components>{inside}</components>"), Problems::default());
        let root = xml::read("", root.as_bytes()).unwrap();
        Declarations::default().read(&root, None, &Config::default(), &[], &[], &mut problems);
        let hint = problems.iter().find(|problem| problem.what().contains(UNKNOWN)).unwrap().hint().unwrap().to_owned();
        // Only the usual spelling of each is in the schema.
        hint.split('`').skip(1).step_by(2).map(Name::new).collect::<BTreeSet<_>>()
    };
    let of = |ty, kind| {
        let declarations = declared(&schema, top(&schema, "complexType", ty).unwrap(), kind);
        names(&declarations).iter().map(|name| Name::new(name)).collect::<BTreeSet<_>>()
    };
    assert_eq!(of("components", "element"), read(format!("<{UNKNOWN}/>")));
    assert_eq!(of("factory", "attribute"), read(format!("<factory {UNKNOWN}=''/>")));
    assert_eq!(of("event", "attribute"), read(format!("<event {UNKNOWN}=''/>")));
}

#[test]
fn the_schemas_have_each_built_in_with_its_properties() {
    let mut expected = BTreeSet::new();
    for spec in inventory::iter::<ComponentSpec>() {
        let Some(name) = spec.name.and_then(|name| name.strip_prefix("seam.")) else { continue };
        let inherited = spec.extends().and_then(|extends| extends.base.state_info());
        // A Home's instance is a field so that forms can bind it, but it is no property.
        let fields: Vec<_> =
            inherited.or(spec.info()).unwrap().fields().iter().filter(|it| it.name != "instance").collect();
        let is_filter = name.starts_with("web.") && name.ends_with("Filter");
        // `faces` is no namespace.
        if name.contains('.') && !name.starts_with("faces.") && (is_filter || !spec.installed || !fields.is_empty()) {
            expected.insert(name.to_owned());
            expected.extend(fields.iter().map(|field| format!("{name}.{}", field.canonical())));
        }
    }
    let mut found = BTreeSet::new();
    for import in schema("components").children.iter().filter(|child| child.name == "import") {
        let short = value(import, "schemaLocation").unwrap().trim_end_matches(".xsd");
        let schema = schema(short);
        for element in schema.children.iter().filter(|child| child.name == "element") {
            let name = format!("{short}.{}", Name::new(value(element, "name").unwrap()));
            // A library supplies these.
            if short == "drools" || name == "security.ruleBasedPermissionResolver" {
                continue;
            }
            let properties = element.descendants().skip(1).filter_map(|property| value(property, "name"));
            found.extend(properties.map(|property| format!("{name}.{}", Name::new(property))));
            found.insert(name);
        }
    }
    let (missing, extra) = (&expected - &found, &found - &expected);
    assert!(missing.is_empty() && extra.is_empty(), "schemas/ lacks {missing:?} and should not have {extra:?}");
}
