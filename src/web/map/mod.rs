//! An application's pages and the ways between them, as a graph that can be drawn.
//!
//! It is made from the files and the methods' attributes alone, and runs none of the application's
//! code. The same files always give the same map. Its texts are plain, and each renderer escapes them.

mod boundaries;
mod chart;
mod dot;
mod mermaid;
mod survey;

use std::fmt;

pub(crate) use self::chart::Chart;

/// The frame around the pages that require a conversation.
const CONVERSATION: &str = "in a conversation";

pub(crate) struct Map {
    /// The home view first, and then in the order in which a user can reach them.
    nodes: Vec<Node>,
    /// In the order of the nodes that they leave.
    edges: Vec<Edge>,
}

struct Node {
    name: String,
    kind: NodeKind,
    notes: Vec<String>,
    needs_conversation: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NodeKind {
    Page,
    /// Stands for many pages: a wildcard, a layout, or all those with one guard.
    Group,
    /// An outside address, or a view that is computed.
    Elsewhere,
}

struct Edge {
    from: usize,
    to: usize,
    /// Whether it is taken without the user's asking.
    is_automatic: bool,
    boundaries: Vec<Boundary>,
    /// Each thing that takes it.
    causes: Vec<String>,
}

/// What a transition does to the conversation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Boundary {
    Leave,
    Begin,
    Nest,
    End,
    Cancel,
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Leave => "leaves",
            Self::Begin => "begins",
            Self::Nest => "nests",
            Self::End => "ends",
            Self::Cancel => "cancels",
        })
    }
}

impl Node {
    fn lines(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.name).chain(&self.notes).map(String::as_str)
    }
}

impl Edge {
    /// Its causes, and then its boundaries in brackets.
    fn lines(&self) -> Vec<String> {
        let mut lines = self.causes.clone();
        if !self.boundaries.is_empty() {
            lines.push(format!("[{}]", self.boundaries.iter().map(Boundary::to_string).collect::<Vec<_>>().join(", ")));
        }
        lines
    }

    /// Whether a conversation begins or ends on it. One that is only left goes on.
    fn is_boundary(&self) -> bool {
        self.boundaries.iter().any(|boundary| *boundary != Boundary::Leave)
    }
}

impl Map {
    /// The nodes inside or outside the conversation's frame, with their numbers.
    fn framed(&self, inside: bool) -> Vec<(usize, &Node)> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.needs_conversation == inside).collect()
    }

    /// Puts the nodes in the order of a walk along the edges, from each node that is not reached yet.
    fn in_reading_order(mut self) -> Self {
        self.edges.sort_by_key(|edge| edge.from);
        let (mut rank, mut next) = (vec![usize::MAX; self.nodes.len()], 0);
        let mut waiting: Vec<usize> = (0..self.nodes.len()).rev().collect();
        while let Some(node) = waiting.pop() {
            if rank[node] == usize::MAX {
                (rank[node], next) = (next, next + 1);
                waiting.extend(self.edges_from(node).iter().rev().map(|edge| edge.to));
            }
        }
        self.edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (rank[edge.from], rank[edge.to]));
        self.edges.sort_by_key(|edge| edge.from);
        let mut ranked: Vec<_> = rank.into_iter().zip(self.nodes).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        Self { nodes: ranked.into_iter().map(|(_, node)| node).collect(), edges: self.edges }
    }

    fn edges_from(&self, node: usize) -> &[Edge] {
        let start = |node| self.edges.partition_point(|edge| edge.from < node);
        &self.edges[start(node)..start(node + 1)]
    }
}
