//! Reads conditions and values, from the loosest operator to the tightest.

use super::Parser;
use crate::data::queries::ast::{Aggregate, Arithmetic, Comparison, Function, Kind, Read, Select, Term, Word};
use crate::data::queries::lex::Class;
use crate::diagnostic::misspelling_of;
use crate::reflect::Value;

const MANY: usize = 32;

/// Each with the least and the most arguments that it takes.
const FUNCTIONS: [(&str, Function, usize, usize); 16] = [
    ("lower", Function::Lower, 1, 1),
    ("upper", Function::Upper, 1, 1),
    ("trim", Function::Trim, 1, 1),
    ("length", Function::Length, 1, 1),
    ("concat", Function::Concat, 2, MANY),
    ("substring", Function::Substring, 2, 3),
    ("abs", Function::Abs, 1, 1),
    ("mod", Function::Mod, 2, 2),
    ("coalesce", Function::Coalesce, 2, MANY),
    ("nullif", Function::NullIf, 2, 2),
    ("size", Function::Size, 1, 1),
    ("year", Function::Year, 1, 1),
    ("month", Function::Month, 1, 1),
    ("day", Function::Day, 1, 1),
    ("current_date", Function::CurrentDate, 0, 0),
    ("current_timestamp", Function::CurrentTimestamp, 0, 0),
];
const AGGREGATES: [(&str, Aggregate); 5] = [
    ("count", Aggregate::Count),
    ("sum", Aggregate::Sum),
    ("avg", Aggregate::Avg),
    ("min", Aggregate::Min),
    ("max", Aggregate::Max),
];
const COMPARISONS: [(&str, Comparison); 7] = [
    ("=", Comparison::Equal),
    ("<>", Comparison::NotEqual),
    ("!=", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::LessOrEqual),
    (">", Comparison::Greater),
    (">=", Comparison::GreaterOrEqual),
];

impl Parser {
    pub(super) fn term(&mut self) -> Read<Term> {
        self.nested(|parser| parser.series("or", Kind::Any, |parser| parser.series("and", Kind::All, Self::negation)))
    }

    fn series(&mut self, sign: &str, join: fn(Vec<Term>) -> Kind, read: fn(&mut Self) -> Read<Term>) -> Read<Term> {
        let (word, mut all) = (self.word(), vec![read(self)?]);
        while self.takes(sign) {
            all.push(read(self)?);
        }
        Ok(if all.len() == 1 { all.remove(0) } else { Term { word, kind: join(all) } })
    }

    fn negation(&mut self) -> Read<Term> {
        let word = self.word();
        if self.takes("not") {
            return Ok(Term { word, kind: Kind::Not(Box::new(self.nested(Self::negation)?)) });
        }
        let left = self.value()?;
        let word = self.word();
        if let Some((_, comparison)) = COMPARISONS.iter().find(|(sign, _)| self.takes(sign)) {
            return Ok(Term { word, kind: Kind::Compare(*comparison, Box::new([left, self.value()?])) });
        }
        if !["is", "not", "like", "in", "between", "member"].iter().any(|keyword| self.sees(keyword)) {
            return Ok(left);
        }
        let (is_state, is_negated) = (self.takes("is"), self.takes("not"));
        let test = Term { word: word.clone(), kind: if is_state { self.state(left)? } else { self.test(left)? } };
        Ok(if is_negated { Term { word, kind: Kind::Not(Box::new(test)) } } else { test })
    }

    fn state(&mut self, left: Term) -> Read<Kind> {
        match () {
            () if self.takes("null") => Ok(Kind::IsNull(Box::new(left))),
            () if self.takes("empty") => Ok(Kind::IsEmpty(Box::new(left))),
            () => Err(self.expected("`null` or `empty`")),
        }
    }

    fn test(&mut self, left: Term) -> Read<Kind> {
        if self.takes("like") {
            return Ok(Kind::Like(Box::new([left, self.value()?]), self.after("escape", Self::escape)?));
        }
        if self.takes("between") {
            let low = self.value()?;
            self.expect("and")?;
            return Ok(Kind::Between(Box::new([left, low, self.value()?])));
        }
        if self.takes("member of") || self.takes("member") {
            return Ok(Kind::MemberOf(Box::new(left), self.path("a relation")?));
        }
        if !self.takes("in") {
            return Err(self.expected("`like`, `in`, `between` or `member of`"));
        }
        let is_bare = self.is_at_subquery() || matches!(self.ahead(0).class, Class::Parameter(_));
        Ok(Kind::In(Box::new(left), if is_bare { vec![self.primary()?] } else { self.arguments()? }))
    }

    fn escape(&mut self) -> Read<char> {
        let Class::Literal(Value::Text(text)) = &self.ahead(0).class else {
            return Err(self.expected("one character in quotes"));
        };
        let escape = text.parse().ok().filter(|c: &char| c.is_ascii_punctuation() && !"%_'".contains(*c));
        let escape = escape.ok_or_else(|| self.expected("one sign in quotes, such as `'!'`"))?;
        self.at += 1;
        Ok(escape)
    }

    fn value(&mut self) -> Read<Term> {
        const SUMS: [(&str, Arithmetic); 2] = [("+", Arithmetic::Add), ("-", Arithmetic::Subtract)];
        const PRODUCTS: [(&str, Arithmetic); 2] = [("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)];
        let concat = |parts| Kind::Call(Function::Concat, parts);
        self.series("||", concat, |parser| parser.chain(SUMS, |parser| parser.chain(PRODUCTS, Self::primary)))
    }

    fn chain(&mut self, signs: [(&str, Arithmetic); 2], read: fn(&mut Self) -> Read<Term>) -> Read<Term> {
        let (outer, mut left) = (self.depth, read(self)?);
        loop {
            let word = self.word();
            let Some((_, operator)) = signs.iter().find(|(sign, _)| self.takes(sign)) else { break };
            self.deepen()?;
            left = Term { word, kind: Kind::Arithmetic(*operator, Box::new([left, read(self)?])) };
        }
        self.depth = outer;
        Ok(left)
    }

    fn is_at_subquery(&self) -> bool {
        self.sees("( select") || self.sees("( from")
    }

    fn subquery(&mut self) -> Read<Box<Select>> {
        self.expect("(")?;
        let select = self.nested(Self::select)?;
        self.expect(")").map(|()| Box::new(select))
    }

    fn arguments(&mut self) -> Read<Vec<Term>> {
        self.expect("(")?;
        let arguments = if self.sees(")") { Vec::new() } else { self.list(Self::term)? };
        self.expect(")").map(|()| arguments)
    }

    fn primary(&mut self) -> Read<Term> {
        let word = self.word();
        let kind = match self.ahead(0).class.clone() {
            Class::Literal(value) => self.taken(Kind::Literal(value)),
            Class::Parameter(position) => self.taken(Kind::Parameter(position)),
            _ if self.is_at_subquery() => Kind::Subquery(self.subquery()?),
            _ if self.takes("(") || self.takes("object (") => {
                let inner = self.term()?;
                return self.expect(")").map(|()| inner);
            }
            _ if self.takes("-") => match self.nested(Self::primary)? {
                Term { kind: Kind::Literal(Value::Int(number)), .. } => Kind::Literal(Value::Int(-number)),
                other => {
                    let zero = Term { word: word.clone(), kind: Kind::Literal(Value::Int(0)) };
                    Kind::Arithmetic(Arithmetic::Subtract, Box::new([zero, other]))
                }
            },
            Class::Name if self.ahead(1).word.is(".") => Kind::Path(self.path("a value")?),
            _ if self.takes("null") => Kind::Literal(Value::Null),
            _ if self.takes("true") || self.takes("false") => Kind::Literal(word.is("true").into()),
            _ if self.takes("exists") => Kind::Exists(self.subquery()?),
            _ if self.takes("case") => self.case()?,
            _ if self.is_at_clause() => return Err(self.expected("a value")),
            Class::Name if self.ahead(1).word.is("(") || word.is("current_date") || word.is("current_timestamp") => {
                self.call(&word)?
            }
            _ => Kind::Path(self.path("a value")?),
        };
        Ok(Term { word, kind })
    }

    fn taken(&mut self, kind: Kind) -> Kind {
        self.at += 1;
        kind
    }

    fn case(&mut self) -> Read<Kind> {
        let mut branches = Vec::new();
        while branches.is_empty() || self.sees("when") {
            self.expect("when")?;
            let condition = self.term()?;
            self.expect("then")?;
            branches.push([condition, self.term()?]);
        }
        let otherwise = self.after("else", Self::term)?;
        self.expect("end").map(|()| Kind::Case(branches, otherwise.map(Box::new)))
    }

    fn call(&mut self, name: &Word) -> Read<Kind> {
        self.at += 1;
        if let Some(&(_, function)) = AGGREGATES.iter().find(|(known, _)| name.is(known)) {
            self.expect("(")?;
            let is_distinct = self.takes("distinct");
            let is_of_rows = function == Aggregate::Count && !is_distinct && self.takes("*");
            let of = (!is_of_rows).then(|| self.term().map(Box::new)).transpose()?;
            return self.expect(")").map(|()| Kind::Aggregate { function, is_distinct, of });
        }
        let Some(&(_, function, least, most)) = FUNCTIONS.iter().find(|(known, ..)| name.is(known)) else {
            let known = FUNCTIONS.iter().map(|each| each.0).chain(AGGREGATES.iter().map(|each| each.0));
            let hint = misspelling_of(&name.text, known).map(|meant| format!("did you mean `{meant}`?"));
            let slip = name.slip(format!("the query language has no function `{}`", name.text));
            return Err(slip.hint(hint.unwrap_or("for the database's own functions, write the query as `sql`".into())));
        };
        let arguments = if self.sees("(") { self.arguments()? } else { Vec::new() };
        if !(least..=most).contains(&arguments.len()) {
            let takes = if least == most { least.to_string() } else { format!("{least} to {most}") };
            return Err(name.slip(format!(
                "`{}` takes {takes} argument(s), but is given {}",
                name.text,
                arguments.len()
            )));
        }
        Ok(Kind::Call(function, arguments))
    }
}
