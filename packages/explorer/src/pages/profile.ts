import { grouped } from "../format.ts";
import type { GasProfile } from "../node/debugging.ts";
import { readProfile } from "../node/recording.ts";
import { executionHeading } from "../parts/execution.ts";
import { describeGas, flameGraph, zoomTrail } from "../profile/flame.ts";
import { chosenSpot, fillLinePanes, linePanes } from "../profile/lines.ts";
import { h, span } from "../ui/dom.ts";
import { note, panel, titledPane } from "../ui/layout.ts";
import { revealCurrent } from "../ui/reveal.ts";
import { executionPage } from "./execution.ts";

function sum({ intrinsic, execution, refund, floor, gasUsed }: GasProfile): HTMLElement {
  const term = (sign: string, label: string, gas: number) => [
    sign && span("sign", sign),
    h("dl", {}, h("dt", {}, label), h("dd", {}, grouped(gas))),
  ];
  return h(
    "section",
    { class: "sum", "aria-label": "Sum" },
    term("", "Intrinsic", intrinsic),
    term("+", "Execution", execution),
    term("−", "Refund", refund),
    floor > 0 && term("+", "Up to the calldata floor", floor),
    term("=", "Gas used", gasUsed),
  );
}

export const profilePage = executionPage(async (route, execution) => {
  const profile = await readProfile(execution.target);
  const { node, path } = zoomTrail(route, profile.root).zoomed;
  const spot = chosenSpot(route, profile, path.length > 0 ? node.place : null);
  const caption = [h("h2", {}, "Flame graph"), span("muted", span("code", node.name), `: ${describeGas(node, profile.execution)}`)];
  const parts = [
    titledPane("Flame graph", caption, flameGraph(route, profile.root)),
    spot ? linePanes(route, profile, spot) : panel(note("No known build has the source of this code, so there is no gas by line.")),
  ];
  return {
    title: `Gas of ${execution.name}`,
    content: [executionHeading(execution, "profile"), sum(profile), profile.execution > 0 ? parts : panel(note("No code used gas."))],
    onDrawn(page) {
      if (spot) fillLinePanes(page, profile, spot);
      revealCurrent(page, route.query.toString());
    },
  };
});
