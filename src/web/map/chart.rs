//! The map laid out for drawing as SVG.
//!
//! Nodes stand in one column, each listing its transitions, so no label can cover another. Lines run
//! beside the column: on the right to a later node, and on the left to an earlier one. All that lead
//! to one node from one side share a lane.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{CONVERSATION, Edge, Map, NodeKind};
use crate::web::shortened;

const ROW: usize = 20;
const HEAD: usize = 32;
const GAP: usize = 16;
const LANE: usize = 14;
/// Of one character in the chart's fixed-width font.
const CHARACTER: f32 = 7.3;
const LONGEST_ROW: usize = 84;

#[derive(Serialize)]
pub(crate) struct Chart {
    width: usize,
    height: usize,
    left: usize,
    box_width: usize,
    boxes: Vec<Panel>,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Panel {
    class: &'static str,
    name: String,
    top: usize,
    height: usize,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    class: &'static str,
    y: usize,
    text: String,
}

#[derive(Serialize)]
struct Line {
    class: &'static str,
    path: String,
}

impl Map {
    pub fn chart(&self) -> Chart {
        let (mut boxes, mut starts, mut top) = (Vec::new(), Vec::new(), 2);
        for (index, node) in self.nodes.iter().enumerate() {
            let mut rows = Vec::new();
            let mut add = |class, text: &str| {
                let y = top + HEAD + rows.len() * ROW + ROW / 2;
                rows.push(Row { class, y, text: shortened(text, LONGEST_ROW) });
                y
            };
            for note in node.notes.iter().map(String::as_str).chain(node.needs_conversation.then_some(CONVERSATION)) {
                add("note", note);
            }
            for edge in self.edges_from(index) {
                let arrow =
                    if edge.to == index { "↻ stays".to_owned() } else { format!("→ {}", self.nodes[edge.to].name) };
                let lines = edge.lines();
                let whole = format!("{arrow}  {}", lines.join(" "));
                if edge.causes.len() < 2 && whole.chars().count() <= LONGEST_ROW {
                    starts.push((edge, add(class(edge), &whole)));
                    continue;
                }
                starts.push((edge, add(class(edge), &arrow)));
                for line in lines {
                    add(class(edge), &format!("    {line}"));
                }
            }
            let class = match node.kind {
                _ if node.needs_conversation => "conversation",
                NodeKind::Page => "page",
                NodeKind::Group | NodeKind::Elsewhere => "group",
            };
            let height = HEAD + rows.len() * ROW + if rows.is_empty() { 0 } else { 6 };
            boxes.push(Panel { class, name: shortened(&node.name, LONGEST_ROW), top, height, rows });
            top += height + GAP;
        }
        let texts = boxes.iter().flat_map(|panel| panel.rows.iter().map(|row| &row.text).chain([&panel.name]));
        let box_width = (texts.map(|text| text.chars().count()).max().unwrap_or(0) as f32 * CHARACTER) as usize + 28;

        let end = |edge: &Edge| boxes[edge.to].top + HEAD / 2;
        let side = |is_later: bool| {
            let own = starts.iter().filter(|(edge, _)| edge.to != edge.from && (edge.to > edge.from) == is_later);
            lanes(own.map(|(edge, y)| (*y, end(edge))))
        };
        let (back, forth) = (side(false), side(true));
        let room = |lanes: &BTreeMap<usize, usize>| lanes.values().max().map_or(2, |last| (last + 2) * LANE + 2);
        let (left, right) = (room(&back), room(&back) + box_width);
        let line = |(edge, y): &(&Edge, usize)| {
            let (edge_x, lane_x) = match edge.to > edge.from {
                true => (right, right + (forth[&end(edge)] + 2) * LANE),
                false => (left, left - (back[&end(edge)] + 2) * LANE),
            };
            Line { class: class(edge), path: format!("M{edge_x} {y}H{lane_x}V{}H{edge_x}", end(edge)) }
        };
        let lines = starts.iter().filter(|(edge, _)| edge.to != edge.from).map(line).collect();
        Chart { width: right + room(&forth), height: top, left, box_width, boxes, lines }
    }
}

fn class(edge: &Edge) -> &'static str {
    match (edge.is_boundary(), edge.is_automatic) {
        (true, _) => "boundary",
        (false, true) => "automatic",
        (false, false) => "plain",
    }
}

/// Takes each line's first and last height, and gives the lane for each last height.
fn lanes(lines: impl Iterator<Item = (usize, usize)>) -> BTreeMap<usize, usize> {
    let mut spans = BTreeMap::new();
    for (start, end) in lines {
        let (top, bottom) = spans.entry(end).or_insert((end, end));
        (*top, *bottom) = (start.min(*top), start.max(*bottom));
    }
    let mut spans: Vec<_> = spans.into_iter().collect();
    spans.sort_by_key(|(_, (top, _))| *top);
    let mut busy_until: Vec<usize> = Vec::new();
    let place = |(end, (top, bottom))| {
        let lane = busy_until.iter().position(|until| *until < top).unwrap_or(busy_until.len());
        busy_until.resize(busy_until.len().max(lane + 1), 0);
        busy_until[lane] = bottom;
        (end, lane)
    };
    spans.into_iter().map(place).collect()
}
