// The button Share.

import { html } from "./dom";
import { linkTo, type Shared } from "./link";
import { notify } from "./views/notice";

export const reason = (cause: unknown) => (cause instanceof Error ? cause.message : String(cause));

/** The link is shown as well as copied, since a browser may refuse its clipboard. */
export async function share(shared: Shared): Promise<void> {
  let link: string;
  try {
    link = await linkTo(shared);
  } catch (cause) {
    notify(`No link can be made: ${reason(cause)}.`);
    return;
  }
  const field = html("input", { readonly: "", value: link, "aria-label": "Link to this model" });
  const words = html("span", {}, "This link holds the model:");
  notify(words, field);
  field.select();
  try {
    await navigator.clipboard.writeText(link);
    words.textContent = "Copied. This link holds the model:";
  } catch {
    field.focus();
  }
}
