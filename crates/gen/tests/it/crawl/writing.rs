//! What the crawler changes, each step checked against the database.
//!
//! It knows no column's type or rule, so it tries values as a user would until the form takes them.

use seam::testing::Tab;

use super::page::{Control, controls, has_button, hrefs, links, total};
use super::reading::{search, turn};
use super::stored::Stored;
use super::{Crawler, Tally};

/// What is tried in a line of text. The first stands for a text that no other row has.
const GUESSES: [&str; 8] = [
    "",
    "7",
    "0a1b2c3d-0000-4000-8000-00000000c0de",
    "{}",
    "crawler@example.com",
    "2031-02-03",
    "04:05:06",
    "192.0.2.1",
];
const ATTEMPTS: usize = 12;

impl Crawler<'_> {
    /// Opens the rows of the first and last pages, up to `rows` of each, and saves them as they are.
    pub async fn save_unchanged(&mut self, list: &Tab, rows: usize) {
        let mut pages = vec![list.duplicate()];
        for last in links(list, "Last") {
            pages.push(self.browser.open(&last).await);
        }
        for view in pages.iter().flat_map(|page| links(page, "View").into_iter().take(rows)) {
            let mut tab = self.browser.open(&view).await;
            assert!(tab.status() == 200 && tab.find("main dl").is_some(), "{view}");
            self.tally.viewed += 1;
            if !links(list, "Create").is_empty() {
                tab.click("main .heading a.seam-primary").await.press("Save").await;
                assert!(!has_button(&tab, "Save"), "{view} cannot be saved: {}", complaints(&tab));
                self.tally.saved_unchanged += 1;
            }
        }
        assert_eq!(Stored::tables(self.db).since(&self.stored), [], "saving {} changed it", list.url());
    }

    /// Creates a row, finds it, edits it, tries it a second time, and deletes it.
    pub async fn live_one_row(&mut self, list: &Tab) {
        let (mut tab, form, entered) = self.create(list).await;
        let after = Stored::tables(self.db);
        let changes = after.since(&self.stored);
        let texts: Vec<_> = entered.iter().filter(|control| control.value.starts_with("zq")).collect();
        let is_mine = |row: &String| texts.iter().all(|control| row.contains(&control.value));
        let made = changes.iter().find(|change| change.removed.is_empty() && change.added.iter().any(is_mine));
        let made = made.unwrap_or_else(|| panic!("{} stored {changes:?} for {entered:?}", list.url()));
        assert_eq!((made.added.len(), after.size_of(&made.table)), (1, total(list) + 1), "{}", list.url());
        self.tally.created += 1;

        let (view, list) = (without_conversation(tab.url()), self.browser.open(list.url()).await);
        if let Some(text) = texts.iter().find(|control| control.value.len() > 3) {
            tab.assert_text(&text.value);
            self.tally.searched += usize::from(search(&list, &text.label, &text.value, &view).await);
        }
        for download in hrefs(&tab, "main dd a:has(+ small)") {
            assert_eq!(self.browser.open(&download).await.bytes(), b"\x00crawled");
            self.tally.downloaded += 1;
        }
        assert!(has_no_trace(turn(&mut list.duplicate(), "Create").await), "Create shows the last row");
        self.repeat(&list, &form, &after).await;
        self.edit(&view, &made.table, &after).await;

        tab.open(&view).await.click("main .heading a.seam-primary").await;
        delete(&mut tab).await.assert_path(list.path());
        let (before, now) = (self.stored.clone(), Stored::tables(self.db));
        assert!(now.since(&before).iter().all(|change| change.table != made.table), "{view} was not deleted");
        (self.stored, self.tally.deleted) = (now, self.tally.deleted + 1);
    }

    /// Gives the new row's page, the attempt that worked, and what was entered.
    async fn create(&mut self, list: &Tab) -> (Tab, Attempt, Vec<Control>) {
        let mut sample = Vec::new();
        if let Some(edit) = links(list, "Edit").first() {
            sample = controls(&self.browser.open(edit).await);
        }
        let mut refusals = Vec::new();
        // A column that takes a file may still refuse ours, as one for geometry does.
        for (uploads, number) in
            [true, false].into_iter().flat_map(|uploads| (0..ATTEMPTS).map(move |at| (uploads, at)))
        {
            let (mut tab, attempt) = (list.duplicate(), Attempt { number, uploads, sample: sample.clone() });
            let entered = attempt.make(turn(&mut tab, "Create").await, &mut self.tally).await;
            if !has_button(&tab, "Save") {
                return (tab, attempt, entered);
            }
            refusals.push(complaints(&tab));
            tab.press("Cancel").await.assert_path(list.path());
        }
        panic!("{} takes no new row: {refusals:#?}", list.url())
    }

    /// The same input again is either another row, or a message above the form as it was filled in.
    async fn repeat(&mut self, list: &Tab, attempt: &Attempt, before: &Stored) {
        let mut tab = list.duplicate();
        let entered = attempt.make(turn(&mut tab, "Create").await, &mut Tally::default()).await;
        if !has_button(&tab, "Save") {
            tab.click("main .heading a.seam-primary").await;
            delete(&mut tab).await.assert_path(list.path());
            return;
        }
        assert_ne!(complaints(&tab), "", "{}", tab.url());
        assert_eq!(typed(&controls(&tab)), typed(&entered), "{} lost its input", tab.url());
        tab.press("Cancel").await;
        assert_eq!(Stored::tables(self.db).since(before), []);
        self.tally.duplicates_refused += 1;
    }

    /// Changes the first field that takes another value, once to cancel and once to save.
    async fn edit(&mut self, view: &str, table: &str, before: &Stored) {
        let mut tab = self.browser.open(view).await;
        for control in controls(tab.click("main .heading a.seam-primary").await) {
            let value = match control.kind.as_str() {
                "select" => control.options.iter().find(|option| **option != control.value).cloned(),
                "date" => Some("2031-02-04".to_owned()),
                _ if control.value.starts_with("zq") => Some(control.value.replacen("zq", "qz", 1)),
                _ => control.value.parse::<i64>().ok().map(|number| (number + 1).to_string()),
            };
            let Some(value) = value else { continue };
            control.enter(&mut tab, &value);
            tab.press("Cancel").await.click("main .heading a.seam-primary").await;
            let shown = controls(&tab).into_iter().find(|shown| shown.id == control.id);
            assert_eq!(shown.unwrap().value, control.value, "Cancel kept a change in {view}");

            control.enter(&mut tab, &value);
            if has_button(tab.press("Save").await, "Save") {
                tab.press("Cancel").await.click("main .heading a.seam-primary").await;
                continue;
            }
            let changes = Stored::tables(self.db).since(before);
            let change = changes.iter().find(|change| change.table == table);
            let change = change.unwrap_or_else(|| panic!("{view} did not store {value} for {}", control.label));
            assert!(change.removed.len() == 1 && change.added.len() == 1, "{change:?}");
            assert!(!control.is_text() || change.added[0].contains(&value), "{change:?} lacks {value}");
            self.tally.edited += 1;
            return;
        }
    }

    /// Deletes the first row if others refer to it. Unless the database lets them follow, that is a message.
    pub async fn delete_referenced(&mut self, list: &str) {
        let mut tab = self.browser.open(list).await;
        let (Some(view), false) = (links(&tab, "View").into_iter().next(), links(&tab, "Edit").is_empty()) else {
            return;
        };
        if tab.open(&view).await.find("main section tbody tr").is_none() {
            return;
        }
        tab.click("main .heading a.seam-primary").await;
        let is_refused = has_button(delete(&mut tab).await, "Save");
        if is_refused {
            assert_ne!(complaints(&tab), "", "{view}");
            assert!(!has_button(tab.press("Save").await, "Save"), "{view} cannot be saved after that");
            self.tally.deletes_refused += 1;
        }
        let now = Stored::tables(self.db);
        assert_eq!(now.since(&self.stored).is_empty(), is_refused, "{view}");
        self.stored = now;
    }
}

/// One way to fill in a new row. Later ones choose other parents, and take more from a row that exists.
struct Attempt {
    number: usize,
    uploads: bool,
    sample: Vec<Control>,
}

impl Attempt {
    /// Fills in the form and saves it. Gives its controls as they were last sent.
    async fn make(&self, tab: &mut Tab, tally: &mut Tally) -> Vec<Control> {
        let mut entered = controls(tab);
        for (at, control) in entered.iter_mut().enumerate() {
            if let Some(value) = self.first_value(control, at) {
                control.enter(tab, &value);
                control.value = value;
            }
        }
        for at in 0..tab.find_all("main .picker").len() {
            let choose = tab.find_all("main .picker button:first-of-type");
            let (edit, id) = (tab.path().to_owned(), choose[at].attribute("id").unwrap().to_owned());
            let rows = links(tab.click(&format!("[id='{id}']")).await, "Select");
            // Counted from the end, where a join table is least likely to have the pair already.
            match rows.iter().rev().cycle().nth(self.number * (at + 1)) {
                Some(row) => tab.open(row).await,
                None => turn(tab, "Back").await,
            };
            assert_eq!(typed(&controls(tab.assert_path(&edit))), typed(&entered), "{edit} lost its input");
            tally.picked += 1;
        }
        for control in entered.iter().filter(|control| control.kind == "password") {
            control.enter(tab, "secret");
        }
        for guess in &GUESSES[1..] {
            if !has_button(tab.press("Save").await, "Save") {
                break;
            }
            let refused: Vec<_> = controls(tab).into_iter().filter(|each| each.is_refused && each.is_text()).collect();
            if refused.is_empty() {
                break;
            }
            for control in &mut entered {
                if refused.iter().any(|each| each.id == control.id) && !control.value.is_empty() {
                    control.value = (*guess).to_owned();
                }
                if control.is_text() || control.kind == "password" {
                    control.enter(tab, &control.value);
                }
            }
        }
        entered
    }

    fn first_value(&self, control: &Control, at: usize) -> Option<String> {
        let sampled = self.sample.iter().find(|each| each.id == control.id && !each.value.is_empty());
        // The first attempts fill in everything, and the later only what they must.
        if self.number >= 2 && !control.is_required && !matches!(control.kind.as_str(), "select" | "file") {
            return None;
        }
        Some(match (control.kind.as_str(), sampled) {
            ("select", _) => control.options.iter().rev().cycle().nth(self.number / (at + 1))?.clone(),
            ("file", _) => self.uploads.then(|| "\0crawled".to_owned())?,
            ("checkbox", _) => "true".to_owned(),
            ("password", _) => "secret".to_owned(),
            (_, Some(sampled)) if self.number % 3 == 2 && !(at + self.number / 3).is_multiple_of(4) => {
                sampled.value.clone()
            }
            ("number", _) => control
                .least
                .as_ref()
                .map_or(0, |least| least.parse().unwrap_or(0_i64).max(0))
                .saturating_add([30_011, 97, 3, 1][self.number % 4])
                .to_string(),
            ("date", _) => "2031-02-03".to_owned(),
            ("time", _) => "04:05".to_owned(),
            ("datetime-local", _) => "2031-02-03T04:05".to_owned(),
            ("email", _) => GUESSES[4].to_owned(),
            _ => format!("zq{at}xy/é %&?").chars().take(control.longest).collect::<String>().trim_end().to_owned(),
        })
    }
}

async fn delete(tab: &mut Tab) -> &mut Tab {
    assert!(tab.find("main details:not([open]) button").is_some(), "{} deletes without asking", tab.url());
    tab.click("main details button").await
}

fn typed(controls: &[Control]) -> Vec<(&str, &str)> {
    let texts = controls.iter().filter(|control| control.is_text() && control.value.starts_with("zq"));
    texts.map(|control| (control.label.as_str(), control.value.as_str())).collect()
}

fn has_no_trace(tab: &Tab) -> bool {
    typed(&controls(tab)).is_empty()
}

fn complaints(tab: &Tab) -> String {
    tab.find_all(".seam-error, .seam-messages :is(.warn, .error)").iter().map(|each| each.text()).collect()
}

fn without_conversation(url: &str) -> String {
    url.split("&cid=").next().unwrap().to_owned()
}
