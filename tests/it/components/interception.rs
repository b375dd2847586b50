//! What interceptors keep for each instance, and going without them.

mod state {
    use seam::prelude::*;
    use seam::{Call, Interceptor, Value};

    use crate::kit::{Evaluate, app, note, notes, start, within};

    #[derive(Default)]
    struct Count;

    impl Interceptor for Count {
        const LIFECYCLE: bool = true;

        async fn intercept(&self, call: &mut Call<'_>) -> Result<Value> {
            let next = |calls: &mut u32| {
                *calls += 1;
                *calls
            };
            let kind = if call.is_lifecycle() { "hook " } else { "" };
            note(format!("{kind}{}.{} {}", call.component(), call.method(), call.with_state(next).await?));
            call.proceed().await
        }
    }

    #[component(name = "bell", scope = session, role(name = "gong"), intercept(Count))]
    #[derive(Default)]
    struct Bell;

    #[methods]
    impl Bell {
        #[create]
        fn hang(&self) {}

        pub fn ring(&self) {}
    }

    #[actix_web::test]
    async fn an_interceptors_state_belongs_to_one_instance_and_ends_with_it() {
        within(app(module_path!()), async |contexts| {
            contexts.eval("#{bell.ring()}#{gong.ring()}#{bell.ring()}").await?;
            assert_eq!(notes(), ["hook bell.hang 1", "bell.ring 2", "hook gong.hang 1", "gong.ring 2", "bell.ring 3"]);
            contexts.remove(Scope::Session, "bell").await?;
            contexts.invoke("#{bell.ring}").await?;
            assert_eq!(notes(), ["hook bell.hang 1", "bell.ring 2"]);
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn an_interceptors_state_is_stored_with_each_users_instance() {
        let home = r##"<s:form><s:submit action="#{bell.ring}">Ring</s:submit></s:form>"##;
        let app = start(app(module_path!()).file("templates/home.html", home)).await;
        app.open("/").await.press("Ring").await.press("Ring").await;
        app.open("/").await.press("Ring").await;
        assert_eq!(notes(), ["hook bell.hang 1", "bell.ring 2", "bell.ring 3", "hook bell.hang 1", "bell.ring 2"]);
    }
}

mod bypass {
    use seam::prelude::*;
    use seam::{Call, Interceptor, Value};

    use crate::kit::{Evaluate, configured, note, notes, within};

    #[derive(Default)]
    struct Audit;

    impl Interceptor for Audit {
        async fn intercept(&self, call: &mut Call<'_>) -> Result<Value> {
            note(call.method());
            call.proceed().await
        }
    }

    #[component(name = "ledger", conversational, intercept(Audit))]
    #[derive(Default)]
    struct Ledger {
        _accountant: In<String>,
    }

    #[methods]
    impl Ledger {
        pub fn slow(&self) {}

        #[bypass_interceptors]
        pub fn quick(&self) -> u8 {
            1
        }
    }

    #[component(name = "meter", scope = application, bypass_interceptors)]
    #[derive(Default)]
    struct Meter {
        pub reading: u32,
    }

    #[methods]
    impl Meter {
        #[create]
        fn calibrate(&mut self) {
            self.reading *= 2;
        }

        pub fn doubled(&self) -> u32 {
            self.reading * 2
        }

        pub async fn add(&mut self, contexts: Use<Contexts>) -> Result<()> {
            self.reading += contexts.lookup::<u32>("step").await?;
            Ok(())
        }

        pub async fn inspect(&self, identity: Use<Identity>) -> Result<()> {
            identity.check_role("inspector").await
        }
    }

    #[actix_web::test]
    async fn a_bypassed_method_has_no_interceptor_and_no_bijection() {
        within(configured(module_path!(), ""), async |contexts| {
            contexts.holds(&["ledger.quick == 1"]).await;
            assert!(notes().is_empty());
            assert_eq!(contexts.fails("#{ledger.slow}", "long-running").await.kind(), ErrorKind::NoConversation);
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn a_bypassed_component_keeps_its_properties_lifecycle_changes_and_explicit_checks() {
        within(configured(module_path!(), r#"<component name="meter" reading="5"/>"#), async |contexts| {
            contexts.set(Scope::Event, "step", 1).await?;
            contexts.invoke("#{meter.add}").await?;
            contexts.holds(&["meter.doubled == 22"]).await;
            contexts.fails("#{meter.inspect}", "inspector").await;
            Ok(())
        })
        .await;
    }
}

mod conflicts {
    use seam::prelude::*;

    use crate::kit::{app, assert_refused};

    #[component(name = "vault", restrict)]
    #[derive(Default)]
    struct Vault;

    #[methods]
    impl Vault {
        #[bypass_interceptors]
        pub fn peek(&self) {}
    }

    #[component(name = "drawer", bypass_interceptors)]
    #[derive(Default)]
    struct Drawer;

    #[methods]
    impl Drawer {
        #[restrict]
        pub fn open(&self, _key: In<String>) {}
    }

    #[actix_web::test]
    async fn bypassing_a_restriction_or_an_injection_stops_start_up() {
        let parts = ["the component's restriction on `peek`", "`#[restrict]` on `open`", "the injection of `key`"];
        assert_refused(app(module_path!()), &parts).await;
    }
}
