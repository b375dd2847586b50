use seam::prelude::*;

#[derive(Clone, Reflect)]
#[permissions(actions(view = 1, comment = 3))]
struct NoPowerOfTwo {}

#[derive(Clone, Reflect)]
#[permissions(actions(view = 2, comment = 2))]
struct SameMask {}

#[derive(Clone, Reflect)]
#[permissions(actions(view = 1, comment))]
struct MissingMask {}

#[derive(Clone, Reflect)]
#[permissions(name = "a:b", actions("view,comment"), key = "slug")]
struct BadTexts {}

fn main() {}
