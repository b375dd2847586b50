//! What the crawler does without changing anything: paging, sorting, searching and following links.

use std::collections::{BTreeSet, HashMap, VecDeque};

use seam::testing::{Browser, Tab};

use super::page::{cells, controls, has_button, hrefs, links, total};

const PAGE: usize = 25;

/// Goes to the next, last, previous and first pages.
pub async fn page(list: &Tab) {
    let (mut tab, total, first) = (list.duplicate(), total(list), cells(list));
    assert_eq!(first.len(), total.min(PAGE), "{}", tab.url());
    assert_eq!(links(&tab, "Previous").len() + links(&tab, "First").len(), 0);
    if total <= PAGE {
        return assert_eq!(links(&tab, "Next"), [""; 0]);
    }
    let seen = links(&tab, "View");
    assert!(turn(&mut tab, "Next").await.url().contains("firstResult=25"));
    assert!(links(&tab, "View").iter().all(|row| !seen.contains(row)), "{} repeats a row", tab.url());
    assert_eq!(cells(turn(&mut tab, "Previous").await), first);
    assert_eq!(cells(turn(&mut tab, "Last").await).len(), (total - 1) % PAGE + 1);
    assert_eq!(links(&tab, "Next"), [""; 0]);
    assert_eq!(cells(turn(&mut tab, "First").await), first);
}

pub async fn turn<'a>(tab: &'a mut Tab, word: &str) -> &'a mut Tab {
    let link = links(tab, word).pop().unwrap_or_else(|| panic!("{} has no link {word}", tab.url()));
    tab.open(&link).await
}

/// Sorts by each heading in both directions, and gives how many there are.
pub async fn sort(list: &Tab) -> usize {
    let headings = list.find_all("main thead th");
    let sortable: Vec<_> = headings.iter().enumerate().filter(|(_, cell)| cell.html().contains("href=")).collect();
    for (column, heading) in &sortable {
        let (mut tab, cell) = (list.duplicate(), format!("main thead th:nth-child({})", column + 1));
        let values = |tab: &Tab| cells(tab).into_iter().map(|row| row[*column].to_lowercase()).collect::<Vec<_>>();
        let mut ends = Vec::new();
        for direction in ["ascending", "descending"] {
            tab.click(&format!("{cell} a")).await;
            assert_eq!(tab.find(&cell).unwrap().attribute("aria-sort"), Some(direction), "{}", tab.url());
            assert_eq!((total(&tab), tab.messages()), (total(list), Vec::new()), "{}", tab.url());
            let mut shown = values(&tab);
            if let Some(last) = links(&tab, "Last").pop() {
                shown.extend(values(tab.duplicate().open(&last).await));
            }
            if direction == "descending" {
                shown.reverse();
            }
            if heading.attribute("class") == Some("seam-number") {
                let numbers = shown.iter().filter_map(|text| text.replace(',', "").parse::<f64>().ok());
                assert!(numbers.is_sorted(), "{}: {shown:?}", tab.url());
            }
            // Databases collate text in their own ways, so only the ends are compared, by their initials.
            ends.push([shown.first(), shown.last()].map(|end| deunicode::deunicode(end.unwrap()).chars().next()));
        }
        assert_eq!(ends[0], ends[1], "{} does not turn the order round", tab.url());
    }
    sortable.len()
}

/// Searches the column with this label for the start of `text`, which only the row at `view` has.
pub async fn search(list: &Tab, label: &str, text: &str, view: &str) -> bool {
    let fields: Vec<_> = controls(list).into_iter().filter(|control| control.kind == "search").collect();
    let Some(field) = fields.iter().find(|field| field.label == label) else { return false };
    let mut tab = list.duplicate();
    field.enter(&mut tab, &text[..text.len().min(6)].to_uppercase());
    assert_eq!(links(tab.press("Search").await, "View"), [view], "{}", tab.url());
    assert_eq!(links(&tab.browser().open(tab.url()).await, "View"), [view], "the address holds the search");

    if let Some(other) = fields.iter().find(|other| other.id != field.id) {
        other.enter(&mut tab, "nothing starts so");
        assert_eq!(total(tab.press("Search").await), 0);
        assert_eq!(links(tab.select("Match", "Any field").press("Search").await, "View"), [view]);
    }
    for wildcard in ["%q", "_q", "\\"] {
        field.enter(&mut tab, wildcard);
        assert!(!links(tab.press("Search").await, "View").iter().any(|row| row == view), "{wildcard} is plain text");
    }
    field.enter(&mut tab, "nothing starts so");
    assert!(tab.press("Search").await.find(".seam-empty").is_some());
    assert_eq!(total(tab.follow("Reset").await), total(list));
    true
}

/// Follows links from the home page, a few of each form. Gives each address, and whether it is an edit page.
pub async fn follow_links(browser: &Browser) -> Vec<(String, bool)> {
    let (mut waiting, mut known) = (VecDeque::from(["/".to_owned()]), BTreeSet::new());
    let (mut forms, mut visited) = (HashMap::<String, usize>::new(), Vec::new());
    while let Some(url) = waiting.pop_front() {
        let tab = browser.open(&url).await;
        assert_eq!((tab.status(), tab.messages()), (200, Vec::new()), "{url}");
        let is_edit = has_button(&tab, "Save");
        assert!(is_edit || !tab.html().contains("cid="), "{url} has a conversation id");
        for link in hrefs(&tab, "a[href^='/']") {
            assert!(!link.contains("cid="), "{url} leads out of its flow by {link}");
            let form = link.split('&').map(|pair| pair.split('=').next().unwrap()).collect();
            let count = forms.entry(form).or_default();
            if *count < 2 && known.insert(link.clone()) {
                *count += 1;
                waiting.push_back(link);
            }
        }
        visited.push((url, is_edit));
    }
    visited
}
