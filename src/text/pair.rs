//! Matches start tags with end tags. Afterwards every element is allowed, closed and properly nested, and any other
//! tag is a literal.

use std::collections::HashMap;

use super::error::{ErrorKind, Faults};
use super::scan::{Kind, Token};

/// An element that waits for its end tag. A refused one does too, so that its end tag closes no other.
struct Open {
    index: usize,
    name: String,
    holds_block: bool,
}

struct Pairing<'a> {
    tokens: &'a mut [Token],
    faults: &'a mut Faults,
    open: Vec<Open>,
    /// How many are open by each name, so that an end tag that matches none costs no search.
    counts: HashMap<String, usize>,
}

pub(super) fn pair(tokens: &mut [Token], faults: &mut Faults) {
    let mut pairing = Pairing { tokens, faults, open: Vec::new(), counts: HashMap::new() };
    for index in 0..pairing.tokens.len() {
        match &pairing.tokens[index].kind {
            Kind::Code => pairing.note_block(true),
            Kind::Start(element) if element.is_empty => pairing.close(index, index, false),
            Kind::Start(element) => {
                *pairing.counts.entry(element.name.clone()).or_default() += 1;
                pairing.open.push(Open { index, name: element.name.clone(), holds_block: false });
            }
            Kind::End(name) => pairing.end(&name.clone(), index),
            _ => {}
        }
    }
    while let Some(open) = pairing.pop() {
        pairing.abandon(&open);
    }
}

impl Pairing<'_> {
    fn end(&mut self, name: &str, index: usize) {
        if self.counts.get(name).is_none_or(|count| *count == 0) {
            self.tokens[index].kind = Kind::Literal;
            return self.faults.add(self.tokens[index].span.start, ErrorKind::UnopenedTag, name);
        }
        while let Some(open) = self.pop() {
            if open.name == name {
                return self.close(open.index, index, open.holds_block);
            }
            self.abandon(&open);
        }
    }

    fn pop(&mut self) -> Option<Open> {
        let open = self.open.pop()?;
        self.counts.get_mut(&open.name).into_iter().for_each(|count| *count -= 1);
        Some(open)
    }

    fn close(&mut self, first: usize, last: usize, mut is_block: bool) {
        match &mut self.tokens[first].kind {
            Kind::Start(element) if element.markup.is_some() => {
                is_block |= element.role.is_block();
                (element.last, element.is_block) = (last, is_block);
            }
            _ => (self.tokens[first].kind, self.tokens[last].kind) = (Kind::Literal, Kind::Literal),
        }
        self.note_block(is_block);
    }

    fn abandon(&mut self, open: &Open) {
        let token = &mut self.tokens[open.index];
        // A refused tag has a fault of its own, which says more.
        if matches!(&token.kind, Kind::Start(element) if element.markup.is_some()) {
            self.faults.add(token.span.start, ErrorKind::UnclosedTag, &open.name);
        }
        token.kind = Kind::Literal;
        self.note_block(open.holds_block);
    }

    fn note_block(&mut self, is_block: bool) {
        self.open.last_mut().into_iter().for_each(|parent| parent.holds_block |= is_block);
    }
}
