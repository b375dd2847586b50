//! `requires` on components, methods and parameters.

use seam::prelude::*;
use seam::{PermissionResolver, Target, TypedPermission, TypedRole};

use super::people::{kind, with_login};
use crate::kit::{Evaluate, note, notes, within};

#[derive(Clone, Reflect)]
struct Member {
    pub name: String,
}

struct Promote;

impl TypedPermission for Promote {}

struct Demote;

impl TypedPermission for Demote {
    const ACTION: Option<&'static str> = Some("downgrade");
}

struct Editor;

impl TypedRole for Editor {}

struct Chair;

impl TypedRole for Chair {
    const ROLE: Option<&'static str> = Some("Head of Club");
}

/// Grants `target:action` to the role of that name.
#[component(name = "statutes", scope = stateless)]
#[derive(Default)]
struct Statutes;

#[methods]
impl PermissionResolver for Statutes {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        let name = target.object::<Member>().map(|member| &*member.name).or(target.name());
        Ok(identity.has_role(&format!("{}:{action}", name.unwrap_or_default())))
    }
}

#[component(name = "club")]
#[derive(Default)]
struct Club;

#[methods]
impl Club {
    #[requires(read(Member), insert(Member))]
    #[requires(update(Member), delete(Member))]
    pub fn manage(&self) {
        note("ran");
    }

    pub fn swap(
        &self,
        _why: &str,
        #[requires(Promote)] _up: Member,
        _clock: Use<dyn Clock>,
        #[requires(Demote, read)] _down: Member,
    ) {
        note("ran");
    }

    pub fn expel(&self, _clock: Use<dyn Clock>, _ann: In<Member>, #[requires(delete)] _bob: InOut<Member>) {
        note("ran");
    }

    pub fn greet(&self, #[requires(read)] _guest: Option<Member>) {
        note("ran");
    }

    #[requires(admin, Chair, Promote(Member))]
    #[restrict("#{s:hasRole('sober')}")]
    pub fn dissolve(&self) {
        note("ran");
    }
}

#[component(name = "gazette", requires(Editor))]
#[derive(Default)]
struct Gazette {
    pub title: String,
}

#[methods]
impl Gazette {
    #[create]
    fn found(&self) {}

    #[restrict("#{s:hasRole('printer')}")]
    #[requires(admin)]
    pub fn print(&self) {
        note("ran");
    }
}

#[actix_web::test]
async fn a_call_needs_each_of_its_typed_checks_and_its_restriction() {
    let cases: [(&str, &[&str]); 6] = [
        ("#{club.manage}", &["Member:read", "Member:insert", "Member:update", "Member:delete"]),
        ("#{club.swap('why not', ann, bob)}", &["ann:promote", "bob:downgrade", "bob:read"]),
        ("#{club.expel}", &["bob:delete"]),
        ("#{club.greet(ann)}", &["ann:read"]),
        ("#{club.dissolve}", &["admin", "Head of Club", "Member:promote", "sober"]),
        ("#{gazette.print}", &["editor", "admin", "printer"]),
    ];
    let app = with_login(module_path!(), "").variable::<Member>("ann").variable::<Member>("bob");
    within(app, async move |contexts| {
        let identity = contexts.component::<Identity>()?;
        for name in ["ann", "bob"] {
            contexts.set(Scope::Event, name, Member { name: name.into() }).await?;
        }
        for (call, needed) in cases {
            assert_eq!(kind(contexts.invoke(call).await), Some(ErrorKind::NotLoggedIn), "{call}");
            assert_eq!(notes(), ["notLoggedIn"], "{call}");
            for lacking in needed {
                let others: Vec<&str> = needed.iter().copied().filter(|role| role != lacking).collect();
                assert!(
                    identity.run_as("eve", &others, contexts.invoke(call)).await.is_err(),
                    "{call} without {lacking}"
                );
                assert_eq!(notes(), ["notAuthorized"], "{call} without {lacking}");
            }
            identity.run_as("eve", needed, contexts.invoke(call)).await?;
            assert_eq!(notes(), ["ran"], "{call}");
        }
        assert!(identity.run_as("eve", &[":read"], contexts.invoke("#{club.greet(null)}")).await.is_err());
        assert_eq!(kind(contexts.eval("#{gazette.title}").await), Some(ErrorKind::NotLoggedIn));
        identity.run_as("eve", &["editor"], contexts.eval("#{gazette.title}")).await.map(drop)
    })
    .await;
}
