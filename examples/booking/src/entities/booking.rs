//! One room, from the night of check in to the morning of check out.

use chrono::Days;
use sea_orm::QueryOrder;
use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Hotel, User, hotel};

#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "booking")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub account_id: i64,
    pub hotel_id: i64,
    #[sea_orm(ignore)]
    pub hotel: Hotel,
    pub checkin_date: Date,
    pub checkout_date: Date,
    #[constraint(range(min = 1, max = 3))]
    pub beds: i32,
    /// What a night cost when it was booked.
    pub price: Decimal,
    /// Not a column: the whole number lasts only as long as the conversation.
    #[sea_orm(ignore)]
    #[constraint(not_null)]
    #[constraint(pattern = "[0-9]{16}", message = "{cardDigits}")]
    pub credit_card: String,
    pub card_ending: String,
    #[constraint(not_null, length(max = 100))]
    pub card_name: String,
}

#[methods]
impl Model {
    pub fn nights(&self) -> i64 {
        (self.checkout_date - self.checkin_date).num_days()
    }

    pub fn total(&self) -> Decimal {
        self.price * Decimal::from(self.nights())
    }

    pub fn last_four_digits(&self) -> String {
        self.credit_card.chars().skip(12).collect()
    }

    /// For the `pages.xml` of Seam's own example, which the tests run too.
    pub fn description(&self) -> String {
        format!("{}, {} to {}", self.hotel.name, self.checkin_date, self.checkout_date)
    }
}

impl Model {
    pub fn one_night(hotel: &Hotel, user: &User, date: Date) -> Self {
        Self {
            account_id: user.id,
            hotel_id: hotel.id,
            hotel: hotel.clone(),
            checkin_date: date,
            checkout_date: date + Days::new(1),
            beds: 1,
            price: hotel.price,
            ..Self::default()
        }
    }

    /// What keeps it from being confirmed, beyond the constraints of its single fields.
    pub fn fault(&self, today: Date) -> Option<Message> {
        let (field, key) = match self.nights() {
            _ if self.checkin_date < today => ("checkinDate", "inThePast"),
            ..1 => ("checkoutDate", "noNights"),
            366.. => ("checkoutDate", "tooLong"),
            _ if self.credit_card.is_empty() => ("creditCard", "cardMissing"),
            _ => return None,
        };
        Some(Message::key(key).for_field(field))
    }

    pub async fn made_by(user: &User, db: &EntityManager) -> Result<Vec<Self>> {
        let own = Entity::find().filter(Column::AccountId.eq(user.id)).order_by_asc(Column::CheckinDate);
        let rows = own.find_both_related(hotel::Entity).all(db).await?;
        Ok(rows.into_iter().map(|(booking, hotel)| Self { hotel, ..booking }).collect())
    }

    /// How many rooms are booked already, on the fullest night of this stay.
    pub async fn rooms_taken(&self, db: &EntityManager) -> Result<i32> {
        let overlapping = Entity::find()
            .filter(Column::HotelId.eq(self.hotel_id))
            .filter(Column::CheckinDate.lt(self.checkout_date))
            .filter(Column::CheckoutDate.gt(self.checkin_date));
        let others = db.list(overlapping).await?;
        let nights = self.checkin_date.iter_days().take_while(|night| self.covers(*night));
        let taken = nights.map(|night| others.iter().map(|other| i32::from(other.covers(night))).sum());
        Ok(taken.max().unwrap_or(0))
    }

    fn covers(&self, night: Date) -> bool {
        (self.checkin_date..self.checkout_date).contains(&night)
    }
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(belongs_to = "hotel::Entity", from = "Column::HotelId", to = "hotel::Column::Id")]
    Hotel,
}

impl Related<hotel::Entity> for Entity {
    fn to() -> RelationDef {
        Relation::Hotel.def()
    }
}

impl ActiveModelBehavior for ActiveModel {}
