//! One simulated user: what each workload prepares before the timing, and its one timed operation.

use std::mem;

use anyhow::{Result, ensure};

use super::browser::{Browser, Profile};
use super::guest::Confirmation;
use super::plan::{Plan, Workload};

/// Each matches at least ten of the example's hotels, and no two match the same first ten.
const TERMS: [&str; 4] = ["an", "er", "in", "or"];
/// The main page lists an account's bookings, so a user moves on to a fresh account after this many.
const BOOKINGS_PER_ACCOUNT: usize = 4;
const CONVERSATIONS_PER_SESSION: usize = 25;

pub struct User {
    pub browser: Browser,
    pub confirmations: Vec<Confirmation>,
    /// For `tour`: the name and the HTML of each page.
    pub pages: Vec<(&'static str, String)>,
    plan: Plan,
    number: usize,
    /// For `booking` and `fill`: the sessions that are still to be used, the next one last.
    accounts: Vec<Profile>,
    /// For `step`: the page's heading.
    heading: String,
    /// For `fill`: the main page.
    main: String,
    /// For `search`: the hotels that each term shows.
    results: Vec<Vec<String>>,
}

impl User {
    pub async fn prepare(plan: Plan, number: usize) -> Result<Self> {
        let browser = Browser::new(&plan.nodes);
        let (confirmations, pages, accounts, main, results) = Default::default();
        let heading = "<h1>Book ".to_owned();
        let mut user = Self { browser, confirmations, pages, plan, number, accounts, heading, main, results };
        match user.plan.workload {
            Workload::Step => user.open_tabs().await?,
            Workload::Page => drop(user.browser.open("/book?cid=000000000000").await?),
            Workload::Search => user.learn_results().await?,
            Workload::Booking => user.log_in_accounts().await?,
            Workload::Table => user.browser.log_in(number).await?,
            Workload::Fill => {
                for _ in 0..user.plan.count.div_ceil(CONVERSATIONS_PER_SESSION) {
                    user.browser.log_in(number).await?;
                    user.accounts.push(mem::take(&mut user.browser.profile));
                }
            }
            Workload::Mixed | Workload::Tour => {}
        }
        Ok(user)
    }

    /// Does the operation that follows `done` earlier ones.
    pub async fn operate(&mut self, done: usize) -> Result<()> {
        let (browser, users) = (&mut self.browser, self.plan.users);
        match self.plan.workload {
            Workload::Step | Workload::Page => drop(browser.reload().await?.expect(&self.heading)?),
            Workload::Search => {
                let (term, expected) = (TERMS[done % TERMS.len()], &self.results[done % TERMS.len()]);
                ensure!(browser.search(term).await? == *expected, "`{term}` shows other hotels than before");
            }
            Workload::Booking => {
                if done.is_multiple_of(BOOKINGS_PER_ACCOUNT) {
                    browser.profile = self.accounts.pop().unwrap_or_default();
                }
                let account = self.number + users * (1 + done / BOOKINGS_PER_ACCOUNT);
                self.confirmations.push(browser.book(account, self.number + users * (1 + done)).await?);
            }
            Workload::Table => browser.open_directory(self.plan.rows).await?,
            Workload::Fill => {
                if done.is_multiple_of(CONVERSATIONS_PER_SESSION) {
                    browser.profile = self.accounts.pop().unwrap_or_default();
                    self.main.clone_from(&browser.profile.page);
                }
                // Each tab is opened from the same main page.
                browser.profile.page.clone_from(&self.main);
                browser.review(self.number + users * done).await?;
            }
            Workload::Mixed => self.visit(done).await?,
            Workload::Tour => self.tour().await?,
        }
        Ok(())
    }

    async fn open_tabs(&mut self) -> Result<()> {
        self.browser.log_in(self.number).await?;
        let main = self.browser.profile.page.clone();
        for tab in 0..self.plan.tabs {
            self.browser.profile.page.clone_from(&main);
            let hotel = self.browser.view_hotel(self.number + tab).await?;
            self.browser.choose(&hotel).await?;
            self.heading = format!("<h1>Book {hotel}</h1>");
        }
        Ok(())
    }

    async fn learn_results(&mut self) -> Result<()> {
        self.browser.log_in(self.number).await?;
        for term in TERMS {
            let shown = self.browser.search(term).await?;
            ensure!(!self.results.contains(&shown), "`{term}` shows the same hotels as another term");
            self.results.push(shown);
        }
        Ok(())
    }

    /// It ends with one booking on a further account, to warm the server up.
    async fn log_in_accounts(&mut self) -> Result<()> {
        for turn in (1..=self.plan.count.div_ceil(BOOKINGS_PER_ACCOUNT)).rev() {
            let account = self.number + self.plan.users * turn;
            self.browser.log_in(account).await?;
            // The example's hotels fill three pages of results.
            for _ in 0..account % 3 {
                self.browser.press("Next", &[]).await?;
            }
            self.accounts.push(mem::take(&mut self.browser.profile));
        }
        self.browser.log_in(self.number).await?;
        self.confirmations.push(self.browser.book(self.number, self.number).await?);
        Ok(())
    }

    /// It leaves no booking behind, one conversation unfinished, and every other time its session too.
    async fn visit(&mut self, done: usize) -> Result<()> {
        let (browser, number) = (&mut self.browser, self.number);
        browser.log_in(number).await?;
        browser.open_directory(self.plan.rows).await?;
        browser.follow("Hotels", 0).await?.search(TERMS[done % TERMS.len()]).await?;
        let hotel = browser.view_hotel(done).await?;
        browser.choose(&hotel).await?;
        for _ in 0..5 {
            browser.reload().await?.expect(&format!("<h1>Book {hotel}</h1>"))?;
        }
        browser.follow("Hotels", 0).await?.expect(&format!("Choosing dates for {hotel}"))?;
        browser.book(number, number).await?;
        browser.press("Cancel booking", &[]).await?.expect("You have none yet.")?;
        if done.is_multiple_of(2) {
            browser.press("Log out", &[]).await?.expect(">Log in</button>")?;
        }
        Ok(())
    }

    async fn tour(&mut self) -> Result<()> {
        let (browser, number) = (&mut self.browser, self.number);
        let mut keep = |name, browser: &Browser| self.pages.push((name, browser.profile.page.clone()));
        keep("home", browser.open("/home").await?);
        browser.log_in(number).await?;
        browser.search(TERMS[0]).await?;
        keep("search", browser);
        let hotel = browser.view_hotel(0).await?;
        keep("hotel", browser);
        browser.choose(&hotel).await?;
        keep("book", browser);
        browser.enter_details(number).await?;
        keep("confirm", browser);
        self.confirmations.push(browser.confirm(number, number, hotel).await?);
        keep("confirmed", browser);
        browser.open_directory(self.plan.rows).await?;
        keep("directory", browser);
        Ok(())
    }
}
