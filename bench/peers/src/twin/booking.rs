//! The three steps in which one tab books one hotel.
//!
//! The booking commits first and the session after it, which is all that actix-session allows. So a crash
//! between the two, or two confirmations at the same moment, can book twice.

use actix_web::{HttpResponse, web};
use chrono::{NaiveDate, Utc};
use sea_orm::ActiveValue::{NotSet, Set};
use sea_orm::prelude::Decimal;
use sea_orm::{ColumnTrait, DatabaseTransaction, DbErr, EntityTrait, QueryFilter};
use serde::Deserialize;
use tera::Context;

use super::entities::{booking, hotel};
use super::failure::Failure;
use super::stay::{Details, Stay};
use super::view::{day, euros, redirect};
use super::visit::{Tab, User, Visit};

/// The value of the button "Cancel", which is the second of each step's form.
const CANCEL: &str = "1";

#[derive(Deserialize)]
pub struct Pressed {
    #[serde(rename = "_token")]
    token: String,
    #[serde(rename = "_action")]
    button: String,
}

pub async fn show_hotel(visit: Visit) -> Result<HttpResponse, Failure> {
    let (user, (_, tab)) = (visit.user()?, visit.tab()?);
    let mut context = Context::new();
    context.insert("hotel", &tab.hotel);
    context.insert("price", &euros(tab.hotel.price));
    visit.page("hotel.html", Some(&user), context)
}

pub async fn book_hotel(visit: Visit, form: web::Form<Pressed>) -> Result<HttpResponse, Failure> {
    let (_, id, mut tab) = proceed(&visit, &form.token, &form.button)?;
    tab.stay = Some(Stay::one_night(today()));
    visit.keep_tab(id, &tab)?;
    Ok(redirect(&format!("/book?cid={id}")))
}

pub async fn show_details(visit: Visit) -> Result<HttpResponse, Failure> {
    let (user, (_, tab)) = (visit.user()?, visit.tab()?);
    let stay = tab.stay.unwrap_or_else(|| Stay::one_night(today()));
    details_page(&visit, &user, &tab.hotel, &Details::of(&stay))
}

pub async fn set_details(visit: Visit, mut form: web::Form<Details>) -> Result<HttpResponse, Failure> {
    let (user, id, mut tab) = proceed(&visit, &form.token, &form.button)?;
    tab.stay = form.validate(today());
    if tab.stay.is_none() {
        return details_page(&visit, &user, &tab.hotel, &form);
    }
    visit.keep_tab(id, &tab)?;
    Ok(redirect(&format!("/confirm?cid={id}")))
}

pub async fn show_review(visit: Visit) -> Result<HttpResponse, Failure> {
    let (user, (id, tab)) = (visit.user()?, visit.tab()?);
    let Some(stay) = tab.stay.filter(|stay| stay.is_complete(today())) else {
        return Ok(redirect(&format!("/book?cid={id}")));
    };
    let mut context = Context::new();
    context.insert("cid", id);
    context.insert("hotel", &tab.hotel);
    context.insert("arrival", &day(stay.checkin));
    context.insert("departure", &day(stay.checkout));
    context.insert("beds", &stay.beds);
    context.insert("name", &stay.name);
    context.insert("ending", stay.card_ending());
    context.insert("nights", &stay.nights());
    context.insert("total", &euros(tab.hotel.price * Decimal::from(stay.nights())));
    visit.page("confirm.html", Some(&user), context)
}

pub async fn confirm(visit: Visit, form: web::Form<Pressed>) -> Result<HttpResponse, Failure> {
    let (user, id, tab) = proceed(&visit, &form.token, &form.button)?;
    let Some(stay) = tab.stay.filter(|stay| stay.is_complete(today())) else {
        return Ok(redirect(&format!("/book?cid={id}")));
    };
    let transaction = visit.site.db.begin_immediate().await?;
    let hotel = hotel::Entity::find_by_id(tab.hotel.id).one(&transaction).await?.ok_or(Failure::NoBooking)?;
    if rooms_taken(&transaction, hotel.id, &stay).await? >= hotel.rooms {
        transaction.rollback().await?;
        let message = format!("{} is full on those dates. Please choose others.", hotel.name);
        return visit.redirect_with(&format!("/book?cid={id}"), &message);
    }
    let row = booking::ActiveModel {
        id: NotSet,
        account_id: Set(user.id),
        hotel_id: Set(hotel.id),
        checkin_date: Set(stay.checkin),
        checkout_date: Set(stay.checkout),
        beds: Set(stay.beds),
        price: Set(tab.hotel.price),
        card_ending: Set(stay.card_ending().to_owned()),
        card_name: Set(stay.name),
    };
    let number = booking::Entity::insert(row).exec(&transaction).await?.last_insert_id;
    transaction.commit().await?;
    visit.close_tab(id);
    visit.redirect_with("/main", &format!("Thank you. Your confirmation number for {} is {number}.", hotel.name))
}

/// What every step's form begins with. Pressing "Cancel" closes the tab, and leads to the main page.
fn proceed<'a>(visit: &'a Visit, token: &str, button: &str) -> Result<(User, &'a str, Tab), Failure> {
    let user = visit.user()?;
    visit.verify(token)?;
    let (id, tab) = visit.tab()?;
    if button == CANCEL {
        visit.close_tab(id);
        return Err(Failure::NoBooking);
    }
    Ok((user, id, tab))
}

fn details_page(visit: &Visit, user: &User, hotel: &hotel::Model, form: &Details) -> Result<HttpResponse, Failure> {
    let mut context = Context::new();
    context.insert("hotel", &hotel.name);
    context.insert("form", form);
    visit.page("book.html", Some(user), context)
}

/// How many rooms are booked already, on the fullest night of this stay.
async fn rooms_taken(transaction: &DatabaseTransaction, hotel: i64, stay: &Stay) -> Result<i32, DbErr> {
    let overlapping = booking::Entity::find()
        .filter(booking::Column::HotelId.eq(hotel))
        .filter(booking::Column::CheckinDate.lt(stay.checkout))
        .filter(booking::Column::CheckoutDate.gt(stay.checkin));
    let others = overlapping.all(transaction).await?;
    let taken = |night| others.iter().map(|it| i32::from((it.checkin_date..it.checkout_date).contains(&night))).sum();
    Ok(stay.checkin.iter_days().take_while(|night| *night < stay.checkout).map(taken).max().unwrap_or(0))
}

fn today() -> NaiveDate {
    Utc::now().date_naive()
}
