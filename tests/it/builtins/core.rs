//! `init`, `manager` and the interpolator.

mod standard {
    use seam::testing::TestApp;
    use seam::{Interpolator, Message, Scope, el};

    use crate::kit::{Evaluate, app, assert_refused, configured, within};

    #[actix_web::test]
    async fn built_ins_exist_unconfigured_under_their_short_and_full_names() {
        within(app(module_path!()), async |contexts| {
            let cases = [
                "manager.conversationTimeout == 1800000 and manager.concurrentRequestTimeout == 10000",
                "manager.conversationIdParameter == 'cid' and manager.parentConversationIdParameter == 'pid'",
                "seam.core.manager.defaultFlushMode == 'AUTO'",
                "org.jboss.seam.core.init.transactionManagementEnabled",
                "!identity.loggedIn and credentials.username == '' and !conversation.longRunning",
            ];
            contexts.holds(&cases).await;
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn debug_follows_the_stage_unless_it_is_set() {
        for (stage, body, expected) in [
            ("Development", "", "true"),
            ("Production", "", "false"),
            ("Development", r#"<core:init debug="false"/>"#, "false"),
        ] {
            let app = TestApp::builder(configured(module_path!(), body)).set("stage", stage).start().await;
            let debug = app.run(async |contexts| contexts.eval("#{init.debug}").await).await;
            assert_eq!(debug.unwrap().to_string(), expected, "in {stage}");
        }
    }

    #[actix_web::test]
    async fn a_built_in_is_configured_like_any_component() {
        let unconfigured = || app(module_path!());
        for app in [
            configured(module_path!(), r#"<core:manager conversation-timeout="5"/>"#),
            configured(module_path!(), r#"<component name="org.jboss.seam.core.manager" conversationTimeout="5"/>"#),
            configured(module_path!(), r#"<component class="org.jboss.seam.core.Manager" conversationTimeout="5"/>"#),
            unconfigured().set("manager.conversation-timeout", "5"),
        ] {
            within(app, async |contexts| {
                contexts.holds(&["conversation.timeout == 5"]).await;
                Ok(())
            })
            .await;
        }
        let app = configured(module_path!(), r#"<core:manager conversation-timeout="soon"/>"#);
        assert_refused(app, &["components.xml:2:", "conversationTimeout"]).await;
    }

    #[actix_web::test]
    async fn the_interpolator_fills_in_expressions_and_markers_but_never_what_they_give() {
        within(app(module_path!()), async |contexts| {
            contexts.set(Scope::Event, "guest", "#0 #{1}".to_owned()).await?;
            let ten = (0..10).fold(Message::new(el!("#9{9}#0")), Message::arg);
            for (message, expected) in [
                (Message::new(el!("a#{nothing}b#{1 / 0}c#{1 + 1}")), "abc2"),
                (Message::new(el!("#0 {1} #2 {3} {x} # é{")).arg("{1}").arg(5), "{1} 5 #2 {3} {x} # é{"),
                (Message::new(el!("Hello #{guest}")).arg("no"), "Hello #0 #{1}"),
                (Message::new("#{guest} {0}").arg("no"), "#{guest} {0}"),
                (ten, "990"),
            ] {
                assert_eq!(contexts.component::<Interpolator>()?.interpolate(message).await, expected);
            }
            Ok(())
        })
        .await;
    }
}

mod replaced {
    use seam::prelude::*;

    use crate::kit::{Evaluate, app, within};

    #[component(name = "org.jboss.seam.core.events", scope = stateless)]
    #[derive(Default)]
    struct OwnEvents;

    #[actix_web::test]
    async fn a_component_with_a_built_ins_full_name_replaces_it() {
        within(app(module_path!()), async |contexts| {
            contexts.shows(&[("#{events} #{seam.core.events}", "OwnEvents OwnEvents")]).await;
            Ok(())
        })
        .await;
    }
}
