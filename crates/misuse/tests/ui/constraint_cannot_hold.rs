use seam::prelude::*;

#[derive(Clone, Reflect)]
pub struct Guest {
    #[constraint(length(min = 9, max = 1))]
    pub name: String,
    #[constraint(pattern = "[0-9")]
    pub card: String,
    #[constraint(length(max = 3))]
    pub age: Option<u8>,
    #[constraint(past)]
    pub born: String,
    #[constraint(notnull, length = 5)]
    #[reflect(secert)]
    pub password: String,
    #[constraint(email)]
    email: String,
}

fn main() {}
