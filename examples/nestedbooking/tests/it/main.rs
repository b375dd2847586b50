//! The application, tested through its pages.

mod rooms;
mod seam_files;
