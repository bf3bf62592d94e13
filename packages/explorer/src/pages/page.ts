import type { Chain } from "../node/chain.ts";
import type { Route } from "../route.ts";
import type { Child } from "../ui/dom.ts";
import { heading, note, panel } from "../ui/layout.ts";

export interface View {
  title: string;
  content: Child;
  /** For what needs the elements in the document, such as scrolling. */
  onDrawn?: (page: HTMLElement) => void;
}

/** Reads what it needs from the node, and draws all of it. It runs again after each change of the chain. */
export type Page = (route: Route, chain: Chain) => Promise<View>;

export const titled = (title: string, ...content: Child[]): View => ({ title, content: [heading(title), content] });
export const notFound = (reason: string): View => titled("Not found", panel(note(reason)));
