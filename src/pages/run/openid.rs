//! The way to an OpenID Connect provider, and back through the view `/openid`.
//!
//! The response is checked and then redirected to `/openid` without it. So its code is in no page's
//! address, nothing that the application does can undo its use, and the navigation runs in the
//! conversation that the login began in.

use super::navigate::Acted;
use super::return_target::RETURN_TARGET;
use super::{Navigator, Next};
use crate::container::{Scope, Use};
use crate::conversation::{Carry, Messages, Redirect};
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::i18n::Message;
use crate::pages::{Address, Scheme, ViewId, value_of};
use crate::reflect::Value;
use crate::security::{Choice, Failure, OpenId, OpenIdClaims};
use crate::{component, methods};

/// The parameter that says why the response was not valid.
const FAILURE: &str = "_openid";

impl OpenId {
    /// Sends the user to the provider of this name when the running action returns. An empty name
    /// means the only one. If there is no such provider, or it cannot be reached, this adds a message
    /// and gives `false`.
    ///
    /// # Errors
    /// If there is no page request.
    pub async fn login(&self, provider: &str) -> Result<bool> {
        let navigator = Navigator::of(&self.0)?;
        let id_parameter = &navigator.conversation.settings.id_parameter;
        let conversation = navigator.conversation.stamp().map(|stamp| (id_parameter.clone(), stamp.0));
        let resume = conversation.into_iter().chain(navigator.sealed_target(Scope::Page)).collect();
        match self.begin(provider.trim(), navigator.redirect_uri(), resume).await? {
            Ok(address) => navigator.progress().status = Some(Next::External(address)),
            Err(failure) => {
                Messages::of(&self.0).warn(Message::key(failure.key()));
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Navigator {
    /// Takes a provider's response, or goes on from one. `None` for a request that is to render a view.
    pub(super) async fn prepare_openid(&self) -> Result<Option<Next>> {
        match self.routes().is_openid(&self.view()) && !self.asked().is_postback {
            true => Box::pin(self.arrive_from_provider()).await,
            false => Ok(None),
        }
    }

    /// `None` if the request's host cannot be believed.
    fn redirect_uri(&self) -> Option<String> {
        let (routes, origin) = (self.routes(), &self.asked().origin);
        let view = routes.openid.as_ref()?;
        let start = match routes.other_scheme(view, origin) {
            Some(other) => routes.start(other, origin)?,
            None => {
                let (host, scheme) = (origin.host.as_ref()?, origin.scheme.unwrap_or(Scheme::Https));
                let usual = if scheme == Scheme::Https { routes.pages.https_port } else { routes.pages.http_port };
                host.url(scheme, host.port.or(usual))
            }
        };
        Some(format!("{start}{}{}", routes.base(), routes.path_of(view)))
    }

    async fn arrive_from_provider(&self) -> Result<Option<Next>> {
        let (view, parameters, openid) = (self.view(), &self.asked().parameters, OpenId(self.contexts.clone()));
        if ["state", "code", "error"].iter().any(|name| value_of(parameters, name).is_some()) {
            let (mut query, failure) = openid.receive(parameters).await?;
            query.extend(failure.map(|failure| (FAILURE.to_owned(), failure.key().to_owned())));
            if failure.is_none() {
                self.contexts.announce("seam.openid.ok", Vec::new()).await?;
            }
            return Ok(Some(Next::Redirect(Address::new(view, query), Carry::Nothing)));
        }
        if let Some(failure) = Failure::ALL.into_iter().find(|each| value_of(parameters, FAILURE) == Some(each.key())) {
            Messages::of(&self.contexts).warn(Message::key(failure.key()));
        }
        let target = self.contexts.get::<String>(Scope::Page, RETURN_TARGET).await?;
        let is_staying = |next: &Next| matches!(next, Next::Render) && self.view() == view;
        let mut next = self.run_steps().await?;
        if is_staying(&next) && !self.progress().has_navigated {
            let action = Expression::literal(view.as_str());
            next = self.navigate(Acted { action: &action, outcome: Value::Null, was_anonymous: false }).await?;
        }
        if let Some(target) = target {
            self.contexts.set(Scope::Page, RETURN_TARGET, target.clone()).await?;
            if let Some(back) = self.return_target() {
                return Ok(Some(back));
            }
            // It waits for a login on the next page.
            self.contexts.set(Scope::Conversation, RETURN_TARGET, target).await?;
        }
        if is_staying(&next) && !self.routes().has_template(&view) {
            let login = self.login_view().await?.filter(|_| !openid.is_valid());
            next = self.redirect(&Redirect::to(login.as_ref().map_or("/", ViewId::as_str))).await?;
        }
        Ok(Some(next).filter(|next| !matches!(next, Next::Render)))
    }
}

/// `openid`, for expressions.
#[component(name = "seam.security.openid", precedence = built_in, dependencies(crate::security::Provider))]
#[derive(Default)]
struct OpenIdComponent {
    /// The name of the provider that `login` goes to.
    pub id: String,
}

#[methods(no_handle)]
impl OpenIdComponent {
    pub async fn login(&self, provider: Option<String>, openid: Use<OpenId>) -> Result<()> {
        openid.login(provider.as_ref().unwrap_or(&self.id)).await.map(drop)
    }

    pub async fn providers(&self, openid: Use<OpenId>) -> Result<Vec<Choice>> {
        openid.choices().await
    }

    pub fn is_valid(&self, openid: Use<OpenId>) -> bool {
        openid.is_valid()
    }

    pub fn validated_id(&self, openid: Use<OpenId>) -> Option<String> {
        openid.validated_id()
    }

    pub fn claims(&self, openid: Use<OpenId>) -> Option<OpenIdClaims> {
        openid.claims()
    }

    pub fn claim(&self, name: &str, openid: Use<OpenId>) -> Value {
        openid.claims().map(|claims| claims.get(name)).unwrap_or_default()
    }

    pub async fn login_immediately(&self, openid: Use<OpenId>) -> Result<bool> {
        openid.login_immediately().await
    }

    pub async fn logout(&self, openid: Use<OpenId>) -> Result<()> {
        openid.logout().await
    }
}
