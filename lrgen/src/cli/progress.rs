//! A line at the terminal that says what is taking so long.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_secs(1);

/// Runs `work`. Once it has taken a second, `task` and the time so far are shown until it ends.
pub fn showing<T>(task: &str, work: impl FnOnce() -> T) -> T {
    if !super::output::is_interactive() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let start = Instant::now();
            let mut width = 0;
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let line = format!("{task}… {} s", start.elapsed().as_secs());
                width = line.chars().count();
                _ = write!(io::stderr(), "\r{line}");
            }
            if width > 0 {
                _ = write!(io::stderr(), "\r{}\r", " ".repeat(width));
            }
        });
        work()
    })
}
