//! `lrgen fmt`

use super::{Verdict, is_dash, output, session};
use crate::diagnostic::Diagnostics;
use crate::files;
use crate::source::{MAX_FILE_BYTES, Source, wide_encoding};
use crate::workbench::format::{self, Part};
use anyhow::{Context, Result};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// They are changed in place. `-` goes from standard input to standard output
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let mut verdict = Verdict::Success;
    for path in &options.files {
        let bytes = read(path).with_context(|| format!("cannot read `{}`", path.display()))?;
        let name = if is_dash(path) { "<stdin>".into() } else { path.to_string_lossy() };
        let (source, mut diagnostics) = (Source::decode(&name, &bytes), Diagnostics::default());
        let is_small = crate::analysis::check_size(&source, &mut diagnostics);
        let Some(parts) = is_small.then(|| format::format(&source, &mut diagnostics)).flatten()
        else {
            verdict = session::report(&diagnostics, &source);
            continue;
        };
        let formatted = encode(&source, &parts, &bytes);
        if options.check {
            if formatted != bytes {
                output::complain(&format!("`{}` is not formatted", crate::text::one_line(&name)));
                verdict = Verdict::Rejected;
            }
        } else if is_dash(path) {
            std::io::stdout().write_all(&formatted).context("cannot write the result")?;
        } else {
            files::write_if_changed(path, &formatted)
                .with_context(|| format!("cannot write `{}`", path.display()))?;
        }
    }
    Ok(verdict)
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let reader: Box<dyn Read> = if is_dash(path) {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `parts` with the encoding and the line ends of the `original` file.
fn encode(source: &Source, parts: &[Part], original: &[u8]) -> Vec<u8> {
    let has_lone_returns = original.contains(&b'\r') && !original.contains(&b'\n');
    let mut bytes = Vec::new();
    let mut push = |character: char, is_guessed: bool| {
        let character = if has_lone_returns && character == '\n' { '\r' } else { character };
        let Some((width, is_little_endian)) = wide_encoding(original) else {
            return match is_guessed {
                true => bytes.push(character as u8),
                false => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            };
        };
        let halves = character.encode_utf16(&mut [0; 2]).iter().map(|&it| it.into()).collect();
        for unit in if width == 2 { halves } else { vec![u32::from(character)] } {
            match is_little_endian {
                true => bytes.extend(&unit.to_le_bytes()[..width]),
                false => bytes.extend(&unit.to_be_bytes()[4 - width..]),
            }
        }
    };
    for part in parts {
        let start = if let Part::Text(span) = part { Some(span.start) } else { None };
        for (offset, character) in format::text(source, &[*part]).char_indices() {
            push(
                character,
                start.is_some_and(|it| source.guessed.binary_search(&(it + offset)).is_ok()),
            );
        }
    }
    bytes
}
