//! Serves the application inside its host, or runs one of its other commands.

fn main() -> std::process::ExitCode {
    messages::app().run()
}
