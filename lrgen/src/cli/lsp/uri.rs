//! The names by which an editor knows files.

use std::path::{Path, PathBuf};

/// A URI as the client spells it. Clients differ in what they escape, and not all follow RFC 3986: Helix
/// leaves `[` and `^` as they are. So it is never checked, and goes back unchanged.
#[derive(Clone, PartialEq, Eq)]
pub struct Uri(pub String);

impl Uri {
    /// The `file:` URI of an absolute path.
    pub fn of(path: &Path) -> Option<Self> {
        let mut text = String::from(if cfg!(windows) { "file:///" } else { "file://" });
        for byte in path.to_str()?.trim_start_matches(r"\\?\").bytes() {
            match byte {
                b'\\' if cfg!(windows) => text.push('/'),
                _ if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) => {
                    text.push(byte.into())
                }
                _ => text += &format!("%{byte:02X}"),
            }
        }
        Some(Self(text))
    }

    /// The path of a `file:` URI.
    pub fn path(&self) -> Option<PathBuf> {
        let mut path = self.0.strip_prefix("file:")?;
        if let Some(with_host) = path.strip_prefix("//") {
            path = &with_host[with_host.find('/')?..];
        }
        let mut parts = path.split('%');
        let mut bytes = Vec::from(parts.next()?);
        for part in parts {
            let digits = part.get(..2).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
            match digits.and_then(|it| u8::from_str_radix(it, 16).ok()) {
                Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
                None => bytes.extend(b"%".iter().chain(part.as_bytes())),
            }
        }
        let path = String::from_utf8_lossy(&bytes);
        Some(PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
    }
}
