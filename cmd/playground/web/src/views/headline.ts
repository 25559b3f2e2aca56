// A run's status, and its main figures.

import { html, type Child } from "../dom";
import type { Result, Step } from "../protocol";
import { count, duration, figure } from "./numbers";

export interface Headline {
  status: string;
  tone: "good" | "doubtful" | "bad" | "busy" | "plain";
  figures: [name: string, value: number | null][];
  cost: string[];
  message?: string;
}

export function ofResult(result: Result): Headline {
  const { status, method, objective, bound, violation, feasible, message } = result;
  const solved = status === "optimal" || status === "locally_optimal";
  const hasValue = solved || status === "limit";
  return {
    status: status.replace("_", " "),
    tone: solved ? "good" : hasValue ? "doubtful" : "bad",
    figures: [
      ["objective", hasValue ? objective : null],
      ["bound", hasValue ? bound : null],
      ["violation", feasible || status === "infeasible" ? null : violation],
    ],
    cost: [method, count(result.iterations, "iteration"), duration(result.seconds)],
    message,
  };
}

/** A step has not been checked, so its figures do not go by a result's names. */
export function ofProgress(status: string, tone: Headline["tone"], step: Step | undefined, seconds: number): Headline {
  if (!step) return { status, tone, figures: [], cost: [duration(seconds)] };
  const cost = [`iteration ${step.number.toLocaleString("en")}`, duration(seconds)];
  return { status, tone, figures: [step.best === null ? ["latest iterate", step.objective] : ["best so far", step.best], ["bound", step.bound]], cost };
}

export function drawHeadline({ status, tone, figures, cost, message }: Headline): Child[] {
  const shown = figures.flatMap(([name, value]) => (value === null ? [] : html("div", {}, html("dt", {}, name), html("dd", {}, figure(value, 9)))));
  return [
    html("div", { class: "verdict" }, html("strong", { class: `status ${tone}` }, status), html("span", { class: "hint" }, cost.filter(Boolean).join(" · "))),
    shown.length > 0 && html("dl", {}, ...shown),
    message && html("p", { class: "hint" }, message),
  ];
}

export function spoken({ status, figures }: Headline): string {
  return [status, ...figures.flatMap(([name, value]) => (value === null ? [] : `${name} ${figure(value)}`))].join(", ");
}
