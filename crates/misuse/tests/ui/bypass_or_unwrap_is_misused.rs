use seam::prelude::*;

#[component(name = "vault", restrict, bypass_interceptors)]
#[derive(Default)]
pub struct Vault {
    key: In<String>,
}

#[component(name = "till")]
#[derive(Default)]
pub struct Till;

#[methods]
impl Till {
    #[bypass_interceptors]
    #[restrict]
    pub fn open(&self, _receipt: Out<String>) {}

    #[unwrap]
    fn nothing(&self) {}

    #[unwrap]
    fn another(&self) -> u8 {
        1
    }

    pub fn find(&self, #[inject(parameter, create)] _id: In<u8>) {}
}

fn main() {}
