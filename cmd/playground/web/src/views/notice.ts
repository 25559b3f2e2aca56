// The one line under the header.

import { button, fill, html, part, type Child } from "../dom";

/** Without content, it takes the line away. */
export function notify(...content: Child[]): void {
  fill(part("notice", HTMLElement), content.length > 0 && html("div", {}, ...content, button("Dismiss", () => notify())));
}
