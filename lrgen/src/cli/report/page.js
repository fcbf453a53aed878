// The page. All of the grammar's text goes in as text nodes, never as markup. What is looked at is
// in the address: #state-4, #cell-4-7, #rule-2, #symbol-9, #conflict-0.

const data = JSON.parse(document.getElementById("data").textContent);
const { symbols, rules, states, lists } = data;
const WHOLE_GRAPH = 40; // With more states, only the neighbours of one are drawn.
const NEIGHBOURS = 12;
const isSmall = states.length <= WHOLE_GRAPH;

const byId = (id) => document.getElementById(id);
function html(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  for (const child of children.flat(Infinity)) element.append(child);
  return element;
}
const show = (id, ...children) => byId(id).replaceChildren(html("div", {}, children));
const link = (hash, text, properties = {}) => html("a", { href: "#" + hash, ...properties }, String(text));
const faint = (text) => html("span", { className: "faint" }, text);
const spaced = (parts) => parts.flatMap((part) => [part, " "]);
const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const range = (start, end) => Array.from({ length: end - start }, (_, index) => start + index);
const pairs = (list) => range(0, lists[list].length / 2).map((index) => lists[list].slice(2 * index, 2 * index + 2));
const symbolLink = (symbol) => link("symbol-" + symbol, symbols[symbol]);
const stateLink = (state) => link("state-" + state, state);
const setText = (list) => lists[list].map((symbol) => symbols[symbol]).join(" ");
const row = (cells, properties = {}) => html("tr", properties, cells.map((cell) => cell?.tagName?.match(/^T[DH]$/) ? cell : html("td", {}, cell)));
const table = (header, rows) => html("div", { className: "scroll" },
  html("table", {}, html("thead", {}, row(header.map((cell) => html("th", { scope: "col" }, cell)))), html("tbody", {}, rows)));

// Shows `total` things a page at a time. Returns a function that turns to the page of one of them.
function paged(id, total, size, render) {
  const turnTo = (index, focused) => {
    const start = index - (index % size), end = Math.min(total, start + size);
    const button = (text, target) =>
      html("button", { type: "button", disabled: target < 0 || target >= total, onclick: () => turnTo(target, text) }, text);
    const buttons = total > size ? [button("Earlier", start - size), button("Later", start + size)] : [];
    show(id, buttons.length ? html("p", {}, spaced(buttons), faint(`${start} to ${end - 1} of ${total}`)) : [], render(range(start, end)));
    if (focused) (buttons.find((it) => it.textContent === focused && !it.disabled) ?? buttons.find((it) => !it.disabled)).focus();
  };
  return turnTo;
}

// Rules and states

const rulesOf = symbols.map(() => []);
rules.forEach((rule, number) => rule.useful && rulesOf[rule.lhs].push(number));

function itemWords(number, dot, word) {
  const words = rules[number].rhs.map(word);
  if (dot !== undefined) words.splice(dot, 0, "•");
  return words.length ? words : ["ε"];
}
const itemText = (number, dot) => `${symbols[rules[number].lhs]}: ${itemWords(number, dot, (it) => symbols[it]).join(" ")}`;
const ruleLinks = (number) => [symbolLink(rules[number].lhs), ": ", spaced(itemWords(number, undefined, symbolLink))];

function closure(state) {
  const items = [...states[state].kernel], added = new Set();
  for (const [rule, dot] of items) {
    const next = rules[rule].rhs[dot];
    if (next !== undefined && added.size < added.add(next).size) items.push(...rulesOf[next].map((it) => [it, 0, null]));
  }
  return items;
}

const transitions = (state) => [...pairs(states[state].shifts), ...pairs(states[state].gotos)];
const leadsTo = (list, target) => lists[list].some((value, index) => index % 2 && value === target);
const predecessors = (target) => range(0, states.length).filter((it) => leadsTo(states[it].shifts, target) || leadsTo(states[it].gotos, target));

// Cells

const cellKey = (state, symbol) => `${state}-${symbol}`;
const conflictAt = new Map(data.conflicts.map((it, index) => [cellKey(it.state, it.token), index]));
const hasConflict = new Set(data.conflicts.map((it) => it.state));
const reasonsAt = new Map();
for (const [state, token, why] of data.resolutions) reasonsAt.set(cellKey(state, token), [...(reasonsAt.get(cellKey(state, token)) ?? []), why]);

// By symbol: {text, className, why}.
function cellsOf(number) {
  const state = states[number], cells = new Map();
  if (state.fill !== null) for (const token of data.terminals) cells.set(token, { text: "r" + state.fill });
  for (const [rule, set] of state.reduces) for (const token of lists[set]) cells.set(token, { text: "r" + rule });
  for (const [token, target] of pairs(state.shifts)) cells.set(token, { text: "s" + target });
  for (const [symbol, target] of pairs(state.gotos)) cells.set(symbol, { text: String(target) });
  if (state.accepts) cells.set(0, { text: "acc" });
  for (const token of state.forbidden) cells.set(token, { text: "·" });
  for (const [token, entry] of pairs(state.entries)) cells.set(token, { text: data.entries[entry][0], className: "entry", why: data.entries[entry][1] });
  for (const [symbol, cell] of cells) {
    const reasons = reasonsAt.get(cellKey(number, symbol)), conflict = data.conflicts[conflictAt.get(cellKey(number, symbol))];
    if (reasons) Object.assign(cell, { className: cell.className ?? "resolved", why: [cell.why ?? [], reasons].flat().join("; ") });
    if (conflict) {
      const text = [...new Set([cell.text, ...conflict.rules.map((it) => "r" + it)])].join("/");
      Object.assign(cell, { text, className: "conflict", why: "a conflict: the first action is taken" });
    }
  }
  return cells;
}

let chosen = { state: 0, symbol: undefined };

const turnGrid = paged("grid", states.length, isSmall ? WHOLE_GRAPH : 20, (page) => {
  const cells = page.map(cellsOf);
  const columns = [...data.terminals, ...data.sets.map((it) => it[0])].filter((symbol) => isSmall || cells.some((it) => it.has(symbol)));
  const cell = (state, symbol, content) => html("td", { className: content?.className ?? "" },
    content ? link(`cell-${state}-${symbol}`, content.text, { title: content.why ?? "", tabIndex: -1 }) : []);
  const rows = page.map((state, index) => row(
    [html("th", { scope: "row" }, stateLink(state)), ...columns.map((symbol) => cell(state, symbol, cells[index].get(symbol)))],
    { className: state === chosen.state ? "chosen" : "" }));
  const legend = [["conflict", "conflict"], ["resolved", "settled by precedence"], ["entry", "error entry"]];
  return [
    table(["state", ...columns.map((it) => symbols[it])], rows),
    html("p", { className: "legend" }, legend.map(([className, text]) => html("span", { className }, text)), faint("Arrow keys move between cells.")),
  ];
});

byId("grid").addEventListener("keydown", (event) => {
  const [down, across] = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key] ?? [];
  const start = event.target.closest("td, th");
  if (down === undefined || !start) return;
  event.preventDefault();
  const cellAt = (steps) => start.closest("table").rows[start.parentNode.rowIndex + steps * down]?.cells[start.cellIndex + steps * across];
  let steps = 1;
  while (cellAt(steps) && !cellAt(steps).querySelector("a")) steps++;
  cellAt(steps)?.querySelector("a").focus();
});

// The automaton

function drawAutomaton(chosenState, before) {
  const after = [...new Set(transitions(chosenState).map((it) => it[1]))];
  let columns = [];
  if (isSmall) {
    const depths = new Map(range(0, states.length).filter((it) => states[it].kernel[0][1] === 0).map((it) => [it, 0]));
    for (const [state, depth] of depths) {
      (columns[depth] ??= []).push(state);
      for (const [, target] of transitions(state)) if (!depths.has(target)) depths.set(target, depth + 1);
    }
  } else {
    const earlier = before.filter((it) => it !== chosenState).slice(0, NEIGHBOURS);
    const later = after.filter((it) => it !== chosenState && !earlier.includes(it)).sort((a, b) => a - b).slice(0, NEIGHBOURS);
    columns = [earlier, [chosenState], later].filter((column) => column.length);
  }
  const drawn = new Set(columns.flat());
  const clip = (text) => (text.length > 44 ? text.slice(0, 43) + "…" : text);
  const node = (id) => {
    const { kernel } = states[id], [rule, dot] = kernel[0];
    const lines = [clip(dot ? `${id}  on ${symbols[rules[rule].rhs[dot - 1]]}` : `${id}  start`), ...kernel.slice(0, 4).map((it) => clip(itemText(it[0], it[1])))];
    if (kernel.length > 4) lines.push(`and ${kernel.length - 4} more`);
    return { id, lines, href: "#state-" + id, className: id === chosenState ? "chosen" : hasConflict.has(id) ? "conflict" : "" };
  };
  const edges = [...drawn].flatMap((from) => transitions(from).map(([, to]) => ({ from, to, isNear: from === chosenState || to === chosenState })));
  const note = isSmall ? [] : html("p", { className: "faint" }, ` ${count(before.length, "state")} before and ${after.length} after; at most ${NEIGHBOURS} of each are drawn.`);
  show("picture", note, drawGraph(columns.map((column) => column.sort((a, b) => a - b).map(node)), edges.filter((it) => drawn.has(it.to) && (isSmall || it.isNear))));
}

function showState(number, symbol) {
  chosen = { state: number, symbol };
  const before = predecessors(number), items = closure(number), kernelSize = states[number].kernel.length;
  const item = ([rule, dot, lookaheads], index) => row(
    [link("rule-" + rule, "r" + rule), index < kernelSize ? itemText(rule, dot) : faint(itemText(rule, dot)), faint(lookaheads === null ? "" : setText(lookaheads))]);
  const target = (word) => (/^r\d+$/.test(word) ? link("rule-" + word.slice(1), word) : /^s?\d+$/.test(word) ? link("state-" + word.replace("s", ""), word) : word);
  const action = ([on, cell]) => {
    const conflict = conflictAt.get(cellKey(number, on));
    const words = cell.className === "entry" ? cell.text : spaced(cell.text.split("/").map(target));
    return row([symbolLink(on), html("td", { className: cell.className ?? "" }, words), conflict === undefined ? cell.why ?? "" : link("conflict-" + conflict, cell.why)],
      { className: on === symbol ? "chosen" : "" });
  };
  // The cell that was asked about goes first, then those that have something to say.
  const rank = ([on, cell]) => (on === symbol ? 0 : cell.why ? 1 : 2);
  const actions = table(["on", "action", "why"], [...cellsOf(number)].sort((a, b) => rank(a) - rank(b)).map(action));
  show("state",
    html("h3", {}, "State " + number),
    table(["rule", "item", "lookaheads"], items.map(item)),
    html("p", {}, before.length ? ["From ", spaced(before.slice(0, 60).map(stateLink)), before.length > 60 ? "…" : ""] : "A start state."),
    actions);
  drawAutomaton(number, before);
  turnGrid(number);
  return symbol === undefined ? byId("state") : actions.querySelector(".chosen a") ?? byId("state");
}

// Conflicts, rules, sets and classes

const turnConflicts = paged("conflict-list", data.conflicts.length, 20, (page) => page.length ? page.map((index) => {
  const { state, token, shifts, rules: reduced, notes } = data.conflicts[index];
  return html("details", { id: "conflict-" + index, open: data.conflicts.length <= 3 },
    html("summary", {}, `${shifts ? "shift" : "reduce"}/reduce on `, html("code", {}, symbols[token]), ` in state ${state}`),
    html("p", {}, link(`cell-${state}-${token}`, "Its cell"), " and its rules: ", spaced(reduced.map((it) => link("rule-" + it, "r" + it)))),
    notes.map((note) => html("pre", {}, note)));
}) : "There are none.");

const turnRules = paged("rule-list", rules.length, 100, (page) => table(["rule", "", "line"], page.map((number) =>
  row([String(number), rules[number].useful ? ruleLinks(number) : faint(itemText(number) + " (useless)"), String(rules[number].line)], { id: "rule-" + number, tabIndex: -1 }))));

const trackSymbol = (symbol) => ({ text: symbols[symbol], href: "#symbol-" + symbol, isToken: data.terminals.includes(symbol) });
const diagram = ([symbol, track]) => [html("h3", {}, symbolLink(symbol)), html("div", { className: "scroll" }, drawRailroad(track, trackSymbol))];
paged("diagram-list", data.diagrams.length, 10, (page) => page.map((index) => diagram(data.diagrams[index])))(0);

const setRow = ([symbol, isNullable, first, follow]) => row([symbolLink(symbol), isNullable ? "yes" : "no", setText(first), setText(follow)]);
const setTable = (sets) => table(["symbol", "nullable", "FIRST", "FOLLOW"], sets.map(setRow));
paged("set-list", data.sets.length, 25, (page) => setTable(page.map((index) => data.sets[index])))(0);
show("class-list", table(["class", "member", "reason"], data.classes.map((it) => row(it))), html("p", { className: "faint" }, "Precedence declarations do not count here."));

const [decisionHeader, ...decisionRows] = data.decisions;
if (decisionRows.length) paged("decisions", decisionRows.length, 25, (page) => [
  html("h3", {}, "Lookahead DFAs of LL(*)"), table(decisionHeader, page.map((index) => row(decisionRows[index])))])(0);

// Symbols

function showFound(...children) {
  byId("found").hidden = false;
  show("found", children);
  return byId("found");
}

function showSymbol(symbol) {
  const numbers = range(0, rules.length).filter((it) => rules[it].lhs === symbol || rules[it].rhs.includes(symbol));
  const entered = range(0, states.length).filter((it) => rules[states[it].kernel[0][0]].rhs[states[it].kernel[0][1] - 1] === symbol);
  const sets = data.sets.filter((it) => it[0] === symbol);
  const heading = html("h2", { tabIndex: -1 }, html("code", {}, symbols[symbol]));
  showFound(heading, data.diagrams.filter((it) => it[0] === symbol).map((it) => diagram(it)[1]), sets.length ? setTable(sets) : [], html("p", {}, "It leads to the states ", spaced(entered.map(stateLink))),
    table(["rule", ""], numbers.map((it) => row([link("rule-" + it, "r" + it), ruleLinks(it)]))));
  return heading;
}

function search() {
  const query = byId("search").value.trim().toLowerCase();
  const found = range(0, symbols.length).filter((it) => symbols[it].toLowerCase().includes(query)).sort((a, b) => symbols[a].length - symbols[b].length);
  const state = /^\d+$/.test(query) && states[query] ? [link("state-" + Number(query), "state " + query)] : [];
  showFound(html("h2", {}, count(found.length, "symbol")), html("p", {}, spaced([...state, ...found.slice(0, 200).map(symbolLink)]))).hidden = !query;
  scrollTo(0, 0);
}

byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", (event) => event.key === "Enter" && byId("found").querySelector("a")?.click());
addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== byId("search") && event.target !== byId("input")) {
    event.preventDefault();
    byId("search").focus();
  }
});

// The trace

function showTrace({ steps, total, errors, tree }) {
  if (!steps.length) return show("stepper", errors.map((it) => html("pre", {}, it)));
  const slider = html("input", { id: "step", type: "range", min: 0, max: steps.length - 1, value: 0, ariaLabel: "Step", oninput: () => goTo(Number(slider.value)) });
  const button = (text, by) => html("button", { type: "button", onclick: () => goTo(Number(slider.value) + by) }, text);
  const view = html("div", { ariaLive: "polite" });
  function goTo(index, isQuiet) {
    slider.value = index;
    const current = Number(slider.value), [, stack, , input] = steps[current];
    const page = range(Math.max(0, current - 5), Math.min(steps.length, Math.max(current + 6, 11)));
    view.replaceChildren(table(["step", "stack", "symbols", "input", "action"], page.map((it) => row(steps[it], { className: it === current ? "chosen" : "" }))));
    if (!isQuiet) showState(Number(stack.split(" ").pop()), data.terminals.find((it) => (input + " ").startsWith(symbols[it] + " ")));
  }
  const note = steps.length < total ? `the first ${steps.length} of ${total} steps` : count(total, "step");
  show("stepper", html("p", {}, spaced([button("Back", -1), button("Step", 1), slider, faint(note)])), view, errors.map((it) => html("pre", {}, it)),
    tree.length ? [html("h3", {}, "Tree"), html("pre", { id: "tree" }, tree.join("\n"))] : []);
  goTo(0, true);
}

// The address

function follow() {
  const [kind, first, second] = location.hash.slice(1).split("-").map((part, index) => (index ? Number(part) : part));
  let target;
  if ((kind === "state" || kind === "cell") && states[first]) {
    target = showState(first, second);
  } else if (kind === "symbol" && first in symbols) {
    target = showSymbol(first);
  } else if (kind === "rule" && rules[first]) {
    turnRules(first);
    target = Object.assign(byId("rule-" + first), { className: "chosen" });
  } else if (kind === "conflict" && data.conflicts[first]) {
    turnConflicts(first);
    target = Object.assign(byId("conflict-" + first), { open: true }).firstChild;
  }
  target?.scrollIntoView({ block: "nearest" });
  target?.focus({ preventScroll: true });
}

byId("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
});
document.title = `${data.file} – lrgen`;
byId("title").textContent = `${data.file}: ${data.algorithm}, ${count(states.length, "state")}, ${count(data.conflicts.length, "conflict")}`;
if (data.trace) showTrace(data.trace);
else show("stepper", faint("Give lrgen report a file or --tokens, and step through the parse here."));
turnConflicts(0);
turnRules(0);
showState(0);
follow();
addEventListener("hashchange", follow);
// A link to where the address already points must work too, as the trace moves the view without it.
addEventListener("click", (event) => event.target.closest?.("a")?.getAttribute("href") === location.hash && follow());
