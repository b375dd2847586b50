//! The components that the expressions read.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use rust_decimal::Decimal;
use seam::prelude::*;

use crate::kit::{self, note};

pub fn app() -> App {
    kit::app(module_path!())
}

#[derive(Clone, Copy, Default, Reflect)]
pub enum Grade {
    #[default]
    Junior,
    TeamLead,
}

#[derive(Clone, Default, Reflect)]
pub struct Employee {
    pub last_name: String,
    pub age: u8,
    pub active: bool,
    pub grade: Grade,
    #[reflect(read_only)]
    pub number: u32,
    #[reflect(secret)]
    pub pin: String,
    salary: u32,
}

#[methods]
impl Employee {
    pub fn initial(&self) -> String {
        self.last_name.chars().take(1).collect()
    }

    pub fn is_well_paid(&self) -> bool {
        self.salary > 50
    }

    pub fn get_title(&self) -> &str {
        "Dr"
    }
}

#[derive(Clone, Reflect)]
pub struct Department {
    pub name: String,
    pub employees: Vec<Employee>,
}

#[component(name = "firm")]
pub struct Firm {
    pub boss: Employee,
    pub deputy: Option<Employee>,
    pub departments: Vec<Department>,
    pub cities: BTreeSet<String>,
    pub stock: BTreeMap<String, u32>,
    pub shirt: BTreeMap<String, String>,
    pub debts: Vec<u32>,
    pub price: Decimal,
    pub founded: NaiveDate,
    pub listed: NaiveDate,
}

impl Default for Firm {
    fn default() -> Self {
        let named = |name: &str| Employee { last_name: name.into(), ..Employee::default() };
        let department = |name: &str, employees| Department { name: name.into(), employees };
        Self {
            boss: Employee {
                age: 50,
                active: true,
                grade: Grade::TeamLead,
                pin: "4711".into(),
                salary: 90,
                ..named("Ng")
            },
            deputy: None,
            departments: vec![
                department("Sales", vec![named("Ali"), named("Bo")]),
                department("Law", vec![named("Cy")]),
            ],
            cities: ["Oslo".into(), "Bern".into()].into(),
            stock: [("ink".into(), 3), ("paper_a4".into(), 7)].into(),
            shirt: [("size".into(), "XL".into())].into(),
            debts: Vec::new(),
            price: Decimal::new(10, 2),
            founded: NaiveDate::from_ymd_opt(1999, 12, 31).unwrap(),
            listed: NaiveDate::from_ymd_opt(2005, 1, 2).unwrap(),
        }
    }
}

#[exception]
#[derive(Debug, PartialEq)]
pub struct Bankrupt(pub u32);

impl std::fmt::Display for Bankrupt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} short", self.0)
    }
}

impl std::error::Error for Bankrupt {}

#[methods]
impl Firm {
    pub fn describe(&self, count: u8, name: &str, grade: Grade) -> String {
        note("describe");
        format!("{count} {name} {}", matches!(grade, Grade::TeamLead))
    }

    pub fn hire(&self, last_name: String) -> Employee {
        Employee { last_name, ..Employee::default() }
    }

    pub fn greet(&self, name: Option<String>) -> String {
        format!("Hello, {}", name.as_deref().unwrap_or("stranger"))
    }

    pub fn promote(&mut self) -> Grade {
        self.boss.age += 1;
        Grade::TeamLead
    }

    pub fn rest(&self) {
        note("rest");
    }

    pub fn probe(&self) -> bool {
        note("probe");
        true
    }

    pub fn set_nickname(&mut self, nickname: &str) {
        self.boss.last_name = nickname.to_uppercase();
    }

    #[transactional(mandatory)]
    pub async fn pay(&self, amount: u32, funds: In<u32>) -> Result<u32, Bankrupt> {
        tokio::task::yield_now().await;
        funds.checked_sub(amount).ok_or_else(|| Bankrupt(amount - *funds))
    }

    #[restrict("#{false}")]
    pub fn sell(&self) {
        note("sell");
    }

    #[factory]
    fn motto(&self) -> String {
        "Onwards".into()
    }
}

#[component(name = "com.acme.ledger")]
#[derive(Default)]
pub struct Ledger {
    pub total: u32,
}
