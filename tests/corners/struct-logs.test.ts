import assert from "node:assert/strict";
import { it } from "node:test";
import { STRANGER, hex, start, word } from "./chain.ts";
import { bobDelegatesTo } from "./delegation.ts";

it("gives the cost that was needed at the step that runs out of gas", async (t) => {
  const chain = await start(t);
  for (const [code, gas, op, left, cost] of [
    ["5f6001", 4, "PUSH1", 2, 3],
    ["5f54", 102, "SLOAD", 100, 2100],
    ["60015f55", 5005, "SSTORE", 5000, 22_100],
    [`73${STRANGER.slice(2)}31`, 503, "BALANCE", 500, 2600],
    ["5f617fe052", 105, "MSTORE", 100, 3 + 3 * 1024 + 1024 ** 2 / 512],
    ["61ffff60020a", 26, "EXP", 20, 10 + 2 * 50],
  ] as const) {
    const { failed, structLogs } = await chain.trace({ to: await chain.install(code), gas: hex(21_000 + gas) });
    const last = structLogs.at(-1);
    assert.deepEqual([failed, last.op, last.gas, last.gasCost], [true, op, left, cost]);
    assert.match(last.error, /^out of gas/);
  }
});

it("gives the slot of an SLOAD or an SSTORE that runs out of gas", async (t) => {
  const chain = await start(t);
  for (const [code, value] of [["5f54", 9], ["60015f55", 1]] as const) {
    const to = await chain.install(code);
    await chain.rpc("anvil_setStorageAt", to, "0x0", word(9));
    const { storage } = (await chain.trace({ to, gas: hex(21_100) })).structLogs.at(-1);
    assert.deepEqual(Object.values<string>(storage).map((held) => parseInt(held, 16)), [value]);
  }
});

it("counts the refund of an EIP-7702 authorization from the first step", async (t) => {
  const chain = await start(t);
  const to = await chain.install("5f5000");
  for (const nonces of [[0], [1, 2]]) {
    const { structLogs } = await chain.trace({ to, authorizationList: nonces.map((nonce) => bobDelegatesTo(to, nonce)) });
    assert.deepEqual(structLogs.map((step: any) => step.refund), Array(3).fill(12_500 * nonces.length));
  }
});

it("has no step for empty init code", async (t) => {
  const chain = await start(t);
  assert.deepEqual((await chain.trace({ data: "0x" })).structLogs, []);
  for (const [code, ops] of [["5f5f5ff000", "PUSH0 PUSH0 PUSH0 CREATE STOP"], ["5f5f5f5ff500", "PUSH0 PUSH0 PUSH0 PUSH0 CREATE2 STOP"]]) {
    const { structLogs } = await chain.trace({ to: await chain.install(code) });
    assert.equal(structLogs.map((step: any) => step.op).join(" "), ops);
  }
});
