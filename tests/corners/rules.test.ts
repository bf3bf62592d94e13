// Simulations, estimates and filters follow the same rules as the chain.
import assert from "node:assert/strict";
import { it } from "node:test";
import { ALICE, BOB, RETURN_TOP, hex, start, word } from "./chain.ts";
import { jsonFile } from "./files.ts";

it("a simulation has the chain id that a cheat has set", async (t) => {
  const chain = await start(t);
  const to = await chain.install(`46${RETURN_TOP}`);
  await chain.rpc("anvil_setChainId", 99);
  const [{ calls }] = await chain.rpc("eth_simulateV1", { blockStateCalls: [{ calls: [{ to, chainId: hex(99) }] }] }, "latest");
  assert.equal(calls[0].returnData, word(99));
});

it("a simulation on a free chain is free after a full block", async (t) => {
  const chain = await start(t, "--miner.baseFee", "0", "--gasPrice", "0", "--gasLimit", "1000000");
  await chain.send({ to: await chain.install("fe"), gas: hex(1_000_000) });
  const [block] = await chain.rpc("eth_simulateV1", { validation: true, blockStateCalls: [{ calls: [{ from: ALICE, to: BOB }] }] }, "latest");
  assert.equal(block.baseFeePerGas, "0x0");
});

it("an estimate whose time is overridden into Osaka has Osaka's cap on gas", async (t) => {
  const blocks = "homestead eip150 eip155 eip158 byzantium constantinople petersburg istanbul berlin london".split(" ").map((name) => [`${name}Block`, 0]);
  const config = { ...Object.fromEntries(blocks), terminalTotalDifficulty: 0, shanghaiTime: 0, cancunTime: 0, pragueTime: 0, osakaTime: 4e9 };
  const chain = await start(t, "--init", jsonFile({ config, alloc: {}, gasLimit: hex(60e6) }));
  // It fails unless it has over 20 million gas left.
  const call = { from: ALICE, to: await chain.install("6301312d005a11600b57fe5b") };
  assert.ok(Number(await chain.rpc("eth_estimateGas", call, "latest")) > 20e6);
  await chain.error("eth_estimateGas", call, "latest", {}, { time: hex(4e9) });
});

it("a filter that ends at the earliest block gets no new logs", async (t) => {
  const chain = await start(t);
  const filters = [await chain.rpc("eth_newFilter", { fromBlock: "earliest", toBlock: "earliest" }), await chain.rpc("eth_newFilter", { fromBlock: "earliest" })];
  await chain.send({ to: await chain.install("5f5fa0") });
  assert.deepEqual(await Promise.all(filters.map(async (id) => (await chain.rpc("eth_getFilterChanges", id)).length)), [0, 1]);
});
