//! The order in which a flush writes: that in which the rows were first changed, except where a
//! foreign key needs another.

use std::collections::{HashMap, HashSet, VecDeque};

use super::ledger::Change;
use super::table::{Cell, Reference, Table, listed};
use crate::diagnostic::Result;

/// A change that must be written earlier, and whether a null could stand in until it is.
struct Need {
    change: usize,
    can_wait: bool,
}

pub(super) fn for_writing(changes: Vec<Change>) -> Result<VecDeque<Change>> {
    let needs = needs(&changes)?;
    let mut waiting: VecDeque<usize> = (0..changes.len()).collect();
    let (mut written, mut ordered) = (vec![false; changes.len()], VecDeque::new());
    loop {
        let first_free = |in_cycle: bool| {
            let is_met = |need: &Need| written[need.change] || (in_cycle && need.can_wait);
            waiting.iter().position(|change| needs[*change].iter().all(is_met))
        };
        let position = first_free(false).or_else(|| first_free(true)).unwrap_or(0);
        let Some(next) = waiting.remove(position) else { return Ok(ordered) };
        written[next] = true;
        ordered.push_back(changes[next].clone());
    }
}

fn needs(changes: &[Change]) -> Result<Vec<Vec<Need>>> {
    let tables = changes.iter().map(|change| Table::of(change.row())).collect::<Result<Vec<_>>>()?;
    let references = tables.iter().flat_map(|table| &table.references);
    let referred: HashSet<_> = references.map(|reference| (reference.table.as_str(), &reference.to[..])).collect();
    let (mut inserted, mut deleted) = (HashMap::new(), HashMap::new());
    for (index, (change, table)) in changes.iter().zip(&tables).enumerate() {
        let targets = match (change.before.is_null(), change.after.is_null()) {
            (true, _) => &mut inserted,
            (_, true) => &mut deleted,
            _ => continue,
        };
        let cells = (table.cells)(change.row());
        for (name, columns) in referred.iter().filter(|(name, _)| *name == table.name) {
            let position = |name: &String| table.columns.iter().position(|column| column.name == name);
            targets.insert((*name, *columns, values(&cells, columns.iter().filter_map(position))), index);
        }
    }
    let mut needs: Vec<Vec<Need>> = changes.iter().map(|_| Vec::new()).collect();
    for (index, (change, table)) in changes.iter().zip(&tables).enumerate() {
        let (before, after) = ((table.cells)(&change.before), (table.cells)(&change.after));
        for Reference { from, table: name, to } in &table.references {
            let target = |cells: &[Cell]| (name.as_str(), &to[..], values(cells, from.iter().copied()));
            if let Some(&parent) = inserted.get(&target(&after)).filter(|parent| **parent != index) {
                let can_wait = from.iter().all(|at| table.columns[*at].is_nullable);
                needs[index].push(Need { change: parent, can_wait });
            }
            if let Some(&parent) = deleted.get(&target(&before)).filter(|parent| **parent != index) {
                needs[parent].push(Need { change: index, can_wait: false });
            }
        }
    }
    Ok(needs)
}

fn values(cells: &[Cell], positions: impl Iterator<Item = usize>) -> String {
    listed(&positions.filter_map(|at| cells.get(at).cloned()).collect::<Vec<_>>())
}
