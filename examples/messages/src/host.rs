//! A plain actix application with two routes of its own, and the inbox under `/inbox`.

use std::io;
use std::net::TcpListener;

use actix_web::dev::Server;
use actix_web::error::ErrorInternalServerError;
use actix_web::{App, HttpServer, get, web};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};
use seam::{Application, EntityManager};

use crate::message;

pub fn server(inbox: Application, listener: TcpListener) -> io::Result<Server> {
    let routes = move || {
        App::new()
            .app_data(web::Data::new(inbox.clone()))
            .service(web::redirect("/", "/inbox/"))
            .service(unread)
            .service(inbox.service())
    };
    Ok(HttpServer::new(routes).disable_signals().listen(listener)?.run())
}

/// An ordinary handler, which reaches the inbox's database through `Application::run`.
#[get("/unread")]
async fn unread(inbox: web::Data<Application>) -> actix_web::Result<String> {
    let query = message::Entity::find().filter(message::Column::Read.eq(false));
    let count = inbox.run(async |contexts| contexts.component::<EntityManager>()?.count(query).await).await;
    Ok(format!("{} unread\n", count.map_err(ErrorInternalServerError)?))
}
