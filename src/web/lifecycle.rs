//! The phases of a page request, in order.
//!
//! 1. Check the scheme, read the token, and restore the conversation and the page's variables.
//! 2. In one transaction: guards, page parameters, the form, its action, navigation.
//! 3. In another: the guards and page actions of the view that is to render.
//! 4. Render, reading only.
//! 5. Store what lives on, and destroy the rest.

mod check;
mod finish;
mod stand_in;

use std::pin::pin;
use std::sync::Arc;

pub(crate) use self::stand_in::StandIn;
use super::exchange::{Incoming, Outgoing};
use super::phase::Phase;
use super::receipts::Receipt;
use super::site::Site;
use crate::container::{Scope, unwound};
use crate::conversation::{Carry, Flash, Leaving, Messages, Stamp, Work};
use crate::data::{Transaction, Unrepeatable, Validation};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::{Message, Wishes};
use crate::pages::{Address, Asked, Navigator, Next, Propagation, ViewId};
use crate::security::{Identity, Vouched};
use crate::state::{Records, Session, SessionId};
use crate::view::{Part, Submission, Typed};

struct Request<'a> {
    site: &'a Site,
    work: Work,
    navigator: Navigator,
    is_post: bool,
    is_partial: bool,
    /// The conversation's revision when the request arrived.
    revision: u64,
    flashes: Vec<Flash>,
    spent_flash: Option<String>,
    /// What the form's fields show in place of the model.
    typed: Typed,
    /// Whom an authentication filter has accepted.
    user: Option<Arc<Vouched>>,
    stand_in: Option<Arc<dyn StandIn>>,
}

enum Reply {
    Page(String),
    /// What the check of a field has found, as JSON.
    Verdicts(String),
    Other(Next),
}

pub(super) async fn answer(site: &Site, incoming: Incoming) -> Result<Outgoing> {
    let found = site.routes.find(&incoming.path);
    if let Some(answer) = found.as_ref().and_then(|found| change_scheme(site, &found.view, &incoming)) {
        return Ok(answer);
    }
    let (upload_limit, cookies) = (incoming.upload_limit, incoming.cookies.clone());
    let (client, user, has_changed_scheme) = (incoming.client, incoming.user.clone(), incoming.has_changed_scheme);
    let must_end = |session: &Session| has_changed_scheme || user.as_ref().is_some_and(|user| user.displaces(session));
    let Incoming {
        path, origin, query, mut form, files, is_head, partial, session: id, flashes, wishes, stand_in, ..
    } = incoming;
    let session = Arc::new(open_session(site, id.clone(), must_end).await?);
    let (view, in_path) = found.map(|found| (found.view, found.query)).unzip();
    let (mut query, is_post) = (in_path.into_iter().flatten().chain(query).collect::<Vec<_>>(), form.is_some());
    let submission = match &view {
        None => Err(site.routes.not_found(&path)),
        Some(_) if is_head || stand_in.is_some() => Ok(None),
        Some(view) => match site.views.receive(&session, view, &query, form.as_mut()) {
            Ok(None) if is_post && site.routes.requires_token(view) => {
                Err(Error::new(ErrorKind::UnauthorizedCommand, "the form has no token"))
            }
            Ok(Some(sent)) => sent.with_files(files).narrowed(partial.clone().unwrap_or(Part::Whole)).map(Some),
            received => received,
        },
    };
    let form = form.unwrap_or_default();
    let posted: std::collections::HashSet<&str> = form.iter().map(|(name, _)| name.as_str()).collect();
    query.retain(|(name, _)| !posted.contains(name.as_str()));
    let is_postback =
        (is_post && stand_in.is_some()) || matches!(&submission, Ok(Some(submission)) if submission.is_form());
    tracing::Span::current().record("view", view.as_ref().map(tracing::field::debug));
    let view = view.unwrap_or_else(|| ViewId::new(&path));
    let asked = Asked { view, path, origin, parameters: [query, form].concat(), is_postback };

    let work = Work::new(&site.container, session, true)?;
    let navigator = Navigator::start(&work.contexts, site.routes.clone(), asked)?;
    work.contexts.locals().insert(cookies.login.clone());
    work.contexts.locals().insert(cookies);
    work.contexts.locals().insert(Arc::new(client));
    if wishes != Wishes::default() {
        work.contexts.locals().insert(Arc::new(wishes));
    }
    upload_limit.into_iter().for_each(|limit| work.contexts.locals().insert(Arc::new(limit)));
    if site.has_page_texts {
        navigator.offer_page_texts();
    }
    let mut request = Request {
        site,
        work,
        navigator,
        is_post,
        is_partial: partial.is_some(),
        revision: 0,
        flashes,
        spent_flash: None,
        typed: Typed::new(),
        user,
        stand_in,
    };
    let ran = unwound(pin!(async { request.run(submission?).await })).await;
    let reply = match ran {
        Ok(reply) => reply,
        Err(error) => Reply::Other(Box::pin(request.recover(&error)).await),
    };
    if let Some(stand_in) = &request.stand_in {
        stand_in.finish(&request.navigator).await;
    }
    Ok(request.finish(reply, &id).await)
}

/// Sends a request on to its page's scheme, before any of it has run or any cookie is set.
fn change_scheme(site: &Site, view: &ViewId, incoming: &Incoming) -> Option<Outgoing> {
    let Incoming { path, origin, query, form, .. } = incoming;
    let scheme = site.routes.other_scheme(view, origin)?;
    let Some(url) = site.routes.with_scheme(scheme, origin, path, query) else {
        tracing::warn!("`{view}` asks for another scheme, and a redirect needs the setting `server.names`");
        let locale = site.languages.wished_locale(Some(&incoming.wishes));
        return Some(site.refuse(400, &Message::key("seam.error.scheme"), &locale));
    };
    // With 307 a browser posts its form again.
    Some(Outgoing::redirect(if form.is_some() { 307 } else { 302 }, url))
}

/// An expired session is destroyed, and starts again under the same cookie. One that must end
/// gets a new cookie, since others may know the old one.
async fn open_session(site: &Site, id: SessionId, must_end: impl FnOnce(&Session) -> bool) -> Result<Session> {
    let records = site.container.services.get::<Records>()?;
    let session = Session::open(records.clone(), id.clone()).await?;
    if must_end(&session) {
        Box::pin(Work::end(&site.container, session)).await?;
        return Ok(Session::fresh(records, id.successor()));
    }
    if !session.is_expired() {
        return Ok(session);
    }
    Box::pin(Work::expire(&site.container, session)).await?;
    Session::open(records, id).await
}

fn leaving(next: &Next) -> Leaving {
    match next {
        Next::Redirect(address, carry) => {
            Leaving { result: Some(address.to_string()), carries: *carry == Carry::Current }
        }
        _ => Leaving::default(),
    }
}

impl Request<'_> {
    async fn run(&mut self, submission: Option<Submission>) -> Result<Reply> {
        let pressed = submission.as_ref().and_then(Submission::propagation);
        let propagation = self.navigator.propagation(pressed)?;
        let parameters = &self.navigator.asked().parameters;
        let check = submission.as_ref().filter(|submission| submission.is_check());
        let receipt =
            submission.as_ref().filter(|_| check.is_none()).map(|sent| Receipt::new(&sent.fingerprint(parameters)));
        let contexts = &self.work.contexts.clone();
        Phase::Restore.around(contexts, pin!(self.restore(submission.as_ref(), propagation, receipt.as_ref()))).await?;
        self.revision = Stamp::revision(self.work.conversation.stamp().as_ref());
        submission.iter().for_each(|sent| sent.offer_files(contexts));
        if let Some(check) = check {
            return Box::pin(self.check(check)).await;
        }
        if let Some(receipt) = &receipt
            && let Some(next) = receipt.redeem(&self.work).await?
        {
            return Ok(Reply::Other(next));
        }

        let by_user = submission.is_some() || self.navigator.asked().is_postback;
        self.work.begin();
        let applied = async {
            let next = Phase::Apply.around(contexts, pin!(self.apply(submission.as_ref(), propagation))).await?;
            let next = self.navigator.filtered(self.site.views.keep_tables(self.navigator.asked(), next));
            let ends_flow =
                self.work.conversation.is_ending() && submission.as_ref().is_some_and(|sent| sent.stamp().is_some());
            self.commit(next, by_user, receipt.as_ref().filter(|_| !ends_flow)).await
        };
        let mut next = match applied.await {
            Err(error) if let Some(complaint) = self.navigator.complaint(&error).filter(|_| by_user) => {
                self.work.roll_back().await;
                self.navigator.turn_back();
                Messages::of(&self.work.contexts).error(complaint);
                Next::Render
            }
            next => next?,
        };
        submission.iter().for_each(Submission::release_files);
        if matches!(next, Next::Render) {
            self.work.begin();
            next = self.navigator.filtered(Phase::Prepare.around(contexts, pin!(self.navigator.prepare())).await?);
            self.work.conversation.count_changes(false);
            // Even if their work is undone, page actions lead where they lead: the view that they
            // left has not passed all its restrictions, and may have no template.
            self.work.commit(&leaving(&next), || Ok(Vec::new())).await?;
        }
        match next {
            Next::Render => {
                let html = Phase::Render.around(contexts, pin!(self.render())).await?;
                let download = || contexts.locals().find().map(|file| Next::Download(Arc::unwrap_or_clone(file)));
                Ok(self.navigator.requested_status().or_else(download).map_or(Reply::Page(html), Reply::Other))
            }
            other => Ok(Reply::Other(other)),
        }
    }

    async fn restore(
        &mut self,
        submission: Option<&Submission>,
        propagation: Option<Propagation>,
        receipt: Option<&Receipt>,
    ) -> Result<()> {
        let (conversation, is_alone) = (&self.work.conversation, propagation == Some(Propagation::None));
        let stamp = submission.and_then(Submission::stamp).filter(|_| !is_alone);
        if stamp.is_none() && self.navigator.asked().is_postback && self.navigator.is_at_login() {
            // Of two logins side by side, only one could be stored.
            conversation.await_turn("login").await?;
        } else if let Some(Receipt(name)) = receipt.filter(|_| stamp.is_none()) {
            conversation.await_turn(name).await?;
        }
        if self.is_post || submission.is_some() {
            self.work.session.note_input();
        }
        if !is_alone {
            self.spent_flash = self.navigator.arrive(stamp, &self.flashes).await?;
        }
        if let Some(submission) = submission {
            conversation.continue_from(stamp, submission.form_identity());
        }
        self.navigator.want(submission.and_then(Submission::conversation_name))?;
        self.work.activate().await?;
        self.work.page.replace(submission.and_then(Submission::page).unwrap_or_default());
        self.navigator.recall_target().await?;
        self.navigator.note_page_variables();

        let span = tracing::Span::current();
        span.record("conversation", conversation.id());
        if let Some(user) = &self.user {
            Box::pin(user.enter(&self.work.contexts)).await?;
        }
        let identity = Identity::of(&self.work.contexts);
        identity.welcome_back().await;
        span.record("username", identity.username());
        self.work.session.set_anonymous(!identity.is_logged_in());
        if self.work.session.head("").is_none() {
            self.work.contexts.start(Scope::Session).await?;
        }
        Ok(())
    }

    /// Runs the guards and sets the page parameters. Says where a request that is refused goes.
    async fn admit(&self, submission: Option<&Submission>, propagation: Option<Propagation>) -> Result<Option<Next>> {
        let navigator = &self.navigator;
        let is_outdated = submission.is_some_and(|submission| submission.is_outdated() || submission.page().is_none());
        if let Some(propagation) = propagation.filter(|_| !is_outdated) {
            navigator.propagate(propagation).await?;
        }
        let is_leaving = matches!(propagation, Some(Propagation::End | Propagation::EndRoot));
        let continues =
            navigator.asked().is_postback && submission.is_none_or(|sent| sent.stamp().is_some()) && !is_leaving;
        // A button that gives up its conversation must still reach its action.
        let gives_up = navigator.asked().is_postback && (is_leaving || propagation == Some(Propagation::None));
        if let Some(refused) = navigator.guard(if gives_up { None } else { Some(continues) }).await? {
            return Ok(Some(refused));
        }
        if is_outdated {
            return navigator.refuse_outdated().await.map(Some);
        }
        navigator.apply_parameters().await?;
        if let Some(submission) = submission {
            match submission.is_form() {
                true => navigator.restrict_postback().await?,
                false => navigator.restrict_link().await?,
            }
            Box::pin(submission.restore_tables(&self.work.contexts)).await?;
        }
        Ok(None)
    }

    /// All that the request itself asks for.
    async fn apply(&mut self, submission: Option<&Submission>, propagation: Option<Propagation>) -> Result<Next> {
        let is_good = match submission {
            Some(sent) => sent.spend(&self.work.contexts, self.work.conversation.settings.wait).await?,
            None => true,
        };
        if let Some(refused) = self.admit(submission, propagation.filter(|_| is_good)).await? {
            return Ok(refused);
        }
        if !is_good {
            Messages::of(&self.work.contexts).warn(Message::key("seam.AlreadySent"));
            return Ok(Next::Render);
        }
        let Some(submission) = submission else { return self.apply_stand_in().await };
        let (navigator, contexts) = (&self.navigator, &self.work.contexts);
        // A page that is shown again after a failure still needs its parameters.
        self.work.checkpoint();
        let (form, action) = (submission.form_identity(), submission.action(contexts).await?);
        let complaints = match &action {
            None => vec![Message::key("seam.RowGone")],
            Some(_) if submission.is_immediate() => Vec::new(),
            Some(_) => {
                Phase::Bind
                    .around(contexts, Box::pin(self.bind(submission.bind(contexts), submission.is_draft())).as_mut())
                    .await?
            }
        };
        if submission.is_immediate() || !complaints.is_empty() {
            self.typed = submission.typed();
        }
        let Some(action) = action.filter(|_| complaints.is_empty()) else {
            complaints.into_iter().for_each(|complaint| Messages::of(contexts).error(complaint));
            return Ok(Next::Render);
        };
        navigator.note_page_variables();
        let bound = self.work.conversation.stamp().filter(|bound| submission.stamp() != Some(bound));
        let next = Phase::Invoke.around(contexts, pin!(action.run(navigator))).await?;
        match (&next, form.zip(bound)) {
            (Next::Download(_), Some((form, bound))) => self.work.conversation.keep_form(form, &bound),
            (Next::Render, _) if submission.is_immediate() => Box::pin(submission.report_refused_files(contexts)).await,
            _ => {}
        }
        Ok(next)
    }

    /// Gives what is wrong with the form. If nothing is, a failed action goes back to here.
    async fn bind(&self, binding: impl Future<Output = Result<Vec<Message>>>, is_draft: bool) -> Result<Vec<Message>> {
        let (work, contexts) = (&self.work, &self.work.contexts);
        let complaints = binding.await?;
        if complaints.is_empty() {
            if !is_draft {
                Validation::record(contexts, true).await?;
            }
            work.conversation.count_changes(true);
            work.checkpoint();
        } else {
            work.roll_back().await;
            work.begin();
            Validation::record(contexts, false).await?;
            contexts.announce("seam.validationFailed", Vec::new()).await?;
        }
        Ok(complaints)
    }

    /// Work that was undone leads nowhere.
    async fn commit(&self, next: Next, by_user: bool, receipt: Option<&Receipt>) -> Result<Next> {
        self.work.conversation.count_changes(by_user);
        // A second click must not insert again, even where the first one only shows its page.
        let mut again = None;
        if matches!(next, Next::Render) && self.work.contexts.locals().find::<Unrepeatable>().is_some() {
            let view = self.navigator.view();
            let parameters = self.navigator.page_parameters(&view).await?;
            again = Some(Next::Redirect(Address::new(view, parameters), Carry::Current));
        }
        let issue = |receipt: &Receipt| receipt.issue(&self.work, again.as_ref().unwrap_or(&next));
        if self.work.commit(&leaving(&next), || receipt.map_or(Ok(Vec::new()), issue)).await? {
            return Ok(next);
        }
        self.navigator.turn_back();
        Ok(Next::Render)
    }

    async fn render(&mut self) -> Result<String> {
        let (navigator, work) = (&self.navigator, &self.work);
        // A form that did not get to render leaves nothing in the fields of another view.
        let typed =
            if navigator.view() == navigator.asked().view { std::mem::take(&mut self.typed) } else { Typed::new() };
        let transaction = Transaction::of(&work.contexts);
        transaction.set_rendering(true);
        navigator.forget_errors().await?;
        navigator.record_page().await?;
        let stamp = work.conversation.stamp();
        let html = match &self.stand_in {
            Some(stand_in) => stand_in.render(&work.contexts).await?,
            None => self.site.views.render(navigator, work, typed).await?,
        };
        if work.conversation.stamp() != stamp {
            navigator.record_page().await?;
        }
        navigator.offer_again(self.is_post).await;
        transaction.set_rendering(false);
        work.conversation.overlook_changes();
        Ok(html)
    }

    async fn recover(&self, error: &Error) -> Next {
        self.site.note_scene(&self.work.contexts);
        self.work.roll_back().await;
        // The error may have come before this, and its page may show the session's components.
        if let Err(another) = self.work.activate().await {
            tracing::debug!("{another}");
        }
        self.work.begin();
        let handled = async {
            let next = self.navigator.filtered(self.navigator.handle(error).await?);
            self.work.commit(&leaving(&next), || Ok(Vec::new())).await.map(|_| next)
        };
        match unwound(handled).await {
            Ok(Next::Redirect(to, _)) if self.site.is_debug_page(&to.view) => self.navigator.unhandled(error),
            Ok(next) => next,
            Err(another) => {
                self.work.roll_back().await;
                self.navigator.unhandled(&another.context(format!("while handling `{error}`")))
            }
        }
    }
}
