//! The log, the time, the user, and `events` and `interpolator` as expressions see them.

use seam::Log;
use seam::chrono::{DateTime, Utc};
use seam::prelude::*;

use crate::kit::{Evaluate, app, assert_says, configured, note, notes, start, within};

#[component(name = "herald")]
#[derive(Default)]
struct Herald {
    pub greeting: Option<Expression>,
    pub action: Option<Expression>,
}

#[methods]
impl Herald {
    pub async fn report(&self, log: Use<Log>, #[inject(name = "audit")] audit: Use<Log>) {
        log.trace(el!("#{herald.cry('hidden')}")).await;
        log.info(Message::new(el!("#{herald.cry('shown')} to #0")).arg("#{1}\nall")).await;
        audit.warn("plain #{1}").await;
    }

    pub fn cry(&self, what: String) -> String {
        note(&what);
        what
    }

    pub async fn admit(&self, identity: Use<Identity>) -> Result<bool> {
        identity.add_role("guest").await.map(|()| true)
    }

    #[observer("dawn")]
    fn wake(&self) {
        note("observer");
    }

    pub fn hand_over(&self, #[outject(scope = session)] baton: Out<u8>) {
        baton.set(1);
    }

    pub fn pass(&self, mut baton: InOut<u8>) {
        *baton += 1;
    }
}

#[actix_web::test]
async fn a_log_names_its_category_and_evaluates_only_what_is_enabled() {
    let app = start(app(module_path!())).await;
    app.run(async |contexts| contexts.invoke("#{herald.report}").await).await.unwrap();
    assert_eq!(notes(), ["shown"]);
    assert_says(app.log(), &format!("INFO shown to #{{1}}\\nall category=\"{}::Herald\"", module_path!()));
    assert_says(app.log(), "WARN plain #{1} category=\"audit\"");
}

#[actix_web::test]
async fn the_current_date_and_time_are_fresh_on_each_lookup() {
    let noon: DateTime<Utc> = "2030-01-31T12:00:00Z".parse().unwrap();
    let site = app(module_path!()).file("templates/home.html", "{{ current_date }} {{ current_time }}");
    let app = seam::testing::TestApp::builder(site).at(noon).start().await;
    let mut tab = app.open("/").await;
    tab.assert_text("2030-01-31 12:00:00");
    app.advance(std::time::Duration::from_secs(13 * 3600));
    tab.open("/").await.assert_text("2030-02-01 01:00:00");
    assert_eq!(
        app.run(async |contexts| contexts.lookup::<DateTime<Utc>>("currentDatetime").await).await.unwrap(),
        app.now()
    );
}

#[actix_web::test]
async fn the_principal_and_the_roles_follow_the_login() {
    let body = r##"<security:identity authenticate-method="#{herald.admit}"/>"##;
    within(configured(module_path!(), body), async |contexts| {
        contexts.holds(&["userPrincipal == null", "not isUserInRole['guest']"]).await;
        contexts.assign("#{credentials.username}", "ada".to_owned()).await?;
        contexts.invoke("#{identity.login}").await?;
        contexts.holds(&["userPrincipal.name == 'ada'", "isUserInRole['guest']", "not isUserInRole['admin']"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn expressions_interpolate_and_evaluate_what_was_parsed_but_never_text() {
    let body = r##"<component name="herald" greeting="#{1 + 1} for #0 and {1}" action="#{herald.cry('now')}"/>"##;
    within(configured(module_path!(), body), async |contexts| {
        contexts.set(Scope::Event, "typed", "#{herald.cry('never')} {0}".to_owned()).await?;
        let cases = [
            ("#{interpolator.interpolate(herald.greeting)}", "2 for #0 and {1}"),
            ("#{interpolator.template(herald.greeting).arg('a').arg(3).interpolated}", "2 for a and 3"),
            ("#{interpolator.template(typed).arg(1).interpolated}", "#{herald.cry('never')} 1"),
            ("#{expressions.value(herald.action)} #{expressions.invoke(herald.action)}", "now now"),
        ];
        contexts.shows(&cases).await;
        contexts.fails("#{expressions.value(typed)}", "the argument `expression`").await;
        contexts.fails("#{events.addListener('dawn', typed)}", "the argument `action`").await;
        assert_eq!(notes(), ["now", "now"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_added_listener_serves_the_whole_application_once_between_the_files_and_the_observers() {
    let body = r##"<event type="dawn"><action execute="#{herald.cry('first')}"/></event>
        <event type="dawn"><action expression="#{herald.cry('second')}"/></event>"##;
    let app = start(configured(module_path!(), body)).await;
    for _ in 0..2 {
        let add = async |contexts: Contexts| {
            let events = contexts.component::<Events>()?;
            events.add_listener("dawn", el!("#{herald.cry('added')}"));
            events.add_listener("seam.postSetVariable.sun", el!("#{herald.cry('sun')}"));
            Ok(())
        };
        app.run(add).await.unwrap();
    }
    let raise = async |contexts: Contexts| {
        contexts.component::<Events>()?.raise("dawn", ()).await?;
        contexts.set(Scope::Event, "sun", 1).await
    };
    app.run(raise).await.unwrap();
    assert_eq!(notes(), ["first", "second", "added", "observer", "sun"]);
}

#[actix_web::test]
async fn setting_and_removing_a_variable_are_announced_around_the_change() {
    let listen = |event: &str, name: &str| {
        let action = format!("#{{herald.cry('{event} '.concat(sessionContext['{name}']))}}");
        format!(r#"<event type="org.jboss.seam.{event}Variable.{name}"><action execute="{action}"/></event>"#)
    };
    let body = ["preSet", "postSet", "preRemove", "postRemove"].map(|event| listen(event, "baton")).concat();
    within(configured(module_path!(), &(body + &listen("postSet", "seam.security.credentials"))), async |contexts| {
        contexts.invoke("#{herald.handOver}").await?;
        contexts.invoke("#{herald.pass}").await?;
        contexts.assign("#{baton}", 3).await?;
        contexts.remove(Scope::Session, "baton").await?;
        contexts.eval("#{credentials}").await?;
        let set = "preSet ,postSet 1,preSet 1,postSet 2,preSet 2,postSet 3";
        assert_eq!(notes().join(","), format!("{set},preRemove 3,postRemove ,postSet Credentials"));
        Ok(())
    })
    .await;
}
