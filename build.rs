//! Rebuilds the library when a built-in file is added or removed. The macro that embeds those files
//! can only tell Cargo about the ones it has seen.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Cargo takes a missing path to have changed, at every build.
    for folder in ["templates", "messages", "static"].into_iter().filter(|name| std::path::Path::new(name).is_dir()) {
        println!("cargo::rerun-if-changed={folder}");
    }
}
