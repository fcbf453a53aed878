//! Programs and files from outside the repository, for the tests that are opt-in.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Runs `command` on `input`.
///
/// # Errors
/// What it said, if it failed.
pub fn judge(command: &mut Command, input: &str) -> Result<(), String> {
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A judge may stop reading at the first error.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    if output.status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into_owned())
    }
}

/// The Lua programs of Debian's `lua-penlight` and `luarocks`, in a fixed order.
#[must_use]
pub fn lua_files() -> Vec<String> {
    let listing =
        Command::new("dpkg").args(["--listfiles", "lua-penlight", "luarocks"]).output().unwrap();
    let paths = String::from_utf8(listing.stdout).unwrap();
    let is_program =
        |path: &PathBuf| path.extension().is_some_and(|it| it == "lua") && !path.is_symlink();
    let mut files: Vec<String> = paths
        .lines()
        .map(PathBuf::from)
        .filter(is_program)
        .filter_map(|it| std::fs::read_to_string(it).ok())
        .map(without_shebang)
        .collect();
    files.sort();
    files.dedup();
    assert!(files.len() > 100, "install lua-penlight and luarocks");
    files
}

/// Lua leaves a first line that starts with `#` to the shell. The rest keeps its line numbers.
fn without_shebang(mut source: String) -> String {
    if source.starts_with('#') {
        source.drain(..source.find('\n').unwrap_or(source.len()));
    }
    source
}
