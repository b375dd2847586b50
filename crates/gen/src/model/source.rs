//! One file below `src/entities`, parsed: its model, relations, enums, methods and re-exports.

use heck::ToSnakeCase;
use syn::ext::IdentExt;
use syn::{Expr, ExprLit, ImplItem, Item, ItemEnum, ItemStruct, Lit, Member, Stmt, UseTree, Visibility};

use super::attributes::{Options, argument, members_in, segments, type_name};
use super::{FOLDER, Variant, humanise};
use crate::error::{Error, Result};

/// The parser recurses into brackets, so their depth is limited.
const DEEPEST: usize = 100;

#[derive(Default)]
pub struct File {
    pub path: String,
    /// Its path below `crate::entities`.
    pub module: String,
    pub model: Option<ItemStruct>,
    pub links: Vec<Link>,
    pub enums: Vec<(String, Vec<Variant>)>,
    /// The model's methods that expressions can call.
    pub methods: Vec<String>,
    /// What the method `label` reads.
    pub labelled: Vec<String>,
    /// The fields to which its own `Default` gives more than their types would.
    pub preset: Vec<String>,
    /// Each module whose model it exports, and under what name.
    pub exports: Vec<(String, String)>,
}

/// A `belongs_to`, with names as they are written.
pub struct Link {
    pub name: String,
    /// The last part of the parent's module, or none for the entity itself.
    pub module: Option<String>,
    pub from: Vec<String>,
    pub to: Vec<String>,
}

impl File {
    pub fn parse(path: &str, text: &str) -> Result<Self> {
        let refuse = |what: String| {
            Error::new(format!("`{path}` is not valid Rust: {what}")).hint("`cargo check` shows the place")
        };
        if depth(text) > DEEPEST {
            return Err(refuse(format!("its brackets are nested more than {DEEPEST} deep")));
        }
        let parsed = syn::parse_file(text).map_err(|error| refuse(error.to_string()))?;
        let module = path[FOLDER.len()..].trim_end_matches(".rs").trim_end_matches("/mod");
        let module = module.trim_start_matches('/').replace('/', "::");
        let mut file = Self { path: path.to_owned(), module, ..Self::default() };
        for item in parsed.items {
            file.add(item);
        }
        if file.methods.iter().any(|method| method == "label") {
            file.labelled = members_in(text, "label");
        }
        Ok(file)
    }

    fn add(&mut self, item: Item) {
        match item {
            Item::Struct(item) if item.ident == "Model" => {
                self.links.extend(item.fields.iter().filter_map(field_link));
                self.model = Some(item);
            }
            Item::Enum(item) if item.ident == "Relation" => self.links.extend(item.variants.iter().filter_map(link)),
            Item::Enum(item) if Options::of(&item.attrs, "sea_orm").has("db_type") => {
                self.enums.push((item.ident.to_string(), variants(&item)));
            }
            Item::Impl(item) if type_name(&item.self_ty) == "Model" && item.attrs.iter().any(is_methods) => {
                self.methods.extend(item.items.iter().filter_map(|item| match item {
                    ImplItem::Fn(method) if matches!(method.vis, Visibility::Public(_)) => {
                        Some(method.sig.ident.unraw().to_string())
                    }
                    _ => None,
                }));
            }
            Item::Impl(item) if type_name(&item.self_ty) == "Model" => {
                self.preset.extend(item.items.iter().flat_map(preset))
            }
            Item::Use(item) if !matches!(item.vis, Visibility::Inherited) => self.export(&item.tree, ""),
            _ => {}
        }
    }

    fn export(&mut self, tree: &UseTree, module: &str) {
        match tree {
            UseTree::Path(path) => self.export(&path.tree, &path.ident.unraw().to_string()),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.export(tree, module)),
            UseTree::Rename(rename) if rename.ident == "Model" => {
                self.exports.push((module.to_owned(), rename.rename.to_string()));
            }
            _ => {}
        }
    }
}

fn depth(text: &str) -> usize {
    let step = |depth: &mut usize, byte: u8| {
        *depth = match byte {
            b'(' | b'[' | b'{' => *depth + 1,
            b')' | b']' | b'}' => depth.saturating_sub(1),
            _ => *depth,
        };
        Some(*depth)
    };
    text.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(str::bytes)
        .scan(0, step)
        .max()
        .unwrap_or(0)
}

fn is_methods(attribute: &syn::Attribute) -> bool {
    attribute.path().segments.last().is_some_and(|last| last.ident == "methods")
}

fn preset(item: &ImplItem) -> Vec<String> {
    let ImplItem::Fn(method) = item else { return Vec::new() };
    let Some(Stmt::Expr(Expr::Struct(made), None)) =
        method.block.stmts.last().filter(|_| method.sig.ident == "default")
    else {
        return Vec::new();
    };
    let name = |field: &syn::FieldValue| match (&field.member, &field.expr) {
        (_, Expr::Call(call)) if call.args.is_empty() => None,
        (_, Expr::Path(path)) if path.path.is_ident("None") => None,
        (_, Expr::Lit(ExprLit { lit: Lit::Int(number), .. })) if number.base10_digits() == "0" => None,
        (_, Expr::Lit(ExprLit { lit: Lit::Float(number), .. })) if number.base10_digits() == "0.0" => None,
        (_, Expr::Lit(ExprLit { lit: Lit::Bool(flag), .. })) if !flag.value => None,
        (Member::Named(name), _) => Some(name.unraw().to_string()),
        _ => None,
    };
    made.fields.iter().filter_map(name).collect()
}

fn link(variant: &syn::Variant) -> Option<Link> {
    let options = Options::of(&variant.attrs, "sea_orm");
    let path = options.get("belongs_to")?.split("::").map(|part| part.trim().to_owned()).collect();
    linked(variant.ident.to_string().to_snake_case(), path, &options)
}

/// The form that `#[sea_orm::model]` reads, in which a relation is a field.
fn field_link(field: &syn::Field) -> Option<Link> {
    let options = Options::of(&field.attrs, "sea_orm");
    let mut target = argument(&field.ty).filter(|_| !options.has("has_many") && !options.has("has_one"))?;
    target = argument(target).unwrap_or(target);
    linked(field.ident.as_ref()?.unraw().to_string(), segments(target), &options)
}

fn linked(name: String, mut path: Vec<String>, options: &Options) -> Option<Link> {
    let columns = |key| {
        let last = |path: &str| path.rsplit("::").next().unwrap_or(path).trim().to_owned();
        let list = options.get(key)?.trim().trim_matches(['(', ')']).split(',');
        Some(list.map(last).filter(|column| !column.is_empty()).collect())
    };
    path.pop();
    let module = path.pop().filter(|module| module != "self").map(|module| module.trim_start_matches("r#").to_owned());
    Some(Link { name, module, from: columns("from")?, to: columns("to")? })
}

fn variants(item: &ItemEnum) -> Vec<Variant> {
    let variant = |variant: &syn::Variant| {
        let (options, name) = (Options::of(&variant.attrs, "sea_orm"), variant.ident.to_string());
        let label = Options::of(&variant.attrs, "reflect").get("label").map_or_else(|| humanise(&name), str::to_owned);
        Variant { value: options.get("string_value").unwrap_or(&name).to_owned(), name, label }
    };
    item.variants.iter().map(variant).collect()
}
