//! Mistakes in components' own declarations.

use super::shop::{Maker, Product, State};
use super::{assert_only, assert_silent, shop};
use crate::kit::xml;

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
                super::shop(&[]).with(Module::new(module_path!()))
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
    assert_only(&listening("seam.postSetVariable.prodct").check().await, "error components.xml:2", "`product`?");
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
