import assert from "node:assert/strict";
import { it } from "node:test";
import { getCreate2Address, getCreateAddress, keccak256 } from "ethers";
import { ALICE, BOB, STRANGER, hex, start, word } from "./chain.ts";

const SET_SLOT = "60015f55";

it("estimates a replacement without the transaction that it replaces", async (t) => {
  const chain = await start(t, "--no-mining");
  const tx = { from: ALICE, to: await chain.install(SET_SLOT), nonce: "0x0" };
  await chain.send({ ...tx, gasPrice: hex(10e9) });
  assert.ok(Number(await chain.rpc("eth_estimateGas", tx)) >= 21_000 + 5 + 22_100);
  const hash = await chain.send({ ...tx, gasPrice: hex(20e9) });
  await chain.rpc("evm_mine");
  assert.equal((await chain.receipt(hash)).status, "0x1");
});

it("lets a replacement spend the funds of the transaction that it replaces", async (t) => {
  const chain = await start(t, "--no-mining");
  for (const [nonce, to] of [STRANGER, await chain.install(SET_SLOT)].entries()) {
    const value = ((await chain.balance(ALICE)) * 9n) / 10n;
    for (const gasPrice of [10e9, 20e9]) await chain.send({ to, nonce: hex(nonce), value: hex(value), gasPrice: hex(gasPrice) });
    await chain.rpc("evm_mine");
    assert.equal(await chain.balance(to), value);
  }
});

it("estimates for the code that a pooled plain transfer deploys with CREATE2", async (t) => {
  const chain = await start(t, "--no-mining");
  const init = `63${SET_SLOT}5f526004601cf3`;
  const factory = await chain.install(`6b${init}5f525f600c60145ff5`);
  const to = getCreate2Address(factory, word(0), keccak256(`0x${init}`));
  await chain.send({ to: factory, value: "0x1" });
  assert.ok(Number(await chain.rpc("eth_estimateGas", { from: ALICE, to })) >= 21_000 + 5 + 22_100);
  const hash = await chain.send({ to });
  await chain.rpc("evm_mine");
  assert.deepEqual([(await chain.receipt(hash)).status, await chain.rpc("eth_getStorageAt", to, "0x0", "latest")], ["0x1", word(1)]);
});

it("estimates a send for the case that it overtakes another sender's", async (t) => {
  const chain = await start(t, "--no-mining");
  const to = await chain.install(SET_SLOT);
  await chain.send({ from: BOB, to, gasPrice: hex(5e9) });
  const tx = { from: ALICE, to, gasPrice: hex(20e9) };
  assert.ok(Number(await chain.rpc("eth_estimateGas", tx)) >= 21_000 + 5 + 22_100);
  const hash = await chain.send(tx);
  await chain.rpc("evm_mine");
  const { status, transactionIndex } = await chain.receipt(hash);
  assert.deepEqual([status, transactionIndex], ["0x1", "0x0"]);
});

for (const [reason, fields] of Object.entries({ "has no room in": { gas: hex(600_000) }, "offers too little for": { gasPrice: hex(0.8e9) } })) {
  it(`estimates for the sender's own deployment that ${reason} the next block`, async (t) => {
    const chain = await start(t, "--no-mining", "--gasLimit", "620000");
    await chain.send({ to: BOB, ...fields });
    await chain.send({ data: `0x63${SET_SLOT}5f526004601cf3`, gas: hex(100_000), ...fields });
    const to = getCreateAddress({ from: ALICE, nonce: 1 });
    assert.ok(Number(await chain.rpc("eth_estimateGas", { from: ALICE, to })) >= 21_000 + 5 + 22_100);
    const hash = await chain.send({ to });
    await chain.rpc("anvil_mine", "0x5");
    assert.equal((await chain.receipt(hash)).status, "0x1");
  });
}

it("keeps a free chain free after a full block", async (t) => {
  const chain = await start(t, "--miner.baseFee", "0", "--gasPrice", "0", "--gasLimit", "1000000", "--unlock", STRANGER);
  await chain.send({ to: await chain.install("fe"), gas: hex(1_000_000) });
  await chain.rpc("evm_mine");
  assert.deepEqual([(await chain.block()).baseFeePerGas, await chain.rpc("eth_gasPrice")], ["0x0", "0x0"]);
  for (const fees of [{}, { gasPrice: "0x0" }]) assert.equal((await chain.mine({ from: STRANGER, to: BOB, ...fees })).effectiveGasPrice, "0x0");
});

it("finds a mined or pooled transaction by its sender and nonce", async (t) => {
  const chain = await start(t);
  const hashes = [await chain.send({ to: BOB }), await chain.send({ to: BOB })];
  await chain.rpc("evm_setAutomine", false);
  hashes.push(await chain.send({ to: BOB }));
  for (const [nonce, hash] of hashes.entries()) {
    assert.deepEqual(await chain.rpc("eth_getTransactionBySenderAndNonce", ALICE, hex(nonce)), await chain.rpc("eth_getTransactionByHash", hash));
  }
  for (const params of [[ALICE, "0x3"], [BOB, "0x0"]]) assert.equal(await chain.rpc("eth_getTransactionBySenderAndNonce", ...params), null);
});
