// Brings the page up to date by changing only what differs, so that focus, selection and typed text survive a refresh.
import { nodes, type Child } from "./dom.ts";

/** Gives an element an identity among its siblings, so that it is followed when it moves. */
export function keyed<E extends HTMLElement>(key: string, element: E): E {
  element.dataset.key = key;
  return element;
}

/** Marks an element with listeners or state of its own. While its key stays the same, a refresh leaves it untouched. */
export function kept<E extends HTMLElement>(key: string, element: E): E {
  element.dataset.kept = "";
  return keyed(key, element);
}

const identity = (node: Node): string => (node instanceof HTMLElement ? `${node.nodeName} ${node.dataset.key ?? ""}` : node.nodeName);

export function patch(parent: Element, content: Child): void {
  const unmatched = new Map<string, ChildNode[]>();
  for (const child of parent.childNodes) {
    const alike = unmatched.get(identity(child));
    if (alike) alike.push(child);
    else unmatched.set(identity(child), [child]);
  }
  const children = nodes(content).map((fresh) => {
    const old = unmatched.get(identity(fresh))?.shift();
    if (old) update(old, fresh);
    return old ?? fresh;
  });
  // Removing comes first, so that what stays is already in order. To move an element would take its focus away.
  for (const child of [...unmatched.values()].flat()) child.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = next.nextSibling;
    else parent.insertBefore(child, next);
  }
}

function update(old: Node, fresh: Node): void {
  if (!(old instanceof HTMLElement && fresh instanceof HTMLElement)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  } else if (old.dataset.kept === undefined) {
    updateAttributes(old, fresh);
    patch(old, [...fresh.childNodes]);
  }
}

function updateAttributes(old: HTMLElement, fresh: HTMLElement): void {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    // Whether a <details> is open is the reader's choice.
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    // The content security policy refuses the attribute, but not the property.
    else if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
}
