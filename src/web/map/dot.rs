//! The map in Graphviz's DOT language.

use super::{CONVERSATION, Map, Node, NodeKind};

impl Map {
    pub fn dot(&self) -> String {
        let mut text = String::from("digraph map {\n  graph [fontname=\"sans-serif\"]\n");
        text += "  node [fontname=\"sans-serif\", shape=box]\n  edge [fontname=\"sans-serif\", fontsize=10]\n";
        text.extend(self.framed(false).into_iter().map(|(id, node)| format!("  n{id} {}\n", attributes(node))));
        let inside = self.framed(true);
        if !inside.is_empty() {
            text += &format!("  subgraph cluster_conversation {{\n    label={}\n", label([CONVERSATION]));
            text.extend(inside.into_iter().map(|(id, node)| format!("    n{id} {}\n", attributes(node))));
            text += "  }\n";
        }
        for edge in &self.edges {
            let dashes = if edge.is_automatic { ", style=dashed" } else { "" };
            let weight = if edge.is_boundary() { ", penwidth=2.5" } else { "" };
            text += &format!("  n{} -> n{} [label={}{dashes}{weight}]\n", edge.from, edge.to, label(edge.lines()));
        }
        text + "}\n"
    }
}

fn attributes(node: &Node) -> String {
    let shape = match node.kind {
        NodeKind::Page => "",
        NodeKind::Group => ", style=\"rounded,dashed\"",
        NodeKind::Elsewhere => ", shape=note",
    };
    format!("[label={}{shape}]", label(node.lines()))
}

/// Graphviz reads both backslashes and HTML entities in a label.
fn label(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let escape = |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let lines: Vec<String> = lines.into_iter().map(|line| escape(line.as_ref())).collect();
    format!("\"{}\"", lines.join("\\n"))
}
