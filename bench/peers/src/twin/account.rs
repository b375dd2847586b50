//! Logging in and out.

use actix_web::{HttpResponse, web};
use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use chrono::Utc;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};
use serde::Deserialize;
use tera::Context;

use super::entities::account;
use super::failure::Failure;
use super::view::redirect;
use super::visit::{User, Visit};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Login {
    #[serde(rename = "_token")]
    token: String,
    #[serde(rename = "credentials.username")]
    username: String,
    #[serde(rename = "credentials.password")]
    password: String,
}

pub async fn show_home(visit: Visit) -> Result<HttpResponse, Failure> {
    if visit.user().is_ok() { Ok(redirect("/main")) } else { home(&visit, "", None) }
}

pub async fn post_home(visit: Visit, web::Form(form): web::Form<Login>) -> Result<HttpResponse, Failure> {
    match visit.verify(visit.parameter("_action").unwrap_or(&form.token))? {
        ("login", _) => log_in(&visit, form).await,
        ("logout", _) => {
            visit.session.purge();
            Ok(redirect("/home"))
        }
        _ => Err(Failure::Forged),
    }
}

async fn log_in(visit: &Visit, Login { username, password, .. }: Login) -> Result<HttpResponse, Failure> {
    let named = account::Entity::find().filter(account::Column::Username.eq(&username));
    let found = named.one(&visit.site.db.reader).await?;
    let check = move || match found {
        Some(found) => {
            Argon2::default().verify_password(password.as_bytes(), found.password_hash.as_str()).ok().map(|()| found)
        }
        // An unknown name takes as long as a wrong password.
        None => Argon2::default().hash_password(password.as_bytes()).ok().and(None),
    };
    let Some(account) = web::block(check).await? else {
        return home(visit, &username, Some("The username or password is wrong."));
    };
    visit.session.clear();
    visit.session.renew();
    visit.session.insert("user", User { id: account.id, name: account.name, seen: Utc::now().timestamp() })?;
    visit.redirect_with("/main", &format!("Welcome, {username}."))
}

fn home(visit: &Visit, username: &str, message: Option<&str>) -> Result<HttpResponse, Failure> {
    let mut context = Context::new();
    context.insert("username", username);
    context.insert("message", &message);
    visit.page("home.html", None, context)
}
