//! The options of a select, and the buttons of a group.

use std::rc::Rc;

use foldhash::HashSet;
use tera::Value;

use super::model::Model;
use crate::data::{Converter, choice};
use crate::i18n::{Message, captions};
use crate::reflect::{self, Object, Peek, Shape, Type, TypeInfo};
use crate::view::items;
use crate::view::offered::{Objects, Offered, item_type};
use crate::view::render::call::Ended;
use crate::view::render::pulls::{Key, Site};
use crate::view::render::record;
use crate::view::render::{Render, Step};
use crate::view::sites::Kind;

/// What the tags in an input's body have said of its options.
#[derive(Default)]
pub(in crate::view::render) struct Choices {
    pub(super) list: Vec<Choice>,
    /// Whether a tag gives the options, even if it gave none.
    pub is_given: bool,
    none_label: Option<Value>,
    hides_none: bool,
    /// The entity or enum that the options are.
    ty: Option<&'static TypeInfo>,
    objects: Objects,
    wants_enum: bool,
}

#[derive(Clone)]
pub(super) struct Choice {
    pub value: String,
    pub label: Option<Value>,
    pub group: Option<String>,
    pub is_disabled: bool,
}

/// An option as it is shown.
pub(in crate::view::render) struct Opt {
    /// What it posts.
    pub value: String,
    pub label: Value,
    pub group: Option<String>,
    pub is_selected: bool,
    pub is_disabled: bool,
    pub starts_group: bool,
    pub ends_group: bool,
}

impl Opt {
    /// What the input's file gets among its `options`.
    pub(super) fn describe(self) -> Value {
        record([
            ("selected", self.is_selected.into()),
            ("value", self.value.into()),
            ("label", self.label),
            ("disabled", self.is_disabled.into()),
            ("group", self.group.into()),
            ("starts_group", self.starts_group.into()),
            ("ends_group", self.ends_group.into()),
        ])
    }
}

/// The options of one `<s:selectItems>`.
#[derive(Default)]
struct Listed {
    choices: Vec<Choice>,
    ty: Option<&'static TypeInfo>,
    /// Whether some can only be found in the list again.
    needs_list: bool,
}

/// How an input shows its options.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Showing {
    /// One at a time, so it needs an option for none.
    Menu,
    Radios,
    Several,
}

impl Render {
    fn tell_choices(&self, ended: &Ended<'_>, tell: impl FnOnce(&mut Choices)) -> Step<Value> {
        self.tell(ended, "an input", |kind| matches!(kind, Kind::Input(_)), |input| tell(&mut input.choices))
    }

    /// `<s:option>` and `<s:enumItem>`.
    pub(in crate::view::render) fn option(&self, ended: &Ended<'_>) -> Step<Value> {
        let node = ended.get("value").and_then(|value| self.nodes.find(value));
        let key = node.as_ref().and_then(|node| choice::key_text(node.operand.object()));
        let label = ended.get("label").or(Some(&ended.body).filter(|_| ended.has_body())).cloned();
        let choice = Choice {
            value: key.or_else(|| ended.text("value")).or_else(|| ended.text("enumValue")).unwrap_or_default(),
            label: label.or_else(|| choice::key_words(node?.operand.object()).map(Value::from)),
            group: ended.text("group"),
            is_disabled: ended.is("disabled"),
        };
        self.tell_choices(ended, |choices| {
            choices.is_given = true;
            choices.list.push(choice);
        })
    }

    /// `<s:convertEnum>` and `<s:convertEntity>`.
    pub(in crate::view::render) fn convert_choice(&self, ended: &Ended<'_>) -> Step<Value> {
        self.tell_choices(ended, |choices| match ended.tag.kind {
            Kind::ConvertEnum => choices.wants_enum = true,
            _ => choices.objects.unit = ended.text("entityManager"),
        })
    }

    pub(in crate::view::render) fn select_items(&self, ended: &Ended<'_>) -> Step<Value> {
        let input =
            self.pass.borrow().open.iter().rfind(|call| matches!(call.kind, Kind::Input(_))).map(|call| call.index);
        let input = input.ok_or_else(|| ended.mistake("must be inside an input"))?;
        let (scope, index) = (self.scope(ended.tag.held.scope.as_ref(), ended.state), ended.call.index);
        let listed = self.pulls.pull(Key::At(Site::Tag(index), format!("{input} {}", scope.identity())), || {
            let (contexts, sites, locals) = (self.navigator.contexts.clone(), self.sites.clone(), scope.locals.clone());
            async move {
                let (mut listed, converter) = (Listed::default(), sites.tags[input].converter.as_ref());
                for item in items::all(&contexts, &sites.tags[index], converter, locals).await? {
                    if contexts.container().default_converter(item.value.ty()).is_none() {
                        listed.note(&item.value);
                    }
                    listed.choices.push(Choice {
                        value: Converter::text(converter, &contexts, item.value).await?,
                        label: Some(item.label.into()),
                        group: item.group.filter(|group| !group.is_empty()),
                        is_disabled: item.is_disabled,
                    });
                }
                Ok(listed)
            }
        })?;
        let list = if listed.needs_list { Some((ended.tag.fingerprint.clone(), scope.references()?)) } else { None };
        self.tell_choices(ended, |choices| {
            (choices.is_given, choices.ty) = (true, choices.ty.or(listed.ty));
            choices.list.extend(listed.choices.iter().cloned());
            choices.objects.lists.extend(list);
            choices.read_none(ended);
        })
    }

    /// Adds what the bound type knows. Gives what the field may take, unless it takes any text.
    pub(super) fn complete_choices(
        &self,
        ended: &Ended<'_>,
        choices: &mut Choices,
        model: &Model,
        are_shown: bool,
    ) -> Step<(Option<Offered>, Option<Objects>)> {
        let (bound, contexts) = (item_type(model.ty), &self.navigator.contexts);
        let is_converted = match &ended.tag.converter {
            Some(converter) => matches!(converter, Converter::Component(_)),
            None => contexts.container().default_converter(bound).is_some(),
        };
        let an_enum = bound.info().filter(|info| matches!(info.shape, Shape::Enum { .. }));
        if choices.wants_enum && an_enum.is_none() && !matches!(bound, Type::Any) {
            return Err(ended.mistake("has `<s:convertEnum>`, so it must bind an enum"));
        }
        choices.read_none(ended);
        if let Some(info) = an_enum.filter(|_| are_shown) {
            choices.add_variants(&self.variants(ended, info)?, is_converted);
        }
        if are_shown && matches!(bound, Type::Bool) && !choices.is_given && !is_converted {
            choices.list.clone_from(&*self.truths(ended)?);
        }
        if are_shown {
            self.add_current(ended, choices, model)?;
        }
        let entity = bound.info().filter(|info| info.table.is_some() && !is_converted);
        let mut objects = std::mem::take(&mut choices.objects);
        let ty = entity.or(choices.ty.filter(|info| info.table.is_some() || matches!(bound, Type::Any)));
        objects.ty = ty.map(|info| info.path.to_owned());
        objects.converter = ended.text("converter").filter(|_| ended.tag.converter.is_none());
        objects.lists.retain(|_| matches!(bound, Type::Any | Type::Named(_)));
        let enabled = choices.list.iter().filter(|choice| !choice.is_disabled);
        let offered = match are_shown {
            true if an_enum.is_some() && !choices.is_given => None,
            true => Some(Offered::new(enabled.map(|choice| choice.value.as_str()))),
            // Without this, a hidden field would load any row whose key is posted.
            false => ty.map(|_| Offered::Listed(model.texts.clone())),
        };
        let binds_struct = are_shown && bound.info().is_some_and(|info| !info.fields().is_empty());
        let has_objects = ty.is_some() || !objects.lists.is_empty() || binds_struct;
        Ok((offered, Some(objects).filter(|_| !is_converted && has_objects)))
    }

    /// Yes and no, for a boolean that may also be neither.
    fn truths(&self, ended: &Ended<'_>) -> Step<Rc<Vec<Choice>>> {
        self.pulls.pull(Key::At(Site::Tag(ended.call.index), "truths".to_owned()), || {
            let contexts = self.navigator.contexts.clone();
            async move {
                let mut both = Vec::new();
                for (value, key) in [("true", "seam.table.true"), ("false", "seam.table.false")] {
                    let label = Some(Message::key(key).resolve(&contexts).await.into());
                    both.push(Choice { value: value.to_owned(), label, group: None, is_disabled: false });
                }
                Ok(both)
            }
        })
    }

    /// The variants that have no fields, each with its name.
    fn variants(&self, ended: &Ended<'_>, info: &'static TypeInfo) -> Step<Rc<Vec<(&'static str, Choice)>>> {
        let index = ended.call.index;
        self.pulls.pull(Key::At(Site::Tag(index), format!("variants of {}", info.path)), || {
            let (contexts, sites) = (self.navigator.contexts.clone(), self.sites.clone());
            async move {
                let mut all = Vec::new();
                let Shape::Enum { variants, make } = info.shape else { return Ok(all) };
                for (name, value) in variants.iter().enumerate().filter_map(|(at, name)| Some((*name, make(at)?))) {
                    let value = Converter::text(sites.tags[index].converter.as_ref(), &contexts, value).await?;
                    let label = Some(captions::of_variant(&contexts, info, name).await.into());
                    all.push((name, Choice { value, label, group: None, is_disabled: false }));
                }
                Ok(all)
            }
        })
    }

    pub(super) fn describe_choices(
        &self,
        choices: Choices,
        offered: Option<&Offered>,
        model: &Model,
        showing: Showing,
        texts: &[String],
    ) -> Vec<Opt> {
        let Choices { mut list, none_label, hides_none, .. } = choices;
        let mut selected: HashSet<_> = texts.iter().map(|text| model.canonical(text)).collect();
        let has_value =
            list.iter().any(|choice| !choice.value.is_empty() && selected.contains(&model.canonical(&choice.value)));
        let needs_none = match showing {
            _ if hides_none && has_value => false,
            Showing::Menu => none_label.is_some() || !has_value || matches!(model.ty, Type::Option(_)),
            Showing::Radios => none_label.is_some(),
            Showing::Several => false,
        };
        if needs_none && list.iter().all(|choice| !choice.value.is_empty()) {
            list.insert(0, Choice { value: String::new(), label: none_label, group: None, is_disabled: false });
            selected.extend((showing == Showing::Radios && !has_value).then(Default::default));
        }
        let describe = |(at, choice): (usize, &Choice)| {
            let is_edge = |neighbour: Option<usize>| {
                choice.group.is_some()
                    && neighbour.and_then(|at| list.get(at)).is_none_or(|it| it.group != choice.group)
            };
            let posted = match offered.filter(|_| !choice.is_disabled) {
                Some(offered) => offered.posted(choice.value.clone(), &self.session),
                None => choice.value.clone(),
            };
            Opt {
                is_selected: selected.contains(&model.canonical(&choice.value)),
                value: posted,
                label: choice.label.clone().unwrap_or_else(|| choice.value.as_str().into()),
                is_disabled: choice.is_disabled,
                group: choice.group.clone(),
                starts_group: is_edge(at.checked_sub(1)),
                ends_group: is_edge(Some(at + 1)),
            }
        };
        list.iter().enumerate().map(describe).collect()
    }
}

impl Listed {
    fn note(&mut self, value: &reflect::Value) {
        match value.peek() {
            Peek::Variant(info, _) => self.ty = self.ty.or(Some(info)),
            Peek::Struct(info) if choice::is_findable(value) && self.ty.is_none_or(|ty| ty.id == info.id) => {
                self.ty = Some(info);
            }
            Peek::Struct(_) => self.needs_list = true,
            _ => {}
        }
    }
}

impl Choices {
    fn read_none(&mut self, ended: &Ended<'_>) {
        self.none_label = ended.get("noSelectionLabel").cloned().or(self.none_label.take());
        self.hides_none |= ended.is("hideNoSelectionLabel");
    }

    /// An option may spell its variant as Java does, and needs no label.
    fn add_variants(&mut self, variants: &[(&str, Choice)], is_converted: bool) {
        if !self.is_given {
            self.list = variants.iter().map(|(_, choice)| choice.clone()).collect();
        }
        for choice in &mut self.list {
            let exact = variants.iter().find(|(_, variant)| variant.value == choice.value);
            let alike = || variants.iter().find(|(name, _)| !is_converted && reflect::same_word(name, &choice.value));
            if let Some((_, variant)) = exact.or_else(alike) {
                choice.value.clone_from(&variant.value);
                choice.label = choice.label.take().or_else(|| variant.label.clone());
            }
        }
    }
}
