use seam::prelude::*;

#[component]
#[derive(Default)]
pub struct HotelSearch;

#[component("booking")]
#[derive(Default)]
pub struct Booking;

#[component(name = "my-basket", scope = converstion, autocreate)]
#[derive(Default)]
pub struct Basket;

#[component(name = "user", scope = "session", precedence = 300)]
#[derive(Default)]
pub struct User;

#[component(name = "rates", scope = stateless, synchronized, startup)]
#[derive(Default)]
pub struct Rates;

#[component(name = "stock", scope = application, synchronized(timeout = "soon"))]
#[derive(Default)]
pub struct Stock;

fn main() {}
