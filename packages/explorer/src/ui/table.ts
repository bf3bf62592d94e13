import { h, type Child } from "./dom.ts";
import { note } from "./layout.ts";
import { keyed } from "./patch.ts";

export interface Column<T> {
  title: string;
  cell: (item: T) => Child;
  /** A `number` is set to the right. A `wide` column takes the room that is left, and is the only kind that wraps. */
  kind?: "number" | "wide";
}

interface Table<T> {
  items: T[];
  columns: Column<T>[];
  key?: (item: T) => string;
  /** What is said in place of a table with no rows. */
  empty?: string;
}

export function table<T>({ items, columns, key, empty = "None." }: Table<T>): HTMLElement {
  if (items.length === 0) return note(empty);
  const row = (item: T) => keyed(key?.(item) ?? "", h("tr", {}, columns.map(({ cell, kind }) => h("td", { class: kind }, cell(item)))));
  const titles = h("tr", {}, columns.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title)));
  return h("div", { class: "scroller" }, h("table", {}, h("thead", {}, titles), h("tbody", {}, items.map(row))));
}
