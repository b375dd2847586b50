//! Replacing a component or a property, in every test or in one.

use seam::prelude::*;
use seam::testing::{Evaluate, TestApp, TestAppBuilder};

use crate::kit::assert_says;

mod shop {
    use super::*;

    #[component(name = "bank")]
    #[derive(Default)]
    struct Bank {
        pub says: String,
    }

    #[component(name = "post")]
    #[derive(Default)]
    struct Post {
        pub is_mock: bool,
    }

    #[component(name = "post", precedence = mock)]
    struct MockPost {
        pub is_mock: bool,
    }

    impl Default for MockPost {
        fn default() -> Self {
            Self { is_mock: true }
        }
    }

    pub fn app() -> TestAppBuilder {
        TestApp::builder(crate::kit::app(module_path!()))
    }
}

#[component(name = "bank", installed = false)]
#[derive(Default)]
struct BrokeBank;

#[methods]
impl BrokeBank {
    pub fn says(&self) -> &'static str {
        "no"
    }
}

#[component(name = "bnak", installed = false)]
#[derive(Default)]
struct Misspelt;

async fn shows(app: TestAppBuilder, expression: &'static str) -> String {
    app.start().await.run(async move |contexts| contexts.value(expression).await).await.unwrap()
}

#[tokio::test]
async fn a_component_with_the_mock_precedence_is_absent_from_production() {
    assert_eq!(shows(shop::app(), "#{post.isMock}").await, "true");
    assert_eq!(shows(shop::app().set("stage", "Production"), "#{post.isMock}").await, "false");
}

#[tokio::test]
async fn one_test_replaces_a_component_or_a_property_for_itself_alone() {
    assert_eq!(shows(shop::app().mock::<BrokeBank>(), "#{bank.says}").await, "no");
    assert_eq!(shows(shop::app().set("bank.says", "yes"), "#{bank.says}").await, "yes");
    assert_eq!(shows(shop::app(), "#{bank.says}").await, "");
}

#[tokio::test]
async fn a_mock_that_replaces_nothing_stops_start_up() {
    assert_says(shop::app().mock::<Misspelt>().try_start().await.unwrap_err(), "did you mean `bank`?");
    assert_says(shop::app().mock::<u8>().try_start().await.unwrap_err(), "`u8` is not a component");
}
