//! The code flow with one provider: the address that begins it, and the checks that end it.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use openidconnect::core::{
    CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreIdToken, CoreIdTokenVerifier, CoreJsonWebKeySet,
    CoreJwsSigningAlgorithm as Algorithm, CoreTokenResponse,
};
use openidconnect::url::Url;
use openidconnect::{
    AuthType, AuthorizationCode, ClaimsVerificationError, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet,
    EndpointNotSet, EndpointSet, IssuerUrl, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier,
    RedirectUrl, RequestTokenError, Scope, TokenResponse,
};

use super::claims::Document;
use super::discovery::{Discovery, Published};
use super::http::{Http, is_private};
use super::service::Attempt;
use super::{OpenIdClaims, Provider};
use crate::config::{Config, Stage};
use crate::container::Clock;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::security::federated::Mistake;

/// Those with a public key. With a shared one, whoever knows the client's secret could sign.
const ALGORITHMS: [Algorithm; 9] = [
    Algorithm::RsaSsaPkcs1V15Sha256,
    Algorithm::RsaSsaPkcs1V15Sha384,
    Algorithm::RsaSsaPkcs1V15Sha512,
    Algorithm::RsaSsaPssSha256,
    Algorithm::RsaSsaPssSha384,
    Algorithm::RsaSsaPssSha512,
    Algorithm::EcdsaP256Sha256,
    Algorithm::EcdsaP384Sha384,
    Algorithm::EdDsa,
];
/// In seconds, how far the provider's clock may be ahead.
const LEEWAY: i64 = 300;

type Flow = CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

pub(super) struct Client {
    issuer: IssuerUrl,
    id: ClientId,
    secret: Option<ClientSecret>,
    /// Besides `openid`.
    scopes: Vec<Scope>,
    asks_user_info: bool,
    http: Http,
    published: Published,
}

impl Provider {
    pub(in crate::security) fn mistakes(&self, config: &Config) -> Vec<Mistake> {
        let lacks_names = config.stage() == Stage::Production && config.origin("server.names").is_none();
        let homeless = (lacks_names && self.redirect_uri.is_none()).then(|| {
            let hint = "give it, or list the application's host names in `server.names`";
            Mistake::warning("redirect-uri", "is not given, so this provider works only on `localhost`", hint)
        });
        self.client().err().into_iter().chain(homeless).collect()
    }

    pub(super) fn client(&self) -> Result<&Client, Mistake> {
        if let Some(client) = self.client.get() {
            return Ok(client);
        }
        let client = Client::new(self)?;
        Ok(self.client.get_or_init(|| client))
    }
}

fn address(property: &'static str, text: &str) -> Result<Url, Mistake> {
    let wrong = |what: &str| Mistake::error(property, what, "write it as in `https://example.com/path`");
    let url = Url::parse(text).map_err(|error| wrong(&format!("is no address: {error}")))?;
    if !is_private(&url) {
        return Err(wrong("must be HTTPS, unless it is on this machine"));
    }
    match url.fragment().or(url.query()).or(url.password()).is_none() && url.username().is_empty() {
        true => Ok(url),
        false => Err(wrong("cannot have a user, a query or a fragment")),
    }
}

fn refused(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Login, why)
}

impl Client {
    fn new(provider: &Provider) -> Result<Self, Mistake> {
        let issuer = Mistake::require("issuer", &provider.issuer, "it is the provider's address")?.trim();
        let id = Mistake::require("client-id", &provider.client_id, "the provider gives it when you register")?;
        let url = address("issuer", issuer)?;
        provider.redirect_uri.as_deref().map(|uri| address("redirect-uri", uri)).transpose()?;
        if provider.timeout == 0 {
            return Err(Mistake::error("timeout", "must be above 0", "it is in milliseconds"));
        }
        let scopes = provider.scopes.iter().flat_map(|scopes| scopes.split_whitespace());
        let scopes: Vec<_> = scopes.filter(|scope| *scope != "openid").map(|scope| Scope::new(scope.into())).collect();
        Ok(Self {
            // As it is written, since a provider may or may not end it with a slash.
            issuer: IssuerUrl::new(issuer.to_owned()).unwrap_or_else(|_| IssuerUrl::from_url(url.clone())),
            id: ClientId::new(id.trim().to_owned()),
            secret: Some(provider.client_secret.clone()).filter(|secret| !secret.is_empty()).map(ClientSecret::new),
            asks_user_info: provider.user_info && !scopes.is_empty(),
            scopes,
            http: Http::new(&url, provider.ca_file.as_deref(), Duration::from_millis(provider.timeout.into()))?,
            published: Published::default(),
        })
    }

    /// Where the browser goes to log in.
    pub async fn begin(&self, attempt: &Attempt, clock: &dyn Clock) -> Result<String> {
        let discovery = self.in_time(self.published.discovery(&self.http, &self.issuer, clock.now())).await?;
        let (state, nonce) = (CsrfToken::new(attempt.state.clone()), Nonce::new(attempt.nonce.clone()));
        let challenge = PkceCodeChallenge::from_code_verifier_sha256(&PkceCodeVerifier::new(attempt.verifier.clone()));
        let flow = self.flow(&discovery, attempt)?;
        let request = flow.authorize_url(CoreAuthenticationFlow::AuthorizationCode, || state, || nonce);
        Ok(request.add_scopes(self.scopes.clone()).set_pkce_challenge(challenge).url().0.into())
    }

    /// Trades the code for the user's claims. `sender` is the response's `iss`.
    pub async fn finish(
        &self,
        attempt: &Attempt,
        code: &str,
        sender: Option<&str>,
        clock: &dyn Clock,
    ) -> Result<OpenIdClaims> {
        self.in_time(async {
            let discovery = self.published.discovery(&self.http, &self.issuer, clock.now()).await?;
            // Otherwise one provider could have the code of another sent to itself.
            if sender.map_or(discovery.names_itself, |sender| sender != self.issuer.as_str()) {
                return Err(refused("the response is not from this issuer"));
            }
            let tokens = self.exchange(&discovery, attempt, code).await?;
            let token = tokens.id_token().ok_or_else(|| refused("it gave no ID token"))?;
            let payload = self.verify(&discovery, token, attempt, clock).await?;
            let user_info = match discovery.metadata.userinfo_endpoint().filter(|_| self.asks_user_info) {
                Some(address) => Some(self.http.json(address.url(), Some(tokens.access_token().secret())).await?),
                None => None,
            };
            OpenIdClaims::new(&attempt.provider, payload, user_info)
        })
        .await
    }

    /// A step may also wait for its turn, and for another request's fetch.
    async fn in_time<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let late = |_| Error::new(ErrorKind::Unavailable, format!("it did not answer within {:?}", self.http.timeout));
        tokio::time::timeout(self.http.timeout, work).await.map_err(late)?
    }

    fn flow(&self, discovery: &Discovery, attempt: &Attempt) -> Result<Flow> {
        let methods = discovery.metadata.token_endpoint_auth_methods_supported();
        let takes_header = methods.is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        Ok(CoreClient::from_provider_metadata(discovery.metadata.clone(), self.id.clone(), self.secret.clone())
            .set_auth_type(if takes_header { AuthType::BasicAuth } else { AuthType::RequestBody })
            .set_redirect_uri(RedirectUrl::new(attempt.redirect_uri.clone())?))
    }

    async fn exchange(&self, discovery: &Discovery, attempt: &Attempt, code: &str) -> Result<CoreTokenResponse> {
        let flow = self.flow(discovery, attempt)?;
        let request = flow.exchange_code(AuthorizationCode::new(code.to_owned()))?;
        let request = request.set_pkce_verifier(PkceCodeVerifier::new(attempt.verifier.clone()));
        let send = |request| async { self.http.send(request).await.map_err(Unsent) };
        // What the provider wrote may hold a token or echo the secret, so only its error's code is kept.
        request.request_async(&send).await.map_err(|error| match error {
            RequestTokenError::Request(Unsent(error)) => error,
            RequestTokenError::ServerResponse(answer) => {
                refused(format!("it refused the code: {:.64}", answer.error().to_string().escape_debug().to_string()))
            }
            RequestTokenError::Parse(error, _) => {
                Error::msg(format!("its tokens are not understood at {:?}", error.path().to_string()))
            }
            RequestTokenError::Other(_) => Error::msg("it answered the code with no JSON"),
        })
    }

    /// The payload of a token that passes every check.
    async fn verify(
        &self,
        discovery: &Discovery,
        token: &CoreIdToken,
        attempt: &Attempt,
        clock: &dyn Clock,
    ) -> Result<Document> {
        let check = |keys: &CoreJsonWebKeySet| {
            let verifier = CoreIdTokenVerifier::new_public_client(self.id.clone(), self.issuer.clone(), keys.clone());
            let verifier = verifier.set_allowed_algs(ALGORITHMS).set_time_fn(|| clock.now());
            token.claims(&verifier, &Nonce::new(attempt.nonce.clone()))
        };
        let keys = self.published.keys(&self.http, discovery, None, clock.now()).await?;
        let checked = match check(&keys) {
            // It may have a new key. Only its own tokens get here, so nobody else can cause a fetch.
            Err(ClaimsVerificationError::SignatureVerification(_)) => {
                check(&*self.published.keys(&self.http, discovery, Some(&keys), clock.now()).await?)
            }
            checked => checked,
        };
        let claims = checked.map_err(|error| refused(format!("its ID token is refused: {error:?}")))?;
        if claims.authorized_party().is_some_and(|party| *party != self.id) {
            return Err(refused("its ID token was issued to another client"));
        }
        let payload = BASE64.decode(token.to_string().split('.').nth(1).unwrap_or_default())?;
        let payload: Document = serde_json::from_slice(&payload)?;
        let latest = (clock.now().timestamp() + LEEWAY) as f64;
        match ["iat", "nbf"].iter().filter_map(|claim| payload.get(*claim)?.as_f64()).any(|start| start > latest) {
            true => Err(refused("its ID token is not valid yet")),
            false => Ok(payload),
        }
    }
}

/// Carries an error through the library, which wants a standard one.
#[derive(Debug)]
struct Unsent(Error);

impl std::fmt::Display for Unsent {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Unsent {}
