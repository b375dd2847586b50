//! Who a request is from, for the work that filters and resources do outside a page.

use std::sync::Arc;

use crate::container::{Container, Contexts};
use crate::conversation::Work;
use crate::diagnostic::Result;
use crate::security::{Client, Vouched};

#[derive(Clone)]
pub(super) struct Caller {
    pub client: Client,
    /// Set once an authentication filter has accepted the request.
    pub user: Option<Arc<Vouched>>,
}

impl Caller {
    pub async fn run<T>(&self, container: &Arc<Container>, work: impl AsyncFnOnce(Contexts) -> Result<T>) -> Result<T> {
        let as_caller = async |contexts: Contexts| {
            contexts.locals().insert(Arc::new(self.client));
            if let Some(user) = &self.user {
                user.enter(&contexts).await?;
            }
            work(contexts).await
        };
        Work::detached(container, as_caller).await
    }
}
