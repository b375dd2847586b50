//! The application, tested through its pages.

mod explorer;
mod rooms;
mod seam_files;
