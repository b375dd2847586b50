//! Fills a new database with the author `demo`, some entries and a few invented comments.

use chrono::Days;
use seam::prelude::*;

use crate::entities::{Author, Comment, Entry};

#[component(name = "seed", scope = application, startup)]
#[derive(Default)]
struct Seed;

#[methods]
impl Seed {
    #[create]
    #[transactional]
    async fn fill(&self, db: Use<EntityManager>, hasher: Use<dyn PasswordHasher>, clock: Use<dyn Clock>) -> Result<()> {
        if db.one(Entry::newest_first()).await?.is_some() {
            return Ok(());
        }
        let password_hash = hasher.hash("demo".into()).await?;
        db.persist(&mut Author { id: 0, username: "demo".into(), password_hash }).await?;
        for (days_ago, title, summary, body) in ENTRIES {
            let (slug, published) = (Entry::free_slug(title, &db).await?, clock.now() - Days::new(days_ago));
            let [title, summary, body] = [title, summary, body].map(String::from);
            let mut entry = Entry { id: 0, slug, title, summary, body, published, version: 0 };
            db.persist(&mut entry).await?;
            for (_, name, body) in COMMENTS.into_iter().filter(|(slug, ..)| *slug == entry.slug) {
                let (name, body, posted) = (name.into(), body.into(), published + Days::new(1));
                db.persist(&mut Comment { id: 0, entry_id: entry.id, name, body, posted }).await?;
            }
        }
        Ok(())
    }
}

/// Days ago, title, summary and text.
const ENTRIES: [(u64, &str, &str, &str); 10] = [
    (
        2,
        "A tour of Seam Text",
        "Everything that an entry can hold, from a little emphasis to a table, on one page.",
        r#"Entries here are written in Seam Text, which looks much like what you would type in a plain email. A word
can be *stressed*, _underlined_, ~struck out~ or set in |monospace|, and a needle's eye may be 1 mm^2^ wide.

+Lists and links
A line that starts with a sign is an item:

#Thread the needle.
#Read [how to darn a heel=>darning-a-heel].
#Go back to [the front page=>/].

+Quotations
Someone may say "mind the pins" in passing, or have a block to themselves:

"Measure twice. Then put the scissors down,
make tea, and measure a third time."

+Code and tables
Backticks keep a pattern just as it is:

`Row 1: *k2, p2* to end
Row 2: *p2, k2* to end`

A safe part of HTML is there for the rest:

<table>
  <tr><th scope="col">Cloth</th><th scope="col">Needle</th><th scope="col">Stitch</th></tr>
  <tr><td>Silk</td><td>60</td><td>1.5 mm</td></tr>
  <tr><td>Linen</td><td>80</td><td>2.5 mm</td></tr>
  <tr><td>Denim</td><td>100</td><td>*3.5 mm*</td></tr>
</table>"#,
    ),
    (
        9,
        "Darning a heel",
        "A light bulb, an arm's length of wool and twenty minutes will give a sock another winter.",
        "Slip something round into the sock, and start well *outside* the hole, where the knitting is still sound.\n\n\
         +The two passes\n#Lay threads from top to bottom, close together.\n#Weave across them, over one and under one.\n\n\
         Leave a small loop at each turn, because new wool shrinks.",
    ),
    (
        17,
        "The case for basting",
        "Sewing every seam twice sounds slow, until you count the time spent unpicking.",
        "Long, loose stitches hold better than pins, and you can *try the thing on*. Use a colour that you hate, so \
         that none of it is left behind.",
    ),
    (
        26,
        "Five things in my mending tin",
        "It once held peppermints. Now it goes wherever I do.",
        "=Three needles in a scrap of felt\n=Grey thread, which matches nearly everything\n=A stub of beeswax\n\
         =Folding scissors\n=One shirt button",
    ),
    (
        38,
        "Why linen creases",
        "The fibre is strong and has no spring, and both come from the same place.",
        "Flax has to hold a tall plant upright, so it is stiff. Fold it and it *stays* folded. Iron it damp, or \
         decide to like it.",
    ),
    (
        47,
        "A button that stays on",
        "The secret is a matchstick.",
        "Sew over a matchstick, pull it out, and wind the thread around the slack. That _shank_ leaves room for the \
         cloth, so nothing pulls.",
    ),
    (
        61,
        "Patches, inside and out",
        "One hides a repair, and the other makes a point of it.",
        "+Inside\nMatch the grain, and stitch in the colour of the cloth.\n\n+Outside\nChoose red.",
    ),
    (
        74,
        "Oiling an old machine",
        "If two pieces of metal rub, they want one drop. Not two.",
        "Brush out the lint first, or you will be making *felt*. Afterwards, sew a rag until it comes out clean.",
    ),
    (
        90,
        "Scissors are not for paper",
        "A short notice to the rest of the household.",
        "\"But it was only one envelope.\"\n\nIt is *always* only one envelope.",
    ),
    (
        105,
        "Casting on",
        "What this notebook is for.",
        "A selvedge is the edge that keeps a cloth from coming undone. These notes are meant to do the same for \
         what I learn about mending.",
    ),
];

/// The entry's slug, a name and a text.
const COMMENTS: [(&str, &str, &str); 3] = [
    ("a-tour-of-seam-text", "Ines", "So *that* is how the little raised 2 is done."),
    ("a-tour-of-seam-text", "Tomas", "For denim I would add:\n=a new needle\n=patience"),
    ("darning-a-heel", "Maren", "A potato works too, and does not break."),
];
