//! The map as a Mermaid flowchart.

use super::{CONVERSATION, Map, Node, NodeKind};

impl Map {
    pub fn mermaid(&self) -> String {
        let mut text = String::from("flowchart TD\n");
        text.extend(self.framed(false).into_iter().map(|(id, node)| format!("  n{id}{}\n", shape(node))));
        let inside = self.framed(true);
        if !inside.is_empty() {
            text += &format!("  subgraph conversation[{}]\n", label([CONVERSATION]));
            text.extend(inside.into_iter().map(|(id, node)| format!("    n{id}{}\n", shape(node))));
            text += "  end\n";
        }
        for edge in &self.edges {
            let arrow = match (edge.is_automatic, edge.is_boundary()) {
                (true, _) => "-.->",
                (false, true) => "==>",
                (false, false) => "-->",
            };
            let lines = edge.lines();
            let caption = if lines.is_empty() { String::new() } else { format!("|{}|", label(lines)) };
            text += &format!("  n{} {arrow}{caption} n{}\n", edge.from, edge.to);
        }
        text
    }
}

fn shape(node: &Node) -> String {
    let label = label(node.lines());
    match node.kind {
        NodeKind::Page => format!("[{label}]"),
        NodeKind::Group => format!("([{label}])"),
        NodeKind::Elsewhere => format!("[/{label}/]"),
    }
}

/// Mermaid reads HTML, Markdown and its own directives inside quotes, so all but the harmless is an entity.
fn label(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let escape = |c: char| match c.is_alphanumeric() || " /.,()[]'!?=-+".contains(c) {
        true => c.to_string(),
        false => format!("#{};", u32::from(c)),
    };
    let lines: Vec<String> = lines.into_iter().map(|line| line.as_ref().chars().map(escape).collect()).collect();
    format!("\"{}\"", lines.join("<br>"))
}
