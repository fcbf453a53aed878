//! `lrgen serve`: the report as a live page.
//!
//! It answers three requests, on the loopback address only: the page, the grammar's version, which the page
//! polls, and the parse of some input. No path in a request is ever taken for that of a file.

use super::output::Output;
use super::report::{self, Live};
use super::{Choices, Session, Verdict, is_dash};
use anyhow::{Context, Result, ensure};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const MAX_HEAD_BYTES: u64 = 16 << 10;
const MAX_BODY_BYTES: u64 = 1 << 20;
/// A browser opens up to six connections, and may leave them idle.
const THREADS: usize = 16;
/// How long a client may take to send its request, and to take each part of the answer.
const TIMEOUT: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// [default: any that is free]
    #[arg(long, short, default_value_t = 0, hide_default_value = true)]
    port: u16,
}

struct Server<'a> {
    options: &'a Options,
    choices: &'a Choices,
    /// The values of `Host` that mean this server.
    hosts: [String; 2],
    /// The grammar as it was last read, with its version.
    live: Mutex<Option<(u64, Live)>>,
}

/// The status line, the type of the content, and the content.
struct Answer(&'static str, &'static str, String);

fn refusal(status: &'static str) -> Answer {
    Answer(status, "text/plain", status.to_owned())
}

pub fn run(options: &Options, choices: &Choices, output: &mut Output) -> Result<Verdict> {
    ensure!(!is_dash(&options.grammar), "a page cannot follow standard input");
    Session::open(&options.grammar, choices)?.require_lr()?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port));
    let listener = listener.with_context(|| format!("cannot listen on port {}", options.port))?;
    let port = listener.local_addr()?.port();
    output.line(format!("http://127.0.0.1:{port}/"))?;
    output.flush()?;
    let hosts = ["127.0.0.1", "localhost"].map(|name| format!("{name}:{port}"));
    let server = Server { options, choices, hosts, live: Mutex::new(None) };
    std::thread::scope(|scope| {
        for _ in 0..THREADS {
            scope.spawn(|| {
                for stream in listener.incoming().flatten() {
                    // A client that has gone needs no answer.
                    _ = server.serve(&stream);
                }
            });
        }
    });
    Ok(Verdict::Success)
}

/// Reads up to a deadline, however slowly the bytes come.
struct Timed<'a>(&'a TcpStream, Instant);

impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        // No time left is an error.
        self.0.set_read_timeout(Some(self.1.saturating_duration_since(Instant::now())))?;
        self.0.read(buffer)
    }
}

impl Server<'_> {
    fn serve(&self, mut stream: &TcpStream) -> std::io::Result<()> {
        let mut reader = BufReader::new(Timed(stream, Instant::now() + TIMEOUT));
        let Answer(status, kind, content) = self.answer(&mut reader)?;
        stream.set_write_timeout(Some(TIMEOUT))?;
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\nCache-Control: no-store\r\n\
             X-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\nConnection: close\r\n\r\n",
            content.len()
        );
        stream.write_all((head + &content).as_bytes())?;
        // Closing with input unread would reset the connection, and the client could miss the answer.
        stream.shutdown(std::net::Shutdown::Write)?;
        std::io::copy(&mut reader, &mut std::io::sink()).map(drop)
    }

    fn answer(&self, reader: &mut impl BufRead) -> std::io::Result<Answer> {
        let (mut limited, mut head) = (reader.take(MAX_HEAD_BYTES), Vec::new());
        while !head.ends_with(b"\r\n\r\n") {
            if limited.read_until(b'\n', &mut head)? == 0 {
                return Ok(refusal(if limited.limit() == 0 {
                    "431 Request Header Fields Too Large"
                } else {
                    "400 Bad Request"
                }));
            }
        }
        let head = String::from_utf8_lossy(&head);
        let values = |name: &str| -> Vec<&str> {
            let fields = head.lines().skip(1).filter_map(|line| line.split_once(':'));
            fields.filter(|it| it.0.eq_ignore_ascii_case(name)).map(|it| it.1.trim()).collect()
        };
        // Another site's page can reach this address, also under a name of its own that leads here.
        let is_ours = |host: &str| self.hosts.iter().any(|it| it.eq_ignore_ascii_case(host));
        let is_own_origin = |origin: &&str| origin.strip_prefix("http://").is_some_and(is_ours);
        if !matches!(values("host")[..], [host] if is_ours(host))
            || !values("origin").iter().all(is_own_origin)
        {
            return Ok(refusal("403 Forbidden"));
        }
        let length = values("content-length").first().map_or(Some(0), |it| it.parse().ok());
        let Some(length) = length.filter(|&it| it <= MAX_BODY_BYTES) else {
            return Ok(refusal("413 Content Too Large"));
        };
        let mut body = Vec::new();
        reader.take(length).read_to_end(&mut body)?;

        let mut words = head.split(' ');
        Ok(match (words.next(), words.next().and_then(|it| it.split('?').next())) {
            (Some("GET"), Some("/version")) => {
                Answer("200 OK", "text/plain", self.read().0.to_string())
            }
            (Some("GET"), Some("/")) => Answer(
                "200 OK",
                "text/html",
                self.with_live(|live, version| live.page(version, MAX_BODY_BYTES)),
            ),
            (Some("POST"), Some("/parse")) => {
                let text = String::from_utf8_lossy(&body).into_owned();
                Answer(
                    "200 OK",
                    "application/json",
                    self.with_live(|live, _| live.parse(text).to_string()),
                )
            }
            _ => refusal("404 Not Found"),
        })
    }

    /// The grammar as it is now, and a number that changes with it.
    fn read(&self) -> (u64, Result<Session>) {
        let (session, mut hasher) =
            (Session::open(&self.options.grammar, self.choices), DefaultHasher::new());
        session.as_ref().ok().map(|it| &it.source.text).hash(&mut hasher);
        (hasher.finish(), session)
    }

    fn with_live(&self, show: impl FnOnce(&mut Live, u64) -> String) -> String {
        let mut known = self.live.lock().unwrap_or_else(PoisonError::into_inner);
        let (version, session) = self.read();
        known.take_if(|it| it.0 != version);
        show(&mut known.get_or_insert_with(|| (version, report::Live::new(session))).1, version)
    }
}
