//! The HTML report, in a headless browser.

use crate::{lrgen, piped, run, scratch, write};
use pretty_assertions::assert_eq;
use std::process::Command;

/// The page at `address` once its scripts have run.
pub fn dom_of(address: &str, folder: &std::path::Path) -> String {
    // A browser that hangs must not hang the tests.
    let mut chromium = Command::new("timeout");
    chromium.arg("120").arg(std::env::var("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    // Chromium does not start as root with its sandbox.
    chromium
        .args((run(Command::new("id").arg("-u"), "").stdout == "0\n").then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", folder.join("profile").display())).args([
        "--virtual-time-budget=5000",
        "--dump-dom",
        address,
    ]);
    run(&mut chromium, "").succeeded().stdout
}

/// Opens `page`, runs `script` in it, and returns the lines that the script passed to `say`.
pub fn in_browser(name: &str, page: &str, script: &str) -> Vec<String> {
    let harness = format!(
        "<pre id=said></pre><script>(async () => {{
            const say = (text) => (said.textContent += encodeURIComponent(text) + '\\n');
            const $ = (selector) => document.querySelector(selector);
            const click = (selector) => new Promise((done) => {{
                addEventListener('hashchange', done, {{ once: true }});
                $(selector).dispatchEvent(new MouseEvent('click', {{ bubbles: true }}));
            }});
            const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {{ key, bubbles: true }}));
            try {{ {script} }} catch (error) {{ say(error); }}
        }})()</script></body>"
    );
    let folder = scratch(name);
    let path = write(&folder, "page.html", page.replace("</body>", &harness));
    let dom = dom_of(&format!("file://{path}"), &folder);
    let decode = |line: &str| {
        let mut parts = line.split('%');
        let bytes = parts.next().unwrap().bytes().chain(parts.flat_map(|it| {
            [u8::from_str_radix(&it[..2], 16).unwrap()].into_iter().chain(it[2..].bytes())
        }));
        String::from_utf8(bytes.collect()).unwrap()
    };
    dom.split("<pre id=\"said\">")
        .nth(1)
        .unwrap()
        .split("</pre>")
        .next()
        .unwrap()
        .lines()
        .map(decode)
        .collect()
}

#[test]
fn the_page_is_whole_and_holds_no_markup_from_the_grammar() {
    let page =
        piped(&["report", "-"], r#"%% s: "</script>" "/* page */" "<!--";"#).succeeded().stdout;
    assert_eq!(
        (
            page.matches("</script>").count(),
            page.matches("<!--").count(),
            page.matches("src=").count()
        ),
        (2, 0, 0)
    );
}

#[test]
#[ignore = "needs Chromium"]
fn cells_lead_to_states_and_states_to_rules() {
    let page = lrgen(&["report", "grammars/textbook/error-entries.y", "--tokens", "id + )"])
        .succeeded()
        .stdout;
    let script = r##"
        for (const row of $('#grid table').rows) say([...row.cells].map((it) => it.textContent).join('\t'));
        say(document.querySelectorAll('#picture a').length + ' ' + $('#grid .entry a').title);
        await click('#grid .resolved a');
        say($('#state h3').textContent + ': ' + $('#state .chosen').cells[2].textContent);
        await click('#state a[href^="#rule"]');
        say(document.activeElement.textContent);
        $('#grid tbody a').focus(); press('ArrowRight'); press('ArrowDown'); say(document.activeElement.textContent);
        press('/'); document.activeElement.value = 'I'; document.activeElement.dispatchEvent(new Event('input')); say($('#found p').textContent);
        for (let step = 0; step < 3; step++) $('#stepper button + button').click();
        say($('#stepper .chosen').cells[4].textContent + ' in ' + $('#state h3').textContent);
        const paper = () => getComputedStyle(document.body).backgroundColor, light = paper();
        $('#theme').click(); say(light !== paper());
    "##;
    let said = in_browser("report-small", &page, script);
    assert_eq!(
        said[..11].join("\n") + "\n",
        crate::read("grammars/textbook/error-entries.lalr.tsv")
    );
    let rest = [
        "10 missing operand",
        "State 7: r1, not shift: '+' is left associative",
        "1E: E '+' E 9",
        "e3",
        "id ",
        "e2 in State 4",
        "true",
    ];
    assert_eq!(said[11..], rest);
}

#[test]
#[ignore = "needs Chromium"]
fn conflicts_are_explained_and_tokens_stay_text() {
    let page = piped(&["report", "-"], r#"%% s: s "</script><img src=x>" s | "&amp;";"#)
        .succeeded()
        .stdout;
    let script = "say(document.images.length); say($('#grid .conflict').textContent); say($('#conflicts details').textContent);";
    let said = in_browser("report-text", &page, script);
    assert_eq!(said[..2], ["0", "s3/r1"]);
    assert!(said[2].contains(r#"└ s • "</script><img src=x>" s"#), "{said:?}");
}

#[test]
#[ignore = "needs Chromium and ../shared"]
fn a_large_grammar_shows_a_neighbourhood() {
    let page = lrgen(&["report", "../shared/corpus/postgres.y"]).succeeded().stdout;
    let script = "await click('#picture a:last-of-type'); say($('#picture .chosen').ariaLabel.split(' ')[0] === location.hash.split('-')[1]); \
        say(document.querySelectorAll('#picture a').length <= 25); say(document.querySelectorAll('*').length < 50000);";
    assert_eq!(in_browser("report-large", &page, script), ["true"; 3]);
}
