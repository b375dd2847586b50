//! Resolves aliases, properties and relations. A path through a relation adds one left join, once.

use sea_orm::sea_query::{ConditionType, Expr, ExprTrait, IntoIden, JoinType, Query, SelectStatement};

use super::{Compiler, Operand, Range, Scalar, joined};
use crate::data::queries::ast::{Read, Slip, Source, Term, Word};
use crate::data::queries::mapping::{Mapped, Relation};
use crate::diagnostic::suggest;
use crate::reflect::{Name, Shape, Type};

/// SQLite and MariaDB stop at about 60.
const MOST_TABLES: usize = 48;

/// Where a path ends.
pub(super) enum End {
    Range(usize),
    Column(usize, Scalar),
    Relation(usize, &'static Relation),
}

impl Compiler<'_> {
    pub(super) fn add_range(&mut self, entity: Option<Mapped>, alias: Option<&Word>) -> usize {
        let range = self.ranges.len();
        self.level().ranges.push(range);
        let level = self.levels.len() - 1;
        self.ranges.push(Range { entity, alias: alias.cloned(), level, parent: None, is_optional: false });
        range
    }

    pub(super) fn add_source(&mut self, source: &Source, statement: &mut SelectStatement) -> Read<()> {
        let (Source::Entity { name: path, alias } | Source::Join { path, alias, .. }) = source;
        self.check_room(&path[0])?;
        let level = self.levels.len() - 1;
        if let Some(alias) =
            alias.as_ref().filter(|it| self.aliased(it).is_some_and(|it| self.ranges[it].level == level))
        {
            return Err(alias.slip(format!("the alias `{}` is in use already", alias.text)));
        }
        if let Source::Join { is_left, on, .. } = source {
            return self.add_join(path, alias.as_ref(), *is_left, on.as_ref());
        }
        let name = path.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(".");
        let near = self.ranges.first().and_then(|first| first.entity).or(self.near);
        let entity = Mapped::named(&name, self.container, near)
            .map_err(|problem| path[path.len() - 1].slip(problem.what()).hint(problem.hint().unwrap_or_default()))?;
        let range = self.add_range(Some(entity), alias.as_ref());
        let table = entity.source.clone().alias(self.sql_alias(range));
        if self.level().ranges.len() == 1 {
            statement.from(table);
        } else {
            self.level().joins.push((JoinType::InnerJoin, table, super::truth(true)));
        }
        Ok(())
    }

    fn check_room(&self, word: &Word) -> Read<()> {
        match self.ranges.len() {
            MOST_TABLES.. => Err(word.slip(format!("a query may use {MOST_TABLES} tables at most"))),
            _ => Ok(()),
        }
    }

    fn add_join(&mut self, path: &[Word], alias: Option<&Word>, is_left: bool, on: Option<&Term>) -> Read<()> {
        let (from, relation) = self.relation_at(path)?;
        // Nothing can name it, so it could only repeat rows.
        if is_left && alias.is_none() {
            return Ok(());
        }
        let word = &path[path.len() - 1];
        let entity = self.target(from, relation, word)?;
        let range = self.add_range(Some(entity), alias);
        self.ranges[range].is_optional = is_left;
        let mut conditions = vec![self.link(from, relation, range)];
        if let Some(on) = on {
            conditions.push(self.condition(on)?);
            if self.ranges.iter().any(|other| other.parent.is_some_and(|(parent, _)| parent == range)) {
                let slip = on.word.slip("a join's condition cannot follow a relation of the joined entity");
                return Err(slip.hint("move that part to `where`"));
            }
        }
        let kind = if is_left { JoinType::LeftJoin } else { JoinType::InnerJoin };
        let table = entity.source.clone().alias(self.sql_alias(range));
        self.level().joins.push((kind, table, joined(conditions, false)));
        Ok(())
    }

    fn target(&self, from: usize, relation: &Relation, word: &Word) -> Read<Mapped> {
        let target = self.ranges[from].entity.and_then(|entity| entity.target(relation));
        target.ok_or_else(|| word.slip(format!("`{}` leads to a model that does not derive `Reflect`", word.text)))
    }

    fn link(&self, from: usize, relation: &Relation, to: usize) -> Expr {
        let (def, from, to) = (&relation.def, self.sql_alias(from).into_iden(), self.sql_alias(to).into_iden());
        let pairs = def.from_col.iter().zip(def.to_col.iter());
        let keys = pairs.map(|(own, other)| Expr::col((from.clone(), own.clone())).equals((to.clone(), other.clone())));
        let mut all = vec![joined(keys.collect(), false)];
        all.extend(def.on_condition.iter().map(|more| Expr::from(more(from.clone(), to.clone()))));
        joined(all, def.condition_type == ConditionType::Any)
    }

    /// The one row that a relation leads to.
    pub(super) fn follow(&mut self, from: usize, relation: &'static Relation, word: &Word) -> Read<usize> {
        if relation.is_many() {
            let slip = word.slip(format!("`{}` leads to many rows", word.text));
            return Err(slip.hint("`join` it under an alias, or use `is empty`, `size` or `member of`"));
        }
        let parent = Some((from, relation.name.as_str()));
        if let Some(known) = self.ranges.iter().position(|range| range.parent == parent) {
            return Ok(known);
        }
        self.check_room(word)?;
        let (entity, range, level) = (self.target(from, relation, word)?, self.ranges.len(), self.ranges[from].level);
        self.ranges.push(Range { entity: Some(entity), alias: None, level, parent, is_optional: true });
        let (table, link) = (entity.source.clone().alias(self.sql_alias(range)), self.link(from, relation, range));
        self.levels[level].joins.push((JoinType::LeftJoin, table, link));
        Ok(range)
    }

    /// The rows that a relation leads to, as a subquery with nothing selected yet.
    pub(super) fn related(&mut self, path: &[Word]) -> Read<(SelectStatement, usize)> {
        let (from, relation) = self.relation_at(path)?;
        let (entity, range) = (self.target(from, relation, &path[path.len() - 1])?, self.ranges.len());
        let level = self.levels.len();
        self.ranges.push(Range { entity: Some(entity), alias: None, level, parent: None, is_optional: false });
        let mut rows = Query::select();
        rows.from(entity.source.clone().alias(self.sql_alias(range))).and_where(self.link(from, relation, range));
        Ok((rows, range))
    }

    fn relation_at(&mut self, path: &[Word]) -> Read<(usize, &'static Relation)> {
        let word = &path[path.len() - 1];
        match self.walk(path, true)? {
            End::Relation(from, relation) => Ok((from, relation)),
            _ => Err(word.slip(format!("`{}` is not a relation", word.text))),
        }
    }

    fn visible(&self) -> impl Iterator<Item = usize> {
        self.levels.iter().rev().flat_map(|level| level.ranges.iter().copied())
    }

    fn aliased(&self, word: &Word) -> Option<usize> {
        self.visible().find(|range| self.ranges[*range].alias.as_ref().is_some_and(|alias| alias.is(&word.text)))
    }

    /// The range that a path starts from, and the rest of it.
    fn start<'p>(&self, path: &'p [Word]) -> Read<(usize, &'p [Word])> {
        let first = &path[0];
        if let Some(range) = self.aliased(first).or((first.is("this") && path.len() > 1).then_some(0)) {
            return Ok((range, &path[1..]));
        }
        let has = |entity: Mapped| entity.property(&first.text).is_some() || entity.relation(&first.text).is_some();
        match self.visible().find(|range| self.ranges[*range].entity.is_none_or(has)) {
            Some(range) => Ok((range, path)),
            None if first.is("this") => Ok((0, &[])),
            None if path.len() > 1 && !self.is_untrusted => {
                let aliases = self.visible().filter_map(|range| Some(self.ranges[range].alias.as_ref()?.text.clone()));
                let members = self.visible().filter_map(|range| self.ranges[range].entity);
                let relations =
                    members.flat_map(|it| it.relations.iter().map(|it| it.name.to_string()).collect::<Vec<_>>());
                let slip = first.slip(format!("there is no alias or relation `{}`", first.text));
                Err(slip.hint(suggest(&first.text, aliases.chain(relations))))
            }
            None => Ok((self.visible().next().unwrap_or(0), path)),
        }
    }

    /// Where a property and a relation share the last name, `wants_relation` decides.
    pub(super) fn walk(&mut self, path: &[Word], wants_relation: bool) -> Read<End> {
        let (mut range, mut rest) = self.start(path)?;
        while let [word, more @ ..] = rest {
            let Some(entity) = self.ranges[range].entity else {
                let column = Scalar::of(Expr::col((self.sql_alias(range), word.text.clone())), Type::Any);
                return more.first().map_or(Ok(End::Column(range, column)), |next| Err(no_members(word, next)));
            };
            let property = entity.property(&word.text);
            let property = property.filter(|at| entity.properties[*at].is_public || !self.is_untrusted);
            let relation = entity.relation(&word.text).filter(|it| !self.is_untrusted || is_public(entity, it));
            match (property, relation, more) {
                (Some(at), None, []) => return Ok(End::Column(range, self.property(range, entity, at))),
                (Some(at), _, []) if !wants_relation => {
                    return Ok(End::Column(range, self.property(range, entity, at)));
                }
                (_, Some(relation), []) => return Ok(End::Relation(range, relation)),
                (_, Some(relation), _) => range = self.follow(range, relation, word)?,
                (Some(_), None, [next, ..]) => return Err(no_members(word, next)),
                // Java keeps the parts of a composite key in an object of their own.
                (None, None, [_]) if word.is("id") && entity.key().len() > 1 => {}
                (None, None, _) => return Err(self.unknown(entity, word)),
            }
            rest = more;
        }
        Ok(End::Range(range))
    }

    fn unknown(&self, entity: Mapped, word: &Word) -> Slip {
        let spell = |name: &Name| if word.text.contains('_') { name.snake() } else { name.to_string() };
        let slip = word.slip(format!("`{}` has no property `{}`", entity.name(), word.text));
        slip.hint(suggest(&word.text, entity.member_names(self.is_untrusted).map(spell)))
    }

    pub(super) fn column(&self, range: usize, entity: Mapped, at: usize) -> Scalar {
        let property = &entity.properties[at];
        Scalar {
            expr: Expr::col((self.sql_alias(range), property.column)),
            ty: property.ty,
            column: Some((entity, at)),
        }
    }

    /// A column that is cast both ways, such as `json` read as text, may have no order of its own and
    /// refuse what a user types, so it is compared as it is read. An enum keeps the order of its type.
    pub(super) fn property(&self, range: usize, entity: Mapped, at: usize) -> Scalar {
        let column = self.column(range, entity, at);
        let is_enum = column.ty.info().is_some_and(|info| matches!(info.shape, Shape::Enum { .. }));
        let is_written_cast = !matches!(self.bound("".into(), &column), Expr::Value(_));
        let read = column.selected();
        if is_written_cast && read != column.expr && !is_enum { Scalar::of(read, column.ty) } else { column }
    }

    pub(super) fn row(&self, range: usize, word: &Word) -> Read<Operand> {
        let entity = self.ranges[range].entity.ok_or_else(|| word.slip("name one of the query's columns"))?;
        Ok(Operand::Row(entity, entity.key().iter().map(|at| self.column(range, entity, *at)).collect()))
    }

    pub(super) fn path(&mut self, path: &[Word]) -> Read<Operand> {
        let word = &path[path.len() - 1];
        match self.walk(path, false)? {
            End::Column(_, scalar) => Ok(Operand::Scalar(scalar)),
            End::Range(range) => self.row(range, word),
            End::Relation(from, relation) => match self.foreign_key(from, relation) {
                Some(row) => Ok(row),
                None => self.follow(from, relation, word).and_then(|range| self.row(range, word)),
            },
        }
    }

    /// The parent by the child's own columns, which needs no join.
    fn foreign_key(&self, from: usize, relation: &Relation) -> Option<Operand> {
        let (def, child) = (&relation.def, self.ranges[from].entity?);
        let parent = child.target(relation).filter(|_| !def.is_owner && def.on_condition.is_none())?;
        let own = |at: &usize| {
            let mut pairs = def.from_col.iter().zip(def.to_col.iter());
            let (column, _) = pairs.find(|(_, to)| to.to_string() == parent.properties[*at].column)?;
            Some(self.column(from, child, child.column(&column.to_string())?))
        };
        let key = parent.key().iter().map(own).collect::<Option<Vec<_>>>()?;
        (key.len() == def.to_col.iter().count()).then_some(Operand::Row(parent, key))
    }
}

fn is_public(entity: Mapped, relation: &Relation) -> bool {
    let mut columns = relation.def.from_col.iter().map(|column| entity.column(&column.to_string()));
    columns.all(|at| at.is_some_and(|at| entity.properties[at].is_public))
}

fn no_members(owner: &Word, member: &Word) -> Slip {
    member.slip(format!("`{}` is not a relation, so it has no `{}`", owner.text, member.text))
}
