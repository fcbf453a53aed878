//! Reads messages from standard input. The crate's own reader stops at the first that is malformed.

use lsp_server::Message;
use std::io::{BufRead, Read};

/// A grammar of the largest size, with each byte escaped, fits in this.
const MAX_MESSAGE_BYTES: u64 = 128 << 20;
const MAX_HEADER_BYTES: u64 = 8 << 10;

/// The next message, or why it is none. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, String>> {
    const KEY: &str = "content-length:";
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&it| it > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a message of a wrong length, the next header is in the middle of a line.
        match (line.rsplit_once(KEY), length) {
            (Some((_, number)), _) => {
                length = number.trim().parse::<u64>().ok().filter(|&it| it <= MAX_MESSAGE_BYTES)
            }
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).map_err(|error| error.to_string()))
}
