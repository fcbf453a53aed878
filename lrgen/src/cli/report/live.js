// What `lrgen serve` adds to the page: a box for input, and a new page whenever the grammar is saved.

const live = JSON.parse(document.getElementById("live-data").textContent);
const POLL_MILLISECONDS = 300;
const inputBox = document.getElementById("input");
document.getElementById("live").hidden = false;
document.getElementById("problems").textContent = live.problems;

let latestParse = 0;
async function parseInput() {
  const number = ++latestParse;
  sessionStorage.setItem("input", inputBox.value);
  const trace = await (await fetch("/parse", { method: "POST", body: inputBox.value })).json();
  if (number === latestParse) showTrace(trace);
}

inputBox.value = sessionStorage.getItem("input") ?? "";
// A grammar with errors has no tables to show.
if (typeof showTrace === "function") {
  inputBox.addEventListener("input", parseInput);
  if (inputBox.value) parseInput();
} else {
  for (const section of document.querySelectorAll("section:not(#live)")) section.hidden = true;
}

async function poll() {
  const version = await fetch("/version").then((answer) => answer.text(), () => live.version);
  if (version === live.version) setTimeout(poll, POLL_MILLISECONDS);
  else location.reload();
}
poll();
