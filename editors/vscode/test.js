// Runs the TextMate grammar through the library that VS Code itself uses.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

// VS Code brings the grammar of Rust. This has what matters for finding the end of an action.
const RUST = {
  scopeName: "source.rust",
  patterns: [
    { match: "//.*", name: "comment.rust" },
    { begin: '"', end: '"', name: "string.rust", patterns: [{ match: "\\\\." }] },
    { match: "b?'([^'\\\\]|\\\\.)'", name: "string.char.rust" },
    { match: "\\blet\\b", name: "keyword.rust" },
  ],
};

const TEXT = `%token <Vec<&'input str>> NAME "name" r#"["{]+"#
%mode string { %token '}' -> pop }
%%
list(X) : X[item] { let a = "}$2"; if b { $item } else { '}' } } // done
        | '{' ;
%%
let c;`;

const WANTED = [
  ["%token", "keyword.control.directive.lrgen"], ["&'input str", "entity.name.type.lrgen"], ['["{]+', "string.regexp.lrgen"],
  ["->", "keyword.operator.lrgen"], ["list", "entity.name.function.lrgen"], ["[item]", "variable.parameter.lrgen"],
  ["let", "keyword.rust"], ["}$2", "string.rust"], ["$item", "variable.language.lrgen"],
  ["// done", "comment.line.double-slash.lrgen"], ["'{'", "string.quoted.lrgen"], [" c;", "meta.embedded.rust"],
];

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer);
  const own = JSON.parse(fs.readFileSync(path.join(__dirname, "lrgen.tmLanguage.json"), "utf8"));
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: async (name) => (name === own.scopeName ? own : RUST) });
  const grammar = await registry.loadGrammar(own.scopeName);
  let stack = textmate.INITIAL;
  const found = TEXT.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return tokens.map((it) => [line.slice(it.startIndex, it.endIndex), it.scopes.at(-1)]);
  });
  for (const [text, scope] of WANTED) assert.strictEqual(found.find((it) => it[0] === text)?.[1], scope, text);
}

main();
