//! Finds an entity by the name that XML gives it, and makes any entity a component type for `class="…"`.
//!
//! Tables and relations are the data layer's concern, which lends its knowledge through [`Parents`].

use super::Scope;
use super::assemble::is_under;
use super::spec::ComponentSpec;
use crate::diagnostic::{Place, Problem, Result, suggest};
use crate::reflect::{Name, Type, TypeInfo, Value, same_word};

/// What `#[derive(Reflect)]` records for an entity.
#[doc(hidden)]
pub struct EntityClass {
    pub(crate) spec: ComponentSpec,
    pub(super) parents: Parents,
}

/// How a property that is named after a `belongs_to` relation sets the foreign key.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Parents {
    pub(crate) has: fn(&'static TypeInfo, &Name) -> bool,
    pub(crate) set: fn(&mut Value, &Name, Value) -> Result<()>,
}

inventory::collect!(EntityClass);

impl EntityClass {
    /// `blank` gives null if some field has no value to start from.
    pub const fn new(
        module: &'static str,
        place: Place,
        ty: fn() -> Type,
        blank: fn() -> Value,
        parents: Parents,
    ) -> Self {
        let spec = ComponentSpec {
            module,
            place,
            ty,
            name: None,
            scope: Scope::Conversation,
            precedence: 20,
            installed: false,
            dependencies: &[],
            converts: None,
            auto_create: false,
            imports: &[],
            markers: &[],
            interceptors: &[],
            fields: &[],
            make: blank,
        };
        Self { spec, parents }
    }

    pub(crate) fn of(info: &TypeInfo) -> Option<&'static Self> {
        static BY_TYPE: std::sync::LazyLock<foldhash::HashMap<std::any::TypeId, &EntityClass>> =
            std::sync::LazyLock::new(|| {
                inventory::iter::<EntityClass>().filter_map(|class| Some((class.spec.info()?.id, class))).collect()
            });
        BY_TYPE.get(&info.id).copied()
    }

    /// By Rust path, by the last part of a Java class, or by table. Those under `modules` come first.
    pub(crate) fn named(class: &str, modules: &[&str]) -> Result<&'static TypeInfo, Problem> {
        let class = class.trim();
        let simple = class.rsplit('.').next().unwrap_or(class);
        let all: Vec<&TypeInfo> = inventory::iter::<Self>().filter_map(|class| class.spec.info()).collect();
        let is_own = |info: &&TypeInfo| modules.iter().any(|module| is_under(info.path, module));
        let own: Vec<&TypeInfo> = all.iter().copied().filter(is_own).collect();
        let ends = |path: &str| path.strip_suffix(class).is_some_and(|rest| rest.is_empty() || rest.ends_with("::"));
        let ways: [&dyn Fn(&TypeInfo) -> bool; 3] = [
            &|info| class.contains("::") && (ends(info.path) || ends(info.path.trim_end_matches("::Model"))),
            &|info| same_word(&info.entity_name(), simple),
            &|info| info.table.is_some_and(|table| same_word(table, simple)),
        ];
        for (among, fits) in [&own, &all].into_iter().flat_map(|among| ways.map(|fits| (among, fits))) {
            let mut found: Vec<&'static TypeInfo> = among.iter().copied().filter(|info| fits(info)).collect();
            found.sort_by_key(|info| info.path);
            match found[..] {
                [] => {}
                [only] => return Ok(only),
                [first, second, ..] => {
                    let what = format!("`{class}` may be `{}` or `{}`", first.path, second.path);
                    return Err(Problem::error(what).with_hint("write the Rust path of the one that is meant"));
                }
            }
        }
        let hint = Some(suggest(simple, own.iter().map(|info| info.entity_name()))).filter(|hint| !hint.is_empty());
        let hint = hint.unwrap_or_else(|| "an entity is a sea-orm model that derives `Reflect`".to_owned());
        Err(Problem::error(format!("there is no entity `{class}`")).with_hint(hint))
    }
}

impl TypeInfo {
    /// `InvoiceLine`, for `shop::invoice_line::Model`.
    pub(crate) fn entity_name(&self) -> String {
        let name = Name::new(self.label().trim_end_matches("::Model").trim_start_matches("r#"));
        let mut letters = name.as_str().chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }
}
