// The gas profile of a transaction, and the reports on a whole run.
import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { newFolder } from "../harness/folders.ts";
import type { RunningNode } from "../harness/node.ts";
import { lineOf } from "./build.ts";
import { counts, shows, startExplorer } from "./explorer.ts";
import { startMarket } from "./market.ts";

const grouped = (number: number): string => number.toLocaleString("en-US");
const numberIn = (text: string): number => Number(text.replaceAll(",", ""));

async function gasOf(node: RunningNode, hash: string): Promise<number> {
  return Number((await node.rpc<{ gasUsed: string }>("eth_getTransactionReceipt", hash)).gasUsed);
}

describe("a gas profile", () => {
  it("adds up to the receipt, by function and by line", async (t) => {
    const { node, market, call, buy, open, card, follow } = await startMarket(t);
    const hash = await buy(4);
    const { input } = await node.rpc<{ input: string }>("eth_getTransactionByHash", hash);
    const intrinsic = Buffer.from(input.slice(2), "hex").reduce((sum, byte) => sum + (byte ? 16 : 4), 21_000);
    const used = await gasOf(node, hash);
    const execution = used - intrinsic;
    await open(`tx/${hash}`);
    await follow("Gas profile");
    await shows(card("Sum"), `Intrinsic ${grouped(intrinsic)} + Execution ${grouped(execution)} − Refund 0 = Gas used ${grouped(used)}`);
    const lines = await card("Gas by line").locator("b").allInnerTexts();
    assert.equal(lines.map(numberIn).reduce((sum, gas) => sum + gas), execution);

    const bar = (name: string) => card("Flame graph").locator(`a[title^="${name}:"]`).first();
    const width = async (name: string) => (await bar(name).boundingBox())!.width;
    const full = await width("Market.buy");
    for (const name of ["Market.quote", "Coin.transferFrom", "Coin.debit"]) {
      const gas = numberIn(/: ([\d,]+) gas/.exec((await bar(name).getAttribute("title"))!)![1]);
      assert.ok(Math.abs((await width(name)) - (full * gas) / execution) <= 1, name);
    }
    await bar("Coin.debit").click();
    await shows(card("Source").locator("[aria-current]"), "function debit(");
    assert.equal(await width("Coin.debit"), full);

    // To fill an empty slot costs 22,100 gas when it is cold (EIP-2929).
    await card("Gas by line").getByText(`Market.sol:${lineOf("Market.sol", "sales += amount")}`).click();
    await shows(card("Source").locator("[aria-current]"), /22,\d{3} sales \+= amount/);

    // To empty a slot refunds 4,800 gas (EIP-3529).
    await call(market, "say(string,bool)", ["hello", "false"]);
    await open(`profile/${await call(market, "say(string,bool)", ["", "false"])}`);
    await shows(card("Sum"), "− Refund 4,800");
  });
});

describe("the reports", () => {
  it("colour the lines that ran, and follow the chain", async (t) => {
    const { buy, open, follow, card, page } = await startMarket(t, { flags: ["--coverage", join(newFolder(), "lcov.info")] });
    const line = (tone: string, code: string) => card("Source").locator(`.row.${tone}`, { hasText: code });
    await open("");
    await follow("Reports", page.getByRole("banner"));
    await follow("contracts/Coin.sol");
    await shows(line("missed", "debit(from, value);"), "0×");
    await buy(4);
    await shows(line("hit", "debit(from, value);"), "2×");
    await shows(line("partial", "revert InsufficientBalance"), "1 of 2 branches");
    await shows(card("Files").getByRole("row", { name: "Coin.sol" }), "100.0% 50.0% 100.0%");
    await buy(40);
    await counts(line("hit", "revert InsufficientBalance"), 1);
    await follow("contracts/Market.sol");
    await shows(line("missed", "require(!fail, text)"), `<img src="x" class="injected">`);
  });

  it("give each function's gas", async (t) => {
    const { node, market, buy, open, card } = await startMarket(t, { flags: ["--gas-report"] });
    const used: number[] = [];
    for (const amount of [4, 0, 1]) used.push(await gasOf(node, await buy(amount)));
    await open("gas-report");
    await shows(card("Functions"), `Market buy(uint256, uint256, string) 3 ${used.toSorted((a, b) => a - b).map(grouped).join(" ")}`);
    const size = (await node.rpc<string>("eth_getCode", market, "latest")).length / 2 - 1;
    await shows(card("Deployments").getByRole("row", { name: "Market" }), grouped(size));
  });

  it("name the flag that switches each on", async (t) => {
    const { open, main, follow } = await startExplorer(t);
    await open("coverage");
    await shows(main, "--coverage");
    await follow("Gas report");
    await shows(main, "--gas-report");
  });
});
