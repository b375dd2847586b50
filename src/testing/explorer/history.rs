//! What the users of one run have been shown.

use crate::testing::Tab;

/// All that users have been shown so far in one run, for an invariant to hold the data against.
#[derive(Debug, Default)]
pub struct History {
    pub(super) pages: Vec<Seen>,
    pub(super) unanswered: Vec<String>,
}

impl History {
    /// Each page that the application sent, oldest first. Both answers to a double submission are
    /// here; a page that Back shows again is here once.
    pub fn pages(&self) -> &[Seen] {
        &self.pages
    }

    /// The messages of all those pages.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.pages.iter().flat_map(|page| &page.messages).map(String::as_str)
    }

    /// How often this button was pressed and the answer lost in a crash. Each of those presses may
    /// have had its effect with nobody told.
    pub fn unanswered(&self, button: &str) -> usize {
        self.unanswered.iter().filter(|pressed| *pressed == button).count()
    }
}

/// One page that a user was shown.
#[derive(Debug)]
pub struct Seen {
    user: usize,
    tab: Tab,
    messages: Vec<String>,
    button: Option<String>,
}

impl Seen {
    pub(super) fn new(user: usize, tab: &Tab, button: Option<&str>) -> Self {
        Self { user, tab: tab.without_history(), messages: tab.messages(), button: button.map(str::to_owned) }
    }

    /// The user's number, counted from 0.
    pub fn user(&self) -> usize {
        self.user
    }

    /// The page as it arrived, with all of a tab's ways to read it.
    pub fn tab(&self) -> &Tab {
        &self.tab
    }

    /// The texts in its list of messages.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    /// The text of the button that it answers, if it answers one.
    pub fn button(&self) -> Option<&str> {
        self.button.as_deref()
    }

    /// As in `/main, told "Thank you."`.
    pub(super) fn describe(&self) -> String {
        let status = if self.tab.status() == 200 { String::new() } else { format!(" (status {})", self.tab.status()) };
        let told: String = self.messages.iter().map(|message| format!(", told {message:?}")).collect();
        format!("{}{status}{told}", view_of(&self.tab))
    }
}

/// What a page goes by. Its query is left out, since ids and tokens travel there.
pub(super) fn view_of(tab: &Tab) -> &str {
    tab.view_id().unwrap_or(tab.path())
}
