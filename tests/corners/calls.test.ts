import assert from "node:assert/strict";
import { it } from "node:test";
import { toBeHex } from "ethers";
import { RETURN_TOP, callTo, hex, start, word } from "./chain.ts";
import { jsonFile } from "./files.ts";

it("runs a call under the hardfork of its overridden time", async (t) => {
  const early = "homestead eip150 eip155 eip158 byzantium constantinople petersburg istanbul berlin london".split(" ");
  const shanghaiTime = 4_000_000_000;
  const config = { chainId: 7, ...Object.fromEntries(early.map((name) => [`${name}Block`, 0])), terminalTotalDifficulty: 0, shanghaiTime, cancunTime: shanghaiTime + 10 };
  const chain = await start(t, "--init", jsonFile({ config, alloc: {}, difficulty: "0x0" }));
  const [push0, blobBaseFee] = [await chain.install(`5f${RETURN_TOP}`), await chain.install(`4a${RETURN_TOP}`)];
  const at = (to: string, offset: number) => [{ to }, "latest", {}, { time: hex(shanghaiTime + offset) }];
  assert.match(await chain.error("eth_call", ...at(push0, -1)), /opcode/i);
  assert.equal(await chain.rpc("eth_call", ...at(push0, 0)), word(0));
  assert.match(await chain.error("eth_call", ...at(blobBaseFee, 9)), /opcode/i);
  assert.equal(await chain.rpc("eth_call", ...at(blobBaseFee, 10)), word(1));
  const blockOverrides = { time: hex(shanghaiTime) };
  assert.equal((await chain.rpc("debug_traceCall", { to: push0 }, "latest", { blockOverrides })).failed, false);
});

it("gives BLOCKHASH the overridden hashes, and the real ones of other blocks", async (t) => {
  const chain = await start(t);
  const to = await chain.install(`5f3540${RETURN_TOP}`);
  await chain.rpc("anvil_mine", "0x14");
  for (const key of ["17", "0x11"]) {
    const hashOf = (number: number) => chain.rpc("eth_call", { to, data: word(number) }, "latest", {}, { blockHash: { [key]: word(0xabc) } });
    assert.deepEqual([await hashOf(17), await hashOf(11)], [word(0xabc), (await chain.block("0xb")).hash]);
  }
});

it("stops precompiles at --limits.callTime", async (t) => {
  const chain = await start(t, "--limits.callTime", "1", "--miner.callGasLimit", String(2 ** 40), "--disable-block-gas-limit");
  const blake2f = { to: toBeHex(9, 20), data: `0xffffffff${"00".repeat(209)}` };
  // Calls BLAKE2F with 2^20 rounds, again and again.
  const loop = { to: await chain.install("60106001535b5f5f60d55f60095afa50600556") };
  for (const call of [blake2f, loop]) {
    const began = Date.now();
    assert.match(await chain.error("eth_call", call, "latest"), /--limits\.callTime/);
    assert.ok(Date.now() - began < 5000, `it took ${Date.now() - began} ms`);
  }
});

it("names --miner.callGasLimit only when the cap stops a call", async (t) => {
  const chain = await start(t, "--miner.callGasLimit", "200000");
  const endless = await chain.install("5b5f56");
  for (const to of [endless, await chain.install(`${callTo(endless)}5f5ffd`)]) {
    assert.match(await chain.error("eth_call", { to }, "latest"), /200000.*--miner\.callGasLimit/);
  }
  for (const call of [{ to: endless, gas: hex(50_000) }, { to: await chain.install("5f5ffd") }, { to: await chain.install("fe") }]) {
    assert.doesNotMatch(await chain.error("eth_call", call, "latest"), /callGasLimit/);
  }
});

it("returns the revert data as the result with --chain.throwOnCallFailures false", async (t) => {
  const chain = await start(t, "--chain.throwOnCallFailures", "false");
  const to = await chain.install("602a5f5260205ffd");
  assert.equal(await chain.rpc("eth_call", { to }, "latest"), word(42));
  assert.equal(await chain.rpc("eth_call", { to: await chain.install("fe") }, "latest"), "0x");
  assert.match(await chain.error("eth_estimateGas", { to }), /revert/);
});
