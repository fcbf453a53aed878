//! The interface for build scripts.

use crate::analysis::{self, Overrides};
use crate::diagnostic::Diagnostics;
use crate::lists::CollectVec;
use crate::source::Source;
use crate::text::{count, one_line};
use crate::{Algorithm, Backend, files, includes};
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, io};

/// Generates the parser for the grammar file at `path`, with the default options.
///
/// `src/calc.y` becomes `$OUT_DIR/calc.rs`. See [`Builder::build`].
///
/// # Errors
/// If the grammar has errors, or a file cannot be read or written.
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().build(path)
}

/// Like [`build`], but on an error it prints the diagnostics and ends the build script.
///
/// An error that `main` returns through `anyhow`, or that `unwrap` meets, is followed by a backtrace
/// when `RUST_BACKTRACE` is set. This prints none.
///
/// ```no_run
/// lrgen::build_or_exit("src/calc.y");
/// ```
pub fn build_or_exit(path: impl AsRef<Path>) {
    Builder::new().build_or_exit(path);
}

/// Options for generating parsers.
///
/// ```
/// # let folder = std::env::temp_dir().join(format!("lrgen-builder-{}", std::process::id()));
/// # std::fs::create_dir_all(&folder)?;
/// std::fs::write(folder.join("list.y"), "%%\nlist : 'x' | list ',' 'x' ;")?;
/// lrgen::Builder::new().out_dir(&folder).build(folder.join("list.y"))?;
/// assert!(std::fs::read_to_string(folder.join("list.rs"))?.contains("pub fn parse"));
/// # std::fs::remove_dir_all(&folder)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    overrides: Overrides,
    out_dir: Option<PathBuf>,
}

impl Builder {
    /// The default options.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides the grammar's `%define lr.type`.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.overrides.algorithm = Some(algorithm);
        self
    }

    /// Overrides the grammar's `%define parse.backend`.
    #[must_use]
    pub fn backend(mut self, backend: Backend) -> Self {
        self.overrides.backend = Some(backend);
        self
    }

    /// Writes into `directory`, which is created if need be, and not into `OUT_DIR`. Cargo then
    /// runs the build script again if the generated file is changed or deleted, too.
    #[must_use]
    pub fn out_dir(mut self, directory: impl AsRef<Path>) -> Self {
        self.out_dir = Some(directory.as_ref().to_owned());
        self
    }

    /// Generates the parser for the grammar file at `path`, as a file of the same name with `.rs`.
    ///
    /// It tells cargo to run the build script again when the grammar or a file that it includes
    /// changes, and passes warnings on to cargo. `#[cfg]` in the grammar sees the package's features.
    /// The file is replaced in one step, and only if its content changes.
    ///
    /// # Errors
    /// If the grammar has errors, or a file cannot be read or written.
    pub fn build(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        watch(path);
        let mut source =
            files::read_grammar(path).map_err(|cause| Error::about("read", path, &cause))?;
        includes::load(&mut source, &includes::from_disk);
        for file in &source.files[1..] {
            watch(Path::new(&file.path));
        }
        source.features = cargo_features();
        let output = self.output(path)?;
        if source.files.iter().any(|file| files::would_replace(&output, Path::new(&file.path))) {
            return Err(Error::about("write", &output, &"the grammar includes it"));
        }

        let mut diagnostics = Diagnostics::default();
        let Some(code) = analysis::generate(&source, self.overrides, &mut diagnostics) else {
            let errors = count(diagnostics.error_count(), "error");
            return Err(Error(format!(
                "`{}` has {errors}\n\n{}",
                one_line(source.path()),
                diagnostics.render(&source)
            )));
        };
        for line in diagnostics.render(&source).lines() {
            println!("cargo::warning={}", one_line(line.strip_prefix("warning: ").unwrap_or(line)));
        }
        let has_written = files::write_if_changed(&output, &code)
            .map_err(|cause| Error::about("write", &output, &cause))?;
        if self.out_dir.is_some() {
            watch(&output);
            if has_written {
                // If this fails, cargo only runs the script once more than it needs to.
                _ = backdate(&output, &source);
            }
        }
        Ok(())
    }

    /// Like [`Builder::build`], but on an error it prints the diagnostics and ends the process with
    /// status 1.
    pub fn build_or_exit(&self, path: impl AsRef<Path>) {
        if let Err(error) = self.build(path) {
            eprintln!("error: {error}");
            std::process::exit(1);
        }
    }

    fn output(&self, grammar: &Path) -> Result<PathBuf, Error> {
        /// Each file that this process has generated, with its grammar.
        static GENERATED: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());
        let directory = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let missing = || {
            Error(
                "OUT_DIR is not set: call lrgen from a build script, or give `Builder::out_dir`"
                    .to_owned(),
            )
        };
        let output = directory
            .ok_or_else(missing)?
            .join(grammar.with_extension("rs").file_name().unwrap_or_default());
        if files::would_replace(&output, grammar) {
            return Err(Error::about("write", &output, &"it is the grammar itself"));
        }
        let mut generated = GENERATED.lock().unwrap_or_else(PoisonError::into_inner);
        let file = files::resolved(&output);
        let is_other =
            |other: &Path| other.exists() && files::resolved(other) != files::resolved(grammar);
        if let Some((_, other)) = generated.iter().find(|it| it.0 == file && is_other(&it.1)) {
            let cause = format!(
                "it holds the parser for `{}` already; rename one grammar, or give `Builder::out_dir`",
                other.display()
            );
            return Err(Error::about("write", &output, &cause));
        }
        generated.push((file, grammar.to_owned()));
        Ok(output)
    }
}

/// Has cargo run the build script again when the file at `path` changes.
fn watch(path: &Path) {
    // Cargo's directives are lines of UTF-8. For a path that is not one, the package is watched.
    let line = path.to_str().filter(|it| !it.contains(['\n', '\r']));
    println!("cargo::rerun-if-changed={}", line.unwrap_or("."));
}

/// The features of the package whose build script this is.
fn cargo_features() -> Vec<String> {
    let feature =
        |(name, _): (OsString, _)| Some(name.to_str()?.strip_prefix("CARGO_FEATURE_")?.to_owned());
    env::vars_os().filter_map(feature).collect_vec()
}

/// Gives `output` the time of the latest of its sources: the grammar's files and this program. Cargo takes a
/// watched file that is newer than the start of the build script for one that has changed since.
fn backdate(output: &Path, source: &Source) -> io::Result<()> {
    let mut time = env::current_exe()?.metadata()?.modified()?;
    for file in &source.files {
        time = time.max(std::fs::metadata(&file.path)?.modified()?);
    }
    File::options().write(true).open(output)?.set_modified(time)
}

/// Why a parser was not generated.
///
/// For a grammar with errors it holds them all, in rustc's style. `Debug` shows the same text as
/// `Display`, so it reads well whether a build script returns it or unwraps it.
///
/// ```
/// # let folder = std::env::temp_dir().join(format!("lrgen-error-{}", std::process::id()));
/// # std::fs::create_dir_all(&folder)?;
/// std::fs::write(folder.join("bad.y"), "%%\nlist : item ;")?;
/// let error = lrgen::Builder::new().out_dir(&folder).build(folder.join("bad.y")).unwrap_err();
/// assert!(error.to_string().contains("undefined symbol `item`"));
/// # std::fs::remove_dir_all(&folder)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Error(String);

impl Error {
    fn about(verb: &str, path: &Path, cause: &dyn fmt::Display) -> Self {
        Self(format!("cannot {verb} `{}`: {cause}", one_line(&path.to_string_lossy())))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
