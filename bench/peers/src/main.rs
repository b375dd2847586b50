//! Runs one of the subcommands `twin`, `floor` and `load`.

fn main() -> std::process::ExitCode {
    seam_bench::run()
}
