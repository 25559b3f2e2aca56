// The list of models.

import { fill, html } from "../dom";
import { examples, type Model } from "../shelf";

/** The methods that follow a paper. An example that names one is from that paper. */
const papers: Record<string, string> = {
  kelley: "Kelley: cutting planes",
  phase: "Polak, Trahan and Mayne: phase I–phase II",
  dualfd: "Nagwai and Modi: dual feasible directions",
  angle: "Ghafari: cutting angles",
  plane: "The two-dimensional method",
};

const paperOf = ({ text }: Model) => papers[/^solve using (\w+)/m.exec(text)?.[1] ?? ""];

function group(label: string, models: readonly Model[]) {
  return models.length > 0 && html("optgroup", { label }, ...models.map(({ id, name }) => html("option", { value: id }, name)));
}

export function listModels(select: HTMLSelectElement, own: Model[], open: Model): void {
  fill(
    select,
    group("Yours", own),
    group("Examples", examples.filter((example) => !paperOf(example))),
    ...Object.values(papers).map((paper) => group(paper, examples.filter((example) => paperOf(example) === paper))),
  );
  select.value = open.id;
}
