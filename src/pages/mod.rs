//! `pages.xml`: what happens before a view renders, and where a request goes next.

mod address;
mod configured;
pub(crate) mod definition;
mod handlers;
mod load;
mod origin;
mod pattern;
mod rewrites;
mod routes;
mod run;
mod view_id;

pub(crate) use address::{Address, Pairs, encode_component, encode_path, value_of};
pub(crate) use configured::{PagesComponent, Reach, RequestTest};
pub(crate) use definition::Pages;
pub(crate) use load::{load, load_page};
pub(crate) use origin::{Host, Origin, Scheme};
pub(crate) use routes::{Routes, component_named, converter_named};
pub use run::HttpError;
pub(crate) use run::RedirectHosts;
pub(crate) use run::{Asked, CONVERSATION_NAME, Download, Navigator, Next, PROPAGATION, Propagation};
pub use view_id::ViewId;
