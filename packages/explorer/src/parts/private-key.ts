import { messageOf } from "../format.ts";
import { rpc } from "../node/socket.ts";
import { h, nodes, span } from "../ui/dom.ts";
import { kept } from "../ui/patch.ts";

/** A button that shows and hides an account's key. The node is asked only when it is pressed. */
export function privateKeyToggle(address: string): HTMLElement {
  const output = h("output");
  const button = h("button", { type: "button", class: "small" }, "Show key");
  async function toggle(): Promise<void> {
    const shown = output.hasChildNodes()
      ? null
      : await rpc<string>("devnode_privateKey", address).then(
          (key) => span("code secret", key),
          (error: unknown) => span("error", messageOf(error)),
        );
    output.replaceChildren(...nodes(shown));
    button.textContent = shown ? "Hide key" : "Show key";
  }
  button.addEventListener("click", () => void toggle());
  return kept(address, h("div", { class: "key" }, button, output));
}
