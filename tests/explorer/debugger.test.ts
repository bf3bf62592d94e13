// The step debugger.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { until } from "../harness/until.ts";
import { lineOf } from "./build.ts";
import { debuggerOn } from "./debugger.ts";
import { counts, shows, startExplorer } from "./explorer.ts";
import { startMarket } from "./market.ts";
import { ARTIFACTS, LIBRARY, PAIR, ROUTER, lineOf as uniswapLine } from "./uniswap-build.ts";
import { BOUGHT, DEADLINE, RECEIVED, RESERVE_IN, RESERVE_OUT, SOLD, deployUniswap } from "./uniswap.ts";

describe("a failing Uniswap swap", () => {
  it("opens at the line that reverted, and leads back to the cause", async (t) => {
    const { node, page, open, follow, card } = await startExplorer(t, { flags: ["--artifacts", ARTIFACTS] });
    const { keys, standsAt, holds, frames, currentLine } = debuggerOn(page);
    await open(`tx/${await (await deployUniswap(node)).failingSwap()}`);
    await follow("Debug", card("Failure"));

    await standsAt("require(balance0Adjusted.mul(balance1Adjusted) >=");
    await shows(currentLine.locator("mark"), /^require\(.*'UniswapV2: K'\);?$/);
    await shows(card("Source"), "UniswapV2: K");
    await shows(frames.first(), "UniswapV2Pair.swap", "UniswapV2Pair.sol", `:${uniswapLine(PAIR, "UniswapV2: K")}`);
    await holds("Call", { amount0Out: 0, amount1Out: BOUGHT, to: "account 1", "msg.sender": "UniswapV2Router02" });
    await holds("State", { reserve0: RESERVE_IN, reserve1: RESERVE_OUT, unlocked: 0, token0: "DeflatingERC20" });
    await holds("Locals", {
      amount1Out: BOUGHT,
      _reserve0: RESERVE_IN,
      _reserve1: RESERVE_OUT,
      balance0: RESERVE_IN + RECEIVED,
      balance1: RESERVE_OUT - BOUGHT,
      amount0In: RECEIVED,
      amount1In: 0,
      balance0Adjusted: (RESERVE_IN + RECEIVED) * 1000n - RECEIVED * 3n,
    });

    await frames.filter({ hasText: "UniswapV2Router02._swap" }).click();
    await standsAt("IUniswapV2Pair(UniswapV2Library.pairFor(factory, input, output)).swap(");
    await holds("Locals", { i: 0, amountOut: BOUGHT, amounts: `0 ${SOLD} 1 ${BOUGHT}`, input: "DeflatingERC20" });
    await shows(card("Opcodes").locator("[aria-current]"), /\bCALL\b/);
    await holds("Call", { amountIn: SOLD, deadline: DEADLINE });
    await keys("u");
    await standsAt("_swap(amounts, path, to);");
    await shows(frames.and(page.locator("[aria-current]")), `:${uniswapLine(ROUTER, "_swap(amounts, path, to);")}`);

    await page.getByLabel("File").selectOption({ label: "periphery/test/DeflatingERC20.sol" });
    await card("Source").locator(".row", { hasText: "uint transferAmount" }).getByRole("button").click();
    await keys("Shift+C");
    await standsAt("uint transferAmount = value.sub(burnAmount);");
    await holds("Locals", { value: SOLD, burnAmount: SOLD - RECEIVED });

    await page.getByLabel("File").selectOption({ label: LIBRARY });
    await card("Source").locator(".row", { hasText: "amountOut = numerator / denominator" }).getByRole("button").click();
    await keys("Shift+C");
    await standsAt("amountOut = numerator / denominator;");
    await holds("Locals", { amountIn: SOLD, amountInWithFee: SOLD * 997n, denominator: RESERVE_IN * 1000n + SOLD * 997n });
    await keys("r");
    await standsAt("'UniswapV2: K'");
  });

  it("marks a value that the optimiser hides as unknown, with the reason", async (t) => {
    const { node, page, open } = await startExplorer(t, { flags: ["--artifacts", ARTIFACTS] });
    const hash = await (await deployUniswap(node)).failingSwap();
    let step = 0;
    const { name, unknown } = await until(async () => {
      ({ step } = await node.rpc<{ step: number }>("devnode_debugMove", hash, step, { motion: "into" }));
      const { locals } = await node.rpc<{ locals: { name: string; unknown: string | null }[] }>("devnode_debugState", hash, step);
      return locals.find((local) => local.unknown);
    });
    await open(`debug/${hash}?step=${step}`);
    await debuggerOn(page).holds("Locals", { [name]: `unknown ${unknown}` });
  });
});

describe("the debugger", () => {
  it("steps both ways from the keyboard, and each step has a link", async (t) => {
    const { page, buy, open, card, follow, title } = await startMarket(t);
    const { keys, standsAt, holds, frames, position, currentLine } = debuggerOn(page);
    await open(`tx/${await buy(4)}`);
    await follow("Debugger");
    await shows(card("Source"), "contract Market");
    const line = lineOf("Market.sol", "= quote(offer, amount)");
    await page.getByRole("button", { name: `Breakpoint at line ${line}` }).click();
    await keys("c");
    await standsAt("= quote(offer, amount);");
    await keys("b", "n");
    await standsAt("log(memo);");
    assert.match(await currentLine.locator("mark").innerText(), /^log\(memo\);?$/, "the range is right after characters of several bytes");
    await holds("Locals", { cost: 1000, fee: 10, memo: `"coffee for the team"` });
    await keys("n", "n", "n");
    await standsAt("offers[offer].seller, cost);");
    await keys("Shift+N");
    await standsAt("address(this), fee);");
    await keys("s");
    await shows(frames.first(), "Coin.transferFrom");
    await holds("Call", { value: 10 });
    await keys("o");
    await shows(frames.first(), "Market.buy");

    await page.getByRole("button", { name: `Breakpoint at line ${lineOf("Market.sol", "sales += amount")}` }).click();
    await keys("c");
    await standsAt("sales += amount;");
    await holds("State", { sales: 0 });
    await keys("j", "b", "c");
    await standsAt("emit Sold(");
    await holds("State", { sales: 4 });
    await shows(card("Source"), `Market.sol:${lineOf("Market.sol", "emit Sold(")}`);
    await keys("3");
    await shows(card("Raw state"), `0x1 ${"4".padStart(64, "0")}`);

    const step = await position.innerText();
    await page.reload();
    await shows(position, step);
    await standsAt("emit Sold(");
    await page.goBack();
    await shows(card("Details"), "Nonce");
    await shows(title, "Market.buy");
  });

  it("opens a call from a contract's form, and one from the log", async (t) => {
    const { node, page, market, open, press, follow, main } = await startMarket(t);
    const { standsAt, holds } = debuggerOn(page);
    await open(`address/${market}?tab=functions`);
    const form = page.getByRole("form", { name: /^quote\(/ });
    await form.getByLabel("offer").fill("7");
    await form.getByLabel("amount").fill("3");
    await press("Read", form);
    await follow("Debug", form);
    await standsAt(`"no such offer"`);
    await holds("Locals", { offer: 7, amount: 3 });
    await counts(main.getByRole("link", { name: "Transaction", exact: true }), 0);

    await node.reply("eth_call", { to: market, data: await node.rpc("devnode_encodeCall", "quote(uint256,uint256)", ["9", "1"]) });
    await page.goto(await until(async () => /debug: (\S+)/.exec(node.output())?.[1]));
    await holds("Locals", { offer: 9, amount: 1 });
  });

  it("pages through a million opcodes without source", async (t) => {
    const { node, page, send, open, card, follow } = await startExplorer(t);
    const { keys, position } = debuggerOn(page);
    const to = `0x${"c0".repeat(20)}`;
    // PUSH3 150000, then JUMPDEST PUSH1 1 SWAP1 SUB DUP1 PUSH1 4 JUMPI until that is zero, then STOP.
    await node.rpc("anvil_setCode", to, "0x620249f05b600190038060045700");
    const hash = await send({ to, gas: 5_000_000 });
    let received = 0;
    page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => (received += payload.length)));
    const start = performance.now();
    await open(`debug/${hash}?step=700001`);
    await shows(position, "Step 700,001 of 1,050,001");
    t.diagnostic(`opened in ${Math.round(performance.now() - start)} ms, with ${received} bytes of replies`);
    assert.ok(received < 100_000, `${received} bytes`);

    const current = card("Opcodes").locator("[aria-current]");
    await shows(current, "700,001 4 JUMPDEST");
    await shows(card("Raw state"), `top ${(50_000).toString(16).padStart(64, "0")}`);
    await shows(card("Locals"), "Unknown without the source");
    await shows(card("State"), "Unknown");
    await keys("i", "s", "n");
    await shows(current, "700,004 8 SUB");
    await follow("Earlier");
    await shows(current, "699,999");
    await keys("e");
    await shows(current, "1,050,001 13 STOP");
    await page.getByRole("slider").press("Home");
    await shows(current, "0 0 PUSH3");
  });

  it("says when there is nothing to debug", async (t) => {
    const { accounts, send, open, main, title } = await startExplorer(t);
    await open(`debug/${await send({ to: accounts[1], value: 1 })}`);
    await shows(main, "No code ran");
    await open(`debug/0x${"ab".repeat(32)}`);
    await shows(title, "Not found");
  });

  it("keeps sources and values as text, within a phone's width", async (t) => {
    const { page, market, call, open, card, main, follow } = await startMarket(t, { context: { viewport: { width: 390, height: 800 } } });
    const markup = "<img src=x class=injected onerror=alert(1)>";
    await open(`debug/${await call(market, "say(string,bool)", [`${markup}\u202e${"W".repeat(400)}`, "true"])}`);
    async function isHarmless(): Promise<void> {
      await shows(card("Source"), `// <img src="x" class="injected">`);
      await counts(page.locator(".injected"), 0);
      assert.ok(!(await main.textContent())!.includes("\u202e"));
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
    }
    for (const name of ["Source", "Locals", "Call"]) await shows(card(name), markup);
    await isHarmless();
    await follow("Gas profile");
    await shows(card("Flame graph"), "Market.say");
    await isHarmless();
  });
});
