//! `components.xml`: installing and configuring components, and mistakes in doing so.

mod files;
mod installing;
mod properties;
mod seam_files;
mod shop;
mod values;
