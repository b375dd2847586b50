//! `pages.xml`: what happens before a view renders, and where a request goes next.

mod definition;
mod load;
mod view_id;

pub(crate) use definition::Pages;
pub(crate) use load::{load, load_page};
pub use view_id::ViewId;
