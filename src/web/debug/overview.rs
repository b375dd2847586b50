//! The debug page: one browser's conversations and session, the application's context, its
//! components and its map.

use serde::Serialize;

use super::values::{Variables, shortened};
use super::{ADDRESS, Inspector};
use crate::container::{Component, Contexts, Scope};
use crate::conversation::{Inspected, inspect};
use crate::diagnostic::Result;
use crate::state::{Records, Session};
use crate::web::exchange::{Incoming, Outgoing};
use crate::web::map::{Chart, Map};
use crate::web::site::Site;

#[derive(Serialize)]
struct Page {
    title: &'static str,
    conversations: Vec<Conversation>,
    session: Variables,
    application: Variables,
    components: [Components; 2],
    chart: Chart,
    mermaid: String,
}

#[derive(Serialize)]
struct Conversation {
    name: String,
    facts: Vec<Fact>,
    variables: Variables,
}

#[derive(Serialize)]
struct Fact {
    name: &'static str,
    text: String,
}

#[derive(Serialize)]
struct Components {
    is_built_in: bool,
    rows: Vec<Installed>,
}

#[derive(Serialize)]
struct Installed {
    name: String,
    scope: String,
    label: &'static str,
    place: String,
}

impl Inspector {
    /// Answers a request for the debug page, by any of its addresses. It sets no cookie.
    pub(in crate::web) async fn overview(&self, site: &Site, incoming: Incoming) -> Result<Outgoing> {
        if incoming.path != ADDRESS {
            return Ok(Outgoing::redirect(302, format!("{}{ADDRESS}", self.base)));
        }
        // `Session::open` may write, to move a session to the current key.
        let session = Session::fresh(site.container.services.get::<Records>()?, incoming.session);
        session.refresh().await?;
        let (conversations, variables) = match session.is_expired() {
            true => Default::default(),
            false => (inspect(&session).await?, Variables::of(&session)),
        };
        let (shared, map) = (Contexts::new(site.container.clone(), []), Map::of(site));
        let page = Page {
            title: "Debug page",
            conversations: conversations.into_iter().map(conversation).collect(),
            session: variables,
            application: shared
                .context(Scope::Application)
                .map(|context| Variables::of(&**context))
                .unwrap_or_default(),
            components: [false, true].map(|is_built_in| components(site, is_built_in)),
            chart: map.chart(),
            mermaid: map.mermaid(),
        };
        let headers = vec![("Cache-Control".to_owned(), "no-store".to_owned())];
        Ok(Outgoing { headers, ..Outgoing::new(200, self.render("debug.html", &page)) })
    }
}

fn conversation(found: Inspected) -> Conversation {
    let time = |time: chrono::DateTime<chrono::Utc>| Some(time.format("%Y-%m-%d %H:%M:%S UTC").to_string());
    let facts = [
        ("Id", Some(found.id.clone())),
        ("Natural id", found.natural),
        ("Kind", Some(if found.is_long_running { "long-running" } else { "temporary" }.to_owned())),
        ("Nested in", found.parent),
        ("View", found.view),
        ("Last used", time(found.used)),
        ("Expires", time(found.expires)),
    ];
    Conversation {
        name: shortened(&found.description.unwrap_or_else(|| format!("Conversation {}", found.id))),
        facts: facts.into_iter().filter_map(|(name, text)| Some(Fact { name, text: shortened(&text?) })).collect(),
        variables: Variables::new(found.variables),
    }
}

fn components(site: &Site, is_built_in: bool) -> Components {
    let row = |component: &Component| Installed {
        name: component.name.to_string(),
        scope: component.scope.name().to_lowercase(),
        label: component.info.label(),
        place: format!("{}:{}", component.place.file(), component.place.line()),
    };
    let wanted =
        site.container.components().filter(|component| component.info.path.starts_with("seam::") == is_built_in);
    let mut rows: Vec<Installed> = wanted.map(row).collect();
    rows.sort_by(|a, b| a.name.cmp(&b.name));
    Components { is_built_in, rows }
}
