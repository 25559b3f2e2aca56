// These run the grammar in the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const path = "nadir.tmLanguage.json";
const registry = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(path, "utf8"), path)),
});

/** Writes each highlighted piece as ‹kind piece›, where the kind is the first word of its scope. */
async function highlight(text: string): Promise<string> {
  const grammar = await registry.loadGrammar("source.nadir");
  assert.ok(grammar);
  let state = INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const pieces = tokens.map(({ startIndex, endIndex, scopes }) => {
      const piece = line.slice(startIndex, endIndex);
      return scopes.length > 1 ? `‹${scopes[1].split(".")[0]} ${piece}›` : piece;
    });
    return pieces.join("").replace(/›‹(string|comment) /g, (joint, kind: string, at: number, whole: string) =>
      whole.startsWith(kind, whole.lastIndexOf("‹", at) + 1) ? "" : joint,
    );
  });
  return lines.join("\n");
}

const cases = {
  "var größe {1..n2} integer; # set x": "‹storage var› ‹entity größe› {‹constant 1›‹keyword ..›n2} ‹storage integer›; ‹comment # set x›",
  "s.t. c: sum {i in S} exp(x[i].lb)": "‹storage s.t.› ‹entity c›: ‹keyword sum› {i ‹keyword in› S} ‹support exp›(x[i].‹variable lb›)",
  "print 'it''s #', 1.5e-3, node": "‹keyword print› ‹string 'it''s #'›, ‹constant 1.5e-3›, node",
  "model a/b.mod; data;": "‹keyword model› ‹string a/b.mod›; ‹keyword data›;",
  "/* a\nvar */ solve;": "‹comment /* a›\n‹comment var */› ‹keyword solve›;",
  'print "open\nparam p': '‹keyword print› ‹string "open›\n‹storage param› ‹entity p›',
  "set S := O'Hare 2nd;": "‹storage set› ‹entity S› ‹keyword :=› O'Hare 2nd;",
};

for (const [text, want] of Object.entries(cases)) {
  void test(text, async () => {
    assert.equal(await highlight(text), want);
  });
}
