//! What the query language knows of an entity: its properties and relations, by their names in Rust.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::LazyLock;

use sea_orm::sea_query::{ColumnType, TableRef};
use sea_orm::{ColumnTrait, EntityName, EntityTrait, IdenStatic, Iterable, RelationDef, RelationTrait, RelationType};

use crate::container::{Container, EntityClass, is_under};
use crate::data::Entity;
use crate::data::entity::{ColumnOf, TableOf};
use crate::data::table::Table;
use crate::diagnostic::{Problem, Result, suggest};
use crate::reflect::{Name, Type, TypeInfo, same_word};

pub(in crate::data) struct Mapping {
    pub(super) ty: Type,
    pub(super) source: TableRef,
    pub(in crate::data) properties: Vec<Property>,
    pub(super) relations: Vec<Relation>,
}

pub(in crate::data) struct Property {
    pub name: Name,
    pub column: &'static str,
    /// `Any` for a private field.
    pub ty: Type,
    pub column_type: ColumnType,
    /// Whether a view could read it.
    pub is_public: bool,
}

pub(in crate::data) struct Relation {
    pub name: Name,
    pub def: RelationDef,
}

/// An entity, as both halves of its description.
#[derive(Clone, Copy)]
pub(in crate::data) struct Mapped {
    pub table: &'static Table,
    mapping: &'static Mapping,
}

static MAPPINGS: LazyLock<HashMap<TypeId, Mapping>> =
    LazyLock::new(|| Table::all().filter_map(|table| Some((table.ty.info()?.id, (table.mapping)()))).collect());

impl Mapping {
    pub(in crate::data) fn of<M: Entity>() -> Self {
        let columns = ColumnOf::<M>::iter().map(|each| (format!("{each:?}"), each.as_str(), each.def()));
        let relations = <TableOf<M> as EntityTrait>::Relation::iter();
        Self {
            ty: M::reflected_type(),
            source: TableOf::<M>::default().table_ref(),
            properties: properties(M::reflected_type(), columns.collect()),
            relations: relations.map(|each| Relation { name: camel(&each.name()), def: each.def() }).collect(),
        }
    }
}

/// Each column comes with its variant of `Column`, which is named after the field unless `enum_name` renames it.
fn properties(ty: Type, columns: Vec<(String, &'static str, sea_orm::ColumnDef)>) -> Vec<Property> {
    let fields = ty.info().map_or(&[][..], TypeInfo::fields);
    let is_aligned = fields.len() == columns.len();
    let named = |variant: &str| {
        let exact = fields.iter().find(|field| *field.canonical() == camel(variant));
        exact.or_else(|| fields.iter().find(|field| same_word(field.name, variant)))
    };
    let is_unclaimed = |name: &str| columns.iter().all(|(variant, ..)| !same_word(name, variant));
    let each = columns.iter().enumerate().map(|(at, (variant, column, def))| {
        let field = named(variant).or(fields.get(at).filter(|field| is_aligned && is_unclaimed(field.name)));
        Property {
            name: field.map_or_else(|| camel(variant), |field| field.canonical().clone()),
            column,
            ty: field.map_or(Type::Any, |field| (field.ty)().present()),
            column_type: def.get_column_type().clone(),
            is_public: field.is_some_and(|field| !field.secret),
        }
    });
    each.collect()
}

fn camel(variant: &str) -> Name {
    let mut letters = variant.chars();
    Name::new(&letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect::<String>())
}

fn position<'a>(names: impl Iterator<Item = &'a Name> + Clone, written: &str) -> Option<usize> {
    let exact = Name::new(written);
    let by_letters = || names.clone().position(|name| same_word(name.as_str(), written));
    names.clone().position(|name| *name == exact).or_else(by_letters)
}

impl std::ops::Deref for Mapped {
    type Target = Mapping;

    fn deref(&self) -> &Mapping {
        self.mapping
    }
}

impl Mapped {
    pub fn of(ty: Type) -> Option<Self> {
        let id = ty.info()?.id;
        Some(Self { table: Table::of_type(id)?, mapping: MAPPINGS.get(&id)? })
    }

    /// Among the neighbours of `near`, and then the application's own. Only an application whose entities
    /// are in another crate or module reaches further, so two in one crate never see each other's.
    pub fn named(name: &str, container: &Container, near: Option<Self>) -> Result<Self, Problem> {
        let beside = near.and_then(|near| {
            let family = near.path().rsplitn(3, "::").last()?;
            EntityClass::named(name, &[family]).ok().filter(|found| is_under(found.path, family))
        });
        let info = beside.map_or_else(|| EntityClass::named(name, &container.modules), Ok)?;
        let is_own = |path: &str| container.modules.iter().any(|module| is_under(path, module));
        let own = || Table::all().filter_map(|table| table.ty.info()).filter(|info| is_own(info.path));
        let is_in_crate = |other: &TypeInfo| other.path.split("::").next() == info.path.split("::").next();
        let is_anothers = beside.is_none() && !is_own(info.path) && own().any(is_in_crate);
        Self::of(Type::Named(info)).filter(|_| !is_anothers).ok_or_else(|| {
            let hint = suggest(name, own().map(TypeInfo::entity_name));
            Problem::error(format!("there is no entity `{name}`")).with_hint(hint)
        })
    }

    fn path(self) -> &'static str {
        self.ty.info().map_or("", |info| info.path)
    }

    pub fn name(self) -> String {
        self.table.entity_name()
    }

    /// None for a view, whose key identifies nothing.
    pub fn key(self) -> &'static [usize] {
        if self.table.is_read_only { &[] } else { &self.table.key }
    }

    pub fn property(self, written: &str) -> Option<usize> {
        position(self.properties.iter().map(|each| &each.name), written)
    }

    pub fn column(self, name: &str) -> Option<usize> {
        self.properties.iter().position(|each| each.column == name)
    }

    /// A relation to many rows answers to its plural too, since sea-orm's generator names it in the singular.
    pub fn relation(self, written: &str) -> Option<&'static Relation> {
        let all = &self.mapping.relations;
        let named = |name: &str| position(all.iter().map(|each| &each.name), name).map(|at| &all[at]);
        let singulars = [("s", ""), ("es", ""), ("ies", "y")].into_iter();
        let singulars = singulars.filter_map(|(many, one)| Some(format!("{}{one}", written.strip_suffix(many)?)));
        named(written).or_else(|| singulars.filter_map(|name| named(&name)).find(|found| found.is_many()))
    }

    /// What a request or a query may have meant.
    pub fn member_names(self, is_public_only: bool) -> impl Iterator<Item = &'static Name> {
        let properties = self.mapping.properties.iter().filter(move |each| each.is_public || !is_public_only);
        properties.map(|each| &each.name).chain(self.mapping.relations.iter().map(|each| &each.name))
    }

    /// sea-orm names only the table, so of several entities on it this is the nearest in the module tree.
    pub fn target(self, relation: &Relation) -> Option<Self> {
        let nearness = |other: &Self| {
            let shared = self.path().split("::").zip(other.path().split("::")).take_while(|(a, b)| a == b);
            (shared.count(), std::cmp::Reverse(other.path()))
        };
        let name = relation.def.to_tbl.sea_orm_table().to_string();
        let on_table = Table::all().filter(|table| table.name == name).filter_map(|table| Self::of(table.ty));
        on_table.filter(|other| other.source == relation.def.to_tbl).max_by_key(nearness)
    }
}

impl Relation {
    pub fn is_many(&self) -> bool {
        self.def.rel_type == RelationType::HasMany
    }
}
