//! A `seam-gen` that `cargo install` built makes projects that depend on the same source.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::assert_says;
use crate::kit::project::{FEATURES, Generated, cargo, shared_target, succeeds};
use crate::kit::workspace;

#[test]
#[ignore = "needs cargo builds of seam-gen, and git"]
fn after_cargo_install_from_a_path_or_from_git_a_new_project_runs() {
    let checkout = workspace().canonicalize().unwrap();
    let (repository, revision) = repository_of(&checkout);
    let (path, url) = (checkout.join("crates/gen"), format!("file://{}", repository.display()));
    // In a shared build folder, cargo takes its copy of a repository for this workspace, and would install the program
    // that was built from here. A profile that differs with the revision makes it compile that one package again.
    let apart = format!(
        "profile.dev.package.seam-gen.codegen-units={}",
        1000 + u32::from_str_radix(&revision[..4], 16).unwrap()
    );
    for (name, source, keys) in [
        ("from-path", &["--path", path.to_str().unwrap()][..], format!("path = {checkout:?}")),
        ("from-git", &["--git", &url, "--config", &apart, "seam-gen"], format!("git = {url:?}, rev = {revision:?}")),
    ] {
        let root = tempfile::tempdir().unwrap();
        let mut install = cargo(root.path());
        install
            .args(["install", "--debug", "--locked", "--features", FEATURES])
            .args(source)
            .arg("--root")
            .arg(root.path());
        succeeds(install.arg("--target-dir").arg(shared_target()));
        let (installed, copied) = (root.path().join("bin/seam-gen"), root.path().join("bin/copies/seam-gen"));
        fs::create_dir(copied.parent().unwrap()).unwrap();
        fs::hard_link(&installed, &copied).unwrap();

        assert_says(&Generated::by(&copied, name, &[]).read("Cargo.toml"), &keys);
        let shop = Generated::by(&installed, name, &[]);
        assert_says(&shop.read("Cargo.toml"), &keys);

        let server = shop.verify().serve(&[]);
        let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
        assert_says(&agent.get(server.url()).call().unwrap().body_mut().read_to_string().unwrap(), "Welcome to From");
    }
}

/// Commits the working tree to a repository of its own. The same files give the same revision, which cargo has built.
fn repository_of(checkout: &Path) -> (PathBuf, String) {
    let repository = shared_target().join("origin.git");
    fs::create_dir_all(&repository).unwrap();
    let git = |arguments: &str| {
        let mut git = Command::new("git");
        git.current_dir(checkout).env("GIT_DIR", &repository).env_remove("GIT_INDEX_FILE");
        for (field, value) in [("NAME", "Test"), ("EMAIL", "test@localhost"), ("DATE", "2000-01-01T00:00:00Z")] {
            git.envs(["AUTHOR", "COMMITTER"].map(|role| (format!("GIT_{role}_{field}"), value)));
        }
        succeeds(git.args(arguments.split(' '))).trim().to_owned()
    };
    git("init --quiet --bare --initial-branch main");
    git("--work-tree . add --all");
    let revision = git(&format!("commit-tree --no-gpg-sign -m Source {}", git("write-tree")));
    git(&format!("update-ref HEAD {revision}"));
    (repository, revision)
}
