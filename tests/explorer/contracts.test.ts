// The pages of decoded transactions and of contracts.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Counter } from "../harness/contracts.ts";
import { placeOf } from "./build.ts";
import { counts, hasFocus, shows } from "./explorer.ts";
import { startMarket } from "./market.ts";

describe("a transaction's page", () => {
  it("shows input, calls, console, events and changes", async (t) => {
    const { page, buy, open, title, card, node } = await startMarket(t);
    await open(`tx/${await buy(4, { value: "0x6f05b59d3b20000" })}`);
    await shows(title, "Market.buy");
    await shows(card("Input"), "amount uint256 4", `memo string "coffee for the team"`);
    await shows(card("Calls"), "Market.buy(", "0.5 ETH", "Coin.balanceOf(", "staticcall → 5000", "Coin.transferFrom(from: account 1, to: account 2, value: 1000)");
    await shows(card("Console"), "coffee for the team");
    await shows(card("Events"), "Coin Transfer", "value 1000", "Market Sold");
    await shows(card("Balance changes"), "Market 0 ETH 0.5 ETH +0.5 ETH");
    await shows(card("Storage changes"), "Market sales 0 4", /Coin balanceOf\[[^\]]+\] 5000 3990/);

    await page.getByText("Raw input").click();
    await node.rpc("evm_mine");
    await shows(page.getByRole("banner"), "Block 6");
    await shows(card("Input"), Buffer.from("coffee").toString("hex"));
  });

  it("draws the calls' gas to scale", async (t) => {
    const { buy, open, card } = await startMarket(t);
    await open(`tx/${await buy(4)}`);
    await shows(card("Calls"), "Coin.transferFrom");
    const frames = [];
    for (const row of await card("Calls").locator("tbody tr").all()) {
      const gas = Number((await row.locator(".number").innerText()).replaceAll(",", ""));
      if (gas > 0) frames.push({ gas, width: (await row.locator(".fill").boundingBox())!.width });
    }
    assert.ok(frames.length >= 4);
    for (const { gas, width } of frames) assert.ok(Math.abs(width - (frames[0].width * gas) / frames[0].gas) <= 2, `${gas} gas is ${width} px`);
  });

  it("shows a failure's reason and source lines", async (t) => {
    const { buy, open, main, card, rows } = await startMarket(t);
    await open(`tx/${await buy(40)}`);
    await shows(main, "Failed");
    await shows(card("Failure"), "InsufficientBalance(owner: account 1, held: 4900, needed: 10000)");
    const frames = card("Failure").getByRole("listitem");
    await shows(frames.first(), "Coin.debit", placeOf("Coin.sol", "revert Insufficient"), "if (balanceOf[owner] < value) revert");
    await shows(frames.last(), "Market.buy", placeOf("Market.sol", ".seller, cost"));
    for (const route of ["transactions", "block/5"]) {
      await open(route);
      await shows(rows.first(), "Failed Market.buy(");
    }
  });

  it("pages through many calls and events", async (t) => {
    const { market, call, open, card, follow, main, rows } = await startMarket(t);
    await open(`tx/${await call(market, "mintMany(uint256)", ["60"])}`);
    await follow("Next", card("Calls"));
    await shows(card("Calls"), "51–61 of 61");
    await shows(card("Events"), "1–50 of 60");
    await open("events");
    await shows(rows.first(), "Transfer(", "value: 60)");
    await follow("Older");
    await shows(rows.first(), "value: 35)");
    await hasFocus(main.getByRole("link", { name: "Older" }));
  });
});

describe("a contract's page", () => {
  it("shows its history, events and live state", async (t) => {
    const { coin, market, buy, open, title, main, rows, follow } = await startMarket(t);
    await open(`address/${market}`);
    await shows(title, "Market");
    await counts(rows, 2);
    await follow("State");
    await shows(main, "sales uint256 0", "seller account 2", "price 250");
    await buy(4);
    await shows(main, "sales uint256 4");
    await follow("Events");
    await shows(rows, "Sold(buyer: account 1");
    await open(`address/${coin}?tab=state`);
    await shows(main, "account 1 3990", "account 2 1000");
  });

  it("reads and writes from a dev account", async (t) => {
    const { node, page, accounts, market, open, press, title } = await startMarket(t);
    const form = (name: string) => page.getByRole("form", { name: new RegExp(`^${name}\\(`) });
    async function submit(name: string, button: string, values: Record<string, string>) {
      for (const [label, value] of Object.entries(values)) await form(name).getByLabel(label, { exact: true }).fill(value);
      await press(button, form(name));
      return form(name).locator("output");
    }
    await open(`address/${market}?tab=functions`);
    await shows(await submit("quote", "Read", { offer: "0", amount: "4" }), "cost: 1000", "fee: 10");
    await shows(await submit("quote", "Read", { offer: "1" }), "no such offer");
    await counts((await submit("quote", "Read", { offer: "many" })).getByText("many"), 1);
    await shows(await submit("list", "Send", { offer: `(${accounts[3]},1 gwei)` }), "Success");
    await shows(await submit("offers", "Read", { "argument 1": "1" }), "account 3", "1000000000");
    await shows(await submit("buy", "Send", { offer: "0", amount: "4", memo: "tea", "Ether to send": "0.25" }), "InsufficientBalance");

    await page.getByLabel("Sender").selectOption(accounts[1]);
    await shows(await submit("buy", "Send", {}), "Success");
    assert.equal(BigInt(await node.rpc<string>("eth_getBalance", market)), 25n * 10n ** 16n);
    await shows(page.getByRole("main"), "Balance 0.25 ETH");
    assert.equal(await form("buy").getByLabel("memo").inputValue(), "tea");
    await form("buy").getByRole("link").click();
    await shows(title, "Market.buy");
  });

  it("sees through a proxy, and says what it lacks for unknown code", async (t) => {
    const { coin, deploy, call, open, main, card, follow } = await startMarket(t);
    const clone = await deploy(`0x3d602d80600a3d3981f3363d3d373d3d3d363d73${coin.slice(2)}5af43d82803e903d91602b57fd5bf3`);
    await open(`address/${clone}?tab=functions`);
    await shows(main, "Proxy", `Implementation ${coin}`, "transferFrom");

    const unknown = await deploy(Counter.bytecode + "0".repeat(64));
    await open(`address/${unknown}?tab=functions`);
    await shows(main, "No known build has this contract's ABI");
    await follow("State");
    await shows(main, "No known build has this contract's storage layout");
    await open(`tx/${await call(unknown, "add(uint256)", ["5"])}`);
    await shows(card("Input"), "No known ABI");
    await shows(card("Events"), "unknown topic 0");
    await shows(card("Storage changes"), "slot 0x0 0 5");
  });
});

describe("text from a contract", () => {
  it("is never markup, cannot reorder the page, and cannot widen it", async (t) => {
    const { page, market, call, open, main, card, press } = await startMarket(t);
    const markup = "<img src=x class=injected onerror=alert(1)><script>alert(2)</script>";
    const text = `${markup}\u202e\u001b[31m${"W".repeat(400)}`;
    const [said, failed] = [await call(market, "say(string,bool)", [text, "false"]), await call(market, "say(string,bool)", [text, "true"])];
    async function isHarmless(where = main) {
      await shows(where, markup.slice(0, 30));
      await counts(page.locator(".injected, body script"), 0);
      for (const character of ["\u202e", "\u001b"]) assert.ok(!(await main.textContent())!.includes(character));
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
    }
    await open(`tx/${said}`);
    for (const name of ["Input", "Calls", "Console", "Events"]) await isHarmless(card(name));
    await open(`tx/${failed}`);
    await isHarmless(card("Failure"));
    await shows(card("Failure"), `// <img src="x" class="injected">`);
    for (const route of ["", "events", "transactions", `address/${market}?tab=state`]) {
      await page.goto("about:blank");
      await open(route);
      await isHarmless();
    }
    await open(`address/${market}?tab=functions`);
    await press("Read", page.getByRole("form", { name: "motto()" }));
    await isHarmless(card("Read"));
  });
});

describe("a phone's screen", () => {
  it("is never scrolled sideways", async (t) => {
    const { page, market, buy, open, title } = await startMarket(t, { context: { viewport: { width: 390, height: 800 } } });
    const pages = { "": "Overview", [`tx/${await buy(40)}`]: "Market.buy", controls: "Controls", [`address/${market}?tab=functions`]: /^Market$/ };
    for (const [route, name] of Object.entries(pages)) {
      await open(route);
      await shows(title, name);
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), route);
    }
  });
});
