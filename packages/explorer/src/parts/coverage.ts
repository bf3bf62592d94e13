// Coverage as shares of files, and as marks on one file's lines.
import { fileName, grouped, percent } from "../format.ts";
import type { FileCoverage, FileTallies, CoverageCount } from "../node/reports.ts";
import { withParameter, type Route } from "../route.ts";
import type { LineMarks } from "../source/line.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { bar } from "../ui/layout.ts";
import { table, type Column } from "../ui/table.ts";

const MEASURES = [["lines", "Lines"], ["branches", "Branches"], ["functions", "Functions"]] as const;

function share({ found, hit }: CoverageCount): Child {
  if (found === 0) return span("muted", "none");
  return span("share covered", bar(hit / found), h("b", {}, percent(hit, found)), span("muted", `${grouped(hit)} of ${grouped(found)}`));
}

function smallShare({ found, hit }: CoverageCount): Child {
  if (found === 0) return span("muted", "none");
  return h("div", { class: "covered", title: `${grouped(hit)} of ${grouped(found)}` }, percent(hit, found), bar(hit / found));
}

export function coverageTotals(files: FileTallies[]): HTMLElement {
  const add = (sum: CoverageCount, { found, hit }: CoverageCount): CoverageCount => ({ found: sum.found + found, hit: sum.hit + hit });
  const total = (tallies: CoverageCount[]) => share(tallies.reduce(add, { found: 0, hit: 0 }));
  const figures = MEASURES.map(([measure, label]) => h("div", {}, h("dt", {}, label), h("dd", {}, total(files.map((file) => file[measure])))));
  return h("dl", { class: "figures totals" }, figures);
}

export function coverageTable(route: Route, files: FileTallies[], open: string | undefined): HTMLElement {
  function link({ path }: FileTallies): HTMLElement {
    const name = fileName(path);
    const attributes = { class: "code", href: withParameter(route, "file", path), "aria-label": path, "aria-current": path === open && "true" };
    return h("a", attributes, name, span("muted", path.slice(0, -name.length)));
  }
  const measures = MEASURES.map(([measure, title]): Column<FileTallies> => ({ title, cell: (file) => smallShare(file[measure]), kind: "number" }));
  return table({
    items: files,
    key: ({ path }) => path,
    empty: "No known build has a source to cover.",
    columns: [{ title: "File", cell: link, kind: "wide" }, ...measures],
  });
}

/** By line. A line that ran is `partial` if one of its branches was never taken. */
export function coverageMarks({ lines, branches, functions }: FileCoverage): Map<number, LineMarks> {
  const marks = new Map<number, LineMarks>();
  for (const { line, hits } of [...functions, ...lines]) marks.set(line, { figure: `${grouped(hits)}×`, tone: hits > 0 ? "hit" : "missed" });
  const arms = new Map<number, number[]>();
  for (const { line, hits } of branches) arms.set(line, [...(arms.get(line) ?? []), ...hits]);
  for (const [line, hits] of arms) {
    const taken = hits.filter((count) => count > 0).length;
    if (taken === hits.length || marks.get(line)?.tone === "missed") continue;
    marks.set(line, { figure: "", ...marks.get(line), tone: "partial", remark: `${taken} of ${hits.length} branches` });
  }
  return marks;
}
