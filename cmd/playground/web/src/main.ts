// Wires the page together.

import { fill, html, part } from "./dom";
import { advice } from "./editor/advice";
import { Editor } from "./editor/editor";
import { Adviser } from "./engine/adviser";
import { loadModule } from "./engine/module";
import { readLink } from "./link";
import { Mathematics } from "./mathematics";
import type { Problem } from "./protocol";
import { reason, share } from "./share";
import { Shelf, type Model } from "./shelf";
import { Solver } from "./solver";
import { listModels } from "./views/chooser";
import { notify } from "./views/notice";
import { count } from "./views/numbers";
import { ResultView } from "./views/result";
import { Tabs } from "./views/tabs";

const chooser = part("model", HTMLSelectElement);
const methods = part("method", HTMLSelectElement);
const control = (id: string) => part(id, HTMLButtonElement);
const on = (id: string, action: () => void) => control(id).addEventListener("click", action);

const module = loadModule();
const adviser = new Adviser(module);
const shelf = new Shelf();
const editor = new Editor(part("editor", HTMLElement), advice(adviser, showProblems), edited);
const goTo = (line: number, column: number) => editor.goTo(line, column);
const result = new ResultView(goTo);
const solver = new Solver(module, result);
const tabs = new Tabs(["result", "derivatives", "typeset"], () => void mathematics.update());
const requests = { result: undefined, derivatives: "derive", typeset: "typeset" } as const;
const mathematics: Mathematics = new Mathematics(module, () => editor.text, () => requests[tabs.current], goTo);
let model = shelf.lastOpen();

function showProblems(problems: Problem[] | undefined): void {
  const errors = problems?.filter(({ warning }) => !warning).length ?? 0;
  const warnings = (problems?.length ?? 0) - errors;
  const counts = [errors > 0 && count(errors, "error"), warnings > 0 && count(warnings, "warning")].filter(Boolean);
  fill(control("problems"), problems ? counts.join(", ") || "No errors" : "Not checked");
  control("problems").dataset.tone = errors > 0 ? "bad" : warnings > 0 ? "doubtful" : "";
  control("problems").disabled = counts.length === 0;
}

function list(): void {
  shelf.noteOpen(model);
  listModels(chooser, shelf.own(), model);
  control("delete").hidden = model.origin === "example";
}

function open(next: Model): void {
  model = next;
  editor.open(model.text);
  methods.value = "";
  solver.clear();
  mathematics.clear();
  showProblems(undefined);
  notify();
  list();
  // Differentiating runs the commands before the first solve, which a stranger's model must not do unasked.
  if (model.origin === "shared") tabs.show("result");
  else mathematics.updateSoon();
}

function edited(): void {
  const [before, wasSaved] = [model.id, shelf.allSaved];
  model = shelf.revise(model, editor.text);
  if (model.id !== before) list();
  if (wasSaved && !shelf.allSaved) notify("This browser will not store the model, so it lasts only until you leave the page.");
  result.markOutdated();
  mathematics.updateSoon();
}

function solve(): void {
  tabs.show("result");
  void solver.solve(editor.text, methods.value);
}

async function listMethods(): Promise<void> {
  const answer = await adviser.ask({ kind: "methods" });
  methods.append(...(answer.methods ?? []).map(({ label, detail }) => html("option", { value: label, title: detail }, label)));
  if (answer.fault) notify(answer.fault.message);
}

/** The fragment is then dropped, so that a reload shows the text as it has been edited since. */
async function followLink(): Promise<void> {
  try {
    const shared = await readLink(location.hash);
    if (!shared) return;
    const opened = shelf.add("shared", shared.text, "shared");
    tabs.show("result");
    open(opened);
    notify("This model came from a link, and has not been run. Your own are in the list of models.");
    if (shelf.allSaved) history.replaceState(null, "", location.pathname + location.search);
    await methodsListed;
    if (model === opened && [...methods.options].some(({ value }) => value === shared.method)) methods.value = shared.method;
  } catch (cause) {
    notify(`The link cannot be opened: ${reason(cause)}.`);
  }
}

chooser.addEventListener("change", () => open(shelf.find(chooser.value) ?? model));
methods.addEventListener("change", () => result.markOutdated());
on("solve", () => {
  solve();
  // On a phone the result lies below the editor.
  part("tabs", HTMLElement).scrollIntoView({ block: "start" });
});
on("share", () => void share({ text: editor.text, method: methods.value }));
on("problems", () => editor.goToNextProblem());
on("new", () => {
  open(shelf.add("untitled", "", "own"));
  editor.focus();
});
on("delete", () => {
  if (model.text !== "" && !confirm(`Delete “${model.name}” from this browser?`)) return;
  shelf.remove(model);
  open(shelf.own().at(-1) ?? shelf.lastOpen());
  chooser.focus();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  solve();
});
addEventListener("hashchange", () => void followLink());
addEventListener("beforeunload", (event) => {
  if (!shelf.allSaved) event.preventDefault();
});
if (/Mac|iPhone|iPad/.test(navigator.userAgent)) fill(part("shortcut", HTMLElement), "⌘ ↵");

const methodsListed = listMethods();
open(model);
if (location.hash) void followLink();
else if (model.origin === "example") solve();
