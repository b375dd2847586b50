//! Notes what a template is sure to come to, for [`ahead`](crate::view::ahead).

use super::Compiler;
use super::code::{Tokens, word};
use super::notes::unquoted;
use crate::reflect::Name;
use crate::view::ahead::Met;

impl Compiler<'_> {
    pub(super) fn meet_statement(&mut self, words: &[&str], tokens: Tokens<'_>) {
        match words {
            ["if", ..] => self.meet_start(&tokens[1..]),
            ["for", _, "in", ..] | ["set", _, "=", ..] => self.meet_start(&tokens[3..]),
            ["block", name, ..] => {
                self.meet(Met::Block((*name).to_owned()));
                self.outline.certain.blocks.entry((*name).to_owned()).or_default();
            }
            ["include", file] if let Some(file) = unquoted(file) => self.meet(Met::Include(file.to_owned())),
            _ => {}
        }
    }

    fn meet(&mut self, met: Met) {
        let block = self.open.iter().rposition(|open| open.block.is_some());
        let around = &self.open[block.map_or(0, |at| at + 1)..];
        if around.iter().all(|open| open.is_tag && !open.ending.ends_with("{% endif %}") && open.table.is_none()) {
            let certain = &mut self.outline.certain;
            match block.and_then(|at| self.open[at].block) {
                Some(name) => certain.blocks.entry(name.to_owned()).or_default().push(met),
                None => certain.top.push(met),
            }
        }
    }

    /// Only the variable that an expression starts with is sure to be read.
    pub(super) fn meet_start(&mut self, tokens: Tokens<'_>) {
        let name = Name::new(word(tokens, 0));
        let may_choose = tokens.iter().any(|(_, word)| *word == "if") || word(tokens, 1) == "(";
        if !may_choose && self.surroundings.container.has_async_factory(&name) {
            self.meet(Met::Variable(name));
        }
    }
}
