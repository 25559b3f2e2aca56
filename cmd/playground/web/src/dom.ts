// Builds nodes. A string always becomes a text node, never markup.

export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number>;

function filled<E extends Element>(node: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  fill(node, ...children);
  return node;
}

/** Replaces a node's children, leaving out those that are absent. */
export function fill(node: Element, ...children: Child[]): void {
  node.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function html<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes: Attributes = {}, ...children: Child[]) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const node = html("button", { type: "button", class: "plain" }, label);
  node.addEventListener("click", action);
  return node;
}

/** Finds an element of index.html. */
export function part<E extends HTMLElement>(id: string, kind: new () => E): E {
  const node = document.getElementById(id);
  if (!(node instanceof kind)) throw new Error(`the page lacks #${id}`);
  return node;
}
