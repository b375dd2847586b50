//! A tab and its movement from page to page.
//!
//! A tab always shows a page. Its methods find their link or button before they return a future,
//! because a panic inside a future would name this file instead of the test's line.

use super::control::Kind;
use super::document::Scope;
use super::page::{Page, Wanted, listed};
use super::{Browser, address};
use crate::testing::exchange::{Request, Response};

pub(super) const ACCEPT: &str = "text/html,*/*;q=0.8";

/// One tab of a [`Browser`], with its own history.
///
/// Links and buttons are found by their text, and fields by their label; failing that, by id or
/// name. A method panics if what it names is missing, disabled or ambiguous, and says what the
/// page does offer. Use [`within`](Self::within) to pick among equals.
///
/// ```no_run
/// # async fn story(browser: seam::testing::Browser) {
/// let mut tab = browser.open("/hotels/7").await;
/// tab.fill("Nights", "2").press("Review").await;
/// tab.press("Confirm").await;
///
/// tab.back().press("Confirm").await;
///
/// tab.assert_message("This booking is already confirmed.");
/// # }
/// ```
pub struct Tab {
    browser: Browser,
    pub(super) page: Page,
    pub(super) scope: Scope,
    earlier: Vec<Page>,
    later: Vec<Page>,
}

/// One redirect on the way to a page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Redirect {
    /// The HTTP status.
    pub status: u16,
    /// The `Location` header as it was sent.
    pub location: String,
}

impl Tab {
    /// Goes to `url`, which may be relative to the current page.
    #[track_caller]
    pub fn open(&mut self, url: &str) -> impl Future<Output = &mut Self> + Send {
        self.send(self.page.get(url))
    }

    /// Follows the link with this text.
    #[track_caller]
    pub fn follow(&mut self, link: &str) -> impl Future<Output = &mut Self> + Send {
        let link = &self.page.controls[self.page.find(&self.scope, Wanted::LINK, link)];
        self.send(self.page.activate(link))
    }

    /// Presses the button with this text, which submits its form.
    #[track_caller]
    pub fn press(&mut self, button: &str) -> impl Future<Output = &mut Self> + Send {
        self.send(self.request_for(button))
    }

    /// Presses Enter in the field that was last changed, or else in the only form with a text
    /// field. As in any browser, this presses the form's first submit button, even a hidden one.
    #[track_caller]
    pub fn press_enter(&mut self) -> impl Future<Output = &mut Self> + Send {
        self.send(self.page.enter(&self.scope))
    }

    /// Clicks the first element that matches a CSS selector. It must be a link or a button, or be
    /// inside one.
    #[track_caller]
    pub fn click(&mut self, css: &str) -> impl Future<Output = &mut Self> + Send {
        let position = self.select_all(css, |position, _| position).first().copied();
        let controls = self.page.controls.iter();
        let clickable = controls.filter(|control| matches!(control.kind, Kind::Link | Kind::Submit | Kind::Inert));
        let hit =
            position.and_then(|at| clickable.clone().rfind(|control| (control.position..control.end).contains(&at)));
        let Some(control) = hit else {
            let offered = listed(clickable.map(|control| control.title()));
            self.page.fail(&format!("`{css}` is no link or button; there are: {offered}"))
        };
        self.send(self.page.activate(control))
    }

    /// The request that pressing this button would send, for a test to repeat or alter. Cookies
    /// are added when it is sent.
    #[track_caller]
    pub fn request_for(&self, button: &str) -> Request {
        self.page.activate(&self.page.controls[self.page.find(&self.scope, Wanted::BUTTON, button)])
    }

    /// Sends a request and shows the answer, following redirects. One that leads outside the
    /// application is not followed: it becomes the page, with its status and `Location`.
    ///
    /// # Panics
    /// After 20 redirects in a row.
    pub async fn send(&mut self, mut request: Request) -> &mut Self {
        request.is_secure = address::is_secure(&request.url).or(request.is_secure).or(self.page.request.is_secure);
        request.url = address::resolve(self.page.url(), &request.url);
        let response = fetch(&self.browser, &request).await;
        self.receive(request, response).await;
        self
    }

    /// Sends the current page's request again, even a `POST`. What was typed is lost.
    pub async fn reload(&mut self) -> &mut Self {
        let page = load(&self.browser, self.page.request.clone()).await;
        self.show(page);
        self
    }

    /// Shows the previous page as it was left, with what was typed, and sends no request.
    #[track_caller]
    pub fn back(&mut self) -> &mut Self {
        let Some(page) = self.earlier.pop() else { self.page.fail("there is no page to go back to") };
        let left = self.show(page);
        self.later.push(left);
        self
    }

    /// Undoes [`back`](Self::back).
    #[track_caller]
    pub fn forward(&mut self) -> &mut Self {
        let Some(page) = self.later.pop() else { self.page.fail("there is no page to go forward to") };
        let left = self.show(page);
        self.earlier.push(left);
        self
    }

    /// A second tab with the same page, input and history. No request is sent.
    pub fn duplicate(&self) -> Self {
        Self { earlier: self.earlier.clone(), later: self.later.clone(), ..self.without_history() }
    }

    /// The browser that this tab is in.
    pub fn browser(&self) -> Browser {
        self.browser.clone()
    }

    /// Shows the answer to a request that has been sent, following redirects.
    pub(in crate::testing) async fn receive(&mut self, request: Request, response: Response) {
        let page = arrive(&self.browser, request, response).await;
        let left = self.show(page);
        self.earlier.push(left);
        self.later.clear();
    }

    pub(in crate::testing) fn without_history(&self) -> Self {
        Self::at(self.browser(), self.page.clone())
    }

    pub(in crate::testing) fn can_go_back(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub(in crate::testing) fn can_go_forward(&self) -> bool {
        !self.later.is_empty()
    }

    pub(super) async fn start(browser: Browser, mut request: Request) -> Self {
        request.is_secure = address::is_secure(&request.url).or(request.is_secure);
        request.url = address::resolve("/", &request.url);
        let page = load(&browser, request).await;
        Self::at(browser, page)
    }

    fn at(browser: Browser, page: Page) -> Self {
        Self { browser, page, scope: Scope::default(), earlier: Vec::new(), later: Vec::new() }
    }

    /// Shows `page`, and returns the one that it replaces.
    fn show(&mut self, page: Page) -> Page {
        self.scope = Scope::default();
        std::mem::replace(&mut self.page, page)
    }
}

async fn fetch(browser: &Browser, request: &Request) -> Response {
    browser.send(browser.with_defaults(request.clone()).or_header("Accept", ACCEPT)).await
}

async fn load(browser: &Browser, request: Request) -> Page {
    let response = fetch(browser, &request).await;
    arrive(browser, request, response).await
}

async fn arrive(browser: &Browser, mut request: Request, mut response: Response) -> Page {
    const MOST_REDIRECTS: usize = 20;
    let mut redirects = Vec::new();
    loop {
        let status = response.status();
        let Some(location) = response.header("Location").filter(|_| matches!(status, 301..=303 | 307 | 308)) else {
            return Page::new(request, response, redirects);
        };
        let next = address::resolve(&request.url, location);
        let is_secure = address::is_secure(location).or(request.is_secure);
        redirects.push(Redirect { status, location: location.to_owned() });
        if !address::is_inside(&next) {
            return Page::new(request, response, redirects);
        }
        assert!(
            redirects.len() <= MOST_REDIRECTS,
            "more than {MOST_REDIRECTS} redirects in a row, among {}",
            listed(redirects.iter().map(|redirect| redirect.location.as_str()))
        );
        if matches!(status, 301..=303) {
            request = request.method("GET").body([]).without_header("Content-Type").without_header("Origin");
        }
        (request.url, request.is_secure) = (next, is_secure);
        response = fetch(browser, &request).await;
    }
}
