//! Settings and stages, as a running application sees them.

use seam::Stage;
use seam::prelude::*;
use seam::testing::{TestApp, TestAppBuilder};

#[component(name = "payments", scope = application)]
#[derive(Default)]
struct Payments {
    pub retry_limit: u32,
}

#[methods]
impl Payments {
    pub fn provider(&self, config: Use<Config>) -> Result<String> {
        Ok(config.get("payments.provider")?.unwrap_or_else(|| "bank".to_owned()))
    }
}

mod mocked {
    use super::*;

    #[component(name = "courier")]
    #[derive(Default)]
    struct Courier {
        pub is_mock: bool,
    }

    #[component(name = "courier", precedence = mock)]
    struct MockCourier {
        pub is_mock: bool,
    }

    impl Default for MockCourier {
        fn default() -> Self {
            Self { is_mock: true }
        }
    }
}

fn app() -> App {
    App::new(Module::new(module_path!()))
}

fn with_xml(body: &str) -> App {
    app().file("components.xml", format!(r#"<components xmlns:core="urn:seam:core">{body}</components>"#))
}

async fn value<T: Reflect>(app: &TestApp, expression: Expression) -> T {
    app.run(async move |contexts| contexts.component::<Expressions>()?.value(&expression).await).await.unwrap()
}

async fn refusal(builder: TestAppBuilder) -> String {
    builder.try_start().await.unwrap_err().to_string()
}

#[tokio::test]
async fn each_source_beats_the_one_below_it() {
    let provider =
        async |builder: TestAppBuilder| value::<String>(&builder.start().await, el!("#{payments.provider()}")).await;
    let library = || app().with(Module::new("library").set("payments.provider", "library"));
    let file = || library().file("components.properties", "payments.provider = file");
    let code = || file().set("payments.provider", "code");

    assert_eq!(provider(TestApp::builder(app())).await, "bank");
    assert_eq!(provider(TestApp::builder(library())).await, "library");
    assert_eq!(provider(TestApp::builder(file())).await, "file");
    assert_eq!(provider(TestApp::builder(code())).await, "code");
    assert_eq!(provider(TestApp::builder(code()).set("payments.provider", "test")).await, "test");
    let raised = code().file("components.properties", "config_ordinal = 160\npayments.provider = raised");
    assert_eq!(provider(TestApp::builder(raised)).await, "raised");
    let staged = app().file("components.properties", "payments.provider.UnitTest = staged\npayments.provider = plain");
    assert_eq!(provider(TestApp::builder(staged)).await, "staged");
}

#[tokio::test]
async fn a_setting_beats_components_xml() {
    let declared = || with_xml(r#"<component name="payments" retry-limit="2"/>"#);
    let limit = async |app: App| value::<u32>(&TestApp::start(app).await, el!("#{payments.retryLimit}")).await;
    assert_eq!((limit(declared()).await, limit(declared().set("payments.retry-limit", 5)).await), (2, 5));
}

#[tokio::test]
async fn the_stage_decides_on_debugging_and_mocks() {
    for (written, stage, debug, mock) in [
        ("dev", Stage::Development, true, false),
        ("TEST", Stage::UnitTest, false, true),
        ("systemtest", Stage::SystemTest, false, true),
        ("IntegrationTest", Stage::IntegrationTest, false, true),
        ("Staging", Stage::Staging, false, false),
        ("prod", Stage::Production, false, false),
    ] {
        let app = TestApp::builder(app()).set("stage", written).start().await;
        assert_eq!(app.run(async |contexts| Ok(contexts.component::<Config>()?.stage())).await.unwrap(), stage);
        assert_eq!(
            (value(&app, el!("#{init.debug}")).await, value(&app, el!("#{courier.isMock}")).await),
            (debug, mock)
        );
        assert!(app.warnings().is_empty(), "{}", app.warnings());
    }
}

#[tokio::test]
async fn debug_can_be_set_against_the_stage_with_a_warning_in_production() {
    let declared = || with_xml(r#"<core:init debug="true"/>"#);
    for (app, debug) in [(declared(), true), (app().set("debug", "on"), true), (declared().set("debug", false), false)]
    {
        let app = TestApp::builder(app).set("stage", "prod").start().await;
        assert_eq!(value::<bool>(&app, el!("#{init.debug}")).await, debug);
        assert_eq!(app.warnings().to_string().contains("`debug` is on in the Production stage"), debug);
    }
}

#[tokio::test]
async fn the_built_in_manager_and_init_have_their_documented_defaults() {
    let app = TestApp::start(app()).await;
    let times =
        el!("#{manager.conversationTimeout} #{manager.concurrentRequestTimeout} #{init.transactionManagementEnabled}");
    assert_eq!(value::<String>(&app, times).await, "1800000 10000 true");
    assert_eq!(
        value::<String>(&app, el!("#{manager.conversationIdParameter} #{manager.parentConversationIdParameter}")).await,
        "cid pid"
    );
}

#[tokio::test]
async fn a_bad_value_is_reported_once_with_its_key_source_and_type() {
    for (key, bad, expected) in [
        ("stage", "live", "`Production`"),
        ("server.port", "70000", "from 0 to 65535"),
        ("server.workers", "0", "from 1 to 512"),
        ("server.context-path", "shop", "a path such as `/shop`"),
        ("server.context-path", "/{tail}", "a path such as `/shop`"),
        ("server.resource-path", "/a/../b", "a path such as `/shop`"),
        ("session.cookie", "a b", "a name made of"),
        ("session.timeout", "-1", "a duration"),
        ("limits.body", "lots", "a size"),
        ("limits.conversations", "0", "above 0"),
        ("limits.conversations", "many", "above 0"),
        ("log.level", "loud", "`warn`"),
        ("debug", "", "`true` or `false`"),
        ("state.lease", "long", "a duration"),
        ("database.synchronous", "never", "`normal`"),
    ] {
        let report = refusal(TestApp::builder(app()).set(key, bad)).await;
        assert!(report.starts_with(&format!("error: the setting `{key}` from the test must be")), "{report}");
        assert!(report.contains(expected) && report.lines().count() == 1, "{report}");
    }
}

#[tokio::test]
async fn several_nodes_need_one_key_however_they_are_asked_for() {
    for app in [app().set("distributable", true), with_xml(r#"<core:init distributable="true"/>"#)] {
        assert!(refusal(TestApp::builder(app)).await.starts_with("error: `distributable` needs `secret.key`"));
    }
}

#[tokio::test]
async fn a_key_that_is_nearly_the_frameworks_gets_a_warning() {
    let app =
        TestApp::start(app().set("sever.port", 80).set("server.title", "ours").set("server.contextPath", "/a")).await;
    let expected = "warning: the framework does not read the setting `sever.port` from App::set\n  = hint: did you mean `server.port`?";
    assert_eq!(app.warnings().to_string(), expected);
}

#[tokio::test]
async fn several_nodes_do_not_reload_files() {
    let app = TestApp::builder(app()).nodes(2).set("stage", "dev").start().await;
    assert!(app.warnings().to_string().contains("files are not reloaded"));
}
