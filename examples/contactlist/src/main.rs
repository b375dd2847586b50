//! Serves the application, or runs one of its other commands.

fn main() -> std::process::ExitCode {
    contactlist::app().run()
}
