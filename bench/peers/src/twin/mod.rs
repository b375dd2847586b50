//! The booking example, written by hand on actix-web, actix-session, Tera and sea-orm.
//!
//! It has the example's HTML, SQL and SQLite settings, and does no work that these do not call for.
//! It speaks English only, and leaves out the pages that no workload opens: `/register` and `/password`.

mod account;
mod booking;
mod database;
mod entities;
pub(crate) mod failure;
mod hotels;
mod sessions;
pub(crate) mod stay;
pub(crate) mod view;
mod visit;

use std::net::TcpListener;
use std::path::Path;

use actix_session::SessionMiddleware;
use actix_session::config::{BrowserSession, CookieContentSecurity};
use actix_web::cookie::Key;
use actix_web::cookie::time::Duration;
use actix_web::dev::Server;
use actix_web::{App, HttpServer, web};

use database::Database;
use sessions::Sessions;
use view::Views;

/// What all requests share.
struct Site {
    db: Database,
    views: Views,
    key: Key,
}

/// Serves with one worker, from a SQLite file that has the tables of the booking example.
pub async fn serve(listener: TcpListener, file: &Path) -> anyhow::Result<Server> {
    let db = Database::open(file).await?;
    let sessions = Sessions::start(db.clone()).await?;
    let site = web::Data::new(Site { db, views: Views::load()?, key: Key::generate() });
    let app = move || {
        let sessions = SessionMiddleware::builder(sessions.clone(), site.key.clone())
            .cookie_secure(false)
            // The cookie holds a random key and nothing to hide.
            .cookie_content_security(CookieContentSecurity::Signed)
            .session_lifecycle(BrowserSession::default().state_ttl(Duration::minutes(30)));
        App::new()
            .app_data(site.clone())
            .wrap(sessions.build())
            .service(web::resource("/book").get(booking::show_details).post(booking::set_details))
            .service(web::resource("/main").get(hotels::show_main).post(hotels::post_main))
            .service(web::resource("/hotel").get(booking::show_hotel).post(booking::book_hotel))
            .service(web::resource("/confirm").get(booking::show_review).post(booking::confirm))
            .service(web::resource("/directory").get(hotels::show_directory))
            .service(web::resource(["/home", "/"]).get(account::show_home).post(account::post_home))
    };
    Ok(HttpServer::new(app).workers(1).listen(listener)?.run())
}
