use seam::prelude::*;

#[derive(Clone, Reflect)]
#[reflect(restrict)]
pub struct Member {
    pub name: String,
}

pub struct Promote;

#[component(name = "club", requires("admin"))]
#[derive(Default)]
pub struct Club;

#[methods]
impl Club {
    #[requires(admn, insert, admin(Member))]
    pub fn admit(&self) {}

    pub fn promote(&self, #[requires(update(Member))] _one: Member, #[requires(update)] _other: Out<Member>) {}

    #[requires(Promote)]
    pub fn elect(&self) {}
}

fn main() {}
