//! A component is a plain struct, so a unit test can call it directly.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use seam::prelude::*;

#[component(name = "checkout")]
#[derive(Default)]
struct Checkout {
    discount: In<u32>,
    receipt: Out<String>,
}

#[methods]
impl Checkout {
    pub fn pay(&self, price: In<u32>, mut balance: InOut<u32>, paid: Out<u32>, clock: Use<dyn Clock>) {
        let due = *price - *self.discount;
        *balance -= due;
        paid.set(due);
        self.receipt.set(format!("{due} on {}", clock.today()));
    }
}

struct Epoch;

impl Clock for Epoch {
    fn now(&self) -> DateTime<Utc> {
        DateTime::UNIX_EPOCH
    }
}

#[test]
fn a_component_is_built_injected_and_called_by_hand() {
    let checkout = Checkout { discount: In::new(5), ..Checkout::default() };
    let ((balance, new_balance), (paid, was_paid)) = (InOut::new(100), Out::new());

    checkout.pay(In::new(30), balance, paid, Use::<dyn Clock>::new(Arc::new(Epoch)));

    assert_eq!((new_balance.value(), was_paid.value()), (Some(75), Some(25)));
    assert_eq!(checkout.receipt.get().unwrap(), "25 on 1970-01-01");
}
