//! What `new-project` writes, and the commands that need a project.

use std::fs;

use super::{assert_says, offered};
use crate::kit::project::{Generated, PASSWORD, fails, seam_gen, succeeds};
use crate::kit::{folder, workspace};

#[test]
fn it_depends_on_its_own_source_with_the_same_versions() {
    let (shop, source) = (Generated::new("shop", &[]), workspace().canonicalize().unwrap());
    assert_says(&shop.read("Cargo.toml"), &format!("seam-framework = {{ path = {source:?} }}"));
    assert_says(&shop.read("Cargo.lock"), "name = \"sea-orm\"");
    assert!(seam::check::lint([shop.path()]).problems.is_empty());
}

#[test]
fn another_framework_is_a_folder_or_a_repository() {
    for (written, keys) in [
        ("file:///srv/seam#abc", r#"git = "file:///srv/seam", rev = "abc""#),
        ("git+file:///srv/seam?tag=v1", r#"git = "file:///srv/seam", tag = "v1""#),
        ("https://ann:hunter2@localhost/seam", r#"git = "https://ann@localhost/seam""#),
        ("git@localhost:me/seam.git", r#"git = "ssh://git@localhost/me/seam.git""#),
    ] {
        assert_says(&Generated::new("shop", &["--framework", written]).read("Cargo.toml"), keys);
    }
    let here = folder(&[("seam/Cargo.toml", "package.name = 'seam-framework'")]);
    assert_says(&fails(seam_gen(here.path()).args(["new-project", "a", "--framework", "."])), "does not hold");
    succeeds(seam_gen(here.path()).args(["create-project", "apps/a", "--framework", "seam"]));
    let source = here.path().canonicalize().unwrap().join("seam");
    assert_says(&fs::read_to_string(here.path().join("apps/a/Cargo.toml")).unwrap(), &format!("path = {source:?}"));
}

#[test]
fn a_relative_database_is_the_file_that_the_user_meant() {
    let here = folder(&[("old data/a+b.db", "")]);
    let whole = format!("sqlite:{}/old data/a+b.db", here.path().canonicalize().unwrap().display());
    for (written, url) in [
        ("old data/a+b.db", whole.clone()),
        ("sqlite://./old%20data/a+b.db?mode=rw", format!("{whole}?mode=rw")),
        ("sqlite:../old data/a+b.db", whole.clone()),
        ("sqlite:new.db", "sqlite:new.db".to_owned()),
    ] {
        succeeds(seam_gen(here.path()).args(["new-project", "shop", "--force", "--database-url", written]));
        for profile in ["dev", "prod"] {
            let settings = fs::read_to_string(here.path().join(format!("shop/profiles/{profile}.properties")));
            assert_says(&settings.unwrap(), &format!("\ndatabase.url={url}\n"));
        }
    }
}

#[test]
fn secrets_reach_neither_the_output_nor_a_file_that_git_keeps() {
    let here = tempfile::tempdir().unwrap();
    let new_project = |url| {
        let mut command = seam_gen(here.path());
        command.args(["new-project", "shop", "--admin-password", PASSWORD, "--database-url", url]);
        command
    };
    for url in [
        "postgres://ann:hunter2/x@localhost/a",
        "postgres://ann:1#hunter2@localhost",
        "oracle://a:hunter2@b",
        "postgres://ann:1?hunter2@localhost/a",
        "my_user:hunter2@tcp(localhost)/a",
        "Host=localhost;Password=hunter2",
    ] {
        assert!(!fails(&mut new_project(url)).contains("hunter2"));
    }
    let said = succeeds(&mut new_project("mariadb://ann:hunter2@localhost/shop"));
    assert!(!said.contains("hunter2") && !said.contains(PASSWORD), "{said}");

    let shop = Generated::new("shop", &["--database-url", "mariadb://ann:hunter2@localhost/shop"]);
    let holding = |secret: &str| -> Vec<String> {
        shop.snapshot().into_keys().filter(|path| shop.read(path).contains(secret)).collect()
    };
    assert_eq!(holding("hunter2"), ["config/database.properties"]);
    assert_eq!(holding("\nadmin.password-hash=$argon2id$"), ["seam.properties"]);
    assert!(holding(PASSWORD).is_empty());
    assert_says(&shop.read(".gitignore"), "/config/\n/seam.properties\n");
    assert_says(&shop.read("Cargo.toml"), r#"features = ["mysql"]"#);

    let keyed = Generated::new("shop", &["--database-url", "postgres://localhost/a?sslpassword=hunter2"]);
    assert!(!keyed.read("profiles/dev.properties").contains("hunter2"));
}

#[test]
fn a_random_password_is_printed_once_and_can_be_renewed() {
    let shop = Generated::new("shop", &[]);
    shop.write("seam.properties", shop.read("seam.properties") + "mine=1");
    let before = shop.read("seam.properties");

    let said = shop.run(&["admin-password"]);

    let password = said.split_whitespace().next_back().unwrap();
    assert!(password.len() == 20 && said.matches(password).count() == 1, "{said}");
    let after = shop.read("seam.properties");
    assert!(after != before && after.contains("\nmine=1\n") && after.matches("$argon2id").count() == 1, "{after}");
}

#[test]
fn a_bad_or_taken_name_is_refused_with_one_that_works() {
    let here = folder(&[("shop/Cargo.toml", "")]);
    for name in ["shop", "fn", "1st", "my shop", "seam", "test", "été"] {
        let said = fails(seam_gen(here.path()).args(["new-project", name]));
        succeeds(seam_gen(here.path()).args(offered(&said)));
    }
    assert_says(&Generated::new("MyShop", &[]).read("src/main.rs"), "my_shop::app()");
}

#[test]
fn outside_a_project_each_command_says_so() {
    let here = folder(&[("Cargo.toml", "package.name = 'other'")]);
    for command in
        "new-action new-form new-conversation new-wizard new-test test clean archive admin-password".split(' ')
    {
        assert_says(&fails(seam_gen(here.path()).arg(command)), "there is no project");
    }
    assert_eq!(here.path().read_dir().unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn test_archive_and_clean_run_cargo_in_the_project() {
    let shop = Generated::new("shop", &[]);
    // With `sh` as cargo, each of its commands is a script in the project.
    shop.write("test", "echo \"testing $*\"; exit 3");
    shop.write(
        "build",
        "echo \"$1\" > built; echo '{\"executable\":null}'; echo \"{\\\"executable\\\":\\\"$PWD/built\\\"}\"",
    );
    shop.write("clean", "rm built");
    let run =
        |arguments: &[&str]| seam_gen(&shop.path().join("src")).env("CARGO", "sh").args(arguments).output().unwrap();

    let tested = run(&["test", "home", "--", "--nocapture"]);
    assert_eq!((tested.status.code(), &tested.stdout[..]), (Some(3), &b"testing home -- --nocapture\n"[..]));

    assert!(run(&["archive"]).status.success());
    assert_eq!(shop.read("dist/shop"), "--release\n");

    assert!(run(&["clean"]).status.success());
    assert!(!shop.path().join("built").exists() && !shop.path().join("dist").exists());
}

#[test]
fn every_generator_has_examples_and_completions() {
    let here = tempfile::tempdir().unwrap();
    let help = succeeds(seam_gen(here.path()).arg("--help"));
    let scripts = ["bash", "zsh", "fish"].map(|shell| succeeds(seam_gen(here.path()).args(["completions", shell])));
    let listed = help.lines().filter_map(|line| line.split_whitespace().next());
    let generators: Vec<_> = listed.filter(|word| word.starts_with("new-") || word.starts_with("generate-")).collect();
    assert!(generators.contains(&"new-wizard"), "{help}");
    for command in generators {
        let help = succeeds(seam_gen(here.path()).args([command, "--help"]));
        ["--dry-run", "--force", &format!("  seam-gen {command}")].iter().for_each(|part| assert_says(&help, part));
        scripts.iter().for_each(|script| assert_says(script, command));
    }
}

#[test]
fn a_project_in_the_working_directory_needs_no_cd() {
    let here = folder(&[("shop/notes.txt", "")]);
    assert_says(&succeeds(seam_gen(&here.path().join("shop")).args(["new-project", "."])), "Next:\n  seam-gen dev");
}
