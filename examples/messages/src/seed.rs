//! Fills an empty inbox with invented messages from an allotment society.

use chrono::TimeDelta;
use sea_orm::EntityTrait;
use seam::Clock;
use seam::prelude::*;

use crate::message::{Entity, Model as Message};

/// How many hours ago each came, with its title and text.
const MESSAGES: [(i64, &str, &str); 4] = [
    (2, "Frost tonight", "It may fall to minus three by dawn. There is spare fleece behind the door of the shed."),
    (
        21,
        "Seed swap on Saturday",
        "Bring what you saved, in labelled envelopes. We start at ten, and the kettle will be on.",
    ),
    (
        50,
        "Whose wheelbarrow?",
        "A green one with a flat tyre has stood by the east gate for a week. It would like to go home.",
    ),
    (
        123,
        "The water is back on",
        "The pipe under the main path is mended. Let your tap run for a minute before you fill a can.",
    ),
];

#[component(name = "seed", scope = application, startup)]
#[derive(Default)]
struct Seed;

#[methods]
impl Seed {
    #[create]
    #[transactional]
    async fn fill(&self, db: Use<EntityManager>, clock: Use<dyn Clock>) -> Result<()> {
        if db.one(Entity::find()).await?.is_none() {
            for (hours, title, text) in MESSAGES {
                let datetime = clock.now() - TimeDelta::hours(hours);
                db.persist(&mut Message { id: 0, title: title.into(), text: text.into(), read: false, datetime })
                    .await?;
            }
        }
        Ok(())
    }
}
