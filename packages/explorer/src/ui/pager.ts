// A list's position lives in the URL, so a page of it can be linked to.
import { grouped } from "../format.ts";
import { countParameter, withParameter, type Route } from "../route.ts";
import { h, span, type Child } from "./dom.ts";
import { keyed } from "./patch.ts";

export const PAGE_SIZE = 25;

/** Links by their labels. One that is `false` is shown disabled, and if all are there is no pager. */
export function pager(summary: string, links: Record<string, string | false>): Child {
  if (!Object.values(links).some(Boolean)) return null;
  const anchors = Object.entries(links).map(([label, href]) => keyed(label, h("a", { class: "button", href }, label)));
  return h("nav", { class: "pager", "aria-label": "Pages" }, span("muted", summary), anchors);
}

export function offsetPager(route: Route, name: string, total: number, size = PAGE_SIZE): Child {
  const offset = countParameter(route, name) ?? 0;
  const end = Math.min(offset + size, total);
  const previous = Math.min(offset, total) - size;
  return pager(offset < total ? `${grouped(offset + 1)}–${grouped(end)} of ${grouped(total)}` : "", {
    Previous: offset > 0 && withParameter(route, name, previous > 0 ? previous : null),
    Next: end < total && withParameter(route, name, end),
  });
}

export function cursorPager(route: Route, next: string | null): Child {
  return pager("", {
    Newest: route.query.has("before") && withParameter(route, "before", null),
    Older: next !== null && withParameter(route, "before", next),
  });
}

/** Draws one page of a list that is all in memory. */
export function paged<T>(route: Route, name: string, items: T[], draw: (page: T[]) => Child): Child {
  const size = PAGE_SIZE * 2;
  const offset = countParameter(route, name) ?? 0;
  return [draw(items.slice(offset, offset + size)), offsetPager(route, name, items.length, size)];
}
