//! Has `cargo test` compile and run the Rust code in `docs/`, and in the guides to the macros.

#[doc = include_str!("../docs/running.md")]
struct Running;

#[doc = include_str!("../docs/seam-gen.md")]
struct SeamGen;

#[doc = include_str!("../docs/responses.md")]
struct Responses;

#[doc = include_str!("../docs/testing.md")]
struct Testing;

#[doc = include_str!("../docs/testing-scripts.md")]
struct TestingScripts;

#[doc = include_str!("../docs/users.md")]
struct Users;

#[doc = include_str!("../docs/files.md")]
struct Files;

#[doc = include_str!("../docs/generated-pages.md")]
struct GeneratedPages;

#[doc = include_str!("../docs/filters.md")]
struct Filters;

#[doc = include_str!("../docs/explorer.md")]
struct Explorer;

#[doc = include_str!("../crates/derive/docs/component.md")]
struct Component;

#[doc = include_str!("../crates/derive/docs/methods.md")]
struct Methods;

#[doc = include_str!("../crates/derive/docs/reflect.md")]
struct Reflect;

#[doc = include_str!("../crates/derive/docs/exception.md")]
struct Exception;

#[doc = include_str!("../docs/components.md")]
struct Components;

#[doc = include_str!("../docs/components-xml.md")]
struct ComponentsXml;

#[doc = include_str!("../docs/events.md")]
struct Events;

#[doc = include_str!("../crates/derive/docs/mark.md")]
struct Mark;

#[doc = include_str!("../docs/expressions.md")]
struct Expressions;

#[doc = include_str!("../docs/data.md")]
struct Data;

#[doc = include_str!("../docs/existing-databases.md")]
struct ExistingDatabases;

#[doc = include_str!("../docs/home.md")]
struct Homes;

#[doc = include_str!("../docs/queries.md")]
struct Queries;

#[doc = include_str!("../README.md")]
struct Readme;

#[doc = include_str!("../docs/views.md")]
struct Views;

#[doc = include_str!("../docs/tags.md")]
struct Tags;

#[doc = include_str!("../docs/tables.md")]
struct Tables;

#[doc = include_str!("../docs/forms.md")]
struct Forms;

#[doc = include_str!("../docs/formats.md")]
struct Formats;

#[doc = include_str!("../docs/pages.md")]
struct Pages;

#[doc = include_str!("../docs/urls.md")]
struct Urls;

#[doc = include_str!("../docs/conversations.md")]
struct Conversations;

#[doc = include_str!("../docs/login.md")]
struct Login;

#[doc = include_str!("../docs/authorization.md")]
struct Authorization;

#[doc = include_str!("../docs/permissions.md")]
struct Permissions;

#[doc = include_str!("../docs/captcha.md")]
struct Captcha;

#[doc = include_str!("../docs/ldap.md")]
struct Ldap;

#[doc = include_str!("../docs/openid.md")]
struct OpenId;

#[doc = include_str!("../docs/https.md")]
struct Https;

#[doc = include_str!("../docs/http-authentication.md")]
struct HttpAuthentication;

#[doc = include_str!("../docs/security.md")]
struct Security;

#[doc = include_str!("../docs/start.md")]
struct Start;

#[doc = include_str!("../docs/reverse-engineering.md")]
struct ReverseEngineering;

#[doc = include_str!("../docs/state.md")]
struct State;

#[doc = include_str!("../docs/lint.md")]
struct Lint;

#[doc = include_str!("../docs/development.md")]
struct Development;

#[doc = include_str!("../docs/check.md")]
struct Check;

#[doc = include_str!("../docs/seam-text.md")]
struct SeamText;

#[doc = include_str!("../docs/languages.md")]
struct Languages;
