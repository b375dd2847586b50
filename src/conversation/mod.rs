//! Conversations: one user, in one tab, getting one thing done over several pages.
//!
//! Every request runs in one. It is temporary unless something begins it, and then it is one record
//! that requests take turns to hold. Views, URLs and HTTP are the concern of the layers above.

mod abandon;
mod cleanup;
mod current;
mod demarcation;
mod frame;
mod handle;
mod inspect;
mod manager;
mod messages;
mod natural;
mod passivation;
mod redirect;
mod restore;
mod save;
mod stack;
mod work;
mod workspaces;

pub(crate) use current::{Current, ShownAgain, Stamp};
pub(crate) use demarcation::{ASPECTS, Begin, End, Outcome};
pub(crate) use frame::Ending;
pub use handle::Conversation;
pub(crate) use inspect::{Inspected, inspect};
pub(crate) use manager::Settings;
pub use messages::Messages;
pub(crate) use messages::Notice;
pub(crate) use natural::Natural;
pub(crate) use redirect::Carry;
pub use redirect::Redirect;
pub(crate) use save::{Flash, Leaving};
pub(crate) use work::Work;
