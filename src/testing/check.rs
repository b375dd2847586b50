//! The application's check, as a test.

use crate::App;
use crate::app::Surroundings;

/// Fails the test if the application's check finds anything, even a warning, and prints all of it.
///
/// The application is checked as in `Development`, so without mocks, and with no setting from the
/// machine. It opens no database.
///
/// ```
/// # fn app() -> seam::App { seam::App::new(seam::Module::new(module_path!())) }
/// seam::testing::check(app());
/// ```
#[track_caller]
pub fn check(app: App) {
    // A thread of its own, so that it can be called inside a runtime too.
    let checking = std::thread::spawn(|| {
        let configured = app.configure(&Surroundings::Test(vec![("stage".to_owned(), "Development".to_owned())]));
        actix_web::rt::System::new().block_on(configured.problems())
    });
    let problems = checking.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    assert!(problems.is_empty(), "the check found mistakes:\n\n{problems}\n\n{}.", problems.summary());
}
