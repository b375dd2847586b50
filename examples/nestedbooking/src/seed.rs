//! Fills a new database with the guest `demo` and three invented houses.

use sea_orm::EntityTrait;
use seam::prelude::*;

use crate::entities::{Guest, Hotel, Room, hotel};

#[component(name = "seed", scope = application, startup)]
#[derive(Default)]
struct Seed;

#[methods]
impl Seed {
    #[create]
    #[transactional]
    async fn fill(&self, db: Use<EntityManager>, hasher: Use<dyn PasswordHasher>) -> Result<()> {
        if db.one(hotel::Entity::find()).await?.is_none() {
            let password_hash = hasher.hash("demo".into()).await?;
            db.persist(&mut Guest { id: 0, username: "demo".into(), password_hash }).await?;
            for (name, place, about) in HOUSES {
                let mut hotel = Hotel { id: 0, name: name.into(), place: place.into(), about: about.into() };
                db.persist(&mut hotel).await?;
                for (_, name, about, price) in ROOMS.into_iter().filter(|(house, ..)| *house == name) {
                    let (name, about) = (name.into(), about.into());
                    db.persist(&mut Room { id: 0, hotel_id: hotel.id, name, about, price }).await?;
                }
            }
        }
        Ok(())
    }
}

const HOUSES: [(&str, &str, &str); 3] = [
    ("Gannet Light", "Outer Hebrides", "A keeper's house at the end of a causeway, with the sea on three sides."),
    ("Larch Mill", "South Tyrol", "A sawmill above the last village. The wheel still turns."),
    ("Quince Farm", "Alentejo", "Thick white walls, an orchard, and supper at one long table."),
];

const ROOMS: [(&str, &str, &str, i32); 9] = [
    ("Gannet Light", "Boat Shed", "Two bunks and a stove", 70),
    ("Gannet Light", "Keeper's Room", "A double bed facing west", 120),
    ("Gannet Light", "Lamp Room", "Glass all round, 94 steps up", 210),
    ("Larch Mill", "Hayloft", "Low beams and a skylight", 85),
    ("Larch Mill", "Wheel Room", "A balcony over the stream", 130),
    ("Larch Mill", "Miller's Suite", "Two rooms and a sauna", 195),
    ("Quince Farm", "Dovecote", "Round, small and very quiet", 65),
    ("Quince Farm", "Press House", "A door to the orchard", 105),
    ("Quince Farm", "Roof Terrace", "A second bed under the stars", 160),
];
