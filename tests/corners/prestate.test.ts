import assert from "node:assert/strict";
import { it } from "node:test";
import { getCreateAddress, keccak256 } from "ethers";
import { ALICE, BOB, start, word } from "./chain.ts";
import { bobDelegatesTo } from "./delegation.ts";

const prestate = (tracerConfig: object = {}) => ({ tracer: "prestateTracer", tracerConfig });

it("lists an account that the transaction creates only with includeEmpty", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ data: "0x60015ff3" });
  const created = getCreateAddress({ from: ALICE, nonce: 0 }).toLowerCase();
  assert.equal((await chain.rpc("debug_traceTransaction", hash, prestate()))[created], undefined);
  assert.equal((await chain.rpc("debug_traceTransaction", hash, prestate({ includeEmpty: true })))[created].balance, "0x0");
  assert.match(await chain.error("debug_traceTransaction", hash, prestate({ includeEmpty: true, diffMode: true })), /diffMode/);
});

it("lists the slots that were read, and in diff mode only those that changed", async (t) => {
  const chain = await start(t);
  // Reads slot 1, clears slot 2, and sets slot 3 to 9.
  const code = "6001545f6002556009600355";
  const to = await chain.install(code);
  for (const slot of [1, 2]) await chain.rpc("anvil_setStorageAt", to, word(slot), word(5));
  const hash = await chain.send({ to });
  const storage = { [word(1)]: word(5), [word(2)]: word(5), [word(3)]: word(0) };
  const account = { balance: "0x0", code: `0x${code}`, codeHash: keccak256(`0x${code}`), storage };
  assert.deepEqual((await chain.rpc("debug_traceTransaction", hash, prestate()))[to], account);
  const { pre, post } = await chain.rpc("debug_traceTransaction", hash, prestate({ diffMode: true }));
  assert.deepEqual([pre[to].storage, post[to]], [{ [word(2)]: word(5) }, { storage: { [word(3)]: word(9) } }]);
  assert.equal(post[ALICE].nonce, 1);
});

it("lists an EIP-7702 authority as it was, and the code that it delegates to", async (t) => {
  const chain = await start(t);
  const target = await chain.install("5f50");
  const { pre, post } = await chain.trace({ to: ALICE, authorizationList: [bobDelegatesTo(target)] }, prestate({ diffMode: true }));
  assert.deepEqual([pre[BOB].code, pre[BOB].nonce, post[BOB].code, post[BOB].nonce], [undefined, undefined, `0xef0100${target.slice(2)}`, 1]);
  const accounts = await chain.trace({ to: BOB }, prestate());
  assert.deepEqual([accounts[BOB].code, accounts[target]?.code], [`0xef0100${target.slice(2)}`, "0x5f50"]);
});
