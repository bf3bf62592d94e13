import { visible } from "../format.ts";

export type Child = Node | string | null | undefined | false | Child[];
type Attributes = Record<string, string | boolean | undefined>;

/** Every string becomes a text node. Nothing in the explorer parses HTML. */
export function nodes(child: Child): Node[] {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (!child) return [];
  return [typeof child === "string" ? document.createTextNode(visible(child)) : child];
}

export function h<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(children));
  return element;
}

export const span = (kind: string, ...children: Child[]): HTMLElement => h("span", { class: kind }, children);
