//! Answers the CAPTCHA, which a test can do because it sees the session.

use std::sync::{Arc, OnceLock};

use super::Tab;
use crate::security::captcha;
use crate::testing::Script;

impl Tab {
    /// The right answer to the CAPTCHA that this user is being asked, whatever its quiz.
    ///
    /// It asks for the tab's address once more, so the page's actions run again. The tab stays as it is.
    ///
    /// # Panics
    /// If that address no longer renders, or the browser's application is not a [`TestApp`](crate::testing::TestApp).
    pub fn captcha_answer(&self) -> impl Future<Output = String> + Send + use<> {
        let (browser, found) = (self.browser(), Arc::new(OnceLock::new()));
        let place = found.clone();
        let script = Script::get(self.url()).render(async move |contexts| {
            let challenge = captcha::current(&contexts).await?;
            Ok(place.set(challenge.answer().to_owned()))
        });
        async move {
            browser.play(script).await;
            found.get().cloned().unwrap_or_default()
        }
    }
}
