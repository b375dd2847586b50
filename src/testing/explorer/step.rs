//! One thing that happens in a run, in terms that mean the same in another.

use std::time::Duration;

use crate::testing::browser::Offer;

/// Something other than a user's straight path through a flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Disruption {
    /// A user duplicates a tab, or opens another.
    NewTab,
    /// A user goes back or forward, to a page as they left it.
    Back,
    /// A user reloads a page, which sends its form again if it answered one.
    Reload,
    /// A form is sent twice, one after the other or both at once.
    DoubleSubmit,
    /// Time passes, and what has expired is swept.
    Wait,
    /// A node stops in an orderly way, and starts again.
    Restart,
    /// A node crashes and starts again, perhaps with a form handled but not yet answered.
    Crash,
}

#[derive(Clone, PartialEq)]
pub(super) enum Step {
    User(Seat, Action),
    Wait(Duration),
    Restart { node: usize },
    Crash { node: usize },
}

/// One tab of one user.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seat {
    pub user: usize,
    pub tab: usize,
}

#[derive(Clone, PartialEq)]
pub(super) enum Action {
    /// It makes the tab if there is none yet.
    Open(String),
    /// Makes the tab as a copy of this other one of the user's.
    Duplicate(usize),
    LogIn,
    Click(Click),
    Back,
    Forward,
    Reload,
}

#[derive(Clone, PartialEq)]
pub(super) struct Click {
    pub target: Target,
    /// Which of the page's controls that fit the target.
    pub nth: usize,
    pub entries: Vec<Entry>,
    pub manner: Manner,
}

/// The links, or the buttons, that read alike.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Target {
    pub is_link: bool,
    /// The text with `#` for each word that has a digit, which may be a key, a date or a random id.
    pub wording: String,
}

#[derive(Clone, PartialEq)]
pub(super) struct Entry {
    pub label: String,
    /// Which of the form's fields with this label.
    pub nth: usize,
    pub value: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    Once,
    Twice,
    TwiceAtOnce,
    /// The application handles it, and crashes before the answer leaves.
    Unanswered,
}

impl Target {
    pub fn of(offer: &Offer) -> Self {
        let words = offer.caption.split(' ').map(|word| if word.contains(char::is_numeric) { "#" } else { word });
        Self { is_link: offer.is_link, wording: words.collect::<Vec<_>>().join(" ") }
    }
}

impl Manner {
    pub fn disruption(self) -> Option<Disruption> {
        match self {
            Self::Once => None,
            Self::Twice | Self::TwiceAtOnce => Some(Disruption::DoubleSubmit),
            Self::Unanswered => Some(Disruption::Crash),
        }
    }
}

impl Step {
    pub fn seat(&self) -> Option<Seat> {
        if let Self::User(seat, _) = self { Some(*seat) } else { None }
    }

    pub fn click(&self) -> Option<&Click> {
        if let Self::User(_, Action::Click(click)) = self { Some(click) } else { None }
    }
}
