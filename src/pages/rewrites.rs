//! The `<rewrite>` patterns of all pages, indexed by view for links and by segment for requests.

use std::collections::HashMap;

use super::pattern::{Pattern, Segment};
use super::{Address, ViewId};

#[derive(Default)]
pub(super) struct Rewrites {
    /// In the order of their definition.
    all: Vec<(ViewId, Pattern)>,
    by_view: HashMap<ViewId, Vec<usize>>,
    /// A tree of segments, whose root comes first.
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    fixed: HashMap<String, usize>,
    with_placeholders: Vec<(Segment, usize)>,
    /// The first pattern that ends here.
    ends: Option<usize>,
}

impl Rewrites {
    /// Adds a pattern that yields to all before it.
    pub fn add(&mut self, view: ViewId, pattern: Pattern) {
        if self.nodes.is_empty() {
            self.nodes.push(Node::default());
        }
        let last = pattern.segments.iter().fold(0, |parent, segment| self.child(parent, segment));
        self.nodes[last].ends.get_or_insert(self.all.len());
        self.by_view.entry(view.clone()).or_default().push(self.all.len());
        self.all.push((view, pattern));
    }

    fn child(&mut self, parent: usize, segment: &Segment) -> usize {
        let (new, node) = (self.nodes.len(), &mut self.nodes[parent]);
        let known = node.with_placeholders.iter().find(|(known, _)| known == segment).map(|(_, child)| *child);
        let child = match &segment.0[..] {
            [text] => *node.fixed.entry(text.clone()).or_insert(new),
            _ => known.unwrap_or_else(|| {
                node.with_placeholders.push((segment.clone(), new));
                new
            }),
        };
        if child == new {
            self.nodes.push(Node::default());
        }
        child
    }

    pub fn iter(&self) -> impl Iterator<Item = &(ViewId, Pattern)> {
        self.all.iter()
    }

    pub fn of(&self, view: &ViewId) -> impl Iterator<Item = &Pattern> {
        self.by_view.get(view).into_iter().flatten().map(|index| &self.all[*index].1)
    }

    /// What the first pattern that matches makes of a decoded path.
    pub fn read(&self, path: &str) -> Option<Address> {
        let mut reached = vec![self.nodes.first()?];
        for text in path.strip_prefix('/')?.split('/') {
            let children = reached.iter().flat_map(|node| {
                let open = node.with_placeholders.iter().filter(|(segment, _)| segment.read(text).is_some());
                open.map(|(_, child)| child).chain(node.fixed.get(text))
            });
            reached = children.map(|child| &self.nodes[*child]).collect();
            if reached.is_empty() {
                return None;
            }
        }
        let (view, pattern) = &self.all[reached.iter().filter_map(|node| node.ends).min()?];
        Some(Address::new(view.clone(), pattern.read(path)?))
    }
}
