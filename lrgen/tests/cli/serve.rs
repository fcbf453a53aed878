//! The live page.

use crate::{command, scratch, write};
use pretty_assertions::assert_eq;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

pub struct Served {
    server: Child,
    pub host: String,
}

impl Served {
    pub fn new(grammar: &str) -> Self {
        let mut server = command().args(["serve", grammar]).stdout(Stdio::piped()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut address).unwrap();
        Self { server, host: address.split('/').nth(2).unwrap().to_owned() }
    }

    /// The status and the content. `HOST` stands for the server's own.
    fn ask(&self, request: &str) -> (u32, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.replace("HOST", &self.host).as_bytes()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn get(&self, path: &str) -> (u32, String) {
        self.ask(&format!("GET {path} HTTP/1.1\r\nHost: HOST\r\n\r\n"))
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

#[test]
fn the_page_follows_the_file_and_the_input() {
    let folder = scratch("serve");
    let served = Served::new(&write(&folder, "a.y", "%%\nlist : 'x' | list 'x' ;"));
    assert!(served.host.starts_with("127.0.0.1:"));
    let (version, page) = (served.get("/version").1, served.get("/").1);
    assert!(page.contains(&version) && page.contains("\"list\""));
    let (_, trace) = served.ask(
        "POST /parse HTTP/1.1\r\nHost: HOST\r\nOrigin: http://HOST\r\nContent-Length: 2\r\n\r\nxx",
    );
    assert_eq!(serde_json::from_str::<serde_json::Value>(&trace).unwrap()["total"], 5);
    write(&folder, "a.y", "%%\nlist : \"</script>\" item ;");
    let page = served.get("/").1;
    assert!(
        served.get("/version").1 != version
            && page.contains("undefined symbol `item`")
            && !page.contains("\"</script>")
    );
}

#[test]
fn other_requests_are_refused() {
    let served = Served::new(&write(&scratch("serve-guards"), "a.y", "%%\ns : 'x' ;"));
    for (request, status) in [
        ("GET / HTTP/1.1\r\nHost: other.example\r\n\r\n", 403),
        ("GET / HTTP/1.1\r\n\r\n", 403),
        ("GET / HTTP/1.1\r\nHost: HOST\r\nOrigin: http://other.example\r\n\r\n", 403),
        ("POST /parse HTTP/1.1\r\nHost: HOST\r\nContent-Length: 2000000\r\n\r\n", 413),
        (&format!("GET /{} HTTP/1.1\r\n\r\n", "a".repeat(20_000)), 431),
    ] {
        assert_eq!(served.ask(request).0, status, "{request}");
    }
    assert_eq!([served.get("/a.y").0, served.get("/../a.y").0], [404, 404]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_draws_the_grammar_or_shows_its_errors() {
    let folder = scratch("serve-browser");
    let served = Served::new(&write(&folder, "a.y", "%%\nlist : 'x' ('y' | 'z')* ;"));
    let dom = || crate::report::dom_of(&format!("http://{}/", served.host), &folder);
    let drawn = dom();
    let diagram = drawn.split("class=\"railroad\"").nth(1).unwrap().split("</svg>").next().unwrap();
    assert_eq!(diagram.matches("<rect").count(), 3);
    write(&folder, "a.y", "%%\nlist : item ;");
    assert!(dom().contains("<pre id=\"problems\">error: undefined symbol `item`"));
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_says_beside_the_input_what_is_wrong() {
    let folder = scratch("serve-status");
    let served = Served::new(&write(&folder, "a.y", "%%\nlist : 'x' | list 'x' ;"));
    let (_, trace) =
        served.ask("POST /parse HTTP/1.1\r\nHost: HOST\r\nContent-Length: 2\r\n\r\nx<");
    // The page is opened from a file, so a stand-in gives it the server's answers.
    let script = format!(
        "const type = async (text) => {{
             $('#input').value = text;
             $('#input').dispatchEvent(new Event('input'));
             await new Promise((done) => setTimeout(done, 700));
             say($('#status').textContent);
         }};
         window.fetch = async (path) => ({{ ok: true, text: async () => path === '/parse' ? {trace:?} : live.version }});
         await type('x<');
         await type('é'.repeat(600000));
         window.fetch = () => Promise.reject();
         await type('xx');
         say(sessionStorage.getItem('input'));"
    );
    let said = crate::report::in_browser("serve-status-page", &served.get("/").1, &script);
    assert!(said[0].contains("error at 1:2") && said[0].contains("x<"), "{said:?}");
    assert!(said[1].contains("too large") && said[2].contains("has stopped"), "{said:?}");

    write(&folder, "a.y", "%%\nlist : item ;");
    let said = crate::report::in_browser("serve-status-page", &served.get("/").1, &script);
    assert!(said[0].contains("is kept") && said[3] == "xx", "{said:?}");
}
