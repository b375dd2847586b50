//! Lists the expressions and the views that the definitions mention, so that all can be checked.

use super::{
    ConversationControl, Destination, Effects, ErrorResponse, Lookup, Message, Page, Pages, Param, Redirect,
    RedirectTo, Restrict, ViewId, ViewRef,
};
use crate::diagnostic::Place;
use crate::el::Expression;

impl Pages {
    /// Every expression, plain texts included.
    pub fn expressions(&self) -> Vec<&Expression> {
        Mentions::of(self).expressions
    }

    /// Every `<begin-conversation>` and `<end-conversation>`.
    pub fn controls(&self) -> Vec<&ConversationControl> {
        Mentions::of(self).controls
    }

    /// Every view that is named as somewhere to go, unless an expression computes it.
    pub fn destinations(&self) -> Vec<(&ViewId, &Place)> {
        Mentions::of(self).views
    }
}

#[derive(Default)]
struct Mentions<'a> {
    expressions: Vec<&'a Expression>,
    controls: Vec<&'a ConversationControl>,
    views: Vec<(&'a ViewId, &'a Place)>,
}

impl<'a> Mentions<'a> {
    fn of(pages: &'a Pages) -> Self {
        let mut found = Self::default();
        found.view(pages.login_view.as_ref());
        found.view(pages.no_conversation_view.as_ref());
        found.expressions.extend(pages.naturals.values().flat_map(|natural| &natural.value));
        pages.pages().for_each(|page| found.page(page));
        for exception in &pages.exceptions {
            found.control(exception.conversation.as_ref());
            match &exception.response {
                ErrorResponse::Redirect(redirect) => found.redirect(redirect),
                ErrorResponse::HttpError { message, .. } => found.message(message.as_ref()),
            }
        }
        found
    }

    fn page(&mut self, page: &'a Page) {
        self.view(page.no_conversation_view.as_ref());
        self.expressions.extend(&page.description);
        self.params(&page.params);
        if let Some(Restrict::Condition(condition)) = &page.restrict {
            self.expressions.push(condition);
        }
        self.expressions.extend(page.headers.iter().map(|header| &header.value));
        self.control(page.conversation.as_ref());
        self.expressions.extend(page.inputs.iter().map(|input| &input.value));
        for action in &page.actions {
            self.expressions.extend(action.condition.iter().chain([&action.execute]));
        }
        for navigation in &page.navigations {
            self.expressions.extend(navigation.from_action.iter().chain(&navigation.evaluate));
            for rule in &navigation.rules {
                self.expressions.extend(&rule.condition);
                self.effects(&rule.effects);
            }
            self.effects(&navigation.otherwise);
        }
    }

    fn effects(&mut self, effects: &'a Effects) {
        self.control(effects.conversation.as_ref());
        self.expressions.extend(effects.outputs.iter().map(|output| &output.value));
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
            RedirectTo::Url(url) => self.expressions.push(url),
        }
        self.params(&redirect.params);
        self.message(redirect.message.as_ref());
    }

    fn params(&mut self, params: &'a [Param]) {
        for param in params {
            self.expressions.extend(&param.value);
            for lookup in [&param.converter, &param.validator] {
                if let Some(Lookup::Computed(expression)) = lookup {
                    self.expressions.push(expression);
                }
            }
        }
    }

    fn view(&mut self, view: Option<&'a ViewRef>) {
        match view {
            Some(ViewRef::Fixed(view, place)) => self.views.push((view, place)),
            Some(ViewRef::Computed(expression)) => self.expressions.push(expression),
            None => {}
        }
    }

    fn control(&mut self, control: Option<&'a ConversationControl>) {
        self.controls.extend(control);
        self.expressions.extend(control.and_then(|control| control.condition.as_ref()));
    }

    fn message(&mut self, message: Option<&'a Message>) {
        self.expressions.extend(message.and_then(|message| message.text.as_ref()));
    }
}
