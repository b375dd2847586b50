//! The scopes, which say how long a variable lives.

use std::fmt;

use crate::reflect::same_word;

/// How long a variable lives, and who shares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// Nothing is kept: each lookup gives a new instance.
    Stateless,
    /// One request, rendering included.
    Event,
    /// One rendered page and the postbacks from it.
    Page,
    /// One task in one tab, over several pages.
    Conversation,
    /// One browser, until it logs out or stays idle.
    Session,
    /// One business process, across users. It is active only where a module supplies it.
    Process,
    /// Every user, until the server stops.
    Application,
    /// A scope that a module supplies with [`Module::scope`](crate::Module::scope).
    Custom(&'static str),
}

impl Scope {
    pub(crate) const BUILT_IN: [Self; 7] =
        [Self::Stateless, Self::Event, Self::Page, Self::Conversation, Self::Session, Self::Process, Self::Application];

    /// Whether its values are written out between requests, and so must be serde.
    pub const fn is_stored(self) -> bool {
        matches!(self, Self::Page | Self::Conversation | Self::Session | Self::Process)
    }

    /// The name in events and XML, such as `CONVERSATION`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stateless => "STATELESS",
            Self::Event => "EVENT",
            Self::Page => "PAGE",
            Self::Conversation => "CONVERSATION",
            Self::Session => "SESSION",
            Self::Process => "BUSINESS_PROCESS",
            Self::Application => "APPLICATION",
            Self::Custom(name) => name,
        }
    }

    /// The built-in scope of this name, in any letter case.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let short = same_word(text, "process").then_some(Self::Process);
        short.or_else(|| Self::BUILT_IN.into_iter().find(|scope| same_word(scope.name(), text)))
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
