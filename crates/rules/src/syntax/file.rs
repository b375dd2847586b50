//! The outline of a rule file: its declarations, and each rule's name, attributes and two halves.

use std::collections::HashMap;

use seam::{Name, Problem, Source};

use super::lex::{Kind, Token};
use super::operands::Scope;
use super::{Mistake, Parsed, balanced, joined};
use crate::rule::{Global, Rule, Rules};

const MOST_PROBLEMS: usize = 100;
const MOST_GLOBALS: usize = 256;
const STATEMENTS: [&str; 9] =
    ["rule", "package", "import", "global", "dialect", "expander", "function", "query", "declare"];
const ATTRIBUTES: [&str; 6] = ["salience", "no-loop", "activation-group", "ruleflow-group", "enabled", "dialect"];
const REFUSED_ATTRIBUTES: [(&str, &str); 9] = [
    ("agenda-group", "order groups of rules with `ruleflow-group`"),
    ("auto-focus", "order groups of rules with `ruleflow-group`"),
    ("lock-on-active", "use `no-loop`, or a constraint that the consequence makes false"),
    ("date-effective", "compare with a global such as `currentDate`"),
    ("date-expires", "compare with a global such as `currentDate`"),
    ("calendars", "compare with a global such as `currentDate`"),
    ("duration", "rules fire only while they are asked to"),
    ("timer", "rules fire only while they are asked to"),
    ("extends", "repeat the other rule's conditions"),
];

/// Adds a file's rules and globals to `rules`. After a mistake it goes on at the next declaration.
pub(crate) fn read(source: &Source, tokens: &[Token], rules: &mut Rules) -> Vec<Problem> {
    let mut reader = Reader { source, rules, imports: HashMap::new() };
    let (mut rest, mut problems) = (tokens, Vec::new());
    while let Some((first, after)) = rest.split_first().filter(|_| problems.len() < MOST_PROBLEMS) {
        rest = reader.declaration(first, after).unwrap_or_else(|mistake| {
            let resumes = |(index, token): (usize, &Token)| {
                token.at >= mistake.at && token.is_among(&STATEMENTS) && starts_declaration(&after[index..])
            };
            let next = after.iter().enumerate().position(resumes).unwrap_or(after.len());
            problems.push(mistake.in_file(source));
            &after[next..]
        });
    }
    problems
}

fn starts_declaration(tokens: &[Token]) -> bool {
    matches!(tokens, [first, name, ..] if first.starts_line && matches!(name.kind, Kind::Word | Kind::Text))
}

struct Reader<'a> {
    source: &'a Source,
    rules: &'a mut Rules,
    /// Each imported type with its package, by its simple name.
    imports: HashMap<String, String>,
}

impl Reader<'_> {
    /// Gives what follows it.
    fn declaration<'t>(&mut self, first: &Token, rest: &'t [Token]) -> Parsed<&'t [Token]> {
        let name = |wanted| joined(rest, ".").ok_or_else(|| Mistake::expected(wanted, rest, first));
        match first.text.as_str() {
            _ if first.kind == Kind::Text => Err(Mistake::expected("`rule`", std::slice::from_ref(first), first)),
            ";" => Ok(rest),
            "rule" => self.rule(first, rest),
            "package" => Ok(name("a name")?.1),
            "dialect" => Ok(text(rest, first)?.1),
            "expander" => Ok(&rest[rest.iter().take_while(|token| !token.starts_line).count()..]),
            "import" => match name("a type")? {
                (word, _) if word == "function" || word == "static" => {
                    Err(Mistake::refused(first.at, format_args!("`import {word}`"), "call a global's method instead"))
                }
                (_, [dot, star, rest @ ..]) if dot.is(".") && star.is("*") => Ok(rest),
                (path, rest) => {
                    self.imports.insert(path.rsplit('.').next().unwrap_or_default().to_owned(), path);
                    Ok(rest)
                }
            },
            "global" => name("a type and a name").and_then(|(type_name, rest)| self.global(first, &type_name, rest)),
            "function" => Err(Mistake::refused(first.at, "`function`", "make it a method of a global component")),
            "query" => Err(Mistake::refused(first.at, "`query`", "read the facts with `WorkingMemory::facts`")),
            "declare" => Err(Mistake::refused(first.at, "`declare`", "write a struct that derives `Reflect`")),
            "salience" | "no" | "agenda" | "activation" | "ruleflow" | "lock" | "auto" | "template" => {
                let word = [std::slice::from_ref(first), &rest[..rest.len().min(4)]].concat();
                let word = joined(&word, "-").map(|(word, _)| word).unwrap_or_default();
                Err(Mistake::refused(first.at, format_args!("`{word}` outside a rule"), "put it in each rule"))
            }
            _ => Err(Mistake::expected("`rule`, `global`, `import` or `package`", std::slice::from_ref(first), first)),
        }
    }

    fn global<'t>(&mut self, first: &Token, type_name: &str, rest: &'t [Token]) -> Parsed<&'t [Token]> {
        let is_of_type = |token: &&Token| !token.starts_line && !token.is(";");
        let line = rest.iter().take_while(is_of_type).count();
        // Past any `<String>` or `[]`.
        let skipped = rest[..line].iter().rposition(|token| token.is_among(&[">", "]"]));
        let skipped = skipped.filter(|_| rest[0].kind == Kind::Symbol).map_or(0, |last| last + 1);
        let Some(name) = rest[skipped..line].first().filter(|name| name.kind == Kind::Word) else {
            return Err(Mistake::new(first.at, "a global needs a type and a name", "write `global Mailer mailer`"));
        };
        if self.rules.globals.len() == MOST_GLOBALS {
            return Err(Mistake::new(first.at, format!("a rule base has at most {MOST_GLOBALS} globals"), ""));
        }
        let global = Global {
            name: Name::new(&name.text),
            type_name: type_name.rsplit('.').next().unwrap_or_default().to_owned(),
            place: self.source.place(name.at),
        };
        if self.rules.globals.iter().all(|known| known.name != global.name) {
            self.rules.globals.push(global);
        }
        Ok(&rest[skipped + 1..])
    }

    fn rule<'t>(&mut self, first: &Token, rest: &'t [Token]) -> Parsed<&'t [Token]> {
        let is_name = |name: &Token| name.kind == Kind::Text || (name.kind == Kind::Word && !name.is("when"));
        let Some((name, rest)) = rest.split_first().filter(|(name, _)| is_name(name)) else {
            return Err(Mistake::expected("the rule's name", rest, first));
        };
        let (then, end) = extent(name, rest)?;
        let when = rest[..then].iter().position(|token| token.is("when"));
        let (conditions, actions) = (&rest[when.map_or(then, |when| when + 1)..then], &rest[then + 1..end]);
        let mut rule = Rule {
            name: name.text.clone(),
            place: self.source.place(name.at),
            salience: 0,
            no_loop: false,
            enabled: true,
            activation_group: None,
            flow_group: None,
            conditions: Vec::new(),
            actions: Vec::new(),
        };
        attributes(&rest[..when.unwrap_or(then)], &mut rule)?;
        balanced(conditions)?;
        balanced(actions)?;
        let mut scope = Scope::new(self.source, &self.imports, &self.rules.globals, &mut self.rules.constants);
        rule.conditions = scope.conditions(conditions)?;
        rule.actions = scope.actions(actions, &rule)?;
        self.rules.rules.push(rule);
        Ok(&rest[end + 1..])
    }
}

/// The positions of a rule's `then` and `end`. A property may be called either.
fn extent(name: &Token, tokens: &[Token]) -> Parsed<(usize, usize)> {
    let mut then = None;
    for (index, token) in tokens.iter().enumerate().filter(|(index, _)| *index == 0 || !tokens[index - 1].is(".")) {
        let goes_on = |next: &Token| next.kind == Kind::Symbol && !next.is(";");
        match then {
            _ if token.is("rule") && starts_declaration(&tokens[index..]) => break,
            None if token.is("then") => then = Some(index),
            Some(then) if token.is("end") && !tokens.get(index + 1).is_some_and(goes_on) => return Ok((then, index)),
            _ => {}
        }
    }
    let what = format!("the rule `{}` has no `{}`", name.text, if then.is_some() { "end" } else { "then" });
    Err(Mistake::new(name.at, what, "a rule is `rule Name when … then … end`"))
}

fn attributes(mut tokens: &[Token], rule: &mut Rule) -> Parsed<()> {
    while let Some(first) = tokens.first() {
        if first.is_among(&[",", ";", ":", "attributes"]) {
            tokens = &tokens[1..];
            continue;
        }
        if first.is("@") {
            return Err(Mistake::refused(first.at, "`@` metadata", "make it a comment"));
        }
        let (name, rest) = joined(tokens, "-").ok_or_else(|| Mistake::expected("`when`", tokens, first))?;
        tokens = match name.as_str() {
            "salience" => salience(rest, first, &mut rule.salience)?,
            "no-loop" => flag(rest, &mut rule.no_loop),
            "enabled" => flag(rest, &mut rule.enabled),
            "dialect" => text(rest, first)?.1,
            "activation-group" | "ruleflow-group" => {
                let (group, rest) = text(rest, first)?;
                *if name == "ruleflow-group" { &mut rule.flow_group } else { &mut rule.activation_group } = Some(group);
                rest
            }
            _ if let Some((_, hint)) = REFUSED_ATTRIBUTES.iter().find(|(known, _)| *known == name) => {
                return Err(Mistake::refused(first.at, format_args!("`{name}`"), *hint));
            }
            _ => {
                let known = Problem::error("").suggesting(&name, ATTRIBUTES.iter().chain(&["when"]));
                let hint = known.hint().unwrap_or_default();
                return Err(Mistake::new(first.at, format!("a rule has no attribute `{name}`"), hint));
            }
        };
    }
    Ok(())
}

fn salience<'t>(tokens: &'t [Token], before: &Token, salience: &mut i64) -> Parsed<&'t [Token]> {
    let (sign, digits) = match tokens {
        [open, ..] if open.is("(") => return Err(Mistake::refused(open.at, "a computed `salience`", "write a number")),
        [minus, rest @ ..] if minus.is("-") => (-1, rest),
        _ => (1, tokens),
    };
    let number = digits.first().filter(|it| it.kind == Kind::Number).and_then(|it| it.text.parse::<i64>().ok());
    *salience = sign * number.ok_or_else(|| Mistake::expected("a whole number", digits, before))?;
    Ok(&digits[1..])
}

fn flag<'t>(tokens: &'t [Token], flag: &mut bool) -> &'t [Token] {
    let given = tokens.first().filter(|word| word.is_among(&["true", "false"]));
    *flag = given.is_none_or(|word| word.is("true"));
    &tokens[usize::from(given.is_some())..]
}

fn text<'t>(tokens: &'t [Token], before: &Token) -> Parsed<(String, &'t [Token])> {
    match tokens {
        [text, rest @ ..] if text.kind == Kind::Text => Ok((text.text.clone(), rest)),
        _ => Err(Mistake::expected("a name in quotes", tokens, before)),
    }
}
