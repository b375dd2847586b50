//! What every Query keeps and offers, for any entity, and its element in `components.xml`.
//!
//! The methods here are what a component inherits. Only the user's choices are stored with it. Its texts
//! come from the running release each time, so a stored Query never runs what an earlier one declared.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::plan::{Given, Part, descends, is_any};
use super::prepare::prepare;
use super::results::{Kept, Results};
use crate::container::{Base, BaseSpec, Extensible, Use};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Reflect, Row, Type};
use crate::{component, methods};

#[component(scope = conversation, precedence = built_in, installed = false)]
#[derive(Default)]
pub(crate) struct QueryState {
    #[serde(skip)]
    pub ejbql: Option<Expression>,
    #[serde(skip)]
    pub sql: Option<Expression>,
    #[serde(skip)]
    pub(super) select: Option<Arc<Given>>,
    #[serde(skip)]
    pub entity_class: Option<String>,
    #[serde(skip)]
    pub count_ejbql: Option<Expression>,
    #[serde(skip)]
    pub restrictions: Vec<Expression>,
    #[serde(skip)]
    pub conditions: Vec<Expression>,
    #[serde(skip)]
    pub group_by: Option<Expression>,
    #[serde(skip)]
    pub order: Option<Expression>,
    #[serde(skip)]
    pub sortable: Option<Vec<String>>,
    #[serde(skip)]
    pub entity_manager: Option<Expression>,
    pub first_result: Option<u32>,
    pub max_results: Option<u32>,
    pub order_column: Option<String>,
    pub order_direction: Option<String>,
    pub restriction_logic_operator: Option<String>,
    pub(super) replaced: Replaced,
    pub(super) kept: Kept,
}

/// What setters have put in the place of the declared texts.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Replaced {
    pub ejbql: Option<Expression>,
    pub restrictions: Option<Vec<Expression>>,
    pub order: Option<String>,
}

#[methods(no_handle)]
impl QueryState {
    pub async fn result_list(&self, base: Use<Base>) -> Result<Vec<Row>> {
        let mut rows = Results::of(&base).await?.rows(Part::Page).await?;
        rows.truncate(self.max_results.map_or(usize::MAX, |most| most as usize));
        Ok(rows.into_iter().map(Row).collect())
    }

    pub async fn single_result(&self, base: Use<Base>) -> Result<Row> {
        let mut rows = Results::of(&base).await?.rows(Part::Two).await?;
        let name = base.name()?;
        match rows.len() {
            0 => Err(Error::new(ErrorKind::EntityNotFound, format!("`{name}` has no result"))),
            1 => Ok(Row(rows.remove(0))),
            _ => Err(Error::new(ErrorKind::IllegalState, format!("`{name}` has more than one result"))),
        }
    }

    pub async fn result_count(&self, base: Use<Base>) -> Result<u64> {
        Results::of(&base).await?.rows(Part::Count).await?.pop().map_or(Ok(0), |count| count.to())
    }

    pub async fn data_model(&self, base: Use<Base>) -> Result<Vec<Row>> {
        base.call("result_list", Vec::new()).await?.to()
    }

    pub fn data_model_selection(&self, base: Use<Base>) -> Result<Option<Row>> {
        Ok(Some(super::results::selection(base.contexts()?, base.name()?)).filter(|row| !row.is_null()).map(Row))
    }

    pub async fn is_next_exists(&self, base: Use<Base>) -> Result<bool> {
        let Some(most) = self.max_results else { return Ok(false) };
        Ok(Results::of(&base).await?.rows(Part::Page).await?.len() > most as usize)
    }

    pub fn is_previous_exists(&self) -> bool {
        self.first_result.is_some_and(|first| first > 0)
    }

    pub async fn is_paginated(&self, base: Use<Base>) -> Result<bool> {
        Ok(self.is_previous_exists() || self.is_next_exists(base).await?)
    }

    pub fn next_first_result(&self) -> u32 {
        self.first_result.unwrap_or(0).saturating_add(self.max_results.unwrap_or(0))
    }

    pub fn previous_first_result(&self) -> u32 {
        self.first_result.unwrap_or(0).saturating_sub(self.max_results.unwrap_or(u32::MAX))
    }

    pub async fn page_count(&self, base: Use<Base>) -> Result<Option<u64>> {
        let Some(most) = self.max_results else { return Ok(None) };
        let count: u64 = base.call("result_count", Vec::new()).await?.to()?;
        Ok(Some(count.div_ceil(most.max(1).into())))
    }

    pub async fn last_first_result(&self, base: Use<Base>) -> Result<Option<u32>> {
        let pages = self.page_count(base).await?.map(|pages| u32::try_from(pages).unwrap_or(u32::MAX));
        Ok(pages.zip(self.max_results).map(|(pages, most)| pages.saturating_sub(1).saturating_mul(most)))
    }

    pub async fn first(&self, base: Use<Base>) -> Result<()> {
        self.set_first_result(Some(0), base).await
    }

    pub async fn previous(&self, base: Use<Base>) -> Result<()> {
        self.set_first_result(Some(self.previous_first_result()), base).await
    }

    pub async fn next(&self, base: Use<Base>) -> Result<()> {
        self.set_first_result(Some(self.next_first_result()), base).await
    }

    pub async fn last(&self, base: Use<Base>) -> Result<()> {
        self.set_first_result(Some(self.last_first_result(base.clone()).await?.unwrap_or(0)), base).await
    }

    pub async fn refresh(&self, base: Use<Base>) -> Result<()> {
        Results::of(&base).await?.forget().await
    }

    pub fn first_result(&self) -> Option<u32> {
        self.first_result
    }

    pub async fn set_first_result(&self, first: Option<u32>, base: Use<Base>) -> Result<()> {
        Results::of(&base).await?.change(|state| state.first_result = first).await
    }

    pub fn max_results(&self) -> Option<u32> {
        self.max_results
    }

    pub async fn set_max_results(&self, most: Option<u32>, base: Use<Base>) -> Result<()> {
        if most == Some(0) {
            return Err(Error::new(ErrorKind::BadRequest, "`maxResults` must be at least 1"));
        }
        Results::of(&base).await?.change(|state| state.max_results = most).await
    }

    pub fn order_column(&self) -> Option<String> {
        self.order_column.clone()
    }

    pub async fn set_order_column(&self, column: Option<String>, base: Use<Base>) -> Result<()> {
        Results::of(&base).await?.reorder(|state| state.order_column = filled(column.as_deref())).await
    }

    pub fn order_direction(&self) -> Option<String> {
        self.order_direction.clone()
    }

    pub async fn set_order_direction(&self, direction: Option<String>, base: Use<Base>) -> Result<()> {
        let direction = filled(direction.as_deref()).map(|direction| direction.to_ascii_lowercase());
        descends(direction.as_deref())?;
        Results::of(&base).await?.change(|state| state.order_direction.clone_from(&direction)).await
    }

    pub fn restriction_logic_operator(&self) -> Option<String> {
        self.restriction_logic_operator.clone()
    }

    pub async fn set_restriction_logic_operator(&self, operator: Option<String>, base: Use<Base>) -> Result<()> {
        let operator = filled(operator.as_deref()).map(|operator| operator.to_ascii_lowercase());
        is_any(operator.as_deref())?;
        Results::of(&base).await?.change(|state| state.restriction_logic_operator.clone_from(&operator)).await
    }

    pub async fn order(&self, base: Use<Base>) -> Result<Option<String>> {
        let declared = Results::of(&base).await?.declared.order.as_ref().map(ToString::to_string);
        Ok(self.replaced.order.clone().or(declared))
    }

    pub async fn set_order(&self, order: Option<String>, base: Use<Base>) -> Result<()> {
        let results = Results::of(&base).await?;
        // A page parameter brings the declared order back, which may say more than a request is allowed to.
        let order = filled(order.as_deref());
        let order = order.filter(|order| results.declared.order.as_ref().is_none_or(|own| own.text().trim() != order));
        results.reorder(|state| state.replaced.order.clone_from(&order)).await
    }

    pub async fn set_ejbql(&self, ejbql: Expression, base: Use<Base>) -> Result<()> {
        Results::of(&base).await?.change(|state| state.replaced.ejbql = Some(ejbql.clone())).await
    }

    pub async fn set_restrictions(&self, restrictions: Vec<Expression>, base: Use<Base>) -> Result<()> {
        Results::of(&base).await?.change(|state| state.replaced.restrictions = Some(restrictions.clone())).await
    }
}

pub(super) fn filled(text: Option<&str>) -> Option<String> {
    text.map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
}

pub(super) const fn spec(entity: Option<fn() -> Type>) -> BaseSpec {
    BaseSpec { state: QueryState::reflected_type, entity, prepare }
}

/// `<framework:entity-query>`.
#[component(name = "seam.framework.entityQuery", scope = event, precedence = built_in, installed = false)]
#[derive(Default, Serialize, Deserialize)]
struct EntityQuery {
    #[extends]
    query: AnyQuery,
}

#[derive(Clone, Default)]
struct AnyQuery(Base);

impl Extensible for AnyQuery {
    const SPEC: BaseSpec = spec(None);

    fn base_mut(&mut self) -> &mut Base {
        &mut self.0
    }
}
