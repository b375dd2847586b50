//! A mistake in an expression stops start-up, wherever the expression is written.

mod in_files {
    use crate::kit::{Evaluate, app, assert_refused, configured, within};

    fn factory(value: &str) -> seam::App {
        configured(module_path!(), &format!(r#"<factory name="made" value="{value}"/>"#))
    }

    #[actix_web::test]
    async fn a_syntax_error_in_xml_has_its_line_and_column() {
        assert_refused(factory("#{1 + * 2}"), &["components.xml:2:35", "bad expression"]).await;
    }

    #[actix_web::test]
    async fn a_syntax_error_in_a_bundle_has_its_line_and_column() {
        let app = app(module_path!()).file("messages/messages.properties", "a=fine\nb=#{1 + * 2}\n");
        assert_refused(app, &["messages.properties:2:9", "bad expression"]).await;
    }

    #[actix_web::test]
    async fn an_unknown_function_is_named_with_a_suggestion() {
        let parts = ["components.xml:2:", "no function `s:hasRol`", "did you mean `s:hasRole`?"];
        assert_refused(factory("#{s:hasRol('a')}"), &parts).await;
        let app = app(module_path!()).file("messages/messages.properties", "a=#{s:hasRol('a')}");
        assert_refused(app, &["messages.properties:1:", "no function `s:hasRol`"]).await;
    }

    #[actix_web::test]
    async fn nesting_is_evaluated_up_to_its_limit_and_refused_beyond() {
        let nested = |depth: usize| factory(&format!("#{{{}true}}", "!".repeat(depth)));
        within(nested(62), async |contexts| {
            contexts.holds(&["made"]).await;
            Ok(())
        })
        .await;
        assert_refused(nested(65), &["components.xml:2:", "64"]).await;
    }
}

mod in_code {
    use seam::prelude::*;

    use crate::kit::{app, assert_refused};

    #[component(name = "sloppy")]
    #[derive(Default)]
    struct Sloppy;

    #[methods]
    impl Sloppy {
        #[restrict("#{a and}")]
        pub fn act(&self, #[inject(value = "#{no:such(1)}")] _given: In<u8>) -> String {
            el!("#{b or}").text().to_owned()
        }
    }

    #[actix_web::test]
    async fn mistakes_in_markers_and_macros_are_all_reported_with_their_source_file() {
        let problems = seam::testing::TestApp::builder(app(module_path!())).try_start().await.err().unwrap();
        assert_eq!(problems.iter().filter(|problem| problem.to_string().contains("loading.rs:")).count(), 3);
        assert_refused(app(module_path!()), &["bad expression", "no function `no:such`"]).await;
    }
}
