//! The application, tested through its pages.

mod accounts;
mod bookings;
mod check;
mod chromium;
mod explorer;
mod flow;
mod french;
mod kills;
mod process;
mod seam_files;
mod search;
mod steps;
