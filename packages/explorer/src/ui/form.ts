import { messageOf } from "../format.ts";
import { h, nodes, span, type Child } from "./dom.ts";
import { kept, keyed } from "./patch.ts";

/** The event that the document gets after any form has run. */
export const ACTION_DONE = "actiondone";

export const field = (label: Child, control: HTMLElement): HTMLElement => h("label", { class: "field" }, span("label", label), control);

export function textInput(attributes: { value?: string; placeholder?: string; inputmode?: string } = {}): HTMLInputElement {
  return h("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
}

export function select(options: [value: string, label: string][]): HTMLSelectElement {
  return h("select", {}, options.map(([value, label]) => h("option", { value }, label)));
}

interface Action {
  /** Tells the form from its siblings. It is the button's label unless given. */
  key?: string;
  fields?: Child;
  button: string;
  /** What it returns, or throws, is shown with the form. */
  run: () => Promise<Child>;
}

/** A refresh changes only the button's label. The fields, the outcome and `run` stay those of the form that was first drawn. */
export function actionForm({ key, fields, button, run }: Action): HTMLFormElement {
  const output = kept("outcome", h("output"));
  const form = h("form", { class: "action" }, kept("fields", h("div", { class: "fields" }, fields)), h("button", {}, button), output);
  async function submit(): Promise<void> {
    // Disabling the button instead would take the focus from it.
    if (output.ariaBusy === "true") return;
    output.ariaBusy = "true";
    const outcome = await run().catch((error: unknown) => span("error", messageOf(error)));
    output.replaceChildren(...nodes(outcome));
    output.ariaBusy = "false";
    document.dispatchEvent(new Event(ACTION_DONE));
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void submit();
  });
  return keyed(key ?? button, form);
}
