//! Which resolvers are asked, and in what order.

use seam::ResolverChain;
use seam::prelude::*;

use crate::kit::{Evaluate, app, assert_refused, assert_says, configured, note, notes, start, within};

#[derive(Clone, Debug, PartialEq, Reflect)]
struct Memo {
    pub text: String,
}

fn memo(text: &str) -> Memo {
    Memo { text: text.to_owned() }
}

fn text_of(target: &Target) -> String {
    target.name().or(target.object::<Memo>().map(|memo| memo.text.as_str())).unwrap_or_default().to_owned()
}

/// Grants what has an `a`, fails on `!` and panics on `?`.
#[component(name = "alpha", scope = stateless)]
#[derive(Default)]
struct Alpha;

#[methods]
impl PermissionResolver for Alpha {
    async fn has_permission(&self, target: Target, _: &str, _: Use<Identity>) -> Result<bool> {
        let text = text_of(&target);
        note(format!("alpha {text}"));
        assert!(!text.contains('?'), "a puzzle");
        if text.contains('!') { Err(Error::msg("a fright")) } else { Ok(text.contains('a')) }
    }
}

/// Grants what has a `b`, and has a batch form.
#[component(name = "beta", scope = application)]
#[derive(Default)]
struct Beta;

#[methods]
impl PermissionResolver for Beta {
    async fn has_permission(&self, target: Target, _: &str, _: Use<Identity>) -> Result<bool> {
        note(format!("beta {}", text_of(&target)));
        Ok(text_of(&target).contains('b'))
    }

    async fn has_permissions(&self, targets: Vec<Target>, action: &str, _: Use<Identity>) -> Result<Vec<bool>> {
        let texts: Vec<_> = targets.iter().map(text_of).collect();
        note(format!("beta {}", texts.join("+")));
        Ok(texts.iter().skip(usize::from(action == "miscount")).map(|text| text.contains('b')).collect())
    }
}

/// No component.
#[derive(Clone, Reflect)]
struct Letter {
    letter: char,
}

#[methods]
impl PermissionResolver for Letter {
    async fn has_permission(&self, target: Target, _: &str, _: Use<Identity>) -> Result<bool> {
        note(format!("{} {}", self.letter, text_of(&target)));
        Ok(text_of(&target).contains(self.letter))
    }
}

#[component(name = "arranger", scope = stateless, installed = false)]
#[derive(Default)]
struct Arranger {
    pub dropped: String,
}

#[methods]
impl Arranger {
    #[observer("org.jboss.seam.security.defaultResolverChainCreated")]
    fn arrange(&self, chain: ResolverChain) -> Result<()> {
        assert_eq!(chain.names(), ["alpha", "beta"]);
        chain.add("gamma", Letter { letter: 'c' })?;
        chain.set(&["gamma", "alpha", "beta"])?;
        chain.set_for::<Memo>(&["alpha"])?;
        chain.remove(&self.dropped)
    }
}

#[actix_web::test]
async fn the_first_resolver_that_grants_ends_the_check_and_one_that_fails_denies() {
    let app = start(app(module_path!())).await;
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        for (target, expected, asked) in [
            ("ab", true, &["alpha ab"][..]),
            ("b", true, &["alpha b", "beta b"]),
            ("x", false, &["alpha x", "beta x"]),
            ("b!", false, &["alpha b!"]),
            ("b?", false, &["alpha b?"]),
        ] {
            assert_eq!(identity.has_permission(target, "read").await, expected, "{target}");
            assert_eq!(notes(), asked);
        }
        assert!(!contexts.component::<Transaction>()?.is_rollback_only(), "a denial must not undo the action's work");
        assert!(!identity.has_permission(None::<Memo>, "read").await);
        assert!(notes().is_empty());
        assert!(!identity.has_permission(Target::of_type::<Memo>(), "read").await);
        assert!(identity.has_permission(Target::of_type::<Beta>(), "read").await);
        assert_eq!(notes(), ["alpha Memo", "beta Memo", "alpha beta"]);
        Ok(())
    };
    app.run(work).await.unwrap();
    ["`alpha`", "a fright", "a puzzle"].iter().for_each(|part| assert_says(app.log(), part));
}

#[actix_web::test]
async fn a_filter_keeps_in_order_what_single_checks_accept_and_asks_in_batches() {
    within(app(module_path!()), async |contexts| {
        let identity = contexts.component::<Identity>()?;
        let memos =
            |texts: &[&str]| texts.iter().map(|text| (!text.is_empty()).then(|| memo(text))).collect::<Vec<_>>();
        let kept = identity.filter_by_permission(memos(&["b", "x", "", "a", "b!", "b"]), "read").await;
        assert_eq!(kept, memos(&["b", "a", "b"]));
        assert_eq!(notes(), ["alpha b", "alpha x", "alpha a", "alpha b!", "alpha b", "beta b+x+b"]);
        assert_eq!(identity.filter_by_permission(memos(&["x", "b", "a"]), "miscount").await, memos(&["a"]));

        contexts.set(Scope::Event, "names", ["x", "b", "a"].map(String::from).to_vec()).await?;
        contexts.shows(&[("#{identity.filterByPermission(names, 'read')}", "[b, a]")]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_observer_adds_reorders_and_removes_resolvers_and_gives_a_type_its_own_chain() {
    let arranged = |dropped: &str| {
        configured(
            module_path!(),
            &format!(r#"<component class="Arranger"><property name="dropped">{dropped}</property></component>"#),
        )
    };
    within(arranged("alpha"), async |contexts| {
        let identity = contexts.component::<Identity>()?;
        assert!(!identity.has_permission("a", "read").await);
        assert!(identity.has_permission("c", "read").await);
        assert!(!identity.has_permission(memo("bc"), "read").await);
        assert!(!identity.has_permission(Target::of_type::<Memo>(), "read").await);
        assert_eq!(notes(), ["c a", "beta a", "c c", "alpha bc", "alpha Memo"]);
        Ok(())
    })
    .await;
    assert_refused(arranged("alpah"), &["there is no permission resolver `alpah`", "alpha"]).await;
}
