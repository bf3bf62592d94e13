import assert from "node:assert/strict";
import { it } from "node:test";
import { Counter } from "../harness/contracts.ts";
import { STRANGER, start, word } from "./chain.ts";
import { dumpOf, jsonFile, packed } from "./files.ts";

it("reads a dump's keys in any letter case", async (t) => {
  const chain = await start(t);
  await chain.rpc("anvil_loadState", packed({ Accounts: { [STRANGER]: { Balance: "0x7", NONCE: 3, Code: "0x00", storage: {} } } }));
  assert.deepEqual([await chain.balance(STRANGER), await chain.rpc("eth_getTransactionCount", STRANGER, "latest")], [7n, "0x3"]);
});

it("keeps the code and storage of an account that a dump has cut down to its balance", async (t) => {
  const source = await start(t);
  const { contractAddress: address } = await source.mine({ data: "0x60095f5560015ff3" });
  const dump = await dumpOf(source);
  dump.accounts[address] = { balance: "0x7" };
  await source.rpc("anvil_loadState", packed(dump));
  for (const chain of [source, await start(t, "--load-state", jsonFile(dump))]) {
    const [code, slot] = [await chain.rpc("eth_getCode", address, "latest"), await chain.rpc("eth_getStorageAt", address, "0x0", "latest")];
    assert.deepEqual([await chain.balance(address), code, slot], [7n, "0x00", word(9)]);
  }
});

it("reads a dump's whole words as hex even without 0x, and refuses an empty number", async (t) => {
  const chain = await start(t);
  await chain.rpc("anvil_loadState", packed({ accounts: { [STRANGER]: { balance: "10", storage: { [word(0x10).slice(2)]: word(0x20).slice(2) } } } }));
  assert.deepEqual([await chain.balance(STRANGER), await chain.rpc("eth_getStorageAt", STRANGER, "0x10", "latest")], [10n, word(0x20)]);
  assert.match(await chain.error("anvil_loadState", packed({ accounts: { [STRANGER]: { balance: "" } } })), /empty string/);
});

it("names a misspelt key of a dump", async (t) => {
  const chain = await start(t);
  for (const key of ["balence", "ballance", "nounce", "storge", "bytecode", "wei"]) {
    assert.match(await chain.error("anvil_loadState", packed({ accounts: { [STRANGER]: { [key]: "0x1" } } })), RegExp(key));
  }
  assert.match(await chain.error("anvil_loadState", packed({ acounts: {} })), /acounts/);
  assert.match(await chain.error("anvil_loadState", packed({ accounts: {}, best_block_numbr: 5 })), /best_block_numbr/);
});

it("names a misspelt key of a genesis", async (t) => {
  for (const [key, genesis] of Object.entries({
    allocs: { config: { chainId: 7 }, allocs: { [STRANGER]: { balance: "1" } } },
    gas_limit: { alloc: {}, gas_limit: "0x100000" },
    chain_id: { alloc: {}, config: { chain_id: 7 } },
    balence: { alloc: { [STRANGER]: { balence: "1" } } },
    storge: { alloc: { [STRANGER]: { balance: "1", storge: {} } } },
  })) {
    await assert.rejects(start(t, "--init", jsonFile(genesis)), RegExp(`"${key}"`));
  }
});

for (const [text, wei] of [["123456789012345678901234567", 123456789012345678901234567n], ["9007199254740993", 2n ** 53n + 1n], ["1.5e21", 15n * 10n ** 20n], ["1e+21", 10n ** 21n]] as const) {
  it(`reads the bare balance ${text} exactly`, async (t) => {
    const accounts = `{ "${STRANGER}": { "balance": ${text} } }`;
    for (const [flag, key] of [["--init", "alloc"], ["--load-state", "accounts"]]) {
      assert.equal(await (await start(t, flag, jsonFile(`{ "${key}": ${accounts} }`))).balance(STRANGER), wei);
    }
  });
}

it("knows a contract from its Waffle artifact", async (t) => {
  const [bytecode, deployedBytecode] = [{ object: Counter.bytecode.slice(2) }, { object: Counter.deployedBytecode.slice(2) }];
  for (const evm of [{ bytecode, deployedBytecode }, { deployedBytecode }]) {
    const chain = await start(t, "--artifacts", jsonFile({ abi: Counter.abi, evm, bytecode: bytecode.object }, "Waffled.json"));
    const hash = await chain.send({ data: Counter.bytecode + word(1).slice(2) });
    assert.match((await chain.rpc("devnode_decodeTransaction", hash)).call.text, /^new Waffled\(/);
  }
});
