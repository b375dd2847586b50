//! Compiles values. A parameter or a literal is converted to the type of whatever it meets.

use sea_orm::DbBackend;
use sea_orm::sea_query::{Asterisk, BinOper, CaseStatement, ColumnType, Expr, ExprTrait, Func};

use super::{Compiler, NULL, Operand, Scalar};
use crate::data::queries::ast::{Aggregate, Arithmetic, Function, Kind, Read, Term, Word};
use crate::data::queries::decode::variant_stored_as;
use crate::data::sql::cell_of;
use crate::data::table::Cell;
use crate::diagnostic::suggest;
use crate::reflect::{Reflect, Shape, Type, TypeInfo, Value};

const WHOLE: Type = Type::Int { min: i64::MIN as i128, max: i64::MAX as i128 };

impl Compiler<'_> {
    pub(super) fn operand(&mut self, term: &Term) -> Read<Operand> {
        let word = &term.word;
        Ok(Operand::Scalar(match &term.kind {
            Kind::Path(path) => return self.path(path),
            Kind::Literal(value) => return Ok(Operand::Given(value.clone(), Some(word.clone()))),
            Kind::Parameter(at) => return Ok(Operand::Given(self.parameter(*at), None)),
            Kind::Subquery(select) => return self.subquery(select, word),
            Kind::Call(Function::CurrentDate, _) => {
                return Ok(Operand::Given(self.container.clock.today().into(), None));
            }
            Kind::Call(Function::CurrentTimestamp, _) => {
                return Ok(Operand::Given(self.container.clock.now().into(), None));
            }
            Kind::Call(function, arguments) => self.call(*function, arguments)?,
            Kind::Aggregate { function, is_distinct, of } => {
                self.aggregate(*function, *is_distinct, of.as_deref(), word)?
            }
            Kind::Arithmetic(operator, terms) => {
                let (left, right) = (self.number(&terms[0])?, self.number(&terms[1])?);
                let ty = if matches!(left.ty, Type::Int { .. }) { right.ty } else { left.ty };
                let is_whole = matches!(ty, Type::Int { .. });
                let sign = match operator {
                    Arithmetic::Add => BinOper::Add,
                    Arithmetic::Subtract => BinOper::Sub,
                    Arithmetic::Multiply => BinOper::Mul,
                    Arithmetic::Divide if is_whole && self.backend == DbBackend::MySql => BinOper::Custom("DIV"),
                    Arithmetic::Divide => BinOper::Div,
                };
                Scalar::of(left.expr.binary(sign, right.expr), if is_whole { WHOLE } else { ty })
            }
            Kind::Case(branches, otherwise) => {
                let results: Vec<_> = branches.iter().map(|[_, result]| result).chain(otherwise.as_deref()).collect();
                let ((results, model), mut case) = (self.alike(&results)?, CaseStatement::new());
                for (at, result) in results.into_iter().enumerate() {
                    case = match branches.get(at) {
                        Some([condition, _]) => case.case(self.condition(condition)?, result),
                        None => case.finally(result),
                    };
                }
                Scalar { expr: case.into(), ..model }
            }
            _ => Scalar::of(self.condition(term)?, Type::Bool),
        }))
    }

    /// PostgreSQL refuses a NUL, and SQLite cuts the text short at one. No stored text has it.
    pub(super) fn parameter(&self, at: usize) -> Value {
        self.values
            .get(at)
            .filter(|value| !value.as_str().is_some_and(|text| text.contains('\0')))
            .cloned()
            .unwrap_or_default()
    }

    pub(super) fn scalar(&mut self, term: &Term) -> Read<Scalar> {
        let operand = self.operand(term)?;
        self.as_scalar(operand, &term.word)
    }

    pub(super) fn as_scalar(&self, operand: Operand, word: &Word) -> Read<Scalar> {
        match operand {
            Operand::Scalar(scalar) => Ok(scalar),
            Operand::Row(_, mut key) if key.len() == 1 => Ok(key.remove(0)),
            Operand::Row(entity, _) => {
                Err(word.slip(format!("`{}` has no key of one column to stand for it", entity.name())))
            }
            Operand::Given(value, literal) => {
                let model =
                    Scalar::of(NULL, if matches!(value, Value::Object(_)) { Type::Any } else { value.current_type() });
                Ok(Scalar { expr: self.fitted(value, literal.as_ref(), &model, word)?, ..model })
            }
        }
    }

    /// A value in the type of `model`. One from an expression that does not convert is null, and so matches nothing.
    pub(super) fn fitted(&self, value: Value, literal: Option<&Word>, model: &Scalar, word: &Word) -> Read<Expr> {
        if matches!(value, Value::List(_) | Value::Map(_)) && !model.ty.is_bytes() {
            return Err(word.slip(format!("expected one value, found {}", value.kind())).hint("compare with `in (…)`"));
        }
        let value = match (converted(&value, model.ty), literal) {
            (Some(Value::Null), _) | (None, None) => return Ok(NULL),
            (Some(value), _) => value,
            (None, Some(literal)) => {
                let slip = literal.slip(format!("expected {}, found `{}`", model.ty, literal.text.trim_matches('\'')));
                return Err(slip.hint(suggest(&value.to_string(), variants(model.ty))));
            }
        };
        let column_type = model.column.as_ref().map(|(entity, at)| &entity.properties[*at].column_type);
        let cell = match (&value, self.backend) {
            // The driver sends a decimal as text, which only a column would convert.
            (Value::Decimal(_), DbBackend::Sqlite) => Cell::Double(value.as_float()),
            (Value::Float(_) | Value::Decimal(_), DbBackend::Postgres | DbBackend::MySql)
                if column_type == Some(&ColumnType::Float) =>
            {
                Cell::Float(value.as_float().map(|number| number as f32))
            }
            _ if model.ty.is_bytes() => value.to::<Vec<u8>>().ok().into(),
            _ => cell_of(&value).map_err(|error| word.slip(error.to_string()))?,
        };
        // Written out, a literal is the same expression in `select` as in `group by`.
        let is_written = literal.is_some() && matches!(cell, Cell::BigInt(_) | Cell::Bool(_) | Cell::String(_));
        Ok(match self.bound(cell, model) {
            Expr::Value(cell) if is_written => Expr::Constant(cell),
            other => other,
        })
    }

    /// The operands of terms that must be of one type. A bare name may be a variant of the others' enum.
    pub(super) fn operands(&mut self, terms: &[&Term]) -> Read<Vec<Operand>> {
        let tried: Vec<_> = terms.iter().map(|term| self.operand(term)).collect();
        let is_enum = |it: &Operand| matches!(it, Operand::Scalar(scalar) if !variants(scalar.ty).is_empty());
        let has_enum = tried.iter().flatten().any(is_enum);
        let each = tried.into_iter().zip(terms).map(|(operand, term)| match (operand, &term.kind) {
            (Err(_), Kind::Path(path)) if has_enum && path[path.len() - 1].text.starts_with(char::is_uppercase) => {
                let name = &path[path.len() - 1];
                Ok(Operand::Given(name.text.as_str().into(), Some(name.clone())))
            }
            (operand, _) => operand,
        });
        each.collect()
    }

    /// Terms as values of one type, and the one that decided it.
    pub(super) fn alike(&mut self, terms: &[&Term]) -> Read<(Vec<Expr>, Scalar)> {
        let operands = self.operands(terms)?;
        self.unified(operands, &terms[0].word)
    }

    pub(super) fn unified(&self, operands: Vec<Operand>, word: &Word) -> Read<(Vec<Expr>, Scalar)> {
        let typed = operands.iter().find(|operand| !matches!(operand, Operand::Given(..)));
        let set = || operands.iter().find(|operand| !matches!(operand, Operand::Given(Value::Null, _)));
        let model =
            typed.or_else(set).map_or(Ok(Scalar::of(NULL, Type::Any)), |it| self.as_scalar(it.clone(), word))?;
        let each = operands.into_iter().map(|operand| match operand {
            Operand::Given(value, literal) => self.fitted(value, literal.as_ref(), &model, word),
            other => match self.as_scalar(other, word)? {
                Scalar { ty, .. } if family(ty).zip(family(model.ty)).is_some_and(|(a, b)| a != b) => {
                    Err(word.slip(format!("one side is {}, and the other {ty}", model.ty)))
                }
                scalar => Ok(scalar.expr),
            },
        });
        Ok((each.collect::<Read<_>>()?, model))
    }

    fn number(&mut self, term: &Term) -> Read<Scalar> {
        match self.operand(term)? {
            Operand::Given(value @ Value::Text(_), literal) => {
                let model = Scalar::of(NULL, Type::Decimal);
                Ok(Scalar { expr: self.fitted(value, literal.as_ref(), &model, &term.word)?, ..model })
            }
            other => match self.as_scalar(other, &term.word)? {
                Scalar { ty, .. } if family(ty).is_some_and(|family| family != Family::Number) => {
                    Err(term.word.slip(format!("expected a number, found {ty}")))
                }
                scalar => Ok(scalar),
            },
        }
    }

    /// Any value as text, which PostgreSQL does not do by itself.
    pub(super) fn text(&mut self, term: &Term) -> Read<Expr> {
        Ok(match self.operand(term)? {
            Operand::Given(value, literal) => {
                self.fitted(value, literal.as_ref(), &Scalar::of(NULL, Type::Text), &term.word)?
            }
            other => match self.as_scalar(other, &term.word)? {
                Scalar { ty: Type::Text, expr, .. } => expr,
                Scalar { expr, .. } if self.backend == DbBackend::Postgres => expr.cast_as("text"),
                Scalar { expr, .. } => expr,
            },
        })
    }

    /// Null if any part is, on every database.
    pub(super) fn concat(&self, parts: Vec<Expr>) -> Expr {
        match self.backend {
            DbBackend::MySql => Func::cust("CONCAT").args(parts).into(),
            _ => parts.into_iter().reduce(|all, part| all.binary(BinOper::Custom("||"), part)).unwrap_or(NULL),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Term]) -> Read<Scalar> {
        let (first, backend) = (&arguments[0], self.backend);
        let named = |name: &'static str, all: Vec<Expr>| Expr::from(Func::cust(name).args(all));
        Ok(match function {
            Function::Lower => Scalar::of(Func::lower(self.text(first)?), Type::Text),
            Function::Upper => Scalar::of(Func::upper(self.text(first)?), Type::Text),
            Function::Trim => Scalar::of(named("TRIM", vec![self.text(first)?]), Type::Text),
            Function::Length => Scalar::of(Func::char_length(self.text(first)?), WHOLE),
            Function::Concat => {
                let parts = arguments.iter().map(|part| self.text(part)).collect::<Read<_>>()?;
                Scalar::of(self.concat(parts), Type::Text)
            }
            Function::Substring => {
                let mut all = vec![self.text(first)?];
                for bound in &arguments[1..] {
                    let bound = self.number(bound)?.expr;
                    all.push(if backend == DbBackend::Postgres { bound.cast_as("integer") } else { bound });
                }
                Scalar::of(named("SUBSTR", all), Type::Text)
            }
            Function::Abs => self.number(first).map(|number| Scalar::of(Func::abs(number.expr), number.ty))?,
            Function::Mod => Scalar::of(self.number(first)?.expr.modulo(self.number(&arguments[1])?.expr), WHOLE),
            Function::Coalesce | Function::NullIf => {
                let (all, model) = self.alike(&arguments.iter().collect::<Vec<_>>())?;
                Scalar { expr: named(if function == Function::NullIf { "NULLIF" } else { "COALESCE" }, all), ..model }
            }
            Function::Size => {
                let Kind::Path(path) = &first.kind else { return Err(first.word.slip("`size` takes a relation")) };
                Scalar::of(self.related(path)?.0.expr(Func::count(Expr::col(Asterisk))).take(), WHOLE)
            }
            _ => self.date_part(function, first)?,
        })
    }

    fn date_part(&mut self, function: Function, term: &Term) -> Read<Scalar> {
        let Scalar { expr: date, ty, .. } = self.scalar(term)?;
        if family(ty).is_some_and(|family| family != Family::Date) {
            return Err(term.word.slip(format!("expected a date, found {ty}")));
        }
        let (name, code) = match function {
            Function::Year => ("year", "%Y"),
            Function::Month => ("month", "%m"),
            _ => ("day", "%d"),
        };
        let by =
            |function: &'static str, part: &str| Func::cust(function).args([Expr::Constant(part.into()), date.clone()]);
        let part = match self.backend {
            DbBackend::Sqlite => by("strftime", code).cast_as("integer"),
            DbBackend::Postgres => by("date_part", name).cast_as("integer"),
            _ => Func::cust(name).arg(date).into(),
        };
        Ok(Scalar::of(part, WHOLE))
    }

    fn aggregate(&mut self, function: Aggregate, is_distinct: bool, of: Option<&Term>, word: &Word) -> Read<Scalar> {
        if !std::mem::take(&mut self.level().allows_aggregates) {
            let slip = word.slip(format!("`{}` sums up a group, so it cannot stand here", word.text));
            return Err(slip.hint("put it in `select`, `having` or `order by`, or in a subquery"));
        }
        let all_rows = Scalar::of(Expr::col(Asterisk), Type::Any);
        let of = match (function, of) {
            (_, None) => all_rows,
            (Aggregate::Sum | Aggregate::Avg, Some(term)) => self.number(term)?,
            (_, Some(term)) => match self.operand(term)? {
                Operand::Row(_, key) if function == Aggregate::Count && !is_distinct => {
                    key.into_iter().next().unwrap_or(all_rows)
                }
                other => self.as_scalar(other, &term.word)?,
            },
        };
        let level = self.level();
        (level.allows_aggregates, level.has_aggregates) = (true, true);
        let argument = of.expr.clone();
        Ok(match function {
            Aggregate::Count if is_distinct => Scalar::of(Func::count_distinct(argument), WHOLE),
            Aggregate::Count => Scalar::of(Func::count(argument), WHOLE),
            Aggregate::Min => Scalar { expr: Func::min(argument).into(), ..of },
            Aggregate::Max => Scalar { expr: Func::max(argument).into(), ..of },
            _ if is_distinct => return Err(word.slip("only `count` takes `distinct`")),
            Aggregate::Sum => {
                Scalar::of(Func::sum(argument), if matches!(of.ty, Type::Int { .. }) { WHOLE } else { of.ty })
            }
            Aggregate::Avg => Scalar::of(Func::avg(argument), Type::Float),
        })
    }
}

/// The types that every database compares with one another.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Truth,
    Number,
    Text,
    Date,
}

fn family(ty: Type) -> Option<Family> {
    match ty {
        Type::Bool => Some(Family::Truth),
        Type::Int { .. } | Type::Float | Type::Decimal => Some(Family::Number),
        Type::Text => Some(Family::Text),
        Type::Date | Type::DateTime | Type::Timestamp => Some(Family::Date),
        _ => None,
    }
}

fn variants(ty: Type) -> &'static [&'static str] {
    if let Some(TypeInfo { shape: Shape::Enum { variants, .. }, .. }) = ty.info() { variants } else { &[] }
}

/// A number is not cut to its column's range, so that `< 5000000000` and `> 1.5` mean what they say.
fn converted(value: &Value, ty: Type) -> Option<Value> {
    match (ty, value) {
        (_, Value::Null) | (Type::Any, _) => Some(value.clone()),
        (_, Value::Text(text)) if text.contains('\0') => None,
        (_, Value::Object(object)) if let [only] = &object.key()[..] => converted(only, ty),
        (Type::Int { .. }, _) => WHOLE.coerce(value.clone()).or_else(|_| Type::Decimal.coerce(value.clone())).ok(),
        (Type::Decimal, Value::Int(_)) | (Type::Date, Value::DateTime(_)) => Some(value.clone()),
        (Type::Date, Value::Timestamp(instant)) => Some(instant.naive_utc().into()),
        (Type::DateTime | Type::Timestamp, _) if let Ok(date) = Type::Date.coerce(value.clone()) => {
            Type::DateTime.coerce(date).and_then(|start| ty.coerce(start)).ok()
        }
        (Type::Named(_), _) => ty.coerce(value.clone()).ok().or_else(|| variant_stored_as(ty, value)),
        _ => ty.coerce(value.clone()).ok(),
    }
}
