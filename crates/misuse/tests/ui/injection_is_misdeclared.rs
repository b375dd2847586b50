use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[methods]
impl Booking {
    pub fn optional(&self, _name: Option<In<String>>) {}

    pub fn unwrapped(&self, #[inject] _name: String) {}

    pub fn unnamed(&self, _: In<String>) {}

    pub fn swapped(&self, #[inject(scope = session)] _name: Out<String>) {}

    pub fn scoped(&self, #[inject(scope = session, create)] _name: In<String>) {}

    pub fn evaluated(&self, #[inject(value = "#{user.name}", create)] _name: In<String>) {}

    pub fn written(&self, #[inject(value = "#{user.name}")] _name: InOut<String>) {}

    pub fn lost(&self, #[outject(scope = stateless)] _name: Out<String>) {}
}

fn main() {}
