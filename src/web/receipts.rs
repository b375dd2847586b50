//! Makes a double click on a form that saves and redirects save once.
//!
//! The first request stores where it went, in the transaction that saves. The second waits for it,
//! and goes to the same place. A flow's last step needs no receipt, since its conversation's marker
//! says that it is done.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::conversation::{Carry, Work};
use crate::diagnostic::Result;
use crate::pages::{Address, Next};
use crate::state::{Change, RECEIPT};

/// After this, sending a form again is taken to be meant.
const LIFE: Duration = Duration::from_secs(10);

/// The name of one submission's receipt.
pub(super) struct Receipt(pub String);

#[derive(Serialize, Deserialize)]
enum Went {
    /// With the conversation id that the redirect carried.
    View(String, Option<String>),
    Outside(String),
}

impl Receipt {
    pub fn new(fingerprint: &str) -> Self {
        Self(format!("{RECEIPT}{fingerprint}"))
    }

    /// Records where this request goes, if it redirects, and deletes the receipts that are spent.
    pub fn issue(&self, work: &Work, next: &Next) -> Result<Vec<Change>> {
        let went = match next {
            Next::Redirect(address, Carry::Current) => Went::View(address.to_string(), work.conversation.pin()),
            Next::Redirect(address, Carry::Other(id)) => Went::View(address.to_string(), Some(id.clone())),
            Next::Redirect(address, Carry::Nothing) => Went::View(address.to_string(), None),
            Next::External(url) => Went::Outside(url.clone()),
            Next::Render | Next::Download(_) | Next::Status(..) => return Ok(Vec::new()),
        };
        let (session, records) = (&work.session, &work.session.records);
        let heads = session.heads();
        let spent = heads.under(RECEIPT).filter(|head| head.expires <= records.now() && head.name != self.0);
        Ok(spent
            .map(|head| Change::Delete(head.name.clone()))
            .chain([session.put(records.head(&self.0, LIFE), &went)?])
            .collect())
    }

    /// Where the same submission went a moment ago.
    pub async fn redeem(&self, work: &Work) -> Result<Option<Next>> {
        let (session, conversation) = (&work.session, &work.conversation);
        if session.head(&self.0).is_none_or(|head| head.expires <= session.records.now()) {
            return Ok(None);
        }
        let went =
            session.read(&self.0).await?.and_then(|data| session.records.open(&session.key(), &self.0, &data).ok());
        Ok(went.map(|went| match went {
            // The messages of the first request are still in the conversation, and must stay there.
            Went::View(address, Some(id)) if id == conversation.id() => {
                Next::Redirect(Address::parse(&address), Carry::Current)
            }
            Went::View(address, id) => {
                Next::Redirect(Address::parse(&address), id.map_or(Carry::Nothing, Carry::Other))
            }
            Went::Outside(url) => Next::External(url),
        }))
    }
}
