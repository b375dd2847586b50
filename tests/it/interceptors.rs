//! Application interceptors, and their order among the built-in ones.

/// An interceptor that notes its name on the way in, and its place in the order.
macro_rules! noting {
    ($name:ident, around $around:expr, within $within:expr) => {
        #[derive(Default)]
        struct $name;

        impl seam::Interceptor for $name {
            const AROUND: &'static [&'static str] = &$around;
            const WITHIN: &'static [&'static str] = &$within;

            async fn intercept(&self, call: &mut seam::Call<'_>) -> seam::Result<seam::Value> {
                crate::kit::note(stringify!($name));
                call.proceed().await
            }
        }
    };
}

mod routes {
    use seam::prelude::*;
    use seam::{Call, Interceptor, Value};

    use crate::kit::{Evaluate, app, note, notes, within};

    #[derive(Default)]
    struct Audit;

    impl Interceptor for Audit {
        async fn intercept(&self, call: &mut Call<'_>) -> Result<Value> {
            let kind = if call.is_field_access() { "field" } else { "method" };
            note(format!("{kind} {}.{}{:?}", call.component(), call.method(), call.arguments()));
            call.proceed().await
        }
    }

    #[component(name = "safe", intercept(Audit))]
    #[derive(Default)]
    struct Safe {
        pub coins: u32,
    }

    #[methods]
    impl Safe {
        #[observer("paid")]
        pub fn put(&mut self, coins: u32) {
            self.coins += coins;
        }

        #[factory]
        fn wealth(&self) -> u32 {
            self.doubled()
        }

        pub fn doubled(&self) -> u32 {
            self.coins * 2
        }
    }

    #[actix_web::test]
    async fn every_way_through_the_container_is_intercepted_but_a_direct_call_is_not() {
        within(app(module_path!()), async |contexts| {
            contexts.invoke("#{safe.put('1')}").await?;
            contexts.component::<Safe>()?.put(2).await?;
            contexts.component::<Events>()?.raise("paid", (3,)).await?;
            assert_eq!(notes(), ["method safe.put[1]", "method safe.put[2]", "method safe.put[3]"]);

            contexts.holds(&["wealth == 12", "safe.coins == 6"]).await;
            contexts.assign("#{safe.coins}", 9).await?;
            assert_eq!(notes(), ["method safe.wealth[]", "field safe.coins[]", "field safe.coins[9]"]);
            contexts.holds(&["safe.coins == 9"]).await;
            Ok(())
        })
        .await;
    }

    /// Caps the argument, answers for 0 itself, adds one to a result and turns an error into -1.
    #[derive(Default)]
    struct Meddle;

    impl Interceptor for Meddle {
        async fn intercept(&self, call: &mut Call<'_>) -> Result<Value> {
            let target = call.target();
            note(format!("limit {}", *target.downcast_ref::<Teller>().unwrap().limit));
            match call.arguments()[0].clone().to::<i64>()? {
                0 => return Ok(Value::Int(0)),
                amount => call.arguments_mut()[0] = amount.min(10).into(),
            }
            Ok(call.proceed().await.map_or(Ok(-1), |paid| paid.to::<i64>().map(|paid| paid + 1))?.into())
        }
    }

    #[component(name = "teller")]
    #[derive(Default)]
    struct Teller {
        limit: InOut<i64>,
    }

    #[methods]
    impl Teller {
        #[intercept(Meddle)]
        pub fn pay(&mut self, amount: i64) -> Result<i64> {
            note("pay");
            *self.limit -= amount.max(0);
            if amount < 0 { Err(Error::msg("negative")) } else { Ok(amount) }
        }
    }

    #[actix_web::test]
    async fn an_interceptor_sees_injected_fields_and_may_change_or_answer_the_call() {
        within(app(module_path!()), async |contexts| {
            contexts.set(Scope::Event, "limit", 50).await?;
            contexts.holds(&["teller.pay(99) == 11", "teller.pay(-5) == -1", "teller.pay(0) == 0"]).await;
            assert_eq!(notes(), ["limit 50", "pay", "limit 40", "pay", "limit 40"]);
            Ok(())
        })
        .await;
    }
}

mod order {
    use seam::prelude::*;
    use seam::{Call, Interceptor, Value};

    use crate::kit::{Evaluate, configured, note, notes};

    noting!(Innermost, around["NotHere"], within["asynchronous"]);
    noting!(Outer, around ["Middle"], within []);
    noting!(Middle, around ["bijection"], within []);
    noting!(Inner, around [], within ["Innermost"]);

    /// Notes what the built-ins inside the one it wraps have done, when the call comes back.
    macro_rules! probes {
        ($($name:ident around $built_in:literal),*) => {$(
            #[derive(Default)]
            struct $name;

            impl Interceptor for $name {
                const AROUND: &'static [&'static str] = &[$built_in];

                async fn intercept(&self, call: &mut Call<'_>) -> Result<Value> {
                    let contexts = call.contexts();
                    note(format!("> {} {}", $built_in, contexts.component::<Transaction>()?.is_active()));
                    let result = call.proceed().await;
                    let ended = !contexts.component::<Conversation>()?.is_long_running();
                    note(format!("< {} {} {ended}", $built_in, contexts.is_set(Scope::Event, "done")));
                    result
                }
            }
        )*};
    }

    probes!(A around "rollback", B around "bijection", C around "conversation", D around "transaction");
    probes!(E around "conversational", F around "raiseEvent", G around "security", H around "synchronization");

    #[component(name = "job")]
    #[derive(Default)]
    struct Job;

    #[methods]
    impl Job {
        #[intercept(Inner, Innermost, Middle, Outer)]
        pub fn sort(&self, #[inject(create)] _tool: In<u8>) {}

        #[factory]
        fn tool(&self) -> u8 {
            note("injecting");
            1
        }

        #[end]
        #[conversational]
        #[raise_event("finished")]
        #[restrict("#{allowed}")]
        #[intercept(A, B, C, D, E, F, G, H)]
        pub fn finish(&self, done: Out<bool>) {
            done.set(true);
        }

        #[observer("finished")]
        fn hear(&self) {
            note("event");
        }
    }

    fn unmanaged() -> App {
        configured(module_path!(), r#"<core:init transaction-management-enabled="false"/>"#)
    }

    #[actix_web::test]
    async fn around_and_within_decide_the_order_and_absent_names_are_ignored() {
        crate::kit::within(unmanaged(), async |contexts| contexts.invoke("#{job.sort}").await.map(drop)).await;
        assert_eq!(notes(), ["Outer", "Middle", "injecting", "Innermost", "Inner"]);
    }

    #[actix_web::test]
    async fn the_built_in_interceptors_run_in_a_fixed_order() {
        crate::kit::within(unmanaged(), async |contexts| {
            assert_eq!(contexts.invoke("#{job.finish}").await.unwrap_err().kind(), ErrorKind::NotLoggedIn);
            contexts.set(Scope::Event, "allowed", true).await?;
            assert_eq!(contexts.invoke("#{job.finish}").await.unwrap_err().kind(), ErrorKind::NoConversation);
            contexts.component::<Conversation>()?.begin().await?;
            notes();
            contexts.invoke("#{job.finish}").await.map(drop)
        })
        .await;
        // Going in: whether a transaction is active. Coming out: whether `done` is set and the conversation ended.
        let expected = [
            "> synchronization false",
            "> security false",
            "> raiseEvent false",
            "> conversational false",
            "> transaction false",
            "> conversation true",
            "> bijection true",
            "> rollback true",
            "< rollback false false",
            "< bijection true false",
            "< conversation true true",
            "< transaction true true",
            "< conversational true true",
            "event",
            "< raiseEvent true true",
            "< security true true",
            "< synchronization true true",
        ];
        assert_eq!(notes(), expected);
    }
}

mod cycle {
    use seam::prelude::*;

    use crate::kit::{app, assert_refused};

    noting!(Hen, around ["Egg"], within []);
    noting!(Egg, around ["Hen"], within []);

    #[component(name = "farm", intercept(Hen, Egg))]
    #[derive(Default)]
    struct Farm;

    #[actix_web::test]
    async fn a_cycle_in_the_order_stops_start_up() {
        assert_refused(app(module_path!()), &["interceptors.rs:", "Hen, Egg is a cycle"]).await;
    }
}
