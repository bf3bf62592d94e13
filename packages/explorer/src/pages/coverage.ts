import type { Coverage, FileCoverage } from "../node/reports.ts";
import { orRefusal, rpc } from "../node/socket.ts";
import { coverageMarks, coverageTable, coverageTotals } from "../parts/coverage.ts";
import { reportHeading, reportIsOff } from "../parts/reports.ts";
import { emptyListing, fillListing } from "../source/listing.ts";
import { h, span } from "../ui/dom.ts";
import { titledPane } from "../ui/layout.ts";
import { revealCurrent } from "../ui/reveal.ts";
import type { Page } from "./page.ts";

function filePane({ path }: FileCoverage): HTMLElement {
  const legend = span("tones", span("hit", "ran"), span("partial", "a branch was not taken"), span("missed", "never ran"));
  return titledPane("Source", [h("h2", { class: "code" }, path), legend], emptyListing());
}

export const coveragePage: Page = async (route) => {
  const [title, top] = ["Coverage", reportHeading("coverage")];
  const { reply, refusal } = await orRefusal(rpc<Coverage>("devnode_coverage"));
  if (!reply) return { title, content: [top, reportIsOff(refusal)] };
  const { files } = reply;
  const path = (files.find(({ path }) => path === route.query.get("file")) ?? files[0])?.path;
  const file = path === undefined ? null : (await rpc<Coverage>("devnode_coverage", path)).file;
  const list = h("section", { class: "card pane files", "aria-label": "Files" }, coverageTable(route, files, path));
  return {
    title,
    content: [top, coverageTotals(files), h("div", { class: "coverage" }, list, file && filePane(file))],
    onDrawn(page) {
      if (!file) return;
      const marks = coverageMarks(file);
      const firstGap = [...marks].reduce((first, [line, { tone }]) => (tone === "hit" ? first : Math.min(first, line)), Infinity);
      fillListing(page, file, (line) => ({ figure: "", ...marks.get(line), current: line === firstGap }));
      revealCurrent(page, file.path);
    },
  };
};
