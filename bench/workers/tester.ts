// A test worker. It is first given the tests, and then the chain to run them on.
import assert from "node:assert/strict";
import { word } from "../contracts/shelf.ts";
import { answer } from "../nodes/worker.ts";
import { runSwapTest, type SwapTests } from "../race/swap-test.ts";
import { Client } from "../rpc/client.ts";
import { blockAt } from "../rpc/transactions.ts";

export interface Endpoint {
  port: number;
  path: string;
}

/** The worker's own processor time in milliseconds, or what went wrong. */
export type Outcome = { processor: number } | { failure: string };

async function runAll(tests: SwapTests, { port, path }: Endpoint): Promise<Outcome> {
  const usedBefore = process.cpuUsage();
  const client = await Client.connect(port);
  client.rpc = (method, ...params) => client.rpcAt(path, method, ...params);
  const before = await blockAt(client, "latest");
  for (const index of tests.swaps.keys()) await runSwapTest(client, tests, index);
  assert.equal((await blockAt(client, "latest")).number, before.number, "the tests left blocks behind");
  assert.equal(await client.rpc("eth_call", tests.bought, "latest"), word(0), "the tests left tokens behind");
  client.close();
  const { user, system } = process.cpuUsage(usedBefore);
  return { processor: (user + system) / 1000 };
}

let tests: SwapTests;
await answer((given: SwapTests) => {
  tests = given;
  return Promise.resolve({});
});
await answer((endpoint: Endpoint) => runAll(tests, endpoint).catch((error: Error): Outcome => ({ failure: error.message })));
