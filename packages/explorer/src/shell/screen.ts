// Draws the page that the URL names.
import { messageOf } from "../format.ts";
import { readChain } from "../node/chain.ts";
import { Disconnected } from "../node/socket.ts";
import { PAGES } from "../pages/index.ts";
import { notFound, titled, type View } from "../pages/page.ts";
import { currentRoute, type Route } from "../route.ts";
import { h } from "../ui/dom.ts";
import { keyed, patch } from "../ui/patch.ts";
import { showChain, showSection } from "./header.ts";

export const main = h("main", { tabindex: "-1" });
export const problem = h("div", { class: "problem", role: "alert" });

/** Counts reads, so that a slow one never draws over a later one. */
let reads = 0;
/** The page and subject on the screen. Another tab or another page of a list is the same place. */
let place: string | undefined;

const placeOf = ({ page, subject }: Route): string => `${page}/${subject}`;

function draw(route: Route, { title, content, onDrawn }: View): void {
  const moved = place !== undefined && place !== placeOf(route);
  place = placeOf(route);
  document.title = `${title} · devnode`;
  showSection(route.page);
  patch(main, keyed(place, h("div", { class: "page" }, content)));
  onDrawn?.(main);
  if (!moved) return;
  window.scrollTo(0, 0);
  // The reader may have gone on to the search box while the page was read.
  if (!(document.activeElement instanceof HTMLInputElement)) main.focus({ preventScroll: true });
}

/** The header already shows a lost connection. */
export function showProblem(error: unknown): void {
  if (!(error instanceof Disconnected)) patch(problem, h("p", {}, messageOf(error)));
}

export async function refresh(): Promise<void> {
  const [read, route] = [++reads, currentRoute()];
  try {
    const chain = await readChain();
    const view = (await PAGES.get(route.page)?.(route, chain)) ?? notFound("The explorer has no such page.");
    if (read !== reads) return;
    showChain(chain);
    patch(problem, null);
    draw(route, view);
  } catch (error) {
    if (read !== reads) return;
    // What is on the screen stays, with all that was typed into it.
    showProblem(error);
    if (place !== placeOf(route)) draw(route, titled(error instanceof Disconnected ? "Waiting for the node" : "This page could not be read"));
  }
}
