// Named numbers. A long table is shown a page at a time, and can be searched.

import { button, fill, html } from "../dom";
import type { Column } from "../protocol";
import { figure } from "./numbers";

const pageSize = 25;

export function drawTable(title: string, heading: string, column: Column, errors?: Column): HTMLElement {
  const errorOf = new Map(errors?.names.map((name, k) => [name, errors.values[k]]));
  const [body, position] = [html("tbody"), html("span", { role: "status" })];
  const search = html("input", { type: "search", placeholder: "Find a name", "aria-label": `Find among the ${title.toLowerCase()}` });
  let page = 0;

  function show(wanted: number): void {
    const sought = search.value.trim().toLowerCase();
    const found = column.names.flatMap((name, k) => (name.toLowerCase().includes(sought) ? [{ name, value: column.values[k] }] : []));
    page = Math.max(0, Math.min(wanted, Math.ceil(found.length / pageSize) - 1));
    const rows = found.slice(page * pageSize, (page + 1) * pageSize).map(({ name, value }) =>
      html(
        "tr",
        {},
        html("th", { scope: "row" }, name),
        html("td", { title: value ?? "", class: value === 0 ? "zero" : "" }, figure(value)),
        errorOf.size > 0 && html("td", {}, figure(errorOf.get(name), 3)),
      ),
    );
    fill(body, ...rows);
    fill(position, rows.length === 0 ? "None" : `${page * pageSize + 1}–${page * pageSize + rows.length} of ${found.length.toLocaleString("en")}`);
  }

  show(0);
  search.addEventListener("input", () => show(0));
  const long = column.total > pageSize;
  const headings = ["Name", heading, ...(errorOf.size > 0 ? ["Standard error"] : [])];
  return html(
    "section",
    { class: "card" },
    html("div", { class: "caption" }, html("h2", {}, title), long && search),
    html("table", { "aria-label": title }, html("thead", {}, html("tr", {}, ...headings.map((text) => html("th", { scope: "col" }, text)))), body),
    long && html("div", { class: "pager" }, position, button("Previous", () => show(page - 1)), button("Next", () => show(page + 1))),
    column.total > column.names.length &&
      html("p", { class: "hint" }, `These are the first ${column.names.length.toLocaleString("en")} of ${column.total.toLocaleString("en")}. The command display prints any others.`),
  );
}
