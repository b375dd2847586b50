//! What a component gets from a request: parameters, converted values, and word of each phase.

mod parameters {
    use seam::prelude::*;

    use crate::kit::{app, start};

    #[component(name = "search")]
    #[derive(Default)]
    struct Search {
        #[inject(parameter)]
        page_size: In<Option<u32>>,
    }

    #[methods]
    impl Search {
        pub fn summary(&self, #[inject(parameter = "tag")] tags: In<Vec<String>>) -> String {
            format!("[{:?} {}]", *self.page_size, tags.join("+"))
        }

        pub fn item(&self, #[inject(parameter)] id: In<u8>) -> u8 {
            *id
        }
    }

    fn site() -> App {
        let site = app(module_path!()).file("templates/home.html", "{{ search.summary }}");
        site.file("templates/item.html", "Item {{ search.item }}")
    }

    #[actix_web::test]
    async fn a_parameter_is_absent_or_the_first_value_or_all_of_them() {
        let mut tab = start(site()).await.open("/").await;
        tab.assert_text("[None ]");
        tab.open("/?pageSize=5&pageSize=6&tag=a&tag=%23%7B1%7D").await.assert_text("[Some(5) a+#{1}]");
        tab.open("/?page_size=").await.assert_text("[None ]");
    }

    #[actix_web::test]
    async fn a_required_parameter_that_is_missing_or_does_not_convert_is_a_bad_request() {
        let app = start(site()).await;
        app.open("/item?id=7").await.assert_text("Item 7");
        for path in ["/item", "/item?id=", "/item?id=seven", "/item?id=256", "/?tag=%00"] {
            assert_eq!(app.open(path).await.status(), 400, "{path}");
        }
    }
}

mod converters {
    use seam::chrono::NaiveDate;
    use seam::prelude::*;

    use crate::kit::{app, assert_refused, start, xml};

    #[derive(Clone, Default, Reflect)]
    pub struct Room {
        pub number: u32,
    }

    #[component(name = "rooms", scope = stateless, converter(id = "room-code", for = Room))]
    #[derive(Default)]
    struct Rooms;

    #[methods]
    impl Rooms {
        pub fn as_object(&self, text: &str) -> Result<Room> {
            let number = text.strip_prefix('R').and_then(|digits| digits.parse().ok());
            number.map(|number| Room { number }).ok_or_else(|| Error::new(ErrorKind::Conversion, "No such room."))
        }

        pub fn as_string(&self, room: Room) -> String {
            format!("R{}", room.number)
        }
    }

    #[component(name = "superstition", scope = stateless, validator(id = "lucky"))]
    #[derive(Default)]
    struct Superstition;

    #[methods]
    impl Superstition {
        pub fn validate(&self, room: Room) -> Result<()> {
            if room.number == 13 { Err(Error::new(ErrorKind::Validation, "Unlucky.")) } else { Ok(()) }
        }
    }

    #[component(name = "stay")]
    #[derive(Default)]
    struct Stay {
        pub room: Room,
        pub day: Option<NaiveDate>,
    }

    #[methods]
    impl Stay {
        pub fn asked(&self, #[inject(parameter)] other: In<Option<Room>>) -> u32 {
            other.as_ref().map_or(0, |room| room.number)
        }
    }

    fn form(field: &str) -> App {
        let shown = "<s:messages/><p>[{{ stay.room.number }} {{ stay.day }} {{ stay.asked }}]</p>";
        let home = format!("{shown}<s:form><s:field label=\"It\" {field}/><s:submit>Go</s:submit></s:form>");
        let params = r##"<param name="room" value="#{stay.room}"/><param name="day" value="#{stay.day}"/>"##;
        let pages = format!("<pages><page view-id=\"/show\">{params}</page></pages>");
        app(module_path!())
            .file("templates/home.html", home)
            .file("templates/show.html", shown)
            .file("pages.xml", pages)
    }

    fn dates(pattern: &str) -> String {
        xml(&format!(r#"<component name="org.jboss.seam.faces.dateConverter" pattern="{pattern}"/>"#))
    }

    #[actix_web::test]
    async fn a_converter_and_a_validator_answer_to_their_ids() {
        let field = r##"bind="#{stay.room}" converter="room-code" validator="lucky""##;
        let mut tab = start(form(field)).await.open("/").await;
        tab.fill("It", "R13").press("Go").await.assert_text("Unlucky.");
        tab.fill("It", "R12").press("Go").await.assert_text("[12 ");
        assert_refused(form(r##"bind="#{stay.room}" validator="luky""##), &["did you mean `lucky`?"]).await;
    }

    #[actix_web::test]
    async fn a_types_converter_serves_fields_page_parameters_and_request_parameters() {
        let mut tab = start(form(r##"bind="#{stay.room}""##)).await.open("/").await;
        assert_eq!(tab.value("It"), "R0");
        tab.fill("It", "7").press("Go").await.assert_text("No such room.");
        tab.fill("It", "R7").press("Go").await.assert_text("[7 ");
        tab.open("/show?room=R8&other=R9").await.assert_text("[8 9]");
        assert_eq!(tab.open("/show?other=9").await.status(), 400);
    }

    #[actix_web::test]
    async fn the_date_converter_is_short_with_a_four_digit_year() {
        let mut tab = start(form(r##"bind="#{stay.day}" converter="dateConverter""##)).await.open("/").await;
        tab.fill("It", "03/04/2031").press("Go").await.assert_text("2031-03-04");
        assert_eq!(tab.value("It"), "3/4/2031");
    }

    #[actix_web::test]
    async fn a_configured_date_pattern_is_the_default_for_fields_and_page_parameters() {
        let site = form(r##"bind="#{stay.day}""##).file("components.xml", dates("dd.MM.yyyy"));
        let mut tab = start(site).await.open("/").await;
        tab.fill("It", "soon").press("Go").await.assert_text("It must be a date, such as 31.12.2030.");
        tab.fill("It", "03.04.2031").press("Go").await.assert_text("2031-04-03");
        assert_eq!(tab.value("It"), "03.04.2031");
        assert!(!tab.html().contains("type=\"date\""));
        tab.open("/show?day=05.06.2032").await.assert_text("2032-06-05");
        assert_refused(app(module_path!()).file("components.xml", dates("HH:mm")), &["a whole date"]).await;
    }
}

mod broken_converters {
    use seam::prelude::*;

    use crate::kit::{app, assert_refused};

    #[component(name = "half", converter)]
    #[derive(Default)]
    struct Half;

    macro_rules! converter {
        ($ty:ident, $($option:tt)*) => {
            #[component($($option)*)]
            #[derive(Default)]
            struct $ty;

            #[methods(no_handle)]
            impl $ty {
                pub fn as_object(&self, text: String) -> String {
                    text
                }

                pub fn as_string(&self, text: String) -> String {
                    text
                }
            }
        };
    }

    converter!(First, name = "first", converter(id = "same", for = bool));
    converter!(Second, name = "second", converter(id = "same"));
    converter!(Third, name = "third", converter(for = bool));
    converter!(Fourth, name = "fourth", converter(for = String));

    #[actix_web::test]
    async fn a_converter_that_cannot_serve_stops_start_up() {
        let parts = [
            "`half` has no method `as_object`",
            "both the converter `same`",
            "both one type's",
            "cannot have a default",
        ];
        assert_refused(app(module_path!()), &parts).await;
    }
}

mod phases {
    use seam::Phase;
    use seam::prelude::*;

    use crate::kit::{app, note, notes, start};

    #[component(name = "watch", scope = stateless)]
    #[derive(Default)]
    struct Watch;

    #[methods]
    impl Watch {
        #[observer("seam.beforePhase")]
        fn before(&self, phase: Phase) {
            note(format!("{phase:?}("));
        }

        #[observer("org.jboss.seam.afterPhase")]
        fn after(&self) {
            note(")");
        }

        pub fn act(&self) {
            note("act");
        }

        pub fn fail(&self) -> Result<()> {
            Err(Error::msg("no"))
        }
    }

    #[actix_web::test]
    async fn each_phase_is_announced_before_and_after_even_if_it_fails() {
        let home = r##"<s:form><s:submit action="#{watch.act}">Act</s:submit>
            <s:submit action="#{watch.fail}">Fail</s:submit></s:form>"##;
        let mut tab = start(app(module_path!()).file("templates/home.html", home)).await.open("/").await;
        assert_eq!(notes().concat(), "Restore()Apply()Prepare()Render()");
        tab.press("Act").await;
        assert_eq!(notes().concat(), "Restore()Apply(Bind()Invoke(act))Prepare()Render()");
        tab.press("Fail").await;
        assert_eq!(notes().concat(), "Restore()Apply(Bind()Invoke())");
    }
}

mod shared_factories {
    use seam::prelude::*;

    use crate::kit::{app, note, notes, start};

    #[component(name = "mill", scope = stateless)]
    #[derive(Default)]
    struct Mill;

    async fn grind(what: &str) -> u8 {
        note(what);
        for _ in 0..50 {
            tokio::task::yield_now().await;
        }
        1
    }

    #[methods]
    impl Mill {
        #[factory(scope = application)]
        async fn flour(&self) -> u8 {
            grind("flour").await
        }

        #[factory(scope = session)]
        async fn bran(&self) -> u8 {
            grind("bran").await
        }

        #[factory(scope = session)]
        fn ticket(&self) -> u8 {
            1
        }
    }

    #[actix_web::test]
    async fn parallel_requests_run_a_session_or_application_factory_once() {
        let site = app(module_path!()).file("templates/home.html", "{{ ticket }}");
        let browser = start(site.file("templates/both.html", "{{ flour }}{{ bran }}")).await.browser();
        browser.open("/").await;
        for tab in futures_util::future::join_all(["/both"; 3].map(|path| browser.open(path))).await {
            tab.assert_text("11");
        }
        assert_eq!(notes(), ["flour", "bran"]);
    }
}
