use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::{assert_refused, assert_says, note, notes, start};

/// A module of filters that note their names on the way in.
macro_rules! chain {
    ($module:ident: $($ty:ident $name:tt ($($options:tt)*);)*) => {
        mod $module {
            use super::*;

            pub fn app(declared: &str) -> App {
                crate::filters::site(module_path!(), declared)
            }

            $(
                #[component(name = $name, scope = application, $($options)*)]
                #[derive(Default)]
                struct $ty;

                impl Filter for $ty {
                    async fn filter(&self, request: FilterRequest) -> Result<HttpResponse> {
                        note($name);
                        let response = request.proceed().await;
                        if response.headers().get("Cache-Control").is_some_and(|value| value == "max-age=9") {
                            note(concat!($name, " saw the rule"));
                        }
                        Ok(response)
                    }
                }
            )*
        }
    };
}

chain! { unplaced: C "c" (filter); A "a" (filter); B "b" (filter); }
chain! { placed:
    A "a" (filter(within = "between"));
    B "b" (filter(within = "org.jboss.seam.web.cacheControlFilter", around = "exceptionFilter"));
    Between "between" (filter, installed = false);
    Y "y" (filter(around("between", "b")));
    Z "z" (filter(around = "cacheControlFilter", within = "loggingFilter"));
}
chain! { circular: A "a" (filter(within = "b")); B "b" (filter(within = "c")); C "c" (filter(within = "a")); }
chain! { misspelt: A "a" (filter(within = "logingFilter")); }
chain! { too_deep: A "a" (filter(within = "exceptionFilter")); }

async fn order(app: App) -> Vec<String> {
    let app = start(app).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    app.open("/static/app.css").await;
    notes()
}

#[tokio::test]
async fn filters_that_ask_for_no_place_go_by_name() {
    assert_eq!(order(unplaced::app(r#"<component class="A"/>"#)).await, ["a", "b", "c"]);
}

#[tokio::test]
async fn within_and_around_place_a_filter_among_the_built_in_and_the_absent_ones() {
    let caching = r#"<web:cache-control-filter name="styles" value="max-age=9"/>"#;
    assert_eq!(order(placed::app(caching)).await, ["z", "y", "a", "b", "z saw the rule"]);
    assert_eq!(order(placed::app("")).await, ["z", "y", "a", "b"]);
}

#[tokio::test]
async fn a_cycle_or_an_unknown_name_stops_start_up() {
    assert_refused(circular::app(""), &["order.rs:", "cycle: `a` is within `b` is within `c` is within `a`"]).await;
    assert_refused(misspelt::app(""), &["order.rs:", "no filter `logingFilter`", "did you mean `loggingFilter`?"])
        .await;
}

#[tokio::test]
async fn a_place_inside_the_page_lifecycle_is_said_to_be_ignored() {
    assert_says(TestApp::start(too_deep::app("")).await.warnings(), "`within` is ignored");
}
