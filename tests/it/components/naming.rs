//! Names, default scopes, imports and precedence.

mod defaults {
    use seam::prelude::*;

    use crate::kit::{Evaluate, app, assert_refused, configured, within};

    #[component(name = "plain")]
    #[derive(Default)]
    struct Plain;

    #[component(name = "onPage", scope = page)]
    #[derive(Default)]
    struct OnPage;

    mod guest {
        use sea_orm::entity::prelude::*;

        #[seam::component(name = "guest")]
        #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel)]
        #[sea_orm(table_name = "guest")]
        pub struct Model {
            #[sea_orm(primary_key)]
            pub id: i32,
        }

        #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
        pub enum Relation {}

        impl ActiveModelBehavior for ActiveModel {}
    }

    #[actix_web::test]
    async fn a_lookup_creates_a_component_in_the_event_and_an_entity_in_the_conversation() {
        within(app(module_path!()), async |contexts| {
            assert!(!contexts.is_set(Scope::Event, "plain"));
            contexts.lookup::<Plain>("plain").await?;
            contexts.holds(&["guest.id == 0"]).await;
            assert!(contexts.is_set(Scope::Event, "plain") && contexts.is_set(Scope::Conversation, "guest"));
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn an_unknown_name_and_a_component_of_an_inactive_scope_are_null() {
        within(app(module_path!()), async |contexts| {
            contexts.holds(&["unknown == null", "onPage == null"]).await;
            assert!(contexts.lookup::<Option<OnPage>>("onPage").await?.is_none());
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn a_name_is_words_joined_by_dots() {
        for name in ["two words", "a..b", "1st", "a/b", ""] {
            let app = configured(module_path!(), &format!(r#"<component name="{name}" class="Plain"/>"#));
            assert_refused(app, &["components.xml:2:", "cannot be a name"]).await;
        }
    }
}

mod imports {
    use seam::prelude::*;

    use crate::kit::{Evaluate, configured, within};

    #[component(name = "shop.till", imports("own"))]
    #[derive(Default)]
    struct Till;

    #[methods]
    impl Till {
        pub fn short(&self, rate: In<String>) -> String {
            rate.to_string()
        }

        pub fn full(&self, #[inject(name = "second.rate")] rate: In<String>) -> String {
            rate.to_string()
        }
    }

    #[actix_web::test]
    async fn a_short_name_is_tried_as_written_then_under_each_import_then_beside_its_component() {
        within(configured(module_path!(), "<import>first</import><import> second </import>"), async |contexts| {
            for name in ["shop.rate", "seam.rate", "second.rate", "first.rate", "own.rate", "rate"] {
                contexts.set(Scope::Event, name, name.to_owned()).await?;
                contexts.shows(&[("#{shop.till.short}", name)]).await;
            }
            contexts.shows(&[("#{shop.till.full}", "second.rate")]).await;
            Ok(())
        })
        .await;
    }
}

mod precedence {
    use seam::prelude::*;

    use crate::kit::{Evaluate, app, assert_refused, configured, within};

    #[methods]
    trait Courier {
        fn firm(&self) -> String;
    }

    macro_rules! couriers {
        ($($ty:ident: $name:literal $(, $precedence:ident)?;)*) => {$(
            #[component(name = $name $(, precedence = $precedence)?)]
            #[derive(Default)]
            struct $ty;

            #[methods]
            impl Courier for $ty {
                fn firm(&self) -> String {
                    stringify!($ty).into()
                }
            }
        )*};
    }

    couriers! {
        BuiltIn: "a", built_in;
        Framework: "a", framework;
        Library: "b", framework;
        Own: "b";
        Ordinary: "c";
        Deployed: "c", deployment;
        Real: "d", deployment;
        Mock: "d", mock;
    }

    #[component(name = "office")]
    #[derive(Default)]
    struct Office;

    #[methods]
    impl Office {
        pub async fn send(&self, c: Use<dyn Courier>) -> Result<String> {
            c.firm().await
        }

        pub async fn send_somehow(&self, contexts: Use<Contexts>) -> Result<String> {
            contexts.component::<dyn Courier>()?.firm().await
        }
    }

    #[actix_web::test]
    async fn the_highest_precedence_wins_a_name() {
        within(app(module_path!()), async |contexts| {
            contexts.shows(&[("#{a.firm} #{b.firm} #{c.firm} #{d.firm}", "Framework Own Deployed Mock")]).await;
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn among_several_of_a_type_the_parameters_name_chooses() {
        within(app(module_path!()), async |contexts| {
            contexts.shows(&[("#{office.send}", "Deployed")]).await;
            contexts.fails("#{office.sendSomehow}", "name the parameter after one of").await;
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn two_types_of_equal_name_and_precedence_stop_start_up() {
        let app = configured(module_path!(), r#"<component name="b" class="Real"/>"#);
        assert_refused(app, &["components.xml:2:", "::Real`", "::Own`", "both called `b`"]).await;
    }
}
