// EIP-7610: nothing can be created at an address that has storage.
import assert from "node:assert/strict";
import { it } from "node:test";
import { getCreate2Address, getCreateAddress, keccak256 } from "ethers";
import { ALICE, RETURN_TOP, hex, start, word } from "./chain.ts";

const CREATION = { from: ALICE, data: "0x60015ff3", gas: hex(100_000) };
const CREATED = getCreateAddress({ from: ALICE, nonce: 0 });

it("fails a creation over storage, as a call and as a transaction", async (t) => {
  const chain = await start(t);
  for (const kind of ["state", "stateDiff"]) {
    assert.match(await chain.error("eth_call", CREATION, "latest", { [CREATED]: { [kind]: { [word(1)]: word(1) } } }), /collision/i);
  }
  await chain.rpc("anvil_setStorageAt", CREATED, word(1), word(1));
  assert.match(await chain.error("eth_call", CREATION, "latest"), /collision/i);
  const { status, gasUsed, transactionHash } = await chain.mine(CREATION);
  assert.deepEqual([status, gasUsed, await chain.rpc("eth_getCode", CREATED, "latest")], ["0x0", CREATION.gas, "0x"]);
  assert.equal(await chain.rpc("eth_getTransactionCount", CREATED, "latest"), "0x0");
  assert.equal((await chain.rpc("debug_traceTransaction", transactionHash, { tracer: "callTracer" })).error, "contract address collision");
});

it("fails CREATE2 over storage, but not over a balance or a cleared slot", async (t) => {
  const chain = await start(t);
  const to = await chain.install(`5f5f5f5ff5${RETURN_TOP}`);
  const created = getCreate2Address(to, word(0), keccak256("0x"));
  await chain.rpc("anvil_setBalance", created, "0x1");
  await chain.rpc("anvil_setStorageAt", created, word(1), word(1));
  assert.equal(await chain.rpc("eth_call", { to }, "latest"), word(0));
  await chain.rpc("anvil_setStorageAt", created, word(1), word(0));
  assert.equal(await chain.rpc("eth_call", { to }, "latest"), word(created));
});
