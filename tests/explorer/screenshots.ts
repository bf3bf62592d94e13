// Takes the manual's pictures of the debugger, the gas profile and the reports, light and dark, into the folder that is its argument.
import { join } from "node:path";
import { it } from "node:test";
import type { Page } from "playwright-core";
import { newFolder } from "../harness/folders.ts";
import { debuggerOn } from "./debugger.ts";
import { shows, startExplorer } from "./explorer.ts";
import { ARTIFACTS, PAIR } from "./uniswap-build.ts";
import { deployUniswap } from "./uniswap.ts";

const folder = process.argv[2];
if (!folder) throw new Error("name the folder for the pictures");
const context = { viewport: { width: 1440, height: 900 } };

async function shoot(page: Page, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    await page.screenshot({ path: join(folder, colorScheme === "dark" ? `${name}-dark.png` : `${name}.png`) });
  }
}

it("pictures Uniswap's swaps", async (t) => {
  const flags = ["--artifacts", ARTIFACTS, "--gas-report", "--coverage", join(newFolder(), "lcov.info")];
  const { node, page, open, card } = await startExplorer(t, { flags, context });
  const uniswap = await deployUniswap(node);
  await open(`debug/${await uniswap.failingSwap()}`);
  await card("Source").locator(".row", { hasText: "balance0 = IERC20(_token0)" }).last().getByRole("button").click();
  await shows(card("Source"), "UniswapV2Pair.sol:173");
  await card("Source").locator(".row", { hasText: "uint amount1In =" }).evaluate((row) => row.scrollIntoView({ block: "center" }));
  await debuggerOn(page).standsAt("UniswapV2: K");
  await shoot(page, "debugger");

  await open(`profile/${await uniswap.workingSwap()}`);
  await shows(card("Flame graph"), "UniswapV2Pair.swap");
  await card("Gas by line").getByText("UniswapV2Pair.sol:79").click();
  await shows(card("Source"), "contract UniswapV2Pair");
  await shoot(page, "gas-profile");

  await open("gas-report");
  await shows(card("Functions"), "swapExactTokensForTokens");
  await shoot(page, "gas-report");

  await open(`coverage?file=${PAIR}`);
  await shows(card("Source"), "contract UniswapV2Pair");
  await card("Source").locator(".row", { hasText: "function _mintFee" }).evaluate((row) => row.scrollIntoView({ block: "center" }));
  await shoot(page, "coverage");
});
