//! What tests need from outside the project, and the example programs.

mod running;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub use running::Running;

/// The value of an environment variable that names data or a server. Without it the test is skipped
/// and says so, except in CI, where it fails.
#[track_caller]
pub fn needs(variable: &str) -> Option<String> {
    let value = std::env::var(variable).ok().filter(|value| !value.is_empty());
    if value.is_none() {
        assert!(std::env::var_os("CI").is_none(), "{variable} must be set in CI");
        let test = std::thread::current();
        // Not `eprintln!`, which the harness hides for a test that passes.
        _ = writeln!(
            std::io::stderr(),
            "skipped {}: {variable} is not set",
            test.name().unwrap_or("a test")
        );
    }
    value
}

/// A path in the folder of outside test files: the specification's, and recorded responses.
#[track_caller]
pub fn shared(path: &str) -> Option<PathBuf> {
    needs("RESOURCEFUL_SHARED").map(|folder| Path::new(&folder).join(path))
}

/// The URL of a PostgreSQL server on loopback, for a user who may create databases.
#[track_caller]
pub fn postgres() -> Option<String> {
    needs("RESOURCEFUL_POSTGRES")
}

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A command that runs an example, freshly built.
pub fn example(name: &str) -> Command {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let mut build = Command::new(env!("CARGO"));
        build
            .args(["build", "--quiet", "--workspace", "--examples"])
            // With the features of this very build, so that nothing is built again.
            .args(cfg!(feature = "rocket05").then_some("--all-features"))
            .current_dir(root());
        // Build scripts watch these, so passing them on would rebuild their crates.
        for (name, _) in std::env::vars_os() {
            if name
                .to_str()
                .is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
            {
                build.env_remove(name);
            }
        }
        let output = build.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        std::env::current_exe()
            .unwrap()
            .parent()
            .unwrap()
            .with_file_name("examples")
    });
    let mut command = Command::new(FOLDER.join(name));
    command.current_dir(root());
    command
}
