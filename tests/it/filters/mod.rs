//! The chain of filters: what each covers, their order, and the built-in ones.

mod caching;
mod coverage;
mod custom;
mod encoding;
mod order;

use seam::prelude::*;

/// An application of the components under a module, with these elements on line 2 of `components.xml`.
fn site(module: &'static str, declared: &str) -> App {
    let header = r#"<components xmlns:web="urn:seam:web">"#;
    crate::kit::app(module)
        .file("components.xml", format!("{header}\n{declared}\n</components>"))
        .file("templates/home.html", "Home")
        .file("templates/admin/users.html", "Users")
        .file("templates/administer.html", "Administer")
        .file("static/app.css", "p {}")
        .file("static/robots.txt", "")
        .resource("ping", async |_| Ok(seam::actix_web::HttpResponse::Ok().body("pong")))
}
