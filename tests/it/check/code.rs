//! Mistakes in components' own declarations.

use seam::{Module, Place};

use super::shop::{Maker, Product, State};
use super::{assert_only, assert_silent, shop};
use crate::kit::xml;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/check");

/// Declares a module with one component that has these methods, and a function that checks it beside the shop.
macro_rules! with_methods {
    ($module:ident { $($methods:tt)* }) => {
        mod $module {
            use seam::prelude::*;

            #[component(name = "till")]
            #[derive(Default)]
            pub struct Till;

            #[methods]
            impl Till { $($methods)* }

            pub fn app() -> App {
                super::shop(&[]).with(Module::project(module_path!(), super::FOLDER, &[]))
            }
        }
    };
}

with_methods!(misspelt { pub fn sell(&self, _prodcut: In<super::Product>) {} });
with_methods!(renamed { pub fn sell(&self, _chosen_one: In<super::Product>) {} });
with_methods!(mistyped { pub fn sell(&self, _product: In<super::Maker>) {} });
with_methods!(clashing { pub fn sell(&self, _catalogue: Out<Option<super::Maker>>) {} });
with_methods!(optional { pub fn sell(&self, _voucher: In<Option<String>>, #[inject(parameter)] _products: In<i32>, _product: InOut<super::Product>) {} });
with_methods!(ending { #[end(if_outcome("sold_ot"))] pub fn sell(&self) -> super::State { super::State::SoldOut } });
with_methods!(guarded { #[restrict("#{catalogue.opn}")] pub fn sell(&self) {} });
with_methods!(written { pub fn text(&self) -> String { seam::el!("#{product.nam}").text().to_owned() } });
with_methods!(observing { #[observer("emptyed")] fn count(&self) {} });
with_methods!(raising { #[observer("sold")] fn count(&self, _events: Use<Events>) {} });
with_methods!(setting { pub fn sell(&self, _contexts: Use<Contexts>) {} });

#[actix_web::test]
async fn an_injection_needs_a_variable_of_its_name_and_type() {
    assert_only(&misspelt::app().check().await, "error code.rs", "did you mean `product`?");
    assert_only(&renamed::app().check().await, "warning code.rs", "did you mean `product`? It holds a `Product`");
    assert_only(&mistyped::app().check().await, "error code.rs", "is a `Product`, but is injected as a `Maker`");
    assert_only(&clashing::app().check().await, "error code.rs", "is the name of a `Catalogue`");
    assert_silent(&optional::app().check().await);
}

#[actix_web::test]
async fn markers_and_expressions_in_rust_are_checked() {
    assert_only(&ending::app().check().await, "error code.rs", "did you mean `sold_out`?");
    assert_only(&guarded::app().check().await, "error code.rs", "did you mean `open`?");
    assert_only(&written::app().check().await, "error code.rs", "did you mean `name`?");
}

mod handles {
    use seam::prelude::*;

    pub const MODULE: &str = module_path!();

    #[component(name = "frontDoor", role(name = "backDoor"))]
    #[derive(Default)]
    pub struct Door;

    #[methods]
    impl Door {
        pub fn open(&self, _back_door: Use<Door>, _fornt_door: Use<Door>) {}
    }
}

#[actix_web::test]
async fn a_handle_must_pick_one_of_several_components() {
    assert_only(&crate::kit::app(handles::MODULE).check().await, "error code.rs", "did you mean `front_door`?");
}

#[actix_web::test]
async fn an_observed_event_needs_a_raiser() {
    assert_only(&observing::app().check().await, "error code.rs", "did you mean `emptied`?");

    let listening = |event: &str| {
        shop(&[(
            "components.xml",
            &xml(&format!("<event type='{event}'><action execute='#{{catalogue.clear}}'/></event>")),
        )])
    };
    for event in
        ["emptied", "org.jboss.seam.security.loggedOut", "seam.postCreate.catalogue", "seam.preDestroyContext.SESSION"]
    {
        assert_silent(&listening(event).check().await);
    }
    assert_only(
        &listening("seam.security.logedOut").check().await,
        "error components.xml:2:14",
        "`seam.security.loggedOut`?",
    );
    assert_only(
        &listening("seam.postSetVariable.prodct").check().await,
        "error components.xml:2",
        "`seam.postSetVariable.product`?",
    );
    for slip in ["seam.postCreate.catalgoue", "seam.postCraete.catalogue"] {
        assert_only(&listening(slip).check().await, "error components.xml:2", "`seam.postCreate.catalogue`?");
    }
    let far = listening("seam.postCreate.katalog").check().await;
    assert_only(&far, "warning components.xml:2", "did you mean `seam.postCreate.catalogue`?");
    assert_only(&listening("sold").check().await, "warning components.xml:2", "nothing raises it");
    assert_silent(&listening("sold").event("sol*").check().await);
    let page = "<pages><page view-id='/home'><raise-event type='sold'/></page></pages>";
    assert_silent(&listening("sold").file("pages.xml", page).check().await);
    let link = "<s:link action=\"#{events.raiseEvent('sold')}\"/>";
    assert_silent(&listening("sold").file("templates/home.html", link).check().await);
}

#[actix_web::test]
async fn code_that_could_set_or_raise_any_name_is_given_the_benefit_of_the_doubt() {
    assert_silent(&raising::app().check().await);
    assert_silent(&setting::app().file("templates/home.html", "{{ weather }}").check().await);
    let near = setting::app().file("templates/home.html", "{{ prodct }}").check().await;
    assert_only(&near, "warning home.html:1", "did you mean `product`?");
}

#[actix_web::test]
async fn a_declared_variable_has_its_members_checked() {
    let app =
        |template| shop(&[("templates/home.html", template)]).variable::<Maker>("supplier").variable::<State>("row*");
    assert_silent(&app("{{ supplier.country }}{{ row7 }}").check().await);
    assert_only(&app("{{ supplier.contry }}").check().await, "error home.html:1:13", "did you mean `country`?");
}

/// What the carets of the one problem stand under.
fn marked(problems: &seam::Problems) -> String {
    let report = problems.to_string();
    let [_, _, _, line, marks, ..] = report.lines().collect::<Vec<_>>()[..] else { panic!("no source:\n{report}") };
    line.chars().zip(marks.chars()).filter(|(_, mark)| *mark == '^').map(|(c, _)| c).collect()
}

#[actix_web::test]
async fn a_problem_in_rust_shows_its_line_if_the_source_is_at_hand() {
    assert_eq!(marked(&misspelt::app().check().await), "prodcut");
    assert_eq!(marked(&observing::app().check().await), "emptyed");
    assert_eq!(marked(&ending::app().check().await), "sold_ot");
    assert_eq!(marked(&guarded::app().check().await), "opn");
    assert_eq!(marked(&written::app().check().await), "nam");
    assert!(!crate::kit::app(handles::MODULE).check().await.to_string().contains('^'));
}

/// The shop with a library in `folder`, whose code redirects to `view` at `src/lib.rs:2:19`.
fn redirecting(view: &'static str, folder: &str) -> seam::App {
    let views = vec![(view, Place::code("src/lib.rs", 2, 19))].leak();
    let mentions = Box::leak(Box::new(seam::__private::Mentions {
        roles: &[],
        asked_roles: &[],
        variables: &[],
        events: &[],
        views,
        keys: &[],
        optional_keys: &[],
        messages: &[],
    }));
    let pages = "<pages><page view-id='/basket'><rewrite pattern='/baskets/{id}'/></page></pages>";
    let files = [("static/app.css", ""), ("static/help.html", ""), ("static/robots.txt", ""), ("pages.xml", pages)];
    shop(&files).with(Module::project("library", folder, &[]).mentioning(mentions))
}

#[actix_web::test]
async fn a_line_is_read_from_its_own_crate_and_left_out_once_the_file_no_longer_fits() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("src")).unwrap();
    let check = async |source: &str| {
        std::fs::write(folder.path().join("src/lib.rs"), source).unwrap();
        redirecting("/hmoe", folder.path().to_str().unwrap()).check().await
    };
    assert_eq!(marked(&check("\u{feff}fn f() {\r\n\té; Redirect::to(\"/hmoe\")\r\n}").await), "/hmoe");
    for edited in ["", "one line that is long enough to have the column", "a\nb"] {
        let problems = check(edited).await;
        assert_only(&problems, "error lib.rs:2:19", "did you mean `/home`?");
        assert!(!problems.to_string().contains('^'), "{problems}");
    }
}

#[actix_web::test]
async fn a_redirect_may_lead_to_anything_that_is_served() {
    let to = |view| redirecting(view, FOLDER);
    for view in ["/basket", "/static/app.css", "/robots.txt", "/baskets/7", "/seam/resource/picture"] {
        assert_silent(&to(view).check().await);
    }
    assert_only(&to("/static/ap.css").check().await, "error lib.rs", "did you mean `app.css`?");
    assert_only(&to("/static/help.html").check().await, "warning lib.rs", "leads to `/static/help`");
    let suffixed = to("/static/app.css").set("view.suffix", ".seam").check().await;
    assert_only(&suffixed, "warning lib.rs", "leads to `/static/app.css.seam`");
    assert_only(&to("/basket?id=7").check().await, "warning lib.rs", "`.param(name, value)`");
}

with_methods!(leaving { pub fn sell(&self) -> &'static str { "/hmoe" } });
with_methods!(branching { pub fn sell(&self) -> String { if line!() > 1 { return "/hmoe".into(); } line!().to_string() } });
with_methods!(pathlike { pub fn folder(&self) -> &'static str { "/var/spool" } });

#[actix_web::test]
async fn a_view_id_that_an_action_returns_must_name_a_view() {
    for app in [leaving::app, branching::app] {
        let used = app().file("templates/home.html", "<s:link action='#{till.sell}'/>").check().await;
        assert_only(&used, "error home.html:1:17", "`/hmoe`, which `#{till.sell}` can return / did you mean `/home`?");
        assert_only(&app().check().await, "warning code.rs", "`/hmoe`, which `sell` can return");
        for only_read in ["{{ till.sell }}", "<s:out value='#{till.sell}'/>"] {
            assert_silent(&app().file("templates/home.html", only_read).check().await);
        }
    }
    assert_silent(&pathlike::app().check().await);
}
