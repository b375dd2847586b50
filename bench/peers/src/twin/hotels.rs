//! The main page, with its search and the user's bookings, and the directory.
//!
//! As in the example, the session keeps the last results, so only a search runs the search's queries.

use actix_web::{HttpResponse, web};
use sea_orm::prelude::Decimal;
use sea_orm::{ColumnTrait, EntityTrait, PaginatorTrait, QueryFilter, QueryOrder};
use serde::{Deserialize, Serialize};
use tera::Context;

use super::entities::{booking, hotel};
use super::failure::Failure;
use super::view::{day, euros, redirect};
use super::visit::{Tab, User, Visit};

const PAGE_SIZE: u64 = 10;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Posted {
    #[serde(rename = "_token")]
    token: String,
    #[serde(rename = "_action")]
    button: String,
    #[serde(rename = "hotelSearch.searchString")]
    text: String,
}

#[derive(Default, Serialize, Deserialize)]
struct Search {
    text: String,
    page: u64,
    pages: u64,
    found: u64,
    hotels: Vec<Listed>,
}

#[derive(Serialize, Deserialize)]
struct Listed {
    id: i64,
    name: String,
    city: String,
    country: String,
    price: String,
}

#[derive(Serialize)]
struct Booked {
    id: i64,
    hotel: String,
    arrival: String,
    departure: String,
    total: String,
}

#[derive(Serialize)]
struct Unfinished {
    id: String,
    description: String,
}

pub async fn show_main(visit: Visit) -> Result<HttpResponse, Failure> {
    let user = visit.user()?;
    if let Some(link) = visit.parameter("_action") {
        return follow(&visit, link).await;
    }
    main_page(&visit, &user, &last_search(&visit).await?, None).await
}

pub async fn post_main(visit: Visit, web::Form(form): web::Form<Posted>) -> Result<HttpResponse, Failure> {
    let user = visit.user()?;
    let search = match visit.verify(visit.parameter("_action").unwrap_or(&form.token))? {
        ("search", _) if form.text.chars().count() > 100 => {
            let search = last_search(&visit).await?;
            return main_page(&visit, &user, &search, Some("A search can have at most 100 characters.")).await;
        }
        ("search", _) => search(&visit, form.text, 0).await?,
        ("page", shown) => {
            // The buttons are numbered from 0, and the first page has no "Previous".
            let shown: u64 = number(shown)?;
            let page = if form.button == "0" && shown > 0 { shown - 1 } else { shown.saturating_add(1) };
            search(&visit, last_search(&visit).await?.text, page).await?
        }
        ("cancel", id) => return cancel(&visit, &user, number(id)?).await,
        ("discard", id) => {
            visit.close_tab(id);
            return Ok(redirect("/main"));
        }
        _ => return Err(Failure::Forged),
    };
    main_page(&visit, &user, &search, None).await
}

pub async fn show_directory(visit: Visit) -> Result<HttpResponse, Failure> {
    let user = visit.user()?;
    if let Some(link) = visit.parameter("_action") {
        return follow(&visit, link).await;
    }
    let mut context = Context::new();
    context.insert("hotels", &listed(hotel::by_name().all(&visit.site.db.reader).await?));
    visit.page("directory.html", Some(&user), context)
}

async fn follow(visit: &Visit, link: &str) -> Result<HttpResponse, Failure> {
    match visit.verify(link)? {
        ("select", id) => {
            let found = hotel::Entity::find_by_id(number::<i64>(id)?).one(&visit.site.db.reader).await?;
            Ok(redirect(&format!("/hotel?cid={}", visit.open_tab(found.ok_or(Failure::NoBooking)?)?)))
        }
        ("resume", id) => {
            let tab: Tab = visit.get(&format!("tab.{id}")).ok_or(Failure::NoBooking)?;
            Ok(redirect(&format!("{}?cid={id}", progress(&tab).0)))
        }
        _ => Err(Failure::Forged),
    }
}

async fn last_search(visit: &Visit) -> Result<Search, Failure> {
    match visit.get::<String>("search") {
        Some(kept) => Ok(serde_json::from_str(&kept)?),
        None => search(visit, String::new(), 0).await,
    }
}

async fn search(visit: &Visit, text: String, page: u64) -> Result<Search, Failure> {
    let matching = hotel::matching(&text).paginate(&visit.site.db.reader, PAGE_SIZE);
    let found = matching.num_items().await?;
    let pages = found.div_ceil(PAGE_SIZE);
    let page = page.min(pages.saturating_sub(1));
    let search = Search { text, page, pages, found, hotels: listed(matching.fetch_page(page).await?) };
    // It is kept as one text, which spares the other pages the parsing of its rows.
    visit.session.insert("search", serde_json::to_string(&search)?)?;
    Ok(search)
}

async fn cancel(visit: &Visit, user: &User, id: i64) -> Result<HttpResponse, Failure> {
    let own = booking::Entity::find_by_id(id).filter(booking::Column::AccountId.eq(user.id));
    let (_, hotel) =
        own.find_both_related(hotel::Entity).one(&visit.site.db.reader).await?.ok_or(Failure::NoBooking)?;
    booking::Entity::delete_by_id(id).exec(&visit.site.db.writer).await?;
    visit.redirect_with("/main", &format!("Your booking at {} is cancelled.", hotel.name))
}

async fn main_page(visit: &Visit, user: &User, search: &Search, fault: Option<&str>) -> Result<HttpResponse, Failure> {
    let own = booking::Entity::find().filter(booking::Column::AccountId.eq(user.id));
    let own = own.order_by_asc(booking::Column::CheckinDate).find_both_related(hotel::Entity);
    let booked = own.all(&visit.site.db.reader).await?.into_iter().map(|(stay, hotel)| Booked {
        id: stay.id,
        hotel: hotel.name,
        arrival: day(stay.checkin_date),
        departure: day(stay.checkout_date),
        total: euros(stay.price * Decimal::from((stay.checkout_date - stay.checkin_date).num_days())),
    });
    let tabs = visit.tabs().into_iter().map(|(id, tab)| Unfinished { id, description: progress(&tab).1 });
    let mut context = Context::new();
    context.insert("search", search);
    context.insert("bookings", &booked.collect::<Vec<_>>());
    context.insert("tabs", &tabs.collect::<Vec<_>>());
    context.insert("message", &fault);
    visit.page("main.html", Some(user), context)
}

/// The page that a tab has reached, and its description.
fn progress(Tab { hotel, stay, .. }: &Tab) -> (&'static str, String) {
    match stay {
        None => ("/hotel", format!("Looking at {}", hotel.name)),
        Some(stay) if stay.card.is_empty() => ("/book", format!("Choosing dates for {}", hotel.name)),
        Some(stay) => ("/confirm", format!("Reviewing {}, from {}", hotel.name, day(stay.checkin))),
    }
}

fn listed(hotels: Vec<hotel::Model>) -> Vec<Listed> {
    let row =
        |hotel::Model { id, name, city, country, price, .. }| Listed { id, name, city, country, price: euros(price) };
    hotels.into_iter().map(row).collect()
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, Failure> {
    text.parse().map_err(|_| Failure::Forged)
}
