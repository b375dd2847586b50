//! The syntax tree of a query. It holds names as written, and knows nothing of entities.

use crate::diagnostic::Problem;
use crate::el::Expression;
use crate::reflect::Value;

#[derive(Default)]
pub(super) struct Select {
    pub is_distinct: bool,
    /// None stands for the first source.
    pub items: Vec<(Term, Option<Word>)>,
    pub sources: Vec<Source>,
    pub filter: Option<Term>,
    pub groups: Vec<Term>,
    pub having: Option<Term>,
    pub order: Vec<Sort>,
}

pub(super) enum Source {
    /// The name may have a package before it.
    Entity {
        name: Vec<Word>,
        alias: Option<Word>,
    },
    Join {
        is_left: bool,
        path: Vec<Word>,
        alias: Option<Word>,
        on: Option<Term>,
    },
}

pub(super) struct Sort {
    pub term: Term,
    pub descends: bool,
    pub nulls_first: Option<bool>,
}

/// A piece of the text, and how many bytes come before it.
#[derive(Clone, Default)]
pub(super) struct Word {
    pub text: String,
    pub at: usize,
}

pub(super) struct Term {
    /// Its first token, or its operator.
    pub word: Word,
    pub kind: Kind,
}

pub(super) enum Kind {
    Path(Vec<Word>),
    Literal(Value),
    /// The position of a `#{…}` among those of its text.
    Parameter(usize),
    Call(Function, Vec<Term>),
    /// Without an argument it is `count(*)`.
    Aggregate {
        function: Aggregate,
        is_distinct: bool,
        of: Option<Box<Term>>,
    },
    Arithmetic(Arithmetic, Box<[Term; 2]>),
    Case(Vec<[Term; 2]>, Option<Box<Term>>),
    Subquery(Box<Select>),
    Compare(Comparison, Box<[Term; 2]>),
    Between(Box<[Term; 3]>),
    Like(Box<[Term; 2]>, Option<char>),
    /// A subquery is the list's only item.
    In(Box<Term>, Vec<Term>),
    MemberOf(Box<Term>, Vec<Word>),
    IsNull(Box<Term>),
    IsEmpty(Box<Term>),
    Exists(Box<Select>),
    Not(Box<Term>),
    All(Vec<Term>),
    Any(Vec<Term>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    Lower,
    Upper,
    Trim,
    Length,
    Concat,
    Substring,
    Abs,
    Mod,
    Coalesce,
    NullIf,
    Size,
    Year,
    Month,
    Day,
    CurrentDate,
    CurrentTimestamp,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aggregate {
    Count,
    Sum,
    Avg,
    Min,
    Max,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A mistake at a word of some text.
pub(super) struct Slip {
    pub word: Word,
    pub what: String,
    pub hint: String,
}

pub(super) type Read<T> = Result<T, Slip>;

impl Word {
    pub fn slip(&self, what: impl Into<String>) -> Slip {
        Slip { word: self.clone(), what: what.into(), hint: String::new() }
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

impl Slip {
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub fn within(self, text: &Expression) -> Problem {
        let problem = Problem::error(self.what).with_hint(self.hint);
        let Some(start) = text.place() else { return problem };
        // In the file, references such as `&lt;` make the text before the word longer.
        let (near, word) = (start.after(self.word.at), self.word.text);
        let exact = Some(&word).filter(|word| word.starts_with(char::is_alphabetic)).map(|word| near.seek(word));
        problem.at(&exact.unwrap_or(near))
    }
}

impl Sort {
    /// By a path, whose names may be keywords.
    pub fn by(path: &str, descends: bool) -> Self {
        let word = |text: &str| Word { text: text.to_owned(), at: 0 };
        let term = Term { word: word(path), kind: Kind::Path(path.split('.').map(word).collect()) };
        Self { term, descends, nulls_first: None }
    }
}
