//! Fills a new database with the account `demo` and some invented hotels.

use seam::prelude::*;

use crate::entities::{Hotel, User};

#[component(name = "seed", scope = application, startup)]
#[derive(Default)]
struct Seed;

#[methods]
impl Seed {
    #[create]
    #[transactional]
    async fn fill(&self, db: Use<EntityManager>, hasher: Use<dyn PasswordHasher>) -> Result<()> {
        if db.one(Hotel::matching("")).await?.is_some() {
            return Ok(());
        }
        let password_hash = hasher.hash("demo".into()).await?;
        db.persist(&mut User { id: 0, username: "demo".into(), name: "Demo User".into(), password_hash }).await?;
        for (name, address, city, country, price, rooms) in HOTELS {
            let [name, address, city, country] = [name, address, city, country].map(String::from);
            db.persist(&mut Hotel { id: 0, name, address, city, country, price: price.into(), rooms }).await?;
        }
        Ok(())
    }
}

const HOTELS: [(&str, &str, &str, &str, i32, i32); 32] = [
    ("Amber Quay Hotel", "4 Crane Wharf", "Tallinn", "Estonia", 95, 24),
    ("Bellfounder Inn", "17 Foundry Lane", "Ghent", "Belgium", 110, 12),
    ("Blue Heron Lodge", "2 Reed Walk", "Utrecht", "Netherlands", 135, 5),
    ("Cartographer House", "31 Compass Street", "Lisbon", "Portugal", 160, 18),
    ("Cedar and Slate", "8 Quarry Road", "Ljubljana", "Slovenia", 105, 14),
    ("Copper Kettle Rooms", "56 Tinsmith Row", "Cork", "Ireland", 90, 8),
    ("Driftwood Terrace", "12 Lighthouse Way", "Porto", "Portugal", 125, 20),
    ("Eighth Bridge Hotel", "80 Lock Side", "Hamburg", "Germany", 170, 60),
    ("Fig Tree Courtyard", "5 Fountain Passage", "Seville", "Spain", 115, 10),
    ("Foxglove Manor", "1 Hedge End", "Galway", "Ireland", 185, 16),
    ("Glassblower Suites", "23 Furnace Bank", "Venice", "Italy", 260, 9),
    ("Golden Quince Hotel", "44 Orchard Hill", "Graz", "Austria", 120, 30),
    ("Harbour Lantern", "9 Pilot Steps", "Helsinki", "Finland", 150, 42),
    ("Indigo Loom Hotel", "27 Weavers Slope", "Lyon", "France", 140, 26),
    ("Juniper Ridge Lodge", "3 Cable Car Road", "Innsbruck", "Austria", 175, 22),
    ("Kingfisher Landing", "15 Towpath", "Strasbourg", "France", 130, 15),
    ("Lemon Stair Guesthouse", "62 Citrus Steps", "Naples", "Italy", 85, 6),
    ("Marzipan Corner", "7 Bakers Yard", "Vienna", "Austria", 165, 28),
    ("Night Tram Hotel", "28 Depot Street", "Lisbon", "Portugal", 100, 35),
    ("Old Observatory Rooms", "11 Meridian Hill", "Bologna", "Italy", 145, 12),
    ("Paper Crane Hotel", "39 Printers Court", "Leipzig", "Germany", 98, 40),
    ("Pelican and Pear", "6 Fish Market", "Marseille", "France", 118, 19),
    ("Quiet Oar Inn", "21 Boathouse Lane", "Riga", "Latvia", 75, 11),
    ("Ropewalk Residence", "70 Long Shed", "Antwerp", "Belgium", 128, 33),
    ("Saffron Balcony", "14 Spice Arcade", "Valencia", "Spain", 122, 17),
    ("Salt Meadow Hotel", "2 Dyke Road", "Groningen", "Netherlands", 102, 25),
    ("Three Swallows Inn", "33 Belfry Square", "Vilnius", "Lithuania", 80, 13),
    ("Tilemaker Lofts", "48 Kiln Alley", "Lisbon", "Portugal", 190, 7),
    ("Umber Vine Estate", "1 Cellar Drive", "Bordeaux", "France", 230, 21),
    ("Velvet Anchor Hotel", "19 Ferry Parade", "Split", "Croatia", 138, 48),
    ("Windlass Wharf", "52 Capstan Quay", "Rotterdam", "Netherlands", 155, 55),
    ("Yellow Shutter House", "10 Sundial Lane", "Valletta", "Malta", 112, 8),
];
