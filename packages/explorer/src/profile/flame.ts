// A flame graph, with the outermost call on top. Each bar's width is its share of the gas.
import { counted, grouped, percent } from "../format.ts";
import type { GasNode } from "../node/debugging.ts";
import { withParameters, type Route } from "../route.ts";
import { h, span } from "../ui/dom.ts";
import { keyed } from "../ui/patch.ts";

/** A narrower bar could not be seen. It appears once the reader zooms in. */
const LEAST_SHARE = 0.002;
const HUES = [280, 205, 330, 245, 160, 15, 75, 125];

/** A node, and the index of each child on the way to it from the root. */
export interface Branch {
  node: GasNode;
  path: number[];
}

const childOf = ({ path }: Branch, node: GasNode, index: number): Branch => ({ node, path: [...path, index] });

/** From the root to the node that the URL's `zoom` names, as far as that exists. */
export function zoomTrail(route: Route, root: GasNode): { ancestors: Branch[]; zoomed: Branch } {
  const ancestors: Branch[] = [];
  let zoomed: Branch = { node: root, path: [] };
  for (const index of route.query.get("zoom")?.match(/\d+/g)?.map(Number) ?? []) {
    const child = zoomed.node.children[index];
    if (!child) break;
    ancestors.push(zoomed);
    zoomed = childOf(zoomed, child, index);
  }
  return { ancestors, zoomed };
}

export const describeGas = ({ gas, self, calls }: GasNode, total: number): string =>
  `${grouped(gas)} gas (${percent(gas, total)}), ${grouped(self)} of its own, ${counted(calls, "call")}`;

const contractOf = ({ name }: GasNode): string => name.replace(/^new /, "").split(".")[0] ?? "";
const contractsUnder = (node: GasNode): string[] => [contractOf(node), ...node.children.flatMap(contractsUnder)];

/** A narrow bar leaves out the contract, which its colour still tells. */
function label({ name }: GasNode): HTMLElement {
  const start = name.indexOf(".") + 1;
  return h("b", {}, span("owner", name.slice(0, start)), name.slice(start));
}

export function flameGraph(route: Route, root: GasNode): HTMLElement {
  const { ancestors, zoomed } = zoomTrail(route, root);
  const contracts = [...new Set(contractsUnder(root))];

  function bar({ node, path }: Branch, outside = false): HTMLElement {
    const href = withParameters(route, { zoom: path.join(".") || null, source: null, line: null });
    const link = { class: outside ? "block outside" : "block", href, "data-kind": node.kind, title: `${node.name}: ${describeGas(node, root.gas)}` };
    const element = h("a", link, label(node), span("", node.calls > 1 && `×${grouped(node.calls)} `, grouped(node.gas)));
    element.style.setProperty("--hue", String(HUES[contracts.indexOf(contractOf(node)) % HUES.length]));
    return element;
  }

  // The bars are siblings, not nested, so that the bar with the focus is the same element after a zoom.
  const bars = ancestors.map((branch) => place(bar(branch, true), branch, 0, 1));
  function place(element: HTMLElement, { path }: Branch, start: number, share: number): HTMLElement {
    Object.assign(element.style, { gridRow: String(path.length + 1), marginLeft: `${start * 100}%`, width: `${share * 100}%` });
    return keyed(path.join("."), element);
  }
  function add(branch: Branch, start: number, share: number): void {
    bars.push(place(bar(branch), branch, start, share));
    let next = start;
    for (const [index, child] of branch.node.children.entries()) {
      const childShare = child.gas / zoomed.node.gas;
      if (childShare >= LEAST_SHARE) add(childOf(branch, child, index), next, childShare);
      next += childShare;
    }
  }
  add(zoomed, 0, 1);
  return h("div", { class: "flame" }, bars);
}
