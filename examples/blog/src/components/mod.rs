//! What the pages call. Templates and `pages.xml` reach each component by its name.

mod archive;
mod authenticator;
mod commenting;
mod editor;
mod reading;
