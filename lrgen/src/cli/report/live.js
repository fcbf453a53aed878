// What `lrgen serve` adds to the page: a box for input, and a new page whenever the grammar is saved.

const live = JSON.parse(document.getElementById("live-data").textContent);
const POLL_MILLISECONDS = 300;
const MAX_ERRORS_SHOWN = 20;
const STOPPED = "The server has stopped, or does not answer. Start `lrgen serve` again on the same port.";
const inputBox = document.getElementById("input");
// A grammar with errors has no tables to show.
const hasTables = typeof showTrace === "function";
document.getElementById("live").hidden = false;
document.getElementById("problems").textContent = live.problems;

// A line that is set anew is read out anew.
function tell(text) {
  const line = document.getElementById("status");
  if (line.textContent !== text) line.textContent = text;
}

// The text of the server's answer, or null if there is none.
const ask = (path, options) => fetch(path, options).then((answer) => (answer.ok ? answer.text() : null)).catch(() => null);

let latestParse = 0;
async function parseInput() {
  const number = ++latestParse;
  if (!hasTables) return tell("The input is kept, and is parsed once the grammar has no errors.");
  const body = new Blob([inputBox.value]);
  const isTooLarge = body.size > live.maxBytes;
  const answer = isTooLarge ? null : await ask("/parse", { method: "POST", body });
  if (number !== latestParse) return;
  // The trace of an earlier input must not pass for that of this one.
  const trace = answer === null ? { steps: [], errors: [] } : JSON.parse(answer);
  showTrace(trace);
  if (isTooLarge) tell(`The input is too large: the limit is ${live.maxBytes >> 20} MiB. \`lrgen parse\` takes more.`);
  else tell(answer === null ? STOPPED : trace.errors.slice(0, MAX_ERRORS_SHOWN).join("\n"));
}

// The input outlives the page, and so does the place where it is being typed.
function keepInput() {
  const caret = document.activeElement === inputBox ? [inputBox.selectionStart, inputBox.selectionEnd] : null;
  try {
    sessionStorage.setItem("caret", JSON.stringify(caret));
    sessionStorage.setItem("input", inputBox.value);
  } catch {
    // The store takes several times what the server does, and an input beyond that gets its message.
  }
}

inputBox.value = sessionStorage.getItem("input") ?? "";
const caret = JSON.parse(sessionStorage.getItem("caret"));
if (caret) {
  inputBox.focus({ preventScroll: true });
  inputBox.setSelectionRange(...caret);
}
inputBox.addEventListener("input", keepInput);
inputBox.addEventListener("input", parseInput);
addEventListener("pagehide", keepInput);
if (inputBox.value) parseInput();
if (!hasTables) for (const section of document.querySelectorAll("section:not(#live)")) section.hidden = true;

async function poll(hadStopped) {
  const version = await ask("/version");
  if (version !== null && version !== live.version) return location.reload();
  if (version === null) tell(STOPPED);
  else if (hadStopped && inputBox.value) parseInput();
  else if (hadStopped) tell("");
  setTimeout(poll, POLL_MILLISECONDS, version === null);
}
poll(false);
