//! A browser for a real server, and what the crawler reads from a page.

use scraper::{ElementRef, Html, Selector};
use seam::testing::{Browser, Request, Response, Tab};

use crate::kit::project::PASSWORD;

/// Any answer of 500 or more fails the test.
pub fn visitor(server: &str) -> Browser {
    let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).max_redirects(0);
    let (agent, server) = (ureq::Agent::from(config.build()), server.to_owned());
    Browser::over(move |request: Request| {
        let (method, url, headers, body) = request.into_parts();
        let request = ureq::http::Request::builder().method(method.as_str()).uri(format!("{server}{url}"));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let mut answer = agent.run(request.body(body).unwrap()).unwrap();
        let (status, body) = (answer.status().as_u16(), answer.body_mut().read_to_vec().unwrap());
        assert!(status < 500, "{method} {url} gave {status}");
        let headers = answer.headers().iter();
        let headers = headers.map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into()));
        let response = Response::new(status, headers.collect::<Vec<(_, String)>>(), body);
        let is_error = response.header("Location").is_some_and(|to| to.starts_with("/error"));
        assert!(!is_error, "{method} {url} led to the error page");
        std::future::ready(response)
    })
}

pub async fn admin(server: &str) -> Browser {
    let browser = visitor(server);
    let mut tab = browser.open("/login").await;
    tab.fill("Username", "admin").fill("Password", PASSWORD).press("Log in").await;
    assert!(has_button(&tab, "Logout"), "{}", tab.text());
    browser
}

pub fn has_button(tab: &Tab, text: &str) -> bool {
    tab.find_all("button").iter().any(|button| button.text() == text)
}

pub fn hrefs(tab: &Tab, links: &str) -> Vec<String> {
    tab.find_all(links).iter().filter_map(|link| link.attribute("href")).map(str::to_owned).collect()
}

/// Where the page's own links lead whose text starts with this word.
pub fn links(tab: &Tab, word: &str) -> Vec<String> {
    let found = tab.find_all("main a[href]:is(.seam-button, .row-actions *, .seam-pager *)");
    let found = found.iter().filter(|link| link.text().split(' ').next() == Some(word));
    found.filter_map(|link| link.attribute("href")).map(str::to_owned).collect()
}

/// The texts of a list's cells, row by row.
pub fn cells(tab: &Tab) -> Vec<Vec<String>> {
    let page = Html::parse_document(&tab.html());
    let row = |row: ElementRef| row.child_elements().map(text).collect();
    page.select(&css("main tbody tr")).map(row).collect()
}

/// How many rows a list says that it has.
pub fn total(tab: &Tab) -> usize {
    let range = tab.find(".seam-pager span");
    range.map_or(0, |range| range.text().rsplit(' ').next().unwrap().replace(',', "").parse().unwrap())
}

/// A control that the user can change.
#[derive(Clone, Debug)]
pub struct Control {
    pub id: String,
    pub label: String,
    /// An input's type, or else the element's name.
    pub kind: String,
    pub value: String,
    pub is_required: bool,
    pub is_refused: bool,
    pub longest: usize,
    pub least: Option<String>,
    /// The values of the options that say something.
    pub options: Vec<String>,
}

pub fn controls(tab: &Tab) -> Vec<Control> {
    let page = Html::parse_document(&tab.html());
    let read = |element: ElementRef| {
        let (id, name) = (element.attr("id")?, element.value().name());
        let values = |of: &str| {
            let selector = css(of);
            element.select(&selector).filter_map(|option| option.attr("value")).map(str::to_owned).collect::<Vec<_>>()
        };
        Some(Control {
            id: id.to_owned(),
            label: text(page.select(&css("label")).find(|label| label.attr("for") == Some(id))?),
            kind: element.attr("type").unwrap_or(name).to_owned(),
            value: match name {
                "select" => values("[selected]").concat(),
                "textarea" => element.text().collect(),
                _ => element.attr("value").unwrap_or_default().to_owned(),
            },
            is_required: element.attr("required").is_some(),
            is_refused: element.attr("aria-invalid") == Some("true"),
            longest: element.attr("maxlength").map_or(usize::MAX, |length| length.parse().unwrap()),
            least: element.attr("min").map(str::to_owned),
            options: values(r#"option:not([value=""], [disabled])"#),
        })
    };
    page.select(&css("main :is(input, select, textarea):not([disabled], [readonly])")).filter_map(read).collect()
}

impl Control {
    pub fn is_text(&self) -> bool {
        matches!(self.kind.as_str(), "text" | "textarea")
    }

    pub fn enter(&self, tab: &mut Tab, value: &str) {
        let mut tab = tab.within(&format!("[id='{}']", self.id));
        match self.kind.as_str() {
            "select" => tab.select(&self.label, value),
            "checkbox" => tab.check(&self.label),
            "file" => tab.attach(&self.label, "crawled.bin", value),
            _ => tab.fill(&self.label, value),
        };
    }
}

fn css(selector: &str) -> Selector {
    Selector::parse(selector).unwrap()
}

fn text(element: ElementRef) -> String {
    element.text().collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}
