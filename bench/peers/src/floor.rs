//! The least that the page `/book` can cost: the twin's template and headers, with no session and no database.

use std::net::TcpListener;

use actix_web::dev::Server;
use actix_web::{App, HttpResponse, HttpServer, web};
use anyhow::Result;
use chrono::Utc;
use tera::Context;

use crate::twin::failure::Failure;
use crate::twin::stay::{Details, Stay};
use crate::twin::view::{Views, random_text};

struct Floor {
    views: Views,
    csrf: String,
    stay: Stay,
}

pub fn serve(listener: TcpListener) -> Result<Server> {
    let stay = Stay::one_night(Utc::now().date_naive());
    let floor = web::Data::new(Floor { views: Views::load()?, csrf: random_text::<18>()?, stay });
    let app = move || App::new().app_data(floor.clone()).route("/book", web::get().to(book));
    Ok(HttpServer::new(app).workers(1).listen(listener)?.run())
}

async fn book(floor: web::Data<Floor>) -> Result<HttpResponse, Failure> {
    let mut context = Context::new();
    context.insert("csrf", &floor.csrf);
    context.insert("user", "Guest 0");
    context.insert("here", "/book?cid=000000000000");
    context.insert("hotel", "Amber Quay Hotel");
    context.insert("form", &Details::of(&floor.stay));
    floor.views.page("book.html", &context)
}
