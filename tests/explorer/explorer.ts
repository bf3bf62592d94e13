// Opens the explorer of a fresh node in headless Chromium. A test fails on any console error or request to elsewhere.
import assert from "node:assert/strict";
import { after, type TestContext } from "node:test";
import { chromium, type BrowserContextOptions, type Locator } from "playwright-core";
import { chromiumOptions } from "../harness/chromium.ts";
import { startDevnode } from "../harness/node.ts";

export interface Options {
  flags?: string[];
  context?: BrowserContextOptions;
  /** Console errors that the test brings about on purpose. */
  expectedErrors?: RegExp;
}

const browser = await chromium.launch(chromiumOptions());
after(() => browser.close());

export async function startExplorer(t: TestContext, { flags = [], context, expectedErrors }: Options = {}) {
  const [node, page] = await Promise.all([startDevnode(...flags), browser.newPage(context)]);
  page.setDefaultTimeout(10_000);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => request.url().startsWith(`${node.http}/`) || faults.push(`a request to ${request.url()}`));
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type()) && !expectedErrors?.test(message.text())) faults.push(message.text());
  });
  t.after(async () => {
    const alerts = await page.getByRole("alert").allInnerTexts();
    await page.close();
    await node.stop();
    assert.deepEqual([...faults, ...alerts.filter(Boolean)], []);
  });

  const accounts = (await node.rpc<string[]>("eth_accounts")).map((account) => account.toLowerCase());
  return {
    node,
    page,
    accounts,
    /** From account 0 unless told. */
    send: (fields: object) => node.rpc<string>("eth_sendTransaction", { from: accounts[0], ...fields }),
    open: (route: string, path = "/") => page.goto(`${node.http}${path}#/${route}`),
    title: page.getByRole("heading", { level: 1 }),
    main: page.getByRole("main"),
    rows: page.locator("main tbody tr"),
    card: (name: string) => page.getByRole("region", { name, exact: true }),
    press: (name: string, within = page.locator("body")) => within.getByRole("button", { name, exact: true }).click(),
    follow: (name: string, within = page.getByRole("main")) => within.getByRole("link", { name, exact: true }).first().click(),
  };
}

/** Retries `check` until it passes. The deadline only turns a hang into that check's failure. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  const deadline = Date.now() + 10_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((done) => setTimeout(done, 20));
    }
  }
}

/** Waits until the text has all of `parts`. Any run of white space counts as one space. */
export function shows(locator: Locator, ...parts: (string | RegExp)[]): Promise<void> {
  return eventually(async () => {
    const text = (await locator.innerText()).replace(/\s+/g, " ");
    for (const part of parts) assert.ok(typeof part === "string" ? text.includes(part) : part.test(text), `${part} is not in: ${text}`);
  });
}

export const counts = (locator: Locator, count: number) => eventually(async () => assert.equal(await locator.count(), count));
export const hasFocus = (locator: Locator) => eventually(async () => assert.equal(await locator.and(locator.page().locator(":focus")).count(), 1));
