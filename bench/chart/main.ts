// Draws the chart from the table in the docs, so that the two cannot disagree.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readOptions, refuse } from "../options.ts";
import { draw } from "./draw.ts";
import { readLeads } from "./leads.ts";

const options = readOptions("chart", {
  page: ["", "The page to read, in place of docs/performance.md; the chart is written beside it"],
  check: [false, "Write nothing, and exit with 1 if the chart is stale"],
});
const page = options.page || fileURLToPath(new URL("../../docs/performance.md", import.meta.url));
const chart = `${page.replace(/\.md$/, "")}.svg`;

try {
  const svg = draw(readLeads(readFileSync(page, "utf8")));
  if (!options.check) writeFileSync(chart, svg);
  else if (readFileSync(chart, "utf8") !== svg) throw new Error(`${chart} is stale: run bench/run chart`);
} catch (error) {
  refuse((error as Error).message, 1);
}
