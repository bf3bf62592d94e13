// A page in headless Chromium, where the browser enforces CORS and sets the Origin header itself.
import assert from "node:assert/strict";
import { after, before, describe, it, type TestContext } from "node:test";
import { Wallet, getCreateAddress } from "ethers";
import { chromium, type Browser } from "playwright-core";
import { FOREIGN_HOST, chromiumOptions } from "../harness/chromium.ts";
import { Counter } from "../harness/contracts.ts";
import { MNEMONIC, startDevnode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { serveSite, type Site } from "./site.ts";

const ALICE = Wallet.fromPhrase(MNEMONIC).address;
const SIGNERS = [["the node", {}], ["the page", { mnemonic: MNEMONIC }]] as const;

interface Visit {
  host?: string;
  flags?: string[];
  transport?: "http" | "ws";
  query?: Record<string, string>;
}

let site: Site;
let browser: Browser;
before(async () => {
  site = await serveSite();
  browser = await chromium.launch(chromiumOptions());
});
after(async () => {
  site.close();
  await browser?.close();
});

/** Opens the dapp on a fresh node. `press` clicks a button, and returns what the page then shows. */
async function visit(t: TestContext, { host = "127.0.0.1", flags = [], transport = "http", query }: Visit) {
  const page = await browser.newPage();
  t.after(() => page.close());
  const node = await startDevnode(...flags);
  t.after(node.stop);
  await page.goto(`http://${host}:${site.port}/?${new URLSearchParams({ node: node[transport], ...query })}`);
  async function press(name: string): Promise<string> {
    await page.getByRole("button", { name, exact: true }).click();
    return page.locator("output:not(:empty)").innerText();
  }
  return { node, page, press };
}

async function assertServed(t: TestContext, options: Visit) {
  const { node, press } = await visit(t, options);
  assert.equal(await press("mine with JSON"), "sent");
  assert.equal(await node.rpc("eth_blockNumber"), "0x1");
  assert.equal(await press("open a socket"), "open");
}

describe("a page from another loopback port", () => {
  for (const transport of ["http", "ws"] as const) {
    for (const [signer, query] of SIGNERS) {
      it(`deploys, sends and reads over ${transport}, signed by ${signer}`, async (t) => {
        const { node, press } = await visit(t, { transport, query });
        const address = getCreateAddress({ from: ALICE, nonce: 0 });
        assert.equal(await press("connect"), ALICE);
        assert.equal(await press("deploy"), address);
        assert.equal(await node.rpc("eth_getCode", address, "latest"), Counter.deployedBytecode);
        const receipt = await node.rpc<any>("eth_getTransactionReceipt", await press("add"));
        assert.deepEqual([receipt.status, receipt.to], ["0x1", address.toLowerCase()]);
        assert.equal(await press("read"), "12");
        assert.equal(await press("fail"), "failed: counter says no");
      });
    }
  }

  it("shows an event that the node pushes", async (t) => {
    const { page, press } = await visit(t, { transport: "ws" });
    for (const button of ["connect", "deploy", "watch", "add"]) assert.doesNotMatch(await press(button), /^failed/);
    assert.equal(await page.getByRole("listitem").innerText(), `${ALICE} added 5, making 12`);
  });

  it("gets the steps of its transaction for a debugger", async (t) => {
    const { press } = await visit(t, {});
    for (const button of ["connect", "deploy", "add"]) assert.doesNotMatch(await press(button), /^failed/);
    assert.equal(await press("debug"), "SSTORE LOG2 RETURN");
  });

  it("is served under the name localhost too", (t) => assertServed(t, { host: "localhost" }));
});

describe("a page from a foreign origin", () => {
  const host = FOREIGN_HOST;

  it("cannot change the chain, with or without a preflight, and the log says how to allow it", async (t) => {
    const { node, press } = await visit(t, { host });
    const logStart = node.output().length;
    assert.match(await press("mine with JSON"), /^failed/);
    await press("mine with plain text");
    assert.equal(await node.rpc("eth_blockNumber"), "0x0");
    await until(() => node.output().includes("--allow-origin", logStart));
  });

  it("cannot open a socket", async (t) => {
    const { press } = await visit(t, { host });
    assert.equal(await press("open a socket"), "failed: the socket did not open");
  });

  it("is served once --allow-origin names it", (t) => assertServed(t, { host, flags: ["--allow-origin", `http://${host}:${site.port}`] }));

  for (const dialect of ["ganache", "hardhat", "anvil"]) {
    it(`is served in the ${dialect} dialect`, (t) => assertServed(t, { host, flags: ["--compat", dialect] }));
  }
});
