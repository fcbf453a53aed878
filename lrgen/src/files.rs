//! Reading a grammar and writing a result, for `Builder` and the command.

use crate::source::{MAX_FILE_BYTES, Source};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Stops just past the size limit, so that an endless file is refused like a large one.
pub fn read_source(name: &str, reader: impl Read) -> io::Result<Source> {
    let mut bytes: Vec<u8> = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Source::decode(name, &bytes))
}

pub fn read_grammar(path: &Path) -> io::Result<Source> {
    read_source(&path.to_string_lossy(), File::open(path)?)
}

/// Leaves a file with this content alone. Any other is replaced in one step, so that no reader sees
/// half of it.
pub fn write_if_changed(path: &Path, content: &str) -> io::Result<()> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    // A link is written through, and a device such as /dev/null is not replaced.
    let path: PathBuf = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    match fs::metadata(&path) {
        Ok(metadata) if !metadata.is_file() => return fs::write(path, content),
        Ok(metadata)
            if metadata.len() == content.len() as u64 && fs::read(&path)? == content.as_bytes() =>
        {
            return Ok(());
        }
        _ => {}
    }
    let folder: &Path = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder)?;
    let temporary: PathBuf = folder.join(format!(
        ".lrgen-{}-{}.tmp",
        std::process::id(),
        WRITES.fetch_add(1, Ordering::Relaxed)
    ));
    fs::write(&temporary, content)
        .and_then(|()| fs::rename(&temporary, &path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(one), Ok(other)) if one == other)
}
