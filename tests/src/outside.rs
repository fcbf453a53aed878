//! Programs and files from outside the repository, for the tests that are opt-in.

use std::io::Write;
use std::path::{Path, PathBuf};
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
    let files = packaged(&["lua-penlight", "luarocks"], "lua");
    let mut files: Vec<String> = read(files).into_iter().map(without_shebang).collect();
    files.sort();
    files.dedup();
    assert!(files.len() > 100, "install lua-penlight and luarocks");
    files
}

/// Debian's copy of Python's standard library.
#[must_use]
pub fn python_files() -> Vec<String> {
    read(packaged(&["libpython3.11-stdlib", "libpython3.11-minimal"], "py"))
}

/// The example programs of some of Debian's packages, preprocessed.
#[must_use]
pub fn c_files() -> Vec<String> {
    let packages = ["zlib1g-dev", "liblzma-dev", "libexpat1-dev"];
    packaged(&packages, "c").iter().filter_map(|path| preprocess(path)).collect()
}

/// The files of `iso-codes`, and the far more varied ones that describe the services of `python3-botocore`.
#[must_use]
pub fn json_files() -> Vec<String> {
    let mut files = read(packaged(&["iso-codes", "python3-botocore"], "json"));
    files.retain(|it| (500..100_000).contains(&it.len()));
    files
}

/// C11 without GNU's extensions. `None` if gcc fails.
#[must_use]
pub fn preprocess(path: &Path) -> Option<String> {
    const GNU_EXTENSIONS: [&str; 7] = [
        "-D__attribute__(x)=",
        "-D__asm__(x)=",
        "-D__extension__=",
        "-D__restrict=",
        "-D__restrict__=",
        "-D__inline=inline",
        "-D__signed__=signed",
    ];
    let mut gcc = Command::new("gcc");
    gcc.args(["-std=c11", "-E", "-P", "-D_POSIX_C_SOURCE=200809L"]).args(GNU_EXTENSIONS).arg(path);
    let output = gcc.output().unwrap();
    String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
}

/// The files of Debian's `packages` that have that extension, in a fixed order.
fn packaged(packages: &[&str], extension: &str) -> Vec<PathBuf> {
    let listing = Command::new("dpkg").arg("--listfiles").args(packages).output().unwrap();
    assert!(listing.status.success(), "install {}", packages.join(" and "));
    let paths = String::from_utf8(listing.stdout).unwrap();
    let is_wanted = |path: &PathBuf| {
        path.extension().is_some_and(|it| it == extension) && path.is_file() && !path.is_symlink()
    };
    let mut paths: Vec<PathBuf> = paths.lines().map(PathBuf::from).filter(is_wanted).collect();
    paths.sort();
    paths
}

fn read(paths: Vec<PathBuf>) -> Vec<String> {
    paths.into_iter().filter_map(|it| std::fs::read_to_string(it).ok()).collect()
}

/// Lua leaves a first line that starts with `#` to the shell. The rest keeps its line numbers.
fn without_shebang(mut source: String) -> String {
    if source.starts_with('#') {
        source.drain(..source.find('\n').unwrap_or(source.len()));
    }
    source
}
