use seam::prelude::*;

#[exception(http_error(code = 200), redirect(view_id = "/home"), rolback = false)]
#[derive(Debug)]
pub struct SoldOut;

fn main() {}
