// Reads and drives the debugger's page.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { eventually } from "./explorer.ts";

export function debuggerOn(page: Page) {
  const region = (name: string) => page.getByRole("region", { name, exact: true });
  const currentLine = region("Source").locator("[aria-current]");
  return {
    currentLine,
    frames: region("Call stack").getByRole("link"),
    position: page.getByLabel("Position"),
    async keys(...names: string[]): Promise<void> {
      for (const name of names) await page.keyboard.press(name);
    },
    /** Waits until the current line holds `code` and can be seen without scrolling. */
    standsAt: (code: string) =>
      eventually(async () => {
        const text = await currentLine.innerText();
        assert.ok(text.includes(code), `${code} is not in: ${text}`);
        const [line, pane] = [await currentLine.boundingBox(), await region("Source").getByLabel("Code").boundingBox()];
        assert.ok(line && pane && line.y >= pane.y && line.y + line.height <= pane.y + pane.height + 1, `${code} is out of sight`);
      }),
    /** Waits until the scope's variables of these names have exactly these values. */
    holds: (scope: string, expected: Record<string, string | bigint | number>) =>
      eventually(async () => {
        for (const [name, value] of Object.entries(expected)) {
          const texts = await region(scope).locator(`[data-name="${name}"] > dd`).allInnerTexts();
          assert.deepEqual({ [name]: texts.map((text) => text.replace(/\s+/g, " ").trim()) }, { [name]: [String(value)] });
        }
      }),
  };
}
