//! A form or an action link that has come back.

use std::collections::HashSet;
use std::sync::Arc;

use super::reference::{Finder, Hop, References, Trail};
use super::sites::{Scoped, Sites, Tag};
use super::token::{ACTION, Carrier, Command, Onward, TOKEN, Token, open_page};
use super::uploads::Pending;
use super::{Typed, Views, spent};
use crate::container::{Bindings, Contexts};
use crate::conversation::{Redirect, Stamp};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Locals, Operand};
use crate::pages::{Navigator, Next, Pairs, ViewId, value_of};
use crate::reflect::Name;
use crate::state::Session;

/// What a request asks for with a genuine token.
pub(crate) struct Submission {
    pub(super) token: Token,
    pub(super) sites: Arc<Sites>,
    pub(super) session: Arc<Session>,
    /// What was posted for each of the token's fields.
    pub(super) typed: Typed,
    /// Set if it has any file inputs.
    pub(super) pending: Option<Arc<Pending>>,
    command: Option<usize>,
    is_form: bool,
    pub(super) part: Part,
}

/// How much of a form a request is about.
#[derive(Clone)]
pub(crate) enum Part {
    Whole,
    /// Binds the field of this name, and presses no button.
    Bind(String),
    /// Only checks it.
    Check(String),
}

/// The pressed button's action, with the rows that it names found.
pub(crate) struct Action<'a> {
    subject: Option<&'a Scoped>,
    locals: Locals,
    row: Option<(&'a Trail, Operand)>,
    onward: Option<&'a Onward>,
}

impl Views {
    /// Takes the token and its fields out of a request. `None` if the request has no token.
    pub fn receive(
        &self,
        session: &Arc<Session>,
        view: &ViewId,
        query: &Pairs,
        form: Option<&mut Pairs>,
    ) -> Result<Option<Submission>> {
        let submission = |token, typed, command, is_form| Submission {
            token,
            sites: self.sites.clone(),
            session: session.clone(),
            typed,
            pending: None,
            command,
            is_form,
            part: Part::Whole,
        };
        let carrier = if form.is_some() { Carrier::PostedLink } else { Carrier::Link };
        let Some(form) = form.filter(|form| value_of(form, TOKEN).is_some()) else {
            let token =
                value_of(query, ACTION).map(|signed| Token::verify(signed, carrier, session, view)).transpose()?;
            return Ok(token.map(|token| submission(token, Typed::new(), Some(0), false)));
        };
        let token = Token::verify(value_of(form, TOKEN).unwrap_or_default(), Carrier::Form, session, view)?;
        let offered =
            |text: &str| text.parse().ok().filter(|index| *index < token.commands.len() || token.session.is_empty());
        let refused = || Error::new(ErrorKind::UnauthorizedCommand, "the form has no such button");
        let command =
            value_of(form, ACTION).map(|text| offered(text).ok_or_else(refused)).transpose()?.or(token.default);
        let mut typed = Typed::new();
        for field in &token.fields {
            typed.texts.insert(field.name.clone(), Vec::new());
            typed.notations.extend(field.notation.clone().map(|notation| (field.name.clone(), notation)));
        }
        form.retain(|(name, text)| {
            typed.texts.get_mut(name).map(|texts| texts.push(text.replace("\r\n", "\n"))).is_none()
        });
        Ok(Some(submission(token, typed, command, true)))
    }
}

impl Submission {
    pub fn is_form(&self) -> bool {
        self.is_form
    }

    /// Fails unless the form offered the field in that way.
    pub fn narrowed(self, part: Part) -> Result<Self> {
        let offered = |name: &str| self.token.fields.iter().find(|field| field.name == name);
        let is_offered = match &part {
            Part::Whole => return Ok(self),
            Part::Bind(name) => offered(name).is_some_and(|field| field.is_live),
            Part::Check(name) => offered(name).is_some(),
        };
        match is_offered || self.token.session.is_empty() {
            true => Ok(Self { part, command: None, ..self }),
            false => Err(Error::new(ErrorKind::UnauthorizedCommand, "the form has no such field to send alone")),
        }
    }

    pub fn is_check(&self) -> bool {
        matches!(self.part, Part::Check(_))
    }

    /// The conversation as the page showed it.
    pub fn stamp(&self) -> Option<&Stamp> {
        self.token.stamp.as_ref()
    }

    /// The same only if one rendering is sent again with the same button and values.
    pub fn fingerprint(&self, parameters: &Pairs) -> String {
        let values: Vec<_> = self.token.fields.iter().map(|field| self.typed.get(&field.name)).collect();
        let values = (values, self.file_marks());
        crate::state::digest(&format!("{} {:?} {values:?} {parameters:?}", self.token.nonce, self.command), 12)
    }

    /// The same whenever one rendering is bound whole with the same files. Its other fields replace
    /// what an earlier post bound, but a file input can leave that as it is.
    pub fn form_identity(&self) -> Option<String> {
        let uploads = self.token.fields.iter().filter(|field| field.upload.is_some());
        let removed: Vec<_> = uploads.map(|field| self.typed.get(&field.name)).collect();
        (matches!(self.part, Part::Whole) && !self.is_immediate())
            .then(|| crate::state::digest(&format!("{} {:?} {removed:?}", self.token.nonce, self.file_marks()), 12))
    }

    fn command(&self) -> Option<&Command> {
        self.token.commands.get(self.command?)
    }

    /// What the pressed button says of the conversation.
    pub fn propagation(&self) -> Option<&str> {
        self.command()?.propagation.as_deref()
    }

    /// The natural conversation that the pressed button asks for.
    pub fn conversation_name(&self) -> Option<&str> {
        self.command()?.conversation_name.as_deref()
    }

    /// Whether the fields are to be left alone.
    pub fn is_immediate(&self) -> bool {
        !self.is_form || self.command().is_some_and(|command| command.immediate)
    }

    /// Whether the fields are bound as far as they convert, and not judged.
    pub fn is_draft(&self) -> bool {
        self.command().is_some_and(|command| command.draft)
    }

    /// What the user typed, to show it again.
    pub fn typed(&self) -> Typed {
        let mut typed = self.typed.clone();
        for (name, options) in self.token.fields.iter().filter_map(|field| Some((&field.name, field.options.as_ref()?)))
        {
            for text in typed.texts.get_mut(name).into_iter().flatten() {
                *text = options.value(text, &self.session).unwrap_or(text).to_owned();
            }
        }
        for field in &self.token.fields {
            typed.texts.get_mut(&field.name).into_iter().for_each(|texts| field.add_locked(texts));
            typed.originals.extend(field.original.clone().map(|original| (field.name.clone(), original)));
        }
        typed
    }

    /// The page's variables, unless this build cannot read them.
    pub fn page(&self) -> Option<Bindings> {
        self.token.page.as_ref().map_or(Some(Bindings::default()), |sealed| open_page(sealed, &self.session).ok())
    }

    /// Whether it is from an earlier session, or names something that this build lacks.
    pub fn is_outdated(&self) -> bool {
        let fields = self
            .token
            .fields
            .iter()
            .chain(&self.token.closed)
            .flat_map(|field| field.comparisons.iter().map(|each| &each.tag).chain([&field.tag]));
        let mut tags = fields.filter(|_| !self.is_immediate()).chain(self.command().map(|command| &command.tag));
        let is_of_session = self.token.outlasts_session || self.token.session == self.session.id().tag();
        let has_timed_out = self.token.mark.is_some() && self.token.mark != spent::mark(&self.session);
        !is_of_session || has_timed_out || tags.any(|tag| self.sites.find(tag).is_none())
    }

    pub(super) fn tag(&self, fingerprint: &str) -> Result<&Tag> {
        self.sites
            .find(fingerprint)
            .ok_or_else(|| Error::new(ErrorKind::ViewExpired, "the page is from an earlier release"))
    }

    /// `None` if a row is gone.
    pub(super) async fn locals(
        finder: &mut Finder<'_>,
        references: &References,
        by_key: impl Fn(&Name, usize) -> bool,
    ) -> Result<Option<Locals>> {
        let mut locals = Locals::new();
        for (index, (name, reference)) in references.iter().enumerate() {
            let name = Name::stored(name);
            let Some(found) = finder.find(reference, by_key(&name, index)).await? else { return Ok(None) };
            locals.push((name, found));
        }
        Ok(Some(locals))
    }

    /// Finds the action's rows, which must be done before the form changes them. `None` if one is gone.
    pub async fn action(&self, contexts: &Contexts) -> Result<Option<Action<'_>>> {
        let Some(command) = self.command() else {
            return Ok(Some(Action { subject: None, locals: Locals::new(), row: None, onward: None }));
        };
        let subject = self.tag(&command.tag)?.subject.as_ref();
        let mut finder = Finder::new(contexts, &self.session.records.codecs).for_action();
        let bound =
            self.token.fields.iter().flat_map(|field| &field.locals).filter_map(|(_, reference)| reference.trail());
        let bound: HashSet<_> = bound.filter(|_| !self.is_immediate()).collect();
        let by_key = |name: &Name, index: usize| {
            subject.is_some_and(|action| action.only_passes(name))
                && command.locals[index].1.trail().is_some_and(|trail| !bound.contains(trail))
        };
        let Some(locals) = Self::locals(&mut finder, &command.locals, by_key).await? else { return Ok(None) };
        let onward = command.onward.as_ref();
        Ok(match &command.row {
            Some(trail) => {
                finder.follow(trail).await?.map(|row| Action { subject, locals, row: Some((trail, row)), onward })
            }
            None => Some(Action { subject, locals, row: None, onward }),
        })
    }
}

impl Action<'_> {
    pub async fn run(self, navigator: &Navigator) -> Result<Next> {
        let contexts = &navigator.contexts;
        match &self.row {
            Some((Trail(hops), row)) if let [Hop::Name(query), Hop::Name(_), Hop::Row(..)] = &hops[..] => {
                crate::data::queries::select_row(contexts, &Name::new(query), row.value());
            }
            Some((_, row)) => contexts.select(row).await?,
            None => {}
        }
        let locals: Locals = self.locals.into_iter().map(|(name, found)| (name, contexts.refreshed(found))).collect();
        let here = navigator.view();
        let next = match self.subject {
            Some(action) => navigator.act(&action.expression, &locals).await?,
            None => Next::Render,
        };
        match self.onward.filter(|_| matches!(next, Next::Render) && navigator.view() == here) {
            Some(Onward { view, parameters, page_parameters }) => {
                let (parameters, page_parameters) = (parameters.clone(), *page_parameters);
                Box::pin(navigator.redirect(&Redirect { parameters, page_parameters, ..Redirect::to(view) })).await
            }
            None => Ok(next),
        }
    }
}
