//! Compiles conditions, on values and on whole entities.

use sea_orm::sea_query::{BinOper, Expr, ExprTrait};

use super::{Compiler, NULL, Operand, Scalar, joined, truth, tuple};
use crate::data::queries::ast::{Comparison, Kind, Read, Term, Word};
use crate::data::queries::mapping::Mapped;
use crate::data::table::Table;
use crate::reflect::{Type, Value};

impl Compiler<'_> {
    pub fn condition(&mut self, term: &Term) -> Read<Expr> {
        let word = &term.word;
        Ok(match &term.kind {
            Kind::All(terms) | Kind::Any(terms) => {
                let all = terms.iter().map(|term| self.condition(term)).collect::<Read<_>>()?;
                joined(all, matches!(term.kind, Kind::Any(_)))
            }
            Kind::Not(term) => self.condition(term)?.not(),
            Kind::Compare(comparison, terms) => self.compare(*comparison, terms, word)?,
            Kind::Between(terms) => {
                let (mut all, _) = self.alike(&terms.each_ref())?;
                all.remove(0).between(all.remove(0), all.remove(0))
            }
            Kind::Like(terms, escape) => self.like(terms, *escape)?,
            Kind::In(term, items) => self.among(term, items, word)?,
            Kind::IsNull(term) => match self.operand(term)? {
                Operand::Given(value, _) => truth(value.is_null()),
                Operand::Scalar(scalar) => scalar.expr.is_null(),
                Operand::Row(entity, key) => {
                    joined(keyed(entity, key, word)?.into_iter().map(Expr::is_null).collect(), true)
                }
            },
            Kind::IsEmpty(term) => match &term.kind {
                Kind::Path(path) => Expr::exists(self.related(path)?.0.expr(Expr::Constant(1.into())).take()).not(),
                _ => return Err(word.slip("only a relation can be empty")),
            },
            Kind::MemberOf(term, path) => {
                let (member, (mut rows, range)) = (self.operand(term)?, self.related(path)?);
                let is_it = self.equal(self.row(range, word)?, member, word)?;
                Expr::exists(rows.expr(Expr::Constant(1.into())).and_where(is_it).take())
            }
            Kind::Exists(select) => Expr::exists(self.nested(select)?.0),
            _ => match self.scalar(term)? {
                Scalar { expr, ty: Type::Bool | Type::Any, .. } => expr,
                Scalar { ty, .. } => {
                    return Err(word
                        .slip(format!("expected a condition, found {ty}"))
                        .hint("compare it with something"));
                }
            },
        })
    }

    fn compare(&mut self, comparison: Comparison, terms: &[Term; 2], word: &Word) -> Read<Expr> {
        let sign = match comparison {
            Comparison::Less => BinOper::SmallerThan,
            Comparison::LessOrEqual => BinOper::SmallerThanOrEqual,
            Comparison::Greater => BinOper::GreaterThan,
            Comparison::GreaterOrEqual => BinOper::GreaterThanOrEqual,
            Comparison::Equal | Comparison::NotEqual => {
                let equal = match self.equal_in_any_case(terms)? {
                    Some(equal) => equal,
                    None => {
                        let mut both = self.operands(&terms.each_ref())?;
                        self.equal(both.remove(0), both.remove(0), word)?
                    }
                };
                return Ok(if comparison == Comparison::Equal { equal } else { equal.not() });
            }
        };
        let (mut both, _) = self.alike(&terms.each_ref())?;
        Ok(both.remove(0).binary(sign, both.remove(0)))
    }

    fn equal(&self, left: Operand, right: Operand, word: &Word) -> Read<Expr> {
        match (left, right) {
            (Operand::Given(Value::Null, Some(null)), _) | (_, Operand::Given(Value::Null, Some(null))) => {
                Err(null.slip("nothing equals `null`").hint("write `is null` or `is not null`"))
            }
            (Operand::Row(entity, key), other) | (other, Operand::Row(entity, key)) => {
                let others = self.key_of(other, entity, &key, word)?;
                let pairs = keyed(entity, key, word)?.into_iter().zip(others);
                Ok(joined(pairs.map(|(own, other)| own.eq(other)).collect(), false))
            }
            (left, right) => {
                let (mut both, _) = self.unified(vec![left, right], word)?;
                Ok(both.remove(0).eq(both.remove(0)))
            }
        }
    }

    /// What an operand has for each column of an entity's key: it is such an entity, or a plain key.
    fn key_of(&self, operand: Operand, entity: Mapped, key: &[Scalar], word: &Word) -> Read<Vec<Expr>> {
        let refuse = |found: String| Err(word.slip(format!("expected a row of `{}`, found {found}", entity.name())));
        match (operand, key) {
            (Operand::Row(other, key), _) if other.source == entity.source => keyed(other, key, word),
            (Operand::Row(other, _), _) => refuse(format!("one of `{}`", other.name())),
            (Operand::Given(Value::Null, _), _) => Ok(vec![NULL; key.len()]),
            (Operand::Given(row, _), _) if let Ok(table) = Table::of(&row) => {
                if table.name != entity.table.name {
                    return refuse(row.kind());
                }
                let cells = table.key_of(&(table.cells)(&row));
                Ok(cells.into_iter().zip(key).map(|(cell, own)| self.bound(cell, own)).collect())
            }
            (other, [only]) => Ok(self.unified(vec![Operand::Scalar(only.clone()), other], word)?.0.split_off(1)),
            _ => refuse("a plain value".to_owned()),
        }
    }

    fn among(&mut self, term: &Term, items: &[Term], word: &Word) -> Read<Expr> {
        if let [Term { kind: Kind::Subquery(select), .. }] = items {
            let (left, (rows, selected)) = (self.operand(term)?, self.nested(select)?);
            let selected = selected.ok_or_else(|| word.slip("the subquery must select one item"))?;
            // Only to see that the two can be compared.
            self.equal(left.clone(), selected.clone(), word)?;
            let left = match (left, selected) {
                (Operand::Row(entity, key), _) => keyed(entity, key, word)?,
                (other, Operand::Row(entity, key)) => self.key_of(other, entity, &key, word)?,
                (other, selected) => self.unified(vec![selected, other], word)?.0.split_off(1),
            };
            return Ok(tuple(left).in_subquery(rows));
        }
        let mut operands = self.operands(&[term].into_iter().chain(items).collect::<Vec<_>>())?;
        let left = operands.remove(0);
        let spread = operands.into_iter().flat_map(|operand| match operand {
            Operand::Given(Value::List(values), _) => {
                values.iter().map(|it| Operand::Given(it.clone(), None)).collect()
            }
            other => vec![other],
        });
        let (left, mut all) = match left {
            Operand::Row(entity, key) if key.len() != 1 => {
                let each = spread.map(|other| self.equal(Operand::Row(entity, key.clone()), other, word));
                return Ok(joined(each.collect::<Read<_>>()?, true));
            }
            Operand::Row(entity, key) => {
                let all = spread.map(|other| self.key_of(other, entity, &key, word).map(tuple)).collect::<Read<_>>()?;
                (tuple(keyed(entity, key, word)?), all)
            }
            other => {
                let (mut all, _) = self.unified([other].into_iter().chain(spread).collect(), word)?;
                (all.remove(0), all)
            }
        };
        // One null would make `not in` false for every row.
        all.retain(|item| *item != NULL);
        Ok(if all.is_empty() { truth(false) } else { left.is_in(all) })
    }
}

pub(super) fn keyed(entity: Mapped, key: Vec<Scalar>, word: &Word) -> Read<Vec<Expr>> {
    if key.is_empty() {
        return Err(word.slip(format!("`{}` has no key", entity.name())).hint("name one of its properties"));
    }
    Ok(key.into_iter().map(|part| part.expr).collect())
}
