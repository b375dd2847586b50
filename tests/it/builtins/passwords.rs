//! Hashing and verifying passwords.

mod argon {
    use seam::{ErrorKind, PasswordHasher};

    use crate::kit::{app, assert_refused, configured, start, within};

    #[actix_web::test]
    async fn a_hash_is_salted_argon2id_and_verifies_only_its_password() {
        within(app(module_path!()), async |contexts| {
            let hasher = contexts.component::<dyn PasswordHasher>()?;
            let hash = hasher.hash("sésame".into()).await?;
            assert!(hash.starts_with("$argon2id$v=19$m=19456,t=2,p=1$"), "{hash}");
            assert_ne!(hasher.hash("sésame".into()).await?, hash);

            assert!(hasher.verify("sésame".into(), Some(hash.clone())).await?);
            assert!(!hasher.verify("sesame".into(), Some(hash)).await?);
            for stored in [None, Some(""), Some("sésame"), Some("$argon2id$v=19$m=19456,t=2,p=1")] {
                assert!(!hasher.verify("sésame".into(), stored.map(str::to_owned)).await?, "{stored:?}");
            }
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn the_cost_is_configurable_and_older_hashes_still_verify() {
        let costing =
            |memory| configured(module_path!(), &format!(r#"<security:password-hash memory="{memory}" passes="1"/>"#));
        let cheap = start(costing(64)).await;
        let hash = cheap
            .run(async |contexts| contexts.component::<dyn PasswordHasher>()?.hash("secret".into()).await)
            .await
            .unwrap();
        assert!(hash.contains("$m=64,t=1,p=1$"), "{hash}");
        within(costing(128), async move |contexts| {
            assert!(contexts.component::<dyn PasswordHasher>()?.verify("secret".into(), Some(hash)).await?);
            Ok(())
        })
        .await;
        assert_refused(costing(1), &["the cost of `passwordHash`"]).await;
    }

    #[actix_web::test]
    async fn a_password_over_1024_bytes_is_refused() {
        within(app(module_path!()), async |contexts| {
            let (hasher, longest) = (contexts.component::<dyn PasswordHasher>()?, "é".repeat(512));
            let hash = hasher.hash(longest.clone()).await?;
            assert_eq!(hasher.hash(format!("{longest}x")).await.unwrap_err().kind(), ErrorKind::Validation);
            assert!(!hasher.verify(format!("{longest}x"), Some(hash)).await?);
            Ok(())
        })
        .await;
    }
}

mod replaced {
    use seam::prelude::*;

    use crate::kit::{app, within};

    #[component(name = "seam.security.passwordHash", scope = stateless)]
    #[derive(Default)]
    struct Mirror;

    #[methods]
    impl PasswordHasher for Mirror {
        async fn hash(&self, password: String) -> Result<String> {
            Ok(password.chars().rev().collect())
        }

        async fn verify(&self, password: String, hash: Option<String>) -> Result<bool> {
            Ok(hash == Some(self.hash(password).await?))
        }
    }

    #[actix_web::test]
    async fn an_application_can_bring_its_own_hasher() {
        within(app(module_path!()), async |contexts| {
            assert_eq!(contexts.component::<dyn PasswordHasher>()?.hash("abc".into()).await?, "cba");
            Ok(())
        })
        .await;
    }
}
