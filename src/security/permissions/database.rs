//! The permission store on the application's own entities: one row for each target and recipient.
//!
//! A collation may take `ann` for `Ann`, so whatever SQL finds is compared again here. Rows are remembered only
//! while a view renders, when nothing can be written; they do not depend on who the user is.

use std::any::TypeId;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use indexmap::{IndexMap, IndexSet};

use super::actions::{Actions, Held};
use super::identifiers::Description;
use super::tables::Tables;
use super::{Permission, PermissionStore, Recipient, Target};
use crate::container::{Contexts, Use, locked};
use crate::data::{Rows, Transaction, named_by, rows_in_sight};
use crate::diagnostic::{Error, ErrorKind, Problem, Result};
use crate::el::Expression;
use crate::reflect::Value;
use crate::{component, methods};

pub(super) const NAME: &str = "seam.security.jpaPermissionStore";

/// How many targets one statement asks for.
const MOST_TARGETS: usize = 1000;

/// The rows that have each identifier, for each recipient. Rows that were not written here may repeat one.
type Found = HashMap<String, IndexMap<Recipient, Vec<Value>>>;

/// `<security:jpa-permission-store>`.
#[component(name = "seam.security.jpaPermissionStore", scope = application, precedence = built_in, installed = false)]
#[derive(Default)]
struct JpaPermissionStore {
    #[reflect(read_only)]
    pub user_permission_class: Option<String>,
    #[reflect(read_only)]
    pub role_permission_class: Option<String>,
    #[reflect(read_only)]
    pub entity_manager: Option<Expression>,
    contexts: Use<Contexts>,
    tables: Arc<std::sync::OnceLock<Tables>>,
}

/// What each store has read for one rendering, by the address of its tables.
#[derive(Default)]
struct Memory(Mutex<HashMap<usize, Remembered>>);

#[derive(Default)]
struct Remembered {
    found: Found,
    /// The types of which one object has been asked about alone; with the identifiers of those in sight, once
    /// another has been.
    alone: HashMap<TypeId, Option<IndexSet<String>>>,
}

pub(super) async fn check_configuration(contexts: &Contexts) -> Result<()> {
    let container = contexts.container();
    for component in
        container.of_type(TypeId::of::<JpaPermissionStore>()).iter().filter_map(|it| container.component(it))
    {
        let store: JpaPermissionStore = contexts.instance_of(component).await?.value().to()?;
        let place = component.configuration().unwrap_or(&component.place);
        let placed = |problem: Problem| if problem.place().is_some() { problem } else { problem.at(place) };
        for table in store.tables(contexts).map_err(placed)?.distinct() {
            table.class.blank().map_err(|error| error.at(place))?;
        }
        store.rows(contexts).map_err(|error| error.at(place))?;
    }
    Ok(())
}

#[methods]
impl PermissionStore for JpaPermissionStore {
    async fn list_permissions(&self, targets: Vec<Target>, action: Option<String>) -> Result<Vec<Vec<Permission>>> {
        let identifiers = targets.iter().map(|target| target.identifier(&self.contexts)).collect::<Result<Vec<_>>>()?;
        let (tables, wanted) = (self.tables(&self.contexts)?, identifiers.iter().flatten().cloned().collect());
        let found = match Transaction::of(&self.contexts).for_rendering::<Memory>() {
            Some(memory) => self.recall(&memory, &targets, wanted).await?,
            None => self.read(wanted, false).await?,
        };
        let list =
            |(target, identifier): (&Target, &Option<String>)| {
                let mut list = Vec::new();
                let Some((identifier, recipients)) = identifier.as_ref().and_then(|it| found.get_key_value(it)) else {
                    return list;
                };
                for (recipient, rows) in recipients {
                    let held = held(tables, self.actions(identifier), recipient, rows).names.into_iter();
                    list.extend(
                        held.filter(|held| action.as_ref().is_none_or(|action| action == held))
                            .map(|action| Permission { target: target.clone(), action, recipient: recipient.clone() }),
                    );
                }
                list.sort_by(|a, b| {
                    (a.recipient.is_role, &a.recipient.name).cmp(&(b.recipient.is_role, &b.recipient.name))
                });
                list
            };
        Ok(targets.iter().zip(&identifiers).map(list).collect())
    }

    async fn grant_permissions(&self, permissions: Vec<Permission>) -> Result<bool> {
        let mut changes = Changes::new();
        for Permission { target, action, recipient } in permissions {
            let identifier = target.identifier(&self.contexts)?.ok_or_else(|| keyless(&target))?;
            self.actions(&identifier).check(&action)?;
            if recipient.name.is_empty() {
                return Err(Error::new(ErrorKind::Validation, "A permission needs the name of a user or a role."));
            }
            changes.entry((identifier, recipient)).or_default().push(action);
        }
        self.change(changes, Held::add).await
    }

    async fn revoke_permissions(&self, permissions: Vec<Permission>) -> Result<bool> {
        let mut changes = Changes::new();
        for Permission { target, action, recipient } in permissions {
            if let Some(identifier) = target.identifier(&self.contexts)? {
                changes.entry((identifier, recipient)).or_default().push(action);
            }
        }
        self.change(changes, |held, action| held.names.retain(|name| name != action)).await
    }

    async fn forget_recipient(&self, recipient: Recipient) -> Result<()> {
        let (tables, rows) = (self.tables(&self.contexts)?, self.rows(&self.contexts)?);
        let table = tables.of(&recipient);
        Rows::atomically(&self.contexts, async {
            rows.lock_table(table.class).await?;
            for row in rows.lock(table.class, table.recipient.is(recipient.name.as_str())?).await? {
                if tables.recipient(&row).as_ref() == Some(&recipient) {
                    rows.delete(&row).await?;
                }
            }
            Ok(())
        })
        .await
    }
}

/// The actions to add or take away, for each identifier and recipient.
type Changes = IndexMap<(String, Recipient), Vec<String>>;

impl JpaPermissionStore {
    fn tables(&self, contexts: &Contexts) -> Result<&Tables, Problem> {
        if let Some(tables) = self.tables.get() {
            return Ok(tables);
        }
        let (users, roles) = (self.user_permission_class.as_deref(), self.role_permission_class.as_deref());
        let tables = Tables::new(users, roles, contexts.container())?;
        Ok(self.tables.get_or_init(|| tables))
    }

    fn rows(&self, contexts: &Contexts) -> Result<Rows> {
        Rows::of(contexts, self.entity_manager.as_ref().and_then(named_by).as_ref())
    }

    fn actions(&self, identifier: &str) -> &'static Actions {
        Description::of_identifier(identifier, &self.contexts).map_or(Actions::NONE, |known| &known.actions)
    }

    /// It has an entry for every identifier.
    async fn read(&self, identifiers: IndexSet<String>, locking: bool) -> Result<Found> {
        let (tables, rows) = (self.tables(&self.contexts)?, self.rows(&self.contexts)?);
        let mut found: Found = identifiers.iter().map(|each| (each.clone(), IndexMap::new())).collect();
        for some in identifiers.iter().collect::<Vec<_>>().chunks(MOST_TARGETS) {
            let asked: HashSet<&String> = some.iter().copied().collect();
            for table in tables.distinct() {
                let condition = table.target.is_in(some.iter().map(|each| Value::from(each.as_str())))?;
                let read = match locking {
                    true => rows.lock(table.class, condition).await?,
                    false => rows.list(table.class, condition).await?,
                };
                for row in read {
                    let identifier = table.target.text(&row).filter(|identifier| asked.contains(identifier));
                    if let Some((identifier, recipient)) = identifier.zip(tables.recipient(&row)) {
                        found.entry(identifier).or_default().entry(recipient).or_default().push(row);
                    }
                }
            }
        }
        Ok(found)
    }

    /// Does what `read` does, but reads no target twice.
    async fn recall(&self, memory: &Memory, targets: &[Target], wanted: IndexSet<String>) -> Result<Found> {
        let own = Arc::as_ptr(&self.tables).addr();
        let mut missing = wanted.clone();
        missing.retain(|each| !locked(&memory.0).entry(own).or_default().found.contains_key(each));
        if let ([Target::Object(object)], Some(identifier)) = (targets, missing.first().cloned()) {
            missing.extend(self.neighbours(memory, own, object, &identifier));
        }
        if !missing.is_empty() {
            // A view gathers the checks of its rows once one has had to wait, however quick the database is.
            tokio::task::yield_now().await;
            let read = self.read(missing, false).await?;
            locked(&memory.0).entry(own).or_default().found.extend(read);
        }
        let memory = locked(&memory.0);
        Ok(wanted
            .into_iter()
            .filter_map(|each| Some((each.clone(), memory.get(&own)?.found.get(&each)?.clone())))
            .collect())
    }

    /// Whoever asks about two objects of a type, one at a time, is likely to be in a loop over those that the
    /// request has in sight. These are the ones to read with this one.
    fn neighbours(&self, memory: &Memory, own: usize, object: &Value, identifier: &str) -> Vec<String> {
        let Some(info) = object.info() else { return Vec::new() };
        let earlier = locked(&memory.0).entry(own).or_default().alone.insert(info.id, None);
        let in_sight = match earlier {
            None => return Vec::new(),
            Some(Some(in_sight)) => in_sight,
            Some(None) => {
                let rows = rows_in_sight(&self.contexts, info.id).into_iter();
                rows.filter_map(|row| Target::Object(row).identifier(&self.contexts).ok()?).collect::<IndexSet<_>>()
            }
        };
        let mut memory = locked(&memory.0);
        let (remembered, first) = (memory.entry(own).or_default(), in_sight.get_index_of(identifier).unwrap_or(0));
        let around = in_sight[first..].iter().chain(&in_sight[..first]);
        let missing = around.filter(|each| !remembered.found.contains_key(*each) && *each != identifier);
        let missing = missing.take(MOST_TARGETS - 1).cloned().collect();
        remembered.alone.insert(info.id, Some(in_sight));
        missing
    }

    /// Applies `edit` to each row for each of its actions, and says whether that changed what any holds.
    async fn change(&self, changes: Changes, edit: fn(&mut Held, &str)) -> Result<bool> {
        if changes.is_empty() {
            return Ok(false);
        }
        let (tables, rows) = (self.tables(&self.contexts)?, self.rows(&self.contexts)?);
        let work = async {
            let found = self.read(changes.keys().map(|(identifier, _)| identifier.clone()).collect(), true).await?;
            let mut is_changed = false;
            for ((identifier, recipient), names) in &changes {
                let (table, actions) = (tables.of(recipient), self.actions(identifier));
                let existing = found.get(identifier).and_then(|all| all.get(recipient)).map_or(&[][..], Vec::as_slice);
                let before = held(tables, actions, recipient, existing);
                let mut after = before.clone();
                names.iter().for_each(|name| edit(&mut after, name));
                if after == before {
                    continue;
                }
                is_changed = true;
                let (text, mut existing) = (actions.write(&after), existing.iter());
                if let Some(text) = text {
                    let old = existing.next();
                    let mut new = old.cloned().map_or_else(|| table.new_row(identifier, recipient, &text), Ok)?;
                    table.action.set(&mut new, text)?;
                    let stored = match old {
                        Some(old) => rows.update(old, new.clone()).await?,
                        None => rows.insert(new.clone()).await?,
                    };
                    table.check_kept(&new, &stored)?;
                }
                for spare in existing {
                    rows.delete(spare).await?;
                }
            }
            Ok(is_changed)
        };
        // A row that does not exist yet cannot be locked, and two first grants would each insert it.
        let classes: Vec<_> = tables.distinct().map(|table| table.class).collect();
        Rows::atomically(&self.contexts, rows.exclusively(&classes, Box::pin(work))).await
    }
}

fn held(tables: &Tables, actions: &Actions, recipient: &Recipient, rows: &[Value]) -> Held {
    let mut held = Held::default();
    rows.iter().filter_map(|row| tables.of(recipient).action.text(row)).for_each(|it| held.merge(&actions.read(&it)));
    held
}

fn keyless(target: &Target) -> Error {
    let kind = Value::of(target.clone()).kind();
    let advice = "persist and flush an entity first; give another type a `#[reflect(key)]` field";
    Error::new(ErrorKind::IllegalState, format!("nothing can be granted on {kind} that has no key; {advice}"))
}
