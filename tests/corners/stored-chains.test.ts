// A dump or a database that meets a node with other flags.
import assert from "node:assert/strict";
import { it, type TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { until } from "../harness/until.ts";
import { ALICE, BOB, hex, start } from "./chain.ts";
import { dumpOf, jsonFile, packed } from "./files.ts";

const FREE = ["--miner.baseFee", "0", "--gasPrice", "0"];
const LATER = 4_000_000_000;

async function dumpWithOneSend(t: TestContext, ...flags: string[]) {
  const source = await start(t, ...flags);
  await source.send({ to: BOB });
  return dumpOf(source);
}

it("a free node stays free after a load, and keeps its step of time", async (t) => {
  const chain = await start(t, ...FREE, "--miner.timestampIncrement", "100");
  await chain.rpc("anvil_loadState", packed(await dumpWithOneSend(t)));
  const loaded = await chain.block();
  assert.equal((await chain.mine({ to: BOB })).effectiveGasPrice, "0x0");
  assert.equal((await chain.block()).timestamp - loaded.timestamp, 100);
});

it("a continued chain takes a new base fee, a later time, and a lifted cap on gas", async (t) => {
  const flags = [...FREE, "--timestamp", String(LATER), "--chain.transactionGasCap", "false"];
  const chain = await start(t, "--load-state", jsonFile(await dumpWithOneSend(t)), ...flags);
  assert.equal((await chain.mine({ to: BOB, gas: hex(20e6) })).effectiveGasPrice, "0x0");
  assert.ok(Number((await chain.block()).timestamp) >= LATER);
});

it("a restart with the same flags turns back neither the time nor the base fee", async (t) => {
  const flags = ["--db", newFolder(), "--timestamp", String(LATER), "--miner.baseFee", "1000"];
  const first = await start(t, ...flags);
  await first.rpc("anvil_mine", "0x2", "0x1000");
  const before = await first.block();
  await first.node.stop();
  const second = await start(t, ...flags);
  await second.rpc("evm_mine");
  const after = await second.block();
  assert.deepEqual([after.timestamp - before.timestamp > 0, after.baseFeePerGas - before.baseFeePerGas < 0], [true, true]);
});

it("a first block number that a stored chain overrules is warned of", async (t) => {
  const { node } = await start(t, "--load-state", jsonFile(await dumpWithOneSend(t)), "--chain.number", "50");
  await until(() => node.output().includes("--chain.number has no effect"));
});

it("a reset keeps the id and hardfork of a database that was opened without them", async (t) => {
  const database = ["--db", newFolder()];
  await (await start(t, ...database, "--chain-id", "777", "--hardfork", "berlin")).node.stop();
  const chain = await start(t, ...database);
  await chain.rpc("anvil_reset");
  assert.deepEqual([await chain.rpc("eth_chainId"), (await chain.block()).baseFeePerGas], [hex(777), undefined]);
});

it("a load drops the pooled transactions that this node's rules do not allow", async (t) => {
  const chain = await start(t);
  await chain.rpc("anvil_loadState", packed(await dumpWithOneSend(t, "--no-mining", "--chain-id", "777")));
  assert.equal(await chain.rpc("eth_getTransactionCount", ALICE, "pending"), "0x0");
  assert.equal((await chain.mine({ to: BOB })).status, "0x1");
});

it("time goes on from the head of a dump in Anvil's format", async (t) => {
  const dump = await dumpWithOneSend(t, "--timestamp", String(LATER));
  delete dump.devnode;
  const chain = await start(t);
  await chain.rpc("evm_setNextBlockTimestamp", LATER - 1000);
  await chain.rpc("anvil_loadState", packed(dump));
  await chain.rpc("evm_mine");
  assert.ok(Number((await chain.block()).timestamp) > LATER);
});
