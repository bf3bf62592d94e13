import { instructionsPane } from "../debugger/instructions.ts";
import { readPosition, type Position } from "../debugger/position.ts";
import { rawPane } from "../debugger/raw.ts";
import { callStackPane, scopesPane } from "../debugger/scopes.ts";
import { fillSourcePane, sourcePane } from "../debugger/source.ts";
import { keyLegend, showStep, toolbar } from "../debugger/toolbar.ts";
import { executionHeading } from "../parts/execution.ts";
import { h, type Child } from "../ui/dom.ts";
import { note, panel } from "../ui/layout.ts";
import { revealCurrent } from "../ui/reveal.ts";
import { executionPage } from "./execution.ts";

function panes(position: Position): Child {
  const { source, state, recording } = position;
  const failure = state.step === recording.failedStep && recording.error && h("p", { class: "reason code long" }, recording.error.text);
  const code = source ? [sourcePane(position, failure), instructionsPane(position)] : instructionsPane(position, failure);
  return [
    h("div", { class: source ? "code-panes" : "code-panes without-source" }, code, rawPane(position)),
    h("div", { class: "value-panes" }, callStackPane(position), scopesPane(position)),
  ];
}

export const debugPage = executionPage(async (route, execution, recording) => {
  const [title, top] = [`Debug ${execution.name}`, executionHeading(execution, "debug")];
  if (recording.steps === 0) return { title, content: [top, panel(note("No code ran, so there is nothing to step through. ", recording.error?.text))] };
  const position = await readPosition(route, execution.target, recording);
  return {
    title,
    content: [top, h("div", { class: "debugger" }, toolbar(position), panes(position), keyLegend())],
    onDrawn(page) {
      fillSourcePane(page, position);
      showStep(page, position.state.step);
      revealCurrent(page, route.query.toString());
    },
  };
});
