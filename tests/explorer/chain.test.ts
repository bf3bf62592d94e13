// The pages that need no contract, and how they keep up with the node.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { describe, it } from "node:test";
import { BINARY } from "../harness/node.ts";
import { counts, eventually, hasFocus, shows, startExplorer } from "./explorer.ts";

const ETHER = "0xde0b6b3a7640000";

describe("the pages", () => {
  it("lead from the overview to a transaction, its block and its sender", async (t) => {
    const { node, page, accounts, send, open, main, title, card, rows, follow } = await startExplorer(t);
    await open("");
    await shows(main, "No transactions yet", "Chain id 1337");
    const hash = await send({ to: accounts[1], value: ETHER });
    await shows(card("Latest transactions"), "account 0 account 1 1 ETH 21,000");
    await counts(card("Latest blocks").locator("tbody tr"), 2);

    await page.getByTitle(hash).click();
    await shows(main, "Success", hash, `From ${accounts[0]} account 0`);
    await shows(card("Balance changes"), "+1 ETH");
    await follow("1", card("Details"));
    await shows(main, "Block 1", (await node.rpc<any>("eth_getBlockByNumber", "0x1", false)).hash, "Gas used 21,000");
    await follow("Previous block");
    await shows(main, "Block 0", "No transactions.");
    await page.goBack();
    await follow("account 0");
    await shows(title, "account 0");
    await shows(main, "Nonce 1");
    await counts(rows, 1);
    assert.match(await page.title(), /^account 0 .* devnode$/);
  });

  it("list the accounts, and show a key only on request", async (t) => {
    const { node, accounts, open, main, rows, press, follow } = await startExplorer(t, { flags: ["--accounts", "30"] });
    const key = await node.rpc<string>("devnode_privateKey", accounts[1]);
    await open("accounts");
    await counts(rows, 25);
    assert.ok(!(await main.innerHTML()).includes(key));
    await press("Show key", rows.nth(1));
    await node.rpc("anvil_setBalance", accounts[1], "0x1");
    await shows(rows.nth(1), accounts[1], key, "0.000000000000000001 ETH");
    await press("Hide key");
    await counts(main.getByText(key), 0);
    await follow("Next");
    await shows(main, "26–30 of 30", accounts[29]);
  });

  it("show the pool, and a pending transaction until it is mined", async (t) => {
    const { node, page, accounts, send, open, main, rows } = await startExplorer(t);
    await open("pool");
    await shows(main, "No transactions are waiting.");
    await node.rpc("miner_stop");
    const hash = await send({ to: accounts[1] });
    await send({ to: accounts[1], nonce: 5 });
    await counts(rows, 2);
    await shows(main, "Ready", "Queued");
    await page.getByTitle(hash).click();
    await shows(main, "Pending");
    await node.rpc("miner_start");
    await shows(main, "Success");
  });

  it("find a number, an address and either kind of hash, and say what is not there", async (t) => {
    const { node, page, accounts, send, open, main } = await startExplorer(t);
    const hash = await send({ to: accounts[1] });
    const genesis = await node.rpc<any>("eth_getBlockByNumber", "0x0", false);
    await open("");
    const searches = [
      [" 1 ", /^Block 1/],
      [accounts[3].slice(2).toUpperCase(), /^account 3/],
      [genesis.hash, /^Block 0/],
      [hash, /Success/],
      ["1,000", /no block 1000/],
      [`0x${"12".repeat(32)}`, /no transaction 0x1212/],
    ] as const;
    for (const [query, found] of searches) {
      await page.getByRole("searchbox").fill(query);
      await page.keyboard.press("Enter");
      await shows(main, found);
    }
    await page.getByRole("searchbox").fill("vitalik");
    await page.keyboard.press("Enter");
    await shows(page.getByRole("search"), "Give a hash, an address or a block number.");
    for (const [route, reason] of [["constructor", "no such page"], ["block/x", "no block x"], ["tx/1", "no transaction 1"], ["address/2", "not an address"]]) {
      await open(route);
      await shows(main, reason);
    }
  });

  it("show a branch at its own path", async (t) => {
    const { node, page, open, press } = await startExplorer(t);
    await open("controls", "/branch/trial");
    await press("Mine");
    await shows(page.getByRole("banner"), "trial", "Block 1");
    assert.equal(await node.rpc("eth_blockNumber"), "0x0");
  });
});

describe("a large chain", () => {
  it("is paged through a million blocks", async (t) => {
    const { node, open, main, rows, follow } = await startExplorer(t);
    await node.rpc("anvil_mine", 1_000_000);
    await open("");
    await shows(main, "Latest block 1,000,000");
    await open("blocks");
    await counts(rows, 25);
    await follow("Older");
    await shows(rows.first(), /^999,975 /);
    await follow("Newer");
    await shows(rows.first(), /^1,000,000 /);
    await open("blocks?from=24");
    await shows(rows.last(), /^0 /);
    await counts(main.getByRole("link", { name: "Older" }), 0);
    await open("block/500000");
    await shows(main, "Block 500,000");
  });

  it("is paged through the pool, a long block and the history", async (t) => {
    const { node, page, accounts, send, open, main, rows, follow } = await startExplorer(t);
    await node.rpc("miner_stop");
    const hashes: string[] = [];
    for (let count = 0; count < 30; count++) hashes.push(await send({ to: accounts[1] }));
    await open("pool");
    await follow("Next");
    await shows(main, "26–30 of 30");
    await node.rpc("miner_start");
    await open("block/1");
    await shows(main, "Block 1", "1–25 of 30");
    await follow("Next");
    await counts(rows, 5);
    await open("transactions");
    await counts(rows.first().getByTitle(hashes[29]), 1);
    await follow("Older");
    await counts(rows, 5);
    await page.reload();
    await counts(rows.last().getByTitle(hashes[0]), 1);
    await follow("Newest");
    await counts(rows, 25);
  });

  it("is read at most four times a second in a flood, and once more at its end", async (t) => {
    const { page, accounts, send, open, main } = await startExplorer(t);
    let reads = 0;
    page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => (reads += Number(payload.includes("devnode_accounts")))));
    const start = Date.now();
    await open("");
    await shows(main, "Latest block 0");
    for (let count = 0; count < 300; count++) await send({ to: accounts[1] });
    await shows(main, "Latest block 300");
    assert.ok(reads >= 2 && reads <= 2 + (Date.now() - start) / 250, `${reads} reads`);
  });
});

describe("a live page", () => {
  it("drops what a revert undid", async (t) => {
    const { node, accounts, send, open, main, rows } = await startExplorer(t);
    const snapshot = await node.rpc("evm_snapshot");
    await open(`tx/${await send({ to: accounts[1] })}`);
    await shows(main, "Success");
    await node.rpc("devnode_restore", snapshot);
    await shows(main, "A revert may have undone it.");
    await open("transactions");
    await send({ to: accounts[2] });
    await shows(rows, "account 2");
    await node.rpc("evm_revert", snapshot);
    await shows(main, "No transactions.");
  });

  it("keeps typed text, and the focus on a row that moves down", async (t) => {
    const { node, page, accounts, send, open, rows } = await startExplorer(t);
    const link = page.getByTitle(await send({ to: accounts[1] }));
    await open("transactions");
    await link.focus();
    await send({ to: accounts[2] });
    await counts(rows, 2);
    await hasFocus(link);

    await open("controls");
    await page.getByLabel("Address", { exact: true }).fill("0x12");
    await node.rpc("evm_mine");
    await shows(page.getByRole("banner"), "Block 3");
    await page.keyboard.type("34");
    assert.equal(await page.getByLabel("Address", { exact: true }).inputValue(), "0x1234");
  });

  it("reconnects to a node that was started again", async (t) => {
    const { node, page, open, press, main } = await startExplorer(t, { expectedErrors: /WebSocket connection to .* failed/ });
    const header = page.getByRole("banner");
    await node.rpc("anvil_mine", 7);
    await open("controls");
    await shows(header, "Block 7 Live");
    await node.stop();
    await shows(header, "Reconnecting");
    await press("Mine");
    await shows(main, "The node is not connected.");
    const second = spawn(BINARY, ["--port", String(node.port)], { stdio: "ignore" });
    t.after(() => second.kill());
    await shows(header, "Block 0 Live");
    await node.rpc("evm_mine");
    await shows(header, "Block 1 Live");
  });
});

describe("the controls", () => {
  it("mine, pause, move time, fund, snapshot and restore", async (t) => {
    const { node, page, accounts, send, open, card, press } = await startExplorer(t);
    const header = page.getByRole("banner");
    const time = async () => Number((await node.rpc<any>("eth_getBlockByNumber", "latest", false)).timestamp);
    await open("controls");
    await page.getByLabel("Blocks").fill("3");
    await press("Mine");
    await shows(header, "Block 3");
    await press("Take snapshot");
    await shows(card("Snapshots").locator("tbody tr"), /^\d+ 3 0x/);

    await press("Pause mining");
    await shows(header, "Paused");
    await send({ to: accounts[1] });
    assert.equal(await node.rpc("eth_blockNumber"), "0x3");
    await press("Mine");
    await shows(header, "Paused Block 6");
    await press("Resume mining");
    await shows(card("Mining"), "Mining is on.");

    const before = await time();
    await page.getByLabel("Forward by").fill("2");
    await page.getByLabel("Unit").selectOption("days");
    await press("Move time");
    await shows(header, "Block 7");
    assert.ok(Math.abs((await time()) - before - 172_800) < 60);

    const stranger = `0x${"ab".repeat(20)}`;
    await page.getByLabel("Address", { exact: true }).fill(stranger);
    await page.getByLabel("Ether").fill("1.5");
    await press("Fund");
    await shows(card("Fund an address"), "now has 1.5 ETH");
    assert.equal(BigInt(await node.rpc<string>("eth_getBalance", stranger)), 15n * 10n ** 17n);

    await press("Restore");
    await shows(header, "Block 3");
    assert.equal(await node.rpc("eth_getBalance", stranger), "0x0");
    await counts(card("Snapshots").locator("tbody tr"), 1);
  });

  it("refuse bad input, and change nothing", async (t) => {
    const { node, page, accounts, open, card, press } = await startExplorer(t);
    await open("controls");
    await page.getByLabel("Blocks").fill("-1");
    await press("Mine");
    await shows(card("Mining"), "whole number");
    await page.getByLabel("Blocks").fill("9".repeat(15));
    await press("Mine");
    await shows(card("Mining"), "--limits.blocksAtOnce");
    await press("Fund");
    await shows(card("Fund an address"), "40 hex digits");
    await page.getByLabel("Address", { exact: true }).fill(accounts[0]);
    await page.getByLabel("Ether").fill("1,5");
    await press("Fund");
    await shows(card("Fund an address"), "number of ether");
    assert.equal(await node.rpc("eth_blockNumber"), "0x0");
  });

  it("are left out under --no-cheats, where the rest still works", async (t) => {
    const { accounts, send, open, main, rows, press } = await startExplorer(t, { flags: ["--no-cheats"] });
    await open("controls");
    await shows(main, "takes no cheats");
    await open("transactions");
    await send({ to: accounts[1] });
    await counts(rows, 1);
    await open("accounts");
    await counts(rows, 10);
    await press("Show key", rows.first());
    await counts(rows.first().locator(".error"), 1);
  });

  it("add the chain to a wallet, or say why not", async (t) => {
    const { node, page, open, card, press } = await startExplorer(t);
    await open("controls");
    await press("Add to wallet");
    await shows(card("Browser wallet"), "no wallet extension");
    await page.evaluate(`window.ethereum = { request: () => Promise.reject({ code: 4001, message: "User rejected the request." }) }`);
    await press("Add to wallet");
    await shows(card("Browser wallet"), "User rejected the request.");
    await page.evaluate("window.ethereum = { request: async (request) => void (window.asked = request) }");
    await press("Add to wallet");
    await shows(card("Browser wallet"), "The wallet has the chain.");
    const chain = { chainId: "0x539", chainName: "devnode", rpcUrls: [node.http], nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 } };
    assert.deepEqual(await page.evaluate("window.asked"), { method: "wallet_addEthereumChain", params: [chain] });
  });
});

describe("the look and the keys", () => {
  it("work by keyboard alone", async (t) => {
    const { page, open, main, title } = await startExplorer(t);
    const keys = async (...names: string[]) => {
      for (const name of names) await page.keyboard.press(name);
    };
    await open("");
    await shows(title, "Overview");
    await keys("Tab");
    await hasFocus(page.getByRole("button", { name: "Skip to content" }));
    await keys("Enter");
    await hasFocus(main);
    await keys("/", "Shift+Tab", "Enter");
    await shows(title, "Controls");
    await hasFocus(main);
    await keys("Tab", "4", "Enter");
    await shows(page.getByRole("banner"), "Block 4");
    await keys("Tab", "Tab", "Space");
    await hasFocus(page.getByRole("button", { name: "Resume mining" }));
    await keys("/", "2", "Enter");
    await shows(title, "Block 2");
  });

  it("follow the system's theme until one is chosen", async (t) => {
    const { page, open, press } = await startExplorer(t, { context: { colorScheme: "dark" } });
    const isDark = (dark: boolean) =>
      eventually(async () => {
        const colour = await page.evaluate<string>("getComputedStyle(document.body).backgroundColor");
        assert.equal(Number(/\d+/.exec(colour)) < 128, dark);
        await counts(page.getByRole("button", { name: "Dark theme", pressed: dark }), 1);
      });
    await open("");
    await isDark(true);
    await page.emulateMedia({ colorScheme: "light" });
    await isDark(false);
    await press("Dark theme");
    await isDark(true);
    await page.reload();
    await isDark(true);
  });
});
