//! Reads the clauses of a query.
//!
//! No tree is deeper than a small multiple of [`DEEPEST`], so whatever walks or drops one may
//! recurse. Whether the names in it exist is for `compile` to say.

mod terms;

use super::ast::{Read, Select, Slip, Sort, Source, Term, Word};
use super::lex::{Class, Token, tokens};
use crate::diagnostic::misspelling_of;

const DEEPEST: usize = 24;

/// What cannot be an alias without `as`.
const CLAUSES: [&str; 20] = [
    "select", "from", "where", "having", "join", "inner", "left", "right", "full", "cross", "on", "with", "fetch",
    "union", "limit", "offset", "and", "or", "not", "in",
];
const KEYWORDS: [&str; 15] = [
    "select", "from", "where", "order", "group", "having", "join", "left", "inner", "like", "between", "desc", "null",
    "empty", "distinct",
];

pub(super) fn select(text: &str) -> Read<Select> {
    Parser::whole(text, Parser::select)
}

pub(super) fn condition(text: &str) -> Read<Term> {
    Parser::whole(text, Parser::term)
}

pub(super) fn order(text: &str) -> Read<Vec<Sort>> {
    Parser::whole(text, |parser| parser.list(Parser::sort))
}

/// What follows `group by`, which may end in a `having`.
pub(super) fn groups(text: &str) -> Read<(Vec<Term>, Option<Term>)> {
    Parser::whole(text, |parser| Ok((parser.list(Parser::term)?, parser.after("having", Parser::term)?)))
}

struct Parser {
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
}

impl Parser {
    fn whole<T>(text: &str, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let mut parser = Self { tokens: tokens(text)?, at: 0, depth: 0 };
        let read = read(&mut parser)?;
        if parser.ahead(0).class == Class::End { Ok(read) } else { Err(parser.expected("the end of the query")) }
    }

    fn ahead(&self, by: usize) -> &Token {
        &self.tokens[(self.at + by).min(self.tokens.len() - 1)]
    }

    fn word(&self) -> Word {
        self.ahead(0).word.clone()
    }

    /// Whether these keywords or signs, with spaces between them, come next.
    fn sees(&self, words: &str) -> bool {
        words.split(' ').enumerate().all(|(by, word)| self.ahead(by).word.is(word))
    }

    fn takes(&mut self, words: &str) -> bool {
        let is_next = self.sees(words);
        self.at += if is_next { words.split(' ').count() } else { 0 };
        is_next
    }

    fn expect(&mut self, word: &str) -> Read<()> {
        if self.takes(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expected(&self, what: &str) -> Slip {
        let Token { word, class } = self.ahead(0);
        // A misspelt keyword is often taken for an alias, and the word after it is the surprise.
        let previous = self.at.checked_sub(1).map(|at| &self.tokens[at].word);
        let mut suspects =
            [Some(word), previous].into_iter().flatten().filter(|word| !KEYWORDS.iter().any(|it| word.is(it)));
        if let Some((word, meant)) = suspects.find_map(|word| Some((word, misspelling_of(&word.text, KEYWORDS)?))) {
            return word.slip(format!("`{}` is no keyword", word.text)).hint(format!("did you mean `{meant}`?"));
        }
        let hint = match word.text.to_ascii_lowercase().as_str() {
            "limit" | "offset" => "set `maxResults` and `firstResult`",
            "right" | "full" | "cross" | "union" | "new" => "the query language lacks this; write the query as `sql`",
            _ => "",
        };
        let found = if *class == Class::End { "nothing more".to_owned() } else { format!("`{}`", word.text) };
        word.slip(format!("expected {what}, found {found}")).hint(hint)
    }

    fn deepen(&mut self) -> Read<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            Err(self.word().slip(format!("a query may nest {DEEPEST} deep at most")))
        } else {
            Ok(())
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = self.depth;
        self.deepen()?;
        let read = read(self);
        self.depth = outer;
        read
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut all = vec![read(self)?];
        while self.takes(",") {
            all.push(read(self)?);
        }
        Ok(all)
    }

    fn after<T>(&mut self, words: &str, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<Option<T>> {
        self.takes(words).then(|| read(self)).transpose()
    }

    fn name(&mut self, what: &str) -> Read<Word> {
        if self.ahead(0).class != Class::Name {
            return Err(self.expected(what));
        }
        let word = self.word();
        self.at += 1;
        Ok(word)
    }

    fn path(&mut self, what: &str) -> Read<Vec<Word>> {
        let mut path = vec![self.name(what)?];
        while self.takes(".") {
            path.push(self.name("a property")?);
        }
        Ok(path)
    }

    fn is_at_clause(&self) -> bool {
        CLAUSES.iter().chain(&["order by", "group by"]).any(|clause| self.sees(clause))
    }

    fn alias(&mut self) -> Read<Option<Word>> {
        let is_given = self.takes("as") || (self.ahead(0).class == Class::Name && !self.is_at_clause());
        is_given.then(|| self.name("an alias")).transpose()
    }

    fn select(&mut self) -> Read<Select> {
        let mut select = Select::default();
        if self.takes("select") {
            select.is_distinct = self.takes("distinct");
            if self.sees("new") && self.ahead(1).class == Class::Name && !self.ahead(1).word.is("from") {
                return Err(self.expected("a value").hint("select the values themselves, each with `as name`"));
            }
            select.items = self.list(|parser| Ok((parser.term()?, parser.alias()?)))?;
        }
        self.expect("from")?;
        select.sources.push(self.entity()?);
        while let Some(source) = self.further_source()? {
            select.sources.push(source);
        }
        select.filter = self.after("where", Self::term)?;
        select.groups = self.after("group by", |parser| parser.list(Self::term))?.unwrap_or_default();
        select.having = self.after("having", Self::term)?;
        select.order = self.after("order by", |parser| parser.list(Self::sort))?.unwrap_or_default();
        Ok(select)
    }

    fn entity(&mut self) -> Read<Source> {
        Ok(Source::Entity { name: self.path("an entity")?, alias: self.alias()? })
    }

    fn further_source(&mut self) -> Read<Option<Source>> {
        if self.takes(", in (") {
            let path = self.path("a relation")?;
            self.expect(")")?;
            return Ok(Some(Source::Join { is_left: false, path, alias: self.alias()?, on: None }));
        }
        if self.takes(",") {
            return self.entity().map(Some);
        }
        let is_left = self.takes("left join") || self.takes("left outer join");
        if !(is_left || self.takes("join") || self.takes("inner join")) {
            return Ok(None);
        }
        self.takes("fetch");
        let (path, alias) = (self.path("a relation")?, self.alias()?);
        let on = (self.takes("on") || self.takes("with")).then(|| self.term()).transpose()?;
        Ok(Some(Source::Join { is_left, path, alias, on }))
    }

    fn sort(&mut self) -> Read<Sort> {
        let term = self.term()?;
        let descends = !self.takes("asc") && self.takes("desc");
        let nulls_first =
            if self.takes("nulls first") { Some(true) } else { self.takes("nulls last").then_some(false) };
        Ok(Sort { term, descends, nulls_first })
    }
}
