// One test of a typical suite: snapshot, Uniswap V2 swap with estimates, read, revert.
import assert from "node:assert/strict";
import { RESERVE, type deployPair } from "../contracts/exchange.ts";
import { word } from "../contracts/shelf.ts";
import type { Client } from "../rpc/client.ts";
import { blockAt, hex, revert, send, stranger } from "../rpc/transactions.ts";

/** Calls that are encoded beforehand, so that the encoding is not timed. Test n, from 0, buys n + 1 tokens. */
export interface SwapTests {
  swaps: object[][];
  bought: object;
}

/** If a second passes between estimate and send, the pair also writes its two cumulative prices. */
const GAS_MARGIN = 60_000;

export function encodeSwapTests({ pair, token0, token1 }: Awaited<ReturnType<typeof deployPair>>, tests: number): SwapTests {
  const buyer = stranger(0);
  const swaps = Array.from({ length: tests }, (_, index) => [
    token0.call("transfer", pair.address, RESERVE / 1000n + BigInt(index)),
    pair.call("swap", 0, index + 1, buyer, "0x"),
  ]);
  return { swaps, bought: token1.call("balanceOf", buyer) };
}

export async function runSwapTest(client: Client, { swaps, bought }: SwapTests, index: number): Promise<void> {
  const snapshot = await client.rpc("evm_snapshot");
  for (const call of swaps[index] ?? []) {
    // Libraries read the base fee before each send.
    await blockAt(client, "latest");
    await send(client, { ...call, gas: hex(Number(await client.rpc("eth_estimateGas", call)) + GAS_MARGIN) });
  }
  assert.equal(await client.rpc("eth_call", bought, "latest"), word(index + 1));
  await revert(client, snapshot);
}
