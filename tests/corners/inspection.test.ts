import assert from "node:assert/strict";
import { it } from "node:test";
import { decodeRlp, encodeRlp, getAddress, keccak256 } from "ethers";
import { Token } from "../harness/contracts.ts";
import { ALICE, BOB, STRANGER, start, word } from "./chain.ts";

/** Stores 9 in slot 0, and deploys the single byte 0x00. */
const INIT_CODE = "0x60095f5560015ff3";

it("gives the access list that an Amsterdam header commits to", async (t) => {
  const chain = await start(t, "--hardfork", "amsterdam");
  const { contractAddress } = await chain.mine({ data: INIT_CODE });
  await chain.send({ to: await chain.install("600154"), value: "0x1" });
  await chain.rpc("anvil_mine", "0x800");
  for (const id of ["0x0", "0x1", "0x2", "0x3", "latest"]) {
    const { hash, blockAccessListHash } = await chain.block(id);
    for (const key of [id, hash]) assert.equal(keccak256(await chain.rpc("debug_getRawBlockAccessList", key)), blockAccessListHash, id);
  }
  await assert.rejects(chain.rpc("eth_getBlockAccessList", "0x400"), /span/);
  const list = await chain.rpc("eth_getBlockAccessList", "0x1");
  const raw = decodeRlp(await chain.rpc("debug_getRawBlockAccessList", "0x1")) as string[][];
  assert.deepEqual(list.map(({ address }: any) => address), raw.map(([address]) => address).sort());
  assert.equal(list.find(({ address }: any) => address === contractAddress).storageChanges.length, 1);
  assert.equal(await chain.rpc("eth_getBlockAccessList", "0xffff"), null);
});

it("refuses the access list of a block from before Amsterdam", async (t) => {
  const chain = await start(t, "--hardfork", "osaka");
  assert.match(await chain.error("eth_getBlockAccessList", "latest"), /Amsterdam/);
});

it("traces a block given in RLP, whether or not the chain has it", async (t) => {
  const chain = await start(t);
  await chain.send({ data: INIT_CODE });
  const raw = await chain.rpc("debug_getRawBlock", "0x1");
  const other = decodeRlp(raw) as string[][];
  const extraData = 12;
  other[0][extraData] = "0xabcd";
  for (const options of [{}, { tracer: "callTracer" }, { tracer: "prestateTracer" }]) {
    const expected = await chain.rpc("debug_traceBlockByNumber", "0x1", options);
    for (const rlp of [raw, encodeRlp(other)]) assert.deepEqual(await chain.rpc("debug_traceBlock", rlp, options), expected);
  }
  assert.match(await chain.error("debug_traceBlock", raw.slice(0, 100)), /decode/);
});

it("goes back to a block with debug_setHead, and on from there", async (t) => {
  const chain = await start(t);
  const pay = () => chain.mine({ to: STRANGER, value: "0x1" });
  const [first, second] = [await pay(), await pay(), await pay()];
  assert.equal(await chain.rpc("debug_setHead", "0x1"), null);
  assert.deepEqual([(await chain.block()).hash, await chain.balance(STRANGER), await chain.receipt(second.transactionHash)], [first.blockHash, 1n, null]);
  assert.equal((await pay()).blockNumber, "0x2");
  await chain.rpc("debug_setHead", "0x0");
  assert.equal(await chain.rpc("eth_getTransactionCount", ALICE, "pending"), "0x0");
});

it("dumps the accounts of a block as geth does", async (t) => {
  const chain = await start(t);
  const { contractAddress: address } = await chain.mine({ data: INIT_CODE, value: "0x10" });
  const { root, accounts } = await chain.rpc("debug_dumpBlock", "0x1");
  assert.equal(`0x${root}`, (await chain.block()).stateRoot);
  const { storageHash } = await chain.rpc("eth_getProof", address, [], "latest");
  const hashes = { root: storageHash, codeHash: keccak256("0x00"), key: keccak256(address) };
  assert.deepEqual(accounts[getAddress(address)], { address, balance: "16", nonce: 1, code: "0x00", storage: { [word(0)]: "09" }, ...hashes });
  assert.equal((await chain.rpc("debug_dumpBlock", "0x0")).accounts[getAddress(address)], undefined);
});

it("pages through every account once, in the order of the hashed addresses", async (t) => {
  const chain = await start(t);
  const all = Object.keys((await chain.rpc("debug_dumpBlock", "latest")).accounts).map((address) => keccak256(address)).sort();
  for (const size of [1, 4, 256]) {
    const keys: string[] = [];
    for (let next = "0x"; next; ) {
      const page = await chain.rpc("debug_accountRange", "latest", next, size, true, true, false);
      const accounts = Object.values<any>(page.accounts);
      assert.equal(accounts.length, Math.min(size, all.length - keys.length));
      assert.ok(accounts.every(({ code, storage }) => !code && !storage));
      keys.push(...accounts.map(({ key }) => key).sort());
      next = page.next;
    }
    assert.deepEqual(keys, all);
  }
});

it("lists the accounts that a block or a range modifies", async (t) => {
  const chain = await start(t, "--hardfork", "shanghai", "--miner.coinbase", ALICE);
  const hashes = [(await chain.block()).hash, (await chain.mine({ to: BOB, value: "0x1" })).blockHash, (await chain.mine({ to: STRANGER, value: "0x1" })).blockHash];
  for (const [method, ids] of [["debug_getModifiedAccountsByNumber", [0, 1, 2]], ["debug_getModifiedAccountsByHash", hashes]] as const) {
    assert.deepEqual((await chain.rpc(method, ids[2])).sort(), [STRANGER, ALICE]);
    assert.deepEqual((await chain.rpc(method, ids[0], ids[2])).sort(), [STRANGER, BOB, ALICE]);
    await chain.error(method, ids[2], ids[1]);
    await chain.error(method, ids[0]);
  }
});

it("finds code by its hash", async (t) => {
  const chain = await start(t);
  await chain.install("5f50");
  assert.equal(await chain.rpc("debug_codeByHash", keccak256("0x5f50")), "0x5f50");
  assert.equal(await chain.rpc("debug_codeByHash", word(1)), null);
});

it("sets and adds to balances as Tenderly does", async (t) => {
  const chain = await start(t);
  await chain.rpc("tenderly_setBalance", [BOB, STRANGER], "0x10");
  await chain.rpc("tenderly_addBalance", [BOB, STRANGER], "0x2");
  await chain.rpc("tenderly_addBalance", STRANGER, "0x1");
  assert.deepEqual([await chain.balance(BOB), await chain.balance(STRANGER)], [18n, 19n]);
  const token = await chain.install(Token.deployedBytecode.slice(2));
  await chain.rpc("tenderly_setErc20Balance", token, BOB, "0x2a");
  assert.equal(await chain.rpc("eth_call", { to: token, data: `0x70a08231${word(BOB).slice(2)}` }, "latest"), word(42));
});
