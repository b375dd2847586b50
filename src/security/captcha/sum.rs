//! The built-in challenge: the sum of two numbers.

use super::{CaptchaQuiz, Challenge};
use crate::container::Use;
use crate::diagnostic::{Error, Result};
use crate::i18n::{Interpolator, Message};
use crate::{component, methods};

/// Each number is below this.
const LIMIT: u64 = 50;

#[component(name = "seam.captcha.quiz", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct Sum {
    texts: Use<Interpolator>,
}

#[methods]
impl CaptchaQuiz for Sum {
    async fn ask(&self) -> Result<Challenge> {
        let random = getrandom::u64().map_err(|error| Error::msg(format!("no challenge can be made: {error}")))?;
        let (first, second) = (random % LIMIT, random / LIMIT % LIMIT);
        Ok(Challenge::new(format!("{first} + {second} = ?"), first + second))
    }

    async fn words(&self, challenge: Challenge) -> Result<String> {
        let names = self.texts.interpolate(Message::key("seam.captcha.numbers")).await;
        let names: Vec<&str> = names.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
        let numbers = challenge.question().split(' ').filter_map(|word| word.parse::<usize>().ok());
        let spelt = numbers.map(|number| names.get(number).map_or_else(|| number.to_string(), |name| name.to_string()));
        Ok(self.texts.interpolate(spelt.fold(Message::key("seam.captcha.sum"), Message::arg)).await)
    }
}
