//! Reading a grammar and writing a result, for `Builder` and the command.

use crate::source::{MAX_FILE_BYTES, Source};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Stops just past the size limit, so that an endless file is refused like a large one.
pub fn read_source(name: &str, reader: impl Read) -> io::Result<Source> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Source::decode(name, &bytes))
}

pub fn read_grammar(path: &Path) -> io::Result<Source> {
    read_source(&path.to_string_lossy(), File::open(path)?)
}

/// Leaves a file with this content alone. Any other is replaced in one step, so that no reader sees
/// half of it. Returns whether it wrote.
pub fn write_if_changed(path: &Path, content: impl AsRef<[u8]>) -> io::Result<bool> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    // A link is written through, and a device such as /dev/null is not replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (content, old) = (content.as_ref(), fs::metadata(&path).ok());
    if let Some(metadata) = &old {
        if !metadata.is_file() {
            return fs::write(path, content).map(|()| true);
        }
        if metadata.len() == content.len() as u64 && fs::read(&path)? == content {
            return Ok(false);
        }
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder)?;
    let number = WRITES.fetch_add(1, Ordering::Relaxed);
    let temporary = folder.join(format!(".lrgen-{}-{number}.tmp", std::process::id()));
    let keep_permissions =
        |()| old.map_or(Ok(()), |it| fs::set_permissions(&temporary, it.permissions()));
    let written = fs::write(&temporary, content)
        .and_then(keep_permissions)
        .and_then(|()| fs::rename(&temporary, &path));
    if written.is_err() {
        _ = fs::remove_file(&temporary);
    }
    written.map(|()| true)
}

/// Whether writing to `output` would replace the file `input`.
pub fn would_replace(output: &Path, input: &Path) -> bool {
    input.is_file() && resolved(output) == resolved(input)
}

/// One spelling for all the paths to a file, which need not exist yet.
pub fn resolved(path: &Path) -> PathBuf {
    let mut resolved = std::env::current_dir().unwrap_or_default();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = resolved.pop(),
            other => resolved.push(other),
        }
        if let Ok(real) = fs::canonicalize(&resolved) {
            resolved = real;
        }
    }
    resolved
}
