// Errors, completion and hover, from the package that the language server uses.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { linter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import { hoverTooltip, type EditorView, type Tooltip } from "@codemirror/view";
import { html } from "../dom";
import type { Adviser } from "../engine/adviser";
import type { Problem } from "../protocol";

/** The pauses in typing, in milliseconds, after which the text is read, and then its data is put into the model. */
const [pause, longerPause] = [250, 700];

/** `report` hears of the present text's problems, or undefined if it could not be checked. */
export function advice(adviser: Adviser, report: (problems: Problem[] | undefined) => void): Extension {
  /** Returns undefined if the text has changed meanwhile, or could not be checked. */
  async function check(kind: "diagnose" | "examine", view: EditorView, doc: Text): Promise<Diagnostic[] | undefined> {
    const { problems } = view.state.doc === doc ? await adviser.ask({ kind, text: doc.toString() }) : {};
    if (view.state.doc !== doc) return undefined;
    if (problems ?? kind === "diagnose") report(problems);
    return problems?.map(({ from, to, message, warning }) => ({ from, to, message, severity: warning ? "warning" : "error" }));
  }

  async function examine(view: EditorView, doc: Text): Promise<void> {
    const found = await check("examine", view, doc);
    if (found) view.dispatch(setDiagnostics(view.state, found));
  }

  async function diagnose(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state;
    const found = await check("diagnose", view, doc);
    if (found) setTimeout(() => void examine(view, doc), longerPause);
    return found ?? [];
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*|[\p{L}\]]\.|\busing /u)) return null;
    const { completion } = await adviser.ask({ kind: "complete", text: context.state.doc.toString(), offset: context.pos });
    if (!completion) return null;
    return { from: completion.from, options: completion.words.map(({ label, detail }) => ({ label, detail })) };
  }

  async function hover(view: EditorView, offset: number): Promise<Tooltip | null> {
    const { hover } = await adviser.ask({ kind: "hover", text: view.state.doc.toString(), offset });
    if (!hover) return null;
    const dom = html("div", { class: "hover" }, hover.code && html("code", {}, hover.code), hover.text && html("p", {}, hover.text));
    return { pos: hover.from, end: hover.to, above: true, create: () => ({ dom }) };
  }

  return [linter(diagnose, { delay: pause }), autocompletion({ override: [complete], icons: false }), hoverTooltip(hover, { hideOnChange: true })];
}
