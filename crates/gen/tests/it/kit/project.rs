//! Generated projects: making one, running `seam-gen` in it, building it and serving it.
//!
//! A project has the workspace's lock file, and is built in its build folder with its features, so no
//! dependency is compiled twice. The binaries go to a folder of their own, where none replaces `seam-gen`.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::{env, fs};

use tempfile::{NamedTempFile, TempDir};

use super::files_under;

pub const PASSWORD: &str = "correct horse";

/// What gives each dependency the features that it has in the workspace's tests.
pub const FEATURES: &str = "seam-framework/images,seam-framework/ldap,seam-framework/mysql,seam-framework/openid,\
                            seam-framework/postgres,seam-framework/sanitize,seam-framework/testing,\
                            seam-framework/tls,tokio/process";

/// Does the same for the features that the workspace's other packages turn on. The project never names them.
pub const BYSTANDERS: &str = "calamine = \"0\"\ncsv = \"1\"";

pub struct Generated {
    root: PathBuf,
    name: String,
    _folder: TempDir,
}

impl Generated {
    /// Runs `new-project`. Projects that are built need different names.
    #[track_caller]
    pub fn new(name: &str, arguments: &[&str]) -> Self {
        Self::by(Path::new(env!("CARGO_BIN_EXE_seam-gen")), name, arguments)
    }

    #[track_caller]
    pub fn by(program: &Path, name: &str, arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = isolated(program, folder.path());
        succeeds(command.args(["new-project", name, "--admin-password", PASSWORD]).args(arguments));
        Self { root: folder.path().join(name), name: name.to_owned(), _folder: folder }
    }

    pub fn path(&self) -> &Path {
        &self.root
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn snapshot(&self) -> BTreeMap<String, Vec<u8>> {
        let name = |path: &Path| path.strip_prefix(&self.root).unwrap().to_string_lossy().replace('\\', "/");
        files_under(&self.root, &[""]).iter().map(|path| (name(path), fs::read(path).unwrap())).collect()
    }

    /// Runs a command that must succeed, and gives all that it printed.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        succeeds(seam_gen(&self.root).args(arguments))
    }

    /// Runs a command that must fail and change nothing.
    #[track_caller]
    pub fn refused(&self, arguments: &[&str]) -> String {
        let before = self.snapshot();
        let said = fails(seam_gen(&self.root).args(arguments));
        assert!(self.snapshot() == before, "{arguments:?} failed, but changed files:\n{said}");
        said
    }

    /// Asserts that it is formatted, has no warning from rustc or clippy, and passes its tests and its check.
    #[track_caller]
    pub fn verify(&self) -> Built {
        succeeds(cargo(&self.root).args(["fmt", "--check"]));
        let manifest = self.read("Cargo.toml");
        self.write("Cargo.toml", manifest.replace("[dev-dependencies]", &format!("[dev-dependencies]\n{BYSTANDERS}")));
        let mut test = cargo(&self.root);
        test.args(["test", "--test", "it", "--features", FEATURES]);
        succeeds(test.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver").env("CLIPPY_ARGS", "-Dwarnings"));
        self.write("Cargo.toml", manifest);
        let built = Built { binary: shared_target().join("debug").join(&self.name), root: self.root.clone() };
        succeeds(built.command().args(["check", "--deny-warnings"]));
        built
    }
}

pub struct Built {
    binary: PathBuf,
    root: PathBuf,
}

impl Built {
    /// The application's binary, in its project's folder.
    pub fn command(&self) -> Command {
        isolated(&self.binary, &self.root)
    }

    /// Serves it on a free loopback port.
    #[track_caller]
    pub fn serve(&self, settings: &[(&str, &str)]) -> Server {
        let mut command = self.command();
        for (key, value) in [("server.host", "127.0.0.1"), ("server.port", "0")].iter().chain(settings) {
            command.args(["--set", &format!("{key}={value}")]);
        }
        let log = NamedTempFile::new().unwrap();
        let mut process = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let url = BufReader::new(process.stdout.as_mut().unwrap()).lines().map_while(Result::ok).find_map(|line| {
            Some(line.split_whitespace().find(|word| word.starts_with("http://"))?.trim_end_matches('/').to_owned())
        });
        let server = Server { url: url.unwrap_or_default(), process, log };
        assert!(!server.url.is_empty(), "the application did not start:\n{}", server.log());
        server
    }
}

/// It is killed when this is dropped.
pub struct Server {
    url: String,
    process: Child,
    log: NamedTempFile,
}

impl Server {
    /// With no final `/`.
    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// `seam-gen` in a folder, with no terminal and none of the machine's settings.
pub fn seam_gen(folder: &Path) -> Command {
    isolated(Path::new(env!("CARGO_BIN_EXE_seam-gen")), folder)
}

pub fn cargo(folder: &Path) -> Command {
    let mut cargo = isolated(Path::new(env!("CARGO")), folder);
    cargo.envs(cargo_folders());
    cargo
}

/// The variables that tell cargo where to build.
pub fn cargo_folders() -> [(&'static str, PathBuf); 2] {
    [("CARGO_BUILD_BUILD_DIR", build_folder().to_owned()), ("CARGO_TARGET_DIR", shared_target())]
}

pub fn shared_target() -> PathBuf {
    build_folder().join("generated")
}

fn build_folder() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

fn isolated(program: &Path, folder: &Path) -> Command {
    let mut command = Command::new(program);
    // Cargo describes the package to its tests. ring's build script watches those variables, and would run again.
    let is_unwanted = |name: &str| {
        ["SEAM_", "CARGO_MANIFEST_", "CARGO_PKG_"].iter().any(|start| name.starts_with(start))
            || ["DATABASE_URL", "OUT_DIR", "PORT"].contains(&name)
    };
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(is_unwanted) {
            command.env_remove(name);
        }
    }
    command.current_dir(folder).stdin(Stdio::null()).env("SEAM_GEN_HOME", folder.join(".answers"));
    command
}

/// All that the command printed.
#[track_caller]
pub fn succeeds(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{:?} failed:\n{}", command.get_args(), printed(&output));
    printed(&output)
}

/// All that the command printed. A panic is no proper failure.
#[track_caller]
pub fn fails(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        matches!(output.status.code(), Some(1 | 2)),
        "{:?}: {}\n{}",
        command.get_args(),
        output.status,
        printed(&output)
    );
    printed(&output)
}

fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}
