//! Lists the expressions and the views that the definitions mention, so that all can be checked.

use super::{
    Assignment, ConversationControl, Destination, Effects, ErrorResponse, Exception, Lookup, Message, Page, Pages,
    Param, Redirect, RedirectTo, Restrict, ViewId, ViewRef,
};
use crate::diagnostic::Place;
use crate::el::{Expression, Role};
use crate::reflect::Name;

impl Pages {
    /// Every expression, plain texts included.
    pub fn expressions(&self) -> Vec<&Expression> {
        let Mentions { expressions, outcomes, .. } = Mentions::of(self, &self.exceptions);
        expressions.into_iter().map(|(expression, _)| expression).chain(outcomes).collect()
    }

    /// Every `<begin-conversation>` and `<end-conversation>`.
    pub fn controls(&self) -> Vec<&ConversationControl> {
        Mentions::of(self, &self.exceptions).controls
    }
}

#[derive(Default)]
pub(crate) struct Mentions<'a> {
    pub expressions: Vec<(&'a Expression, Role)>,
    /// The other expressions: those that give the outcomes for rules.
    outcomes: Vec<&'a Expression>,
    controls: Vec<&'a ConversationControl>,
    /// Every view that is named as somewhere to go, unless an expression computes it.
    pub views: Vec<(&'a ViewId, &'a Place)>,
    /// Each `<in>`, which reads its variable.
    pub inputs: Vec<&'a Assignment>,
    /// Each `<out>`, which sets it.
    pub outputs: Vec<&'a Assignment>,
    pub events: Vec<&'a Name>,
}

impl<'a> Mentions<'a> {
    pub fn of(pages: &'a Pages, exceptions: impl IntoIterator<Item = &'a Exception>) -> Self {
        let mut found = Self::default();
        found.view(pages.login_view.as_ref());
        found.view(pages.no_conversation_view.as_ref());
        found.add(Role::Value, pages.naturals.values().flat_map(|natural| &natural.value));
        pages.pages().for_each(|page| found.page(page));
        for exception in exceptions {
            found.control(exception.conversation.as_ref());
            match &exception.response {
                ErrorResponse::Redirect(redirect) => found.redirect(redirect),
                ErrorResponse::HttpError { message, .. } => found.message(message.as_ref()),
            }
        }
        found
    }

    fn add(&mut self, role: Role, expressions: impl IntoIterator<Item = &'a Expression>) {
        self.expressions.extend(expressions.into_iter().map(|expression| (expression, role)));
    }

    fn page(&mut self, page: &'a Page) {
        self.view(page.no_conversation_view.as_ref());
        self.add(Role::Value, page.description.iter().chain(&page.locale));
        self.add(Role::Condition, &page.login_required);
        self.params(&page.params, Role::Binding);
        if let Some(Restrict::Condition(condition)) = &page.restrict {
            self.add(Role::Condition, [condition]);
        }
        self.add(Role::Value, page.headers.iter().map(|header| &header.value));
        self.control(page.conversation.as_ref());
        self.add(Role::Binding, page.inputs.iter().map(|input| &input.value));
        self.inputs.extend(&page.inputs);
        self.events.extend(&page.events);
        for action in &page.actions {
            self.add(Role::Condition, &action.condition);
            self.outcomes.push(&action.execute);
        }
        for navigation in &page.navigations {
            self.outcomes.extend(navigation.from_action.iter().chain(&navigation.evaluate));
            for rule in &navigation.rules {
                self.add(Role::Condition, &rule.condition);
                self.effects(&rule.effects);
            }
            self.effects(&navigation.otherwise);
        }
    }

    fn effects(&mut self, effects: &'a Effects) {
        self.control(effects.conversation.as_ref());
        self.add(Role::Value, effects.outputs.iter().map(|output| &output.value));
        self.outputs.extend(&effects.outputs);
        self.events.extend(&effects.events);
        match &effects.destination {
            Some(Destination::Render { view, message }) => {
                self.view(view.as_ref());
                self.message(message.as_ref());
            }
            Some(Destination::Redirect(redirect)) => self.redirect(redirect),
            None => {}
        }
    }

    fn redirect(&mut self, redirect: &'a Redirect) {
        match &redirect.to {
            RedirectTo::CurrentView => {}
            RedirectTo::View(view) => self.view(Some(view)),
            RedirectTo::Url(url) => self.add(Role::Value, [url]),
        }
        self.params(&redirect.params, Role::Value);
        self.message(redirect.message.as_ref());
    }

    fn params(&mut self, params: &'a [Param], role: Role) {
        for param in params {
            self.add(role, &param.value);
            for lookup in [&param.converter, &param.validator] {
                if let Some(Lookup::Computed(expression)) = lookup {
                    self.add(Role::Value, [expression]);
                }
            }
        }
    }

    fn view(&mut self, view: Option<&'a ViewRef>) {
        match view {
            Some(ViewRef::Fixed(view, place)) => self.views.push((view, place)),
            Some(ViewRef::Computed(expression)) => self.add(Role::Value, [expression]),
            None => {}
        }
    }

    fn control(&mut self, control: Option<&'a ConversationControl>) {
        self.controls.extend(control);
        self.add(Role::Condition, control.and_then(|control| control.condition.as_ref()));
    }

    fn message(&mut self, message: Option<&'a Message>) {
        self.add(Role::Value, message.and_then(|message| message.text.as_ref()));
    }
}
