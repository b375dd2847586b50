//! A challenge, and the two components that an application can replace: what asks it and what draws it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::drawing;
use crate::diagnostic::Result;
use crate::state::{File, digest, random_id};
use crate::{Reflect, component, methods};

/// Makes the CAPTCHA's challenges. The built-in one asks for the sum of two numbers from 0 to 49.
///
/// To replace it, implement this for a component named `seam.captcha.quiz`.
#[methods]
pub trait CaptchaQuiz {
    /// A new challenge, which must not follow from the earlier ones.
    async fn ask(&self) -> Result<Challenge>;

    /// The question for those who cannot see its image, in the language of the request.
    async fn words(&self, challenge: Challenge) -> Result<String>;
}

/// Draws the CAPTCHA's image. The built-in one gives [`Challenge::picture`].
///
/// To replace it, implement this for a component named `seam.captcha.painter`.
#[methods]
pub trait CaptchaPainter {
    /// The image, which is served with the file's content type. It runs outside the user's session.
    async fn paint(&self, challenge: Challenge) -> Result<File>;
}

/// A CAPTCHA's question, with the answers that count as right.
#[derive(Clone, Reflect, Serialize, Deserialize)]
pub struct Challenge {
    question: String,
    answers: Vec<String>,
    /// Decides the distortion. Were that new at each fetch, averaging a few images would remove it.
    seed: String,
}

impl Challenge {
    /// What the image shows, and the answer. Letter case and the blanks around an answer do not count.
    pub fn new(question: impl Into<String>, answer: impl ToString) -> Self {
        Self { question: question.into(), answers: vec![answer.to_string()], seed: random_id(16) }
    }

    /// Accepts this answer too.
    #[must_use]
    pub fn or(mut self, answer: impl ToString) -> Self {
        self.answers.push(answer.to_string());
        self
    }

    /// What the image shows.
    pub fn question(&self) -> &str {
        &self.question
    }

    /// Whether the answer is right. A blank one never is.
    pub fn accepts(&self, answer: &str) -> bool {
        let plain = |text: &str| text.trim().to_lowercase();
        let given = plain(answer);
        !given.is_empty() && self.answers.iter().any(|right| plain(right) == given)
    }

    /// The question as a distorted PNG, which is the same each time. It is in capitals, 16 to a line.
    ///
    /// # Errors
    /// If the question takes more than 12 lines, or has anything but Latin letters, digits and `+-×*/=?!.,:'()`.
    pub fn picture(&self) -> Result<File> {
        Ok(File::new("captcha.png", drawing::png(&self.question, &self.seed)?))
    }

    pub(super) fn id(&self) -> String {
        digest(&self.seed, 6)
    }

    #[cfg(feature = "testing")]
    pub(crate) fn answer(&self) -> &str {
        self.answers.first().map_or("", String::as_str)
    }
}

impl fmt::Debug for Challenge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Challenge").finish_non_exhaustive()
    }
}

#[component(name = "seam.captcha.painter", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct Painter {}

#[methods]
impl CaptchaPainter for Painter {
    async fn paint(&self, challenge: Challenge) -> Result<File> {
        challenge.picture()
    }
}
