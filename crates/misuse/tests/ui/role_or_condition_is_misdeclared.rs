use seam::prelude::*;

#[component(name = "user", role(scope = session))]
#[derive(Default)]
pub struct Nameless;

#[component(name = "user", role(name = "user"))]
#[derive(Default)]
pub struct Twice;

#[component(name = "mailer", dependencies)]
#[derive(Default)]
pub struct Mailer;

#[component(name = "stock", scope = application, startup(depends(ledger)))]
#[derive(Default)]
pub struct Stock;

#[component(name = "money", converter(for = "Money"))]
#[derive(Default)]
pub struct Money;

#[seam::mark]
pub struct Unmarked;

#[seam::mark(1)]
impl Unmarked {}

fn main() {}
