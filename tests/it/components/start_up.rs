//! Which components are installed, in what order they start, and what stops them.

mod order {
    use seam::prelude::*;
    use seam::testing::TestApp;

    use crate::kit::{app, assert_refused, configured, start};

    macro_rules! logging {
        ($ty:ident, $($option:tt)*) => {
            #[component($($option)*)]
            #[derive(Default)]
            struct $ty;

            #[methods(no_handle)]
            impl $ty {
                #[create]
                async fn create(&self, log: Use<seam::Log>) {
                    log.info(concat!("<", stringify!($ty), ">")).await;
                }
            }
        };
    }

    logging!(Shop, name = "shop", scope = application, startup(depends("stock", "absent")));
    logging!(Stock, name = "stock", scope = application, startup(depends("ledger")));
    logging!(Ledger, name = "ledger", scope = application);
    logging!(Basket, name = "basket", scope = session, startup(depends("wallet")));
    logging!(Wallet, name = "wallet", scope = session);

    fn created(app: &TestApp) -> Vec<String> {
        app.log().split('<').filter_map(|rest| Some(rest.split_once('>')?.0.to_owned())).collect()
    }

    #[actix_web::test]
    async fn dependencies_start_first_and_session_components_once_for_each_session() {
        let app = start(app(module_path!()).file("templates/home.html", "Hello")).await;
        assert_eq!(created(&app), ["Ledger", "Stock", "Shop"]);
        app.open("/").await.open("/").await;
        assert_eq!(created(&app)[3..], ["Wallet", "Basket"]);
        app.open("/").await;
        assert_eq!(created(&app)[5..], ["Wallet", "Basket"]);
    }

    #[actix_web::test]
    async fn the_file_replaces_what_a_component_depends_on() {
        let body = r#"<component name="shop" startupDepends="ledger  absent"/>"#;
        assert_eq!(created(&start(configured(module_path!(), body)).await), ["Ledger", "Shop", "Stock"]);
    }

    #[actix_web::test]
    async fn a_cycle_of_dependencies_stops_start_up() {
        let body = r#"<component name="ledger" startup-depends="shop"/>"#;
        assert_refused(configured(module_path!(), body), &["shop -> stock -> ledger -> shop"]).await;
    }
}

mod sessions {
    use seam::prelude::*;

    use crate::kit::{app, start};

    #[component(name = "taste", scope = session, startup)]
    #[derive(Default)]
    struct Taste {
        pub sugar: u8,
    }

    #[component(name = "cup", scope = session)]
    #[derive(Default)]
    struct Cup {
        pub poured: u8,
    }

    #[methods]
    impl Cup {
        pub fn pour(&mut self, taste: In<Taste>) {
            self.poured += 1 + taste.sugar;
        }
    }

    #[actix_web::test]
    async fn a_session_startup_component_is_there_on_later_requests_though_it_never_changed() {
        let home = r##"<p>{{ cup.poured }} cups</p><s:form><s:submit action="#{cup.pour}">Pour</s:submit></s:form>"##;
        let mut tab = start(app(module_path!()).file("templates/home.html", home)).await.open("/").await;
        tab.press("Pour").await.press("Pour").await.assert_text("2 cups");
    }
}

mod conditions {
    use seam::prelude::*;

    use crate::kit::{Evaluate, configured, within};

    #[methods]
    trait Transport {
        fn port(&self) -> u16;
    }

    #[component(name = "smtp", installed = false)]
    #[derive(Default)]
    struct Smtp;

    #[methods]
    impl Transport for Smtp {
        fn port(&self) -> u16 {
            25
        }
    }

    #[component(name = "mailer", dependencies(dyn Transport))]
    #[derive(Default)]
    struct Mailer {
        pub from: String,
    }

    #[component(name = "notifier", precedence = deployment, dependencies("mailer", Smtp))]
    #[derive(Default)]
    struct ByMail;

    #[component(name = "notifier")]
    #[derive(Default)]
    struct ByLog;

    #[component(name = "probe", debug_only)]
    #[derive(Default)]
    struct Probe {
        pub depth: u8,
    }

    async fn assert_installed(app: App, expected: &'static str) {
        within(app, async move |contexts| {
            contexts.shows(&[("#{mailer},#{notifier},#{probe}", expected)]).await;
            Ok(())
        })
        .await;
    }

    #[actix_web::test]
    async fn a_component_is_installed_only_with_its_dependencies_and_else_gives_way() {
        for (body, expected) in [
            (r#"<component name="mailer" from="a"/>"#, ",ByLog,"),
            (r#"<component class="Smtp"/>"#, "Mailer,ByMail,"),
            (r#"<component name="smtp" installed="true"/>"#, "Mailer,ByMail,"),
            (r#"<component class="Smtp"/><component name="mailer" installed="false"/>"#, ",ByLog,"),
        ] {
            assert_installed(configured(module_path!(), body), expected).await;
        }
    }

    #[actix_web::test]
    async fn a_debug_component_is_installed_only_in_debug_mode() {
        let (off, on) = (r#"<component name="probe" depth="2"/>"#, r#"<core:init debug="true"/>"#);
        assert_installed(configured(module_path!(), off), ",ByLog,").await;
        assert_installed(configured(module_path!(), off).set("debug", true), ",ByLog,Probe").await;
        assert_installed(configured(module_path!(), on), ",ByLog,Probe").await;
        assert_installed(configured(module_path!(), on).set("debug", false), ",ByLog,").await;
    }
}

mod mistakes {
    use seam::prelude::*;

    use crate::kit::{app, assert_refused};

    #[component(name = "kettle")]
    #[derive(Default)]
    struct Kettle;

    #[methods]
    impl Kettle {
        #[create]
        fn fill(&self) {}

        #[unwrap]
        #[factory("kettle")]
        fn tea(&self) -> u8 {
            1
        }
    }

    #[methods(no_handle)]
    impl Kettle {
        #[create]
        fn boil(&self) {}

        #[unwrap]
        fn coffee(&self) -> u8 {
            2
        }
    }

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

        #[seam::methods]
        impl Model {
            #[begin]
            pub fn arrive(&self) {}

            #[destroy]
            fn leave(&self) {}
        }
    }

    #[actix_web::test]
    async fn a_second_hook_in_another_block_and_a_factory_of_its_own_name_stop_start_up() {
        let parts = ["two `#[create]` methods, `fill` and `boil`", "two `#[unwrap]` methods", "named like its own"];
        assert_refused(app(module_path!()), &parts).await;
    }

    #[actix_web::test]
    async fn an_entity_cannot_demarcate_a_conversation_or_have_lifecycle_methods() {
        let parts = ["`#[begin]` would have no effect, because `guest::Model` is an entity", "`#[destroy]` would"];
        assert_refused(app(module_path!()), &parts).await;
    }
}

mod catalog {
    use seam::prelude::*;
    use seam::{Catalog, mark};

    use crate::kit::{app, within};

    struct Report(&'static str);

    mod shop {
        #[seam::mark(super::Report("Sales"))]
        #[seam::mark(7_u8)]
        #[seam::component(name = "sales")]
        #[derive(Default)]
        struct Sales;
    }

    mod library {
        #[seam::mark(super::Report("Stock"))]
        pub fn stock() -> u8 {
            3
        }
    }

    #[mark(Report("Of another application"))]
    #[component(name = "foreign")]
    #[derive(Default)]
    struct Foreign;

    #[actix_web::test]
    async fn marked_items_and_files_are_found_in_the_application_and_its_libraries() {
        let library = Module::new(concat!(module_path!(), "::library")).file("resources/a.report.xml", "<a/>");
        let shop = app(concat!(module_path!(), "::shop")).with(library);
        within(shop.file("resources/b.REPORT.xml", "<b/>").file("resources/c.xml", ""), async |contexts| {
            let catalog = contexts.component::<Catalog>()?;
            let marked = catalog.marked::<Report>();
            let found: Vec<_> = marked.iter().map(|item| (item.marker.0, item.components.join(""))).collect();
            assert_eq!(found, [("Stock", String::new()), ("Sales", "sales".to_owned())]);
            assert_eq!(marked[0].path, std::any::type_name_of_val(&library::stock));
            assert_eq!(*catalog.marked::<u8>()[0].marker, 4 + library::stock());

            let files: Vec<_> = catalog.files(".report.xml")?.into_iter().map(|file| file.bytes).collect();
            assert_eq!(files, ["<a/>", "<b/>"]);
            Ok(())
        })
        .await;
    }
}
