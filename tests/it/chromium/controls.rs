//! Tables, and the notice about cookies.

use seam_chromium::Chromium;
use serde_json::json;

use super::{Served, assert_holds, serve};

const HOME: &str = r##"<!doctype html><html lang="en"><head><title>Stock</title>
<link rel="icon" href="{{ asset(path='icon.svg') }}">
<meta name="viewport" content="width=device-width"><link rel="stylesheet" href="{{ asset(path='seam/seam.css') }}"></head>
<body><main><h1>Stock</h1><s:messages/>
<s:table id="a" value="#{crates}" var="item" caption="Crates" rows="4" sort="name">
  <s:column value="#{item.name}" rowHeader/><s:column value="#{item.qty}" class="seam-number"/></s:table>
<s:form><s:token enableCookieNotice/><s:table id="b" value="#{cart.items}" var="item" caption="Cart" rows="2">
  <s:column value="#{item.name}" rowHeader/><s:column header="Amount"><s:input label={item.name} bind="#{item.qty}"/></s:column>
</s:table><s:submit>Save</s:submit></s:form></main></body></html>"##;

fn open(browser: &Chromium) -> Served {
    let app = crate::kit::app("it::views").file("static/icon.svg", r#"<svg xmlns="http://www.w3.org/2000/svg"/>"#);
    let server = serve(app.file("templates/home.html", HOME));
    browser.go(&format!("{}/home", server.url));
    browser.find("//*[@class='seam-status']");
    server
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn tables_sort_and_page_in_place_and_keep_the_focus_and_the_address() {
    let browser = Chromium::start();
    let _server = open(&browser);
    browser.evaluate("window.marked = true");
    browser.click("//*[@id='a']//a[.='Name']");
    browser.find("//*[@id='a']//th[.='c299']");
    browser.click("//*[@id='a']//a[.='Next']");
    browser.find("//*[@id='a']//th[.='c295']");
    assert_holds(&browser, "document.activeElement.matches('#a [rel=next]')");
    browser.click("//*[@id='b']//a[.='Next']");
    browser.find("//*[@id='b']//th[.='fig']");
    assert_holds(&browser, "window.marked && location.search === '?b.page=2&a.sort=-name&a.page=2'");
    assert_holds(&browser, "document.querySelector('.seam-cookie-notice').hidden");
    assert_eq!((browser.accessibility_violations(), browser.console_errors()), (vec![], vec![]));

    browser.press("Save");
    browser.wait_until("!window.marked");
    browser.find("//*[@id='a']//th[.='c295']");
    browser.find("//*[@id='b']//th[.='fig']");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_browser_that_keeps_no_cookies_is_told_so() {
    let browser = Chromium::with_preferences(&json!({ "profile.default_content_setting_values.cookies": 2 }));
    let _server = open(&browser);
    browser.wait_until("!document.querySelector('.seam-cookie-notice').hidden");
}
