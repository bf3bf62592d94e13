// Uniswap V2 as its npm packages build it, with a route of two pairs.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { maxUint256, toHex } from "viem";
import { Token, type Hex } from "../harness/contracts.ts";
import type { RunningNode } from "../harness/node.ts";
import { ALICE, STRANGER, callsTo, deploy, send } from "./chain.ts";

const RESERVE = 10n ** 21n;
export const SOLD = 10n ** 18n;

/** What a fresh pair gives for `amount`, after its fee of 0.3%. */
const quote = (amount: bigint) => (amount * 997n * RESERVE) / (RESERVE * 1000n + amount * 997n);
export const BOUGHT = quote(quote(SOLD));

const load = (name: string) => createRequire(import.meta.url)(`@uniswap/${name}.json`) as { abi: unknown; bytecode: string };

/** Alice is left with plenty of each token, and has approved the router. */
export async function deployUniswap(node: RunningNode) {
  const path: Hex[] = [];
  while (path.length < 3) path.push(await deploy(node, Token, 10n * RESERVE));
  const factory = await deploy(node, load("v2-core/build/UniswapV2Factory"), ALICE);
  const build = load("v2-periphery/build/UniswapV2Router02");
  const router = await deploy(node, build, factory, path[1]);
  const toRouter = callsTo(router, build.abi);
  const approval = (token: Hex) => callsTo(token, Token.abi)("approve", router, maxUint256);

  for (const token of path) await send(node, approval(token));
  for (const end of [path[0], path[2]]) {
    const liquidity = toRouter("addLiquidity", end, path[1], RESERVE, RESERVE, 0n, 0n, ALICE, maxUint256);
    assert.equal((await send(node, { ...liquidity, gas: toHex(6_000_000) })).status, "0x1");
  }
  return {
    sold: path[0],
    approval: approval(path[0]),
    swap: toRouter("swapExactTokensForTokens", SOLD, BOUGHT, path, STRANGER, maxUint256),
    bought: callsTo(path[2], Token.abi)("balanceOf", STRANGER),
  };
}
