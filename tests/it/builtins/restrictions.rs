//! `restrict` on methods and components.

use seam::prelude::*;

use crate::kit::{Evaluate, configured, note, notes, within};

#[component(name = "doorman")]
#[derive(Default)]
struct Doorman;

#[methods]
impl Doorman {
    pub async fn admit(&self, identity: Use<Identity>) -> Result<bool> {
        identity.name_user("visitor");
        identity.add_role("guest").await.map(|()| true)
    }
}

#[component(name = "rules")]
#[derive(Default)]
struct Rules {
    granted: In<Option<String>>,
}

#[methods]
impl PermissionResolver for Rules {
    async fn has_permission(&self, target: Target, action: &str, _: Use<Identity>) -> Result<bool> {
        Ok(*self.granted == Some(format!("{}:{action}", target.name().unwrap_or_default())))
    }
}

#[component(name = "vault", restrict = "#{s:hasRole('banker')}")]
#[derive(Default)]
struct Vault {
    pub gold: u32,
}

#[methods]
impl Vault {
    #[create]
    fn build(&self) {
        note("built");
    }

    #[observer("payday")]
    #[factory("loot")]
    pub fn open(&self) -> u32 {
        note("opened");
        1
    }

    #[restrict("#{hour lt 17}")]
    pub fn knock(&self) {}

    #[restrict]
    pub fn blow_up(&self) {}

    #[restrict("#{1 / 0}")]
    pub fn jam(&self) {
        note("jammed");
    }

    #[destroy]
    fn demolish(&self) {
        note("demolished");
    }
}

fn bank() -> App {
    configured(module_path!(), r##"<security:identity authenticate-method="#{doorman.admit}"/>"##)
}

/// What becomes of each way to reach the vault.
async fn attempts(contexts: &Contexts) -> Result<[Option<ErrorKind>; 6]> {
    let errors = [
        contexts.invoke("#{vault.open}").await.err(),
        contexts.component::<Vault>()?.open().await.err(),
        contexts.component::<Events>()?.raise("payday", ()).await.err(),
        contexts.eval("#{loot}").await.err(),
        contexts.eval("#{vault.gold}").await.err(),
        contexts.assign("#{vault.gold}", 1).await.err(),
    ];
    Ok(errors.map(|error| error.map(|error| error.kind())))
}

#[actix_web::test]
async fn a_components_restriction_guards_every_way_in_but_not_its_lifecycle() {
    within(bank(), async |contexts| {
        let identity = contexts.component::<Identity>()?;
        assert_eq!(attempts(&contexts).await?, [Some(ErrorKind::NotLoggedIn); 6]);
        assert!(identity.login().await?);
        assert_eq!(attempts(&contexts).await?, [Some(ErrorKind::Authorization); 6]);
        assert_eq!(notes(), ["built"]);

        identity.add_role("banker").await?;
        assert_eq!(attempts(&contexts).await?, [None; 6]);
        assert_eq!(notes(), ["opened"; 4]);
        identity.remove_role("banker").await
    })
    .await;
    assert_eq!(notes(), ["demolished"]);
}

#[actix_web::test]
async fn a_methods_own_restriction_replaces_the_components_and_sees_variables() {
    within(bank(), async |contexts| {
        contexts.set(Scope::Event, "hour", 9).await?;
        contexts.invoke("#{vault.knock}").await?;
        contexts.set(Scope::Event, "hour", 18).await?;
        contexts.fails("#{vault.knock}", "this needs `#{hour lt 17}`").await;
        contexts.fails("#{vault.jam}", "this needs `#{1 / 0}`").await;
        assert_eq!(notes(), ["built"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_empty_restriction_asks_for_the_permission_of_component_and_method() {
    within(bank(), async |contexts| {
        contexts.component::<Identity>()?.login().await?;
        contexts.set(Scope::Event, "granted", "vault:open".to_owned()).await?;
        assert_eq!(contexts.fails("#{vault.blowUp}", "`blowUp`").await.kind(), ErrorKind::Authorization);
        contexts.set(Scope::Event, "granted", "vault:blowUp".to_owned()).await?;
        contexts.invoke("#{vault.blowUp}").await?;
        contexts.holds(&["s:hasPermission('vault', 'blowUp')", "s:hasRole('guest')", "!s:hasRole('banker')"]).await;
        Ok(())
    })
    .await;
}
