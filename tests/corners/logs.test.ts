import assert from "node:assert/strict";
import { once } from "node:events";
import { it } from "node:test";
import WebSocket from "ws";
import { until } from "../harness/until.ts";
import { ALICE, BOB, BOB_KEY, start, word } from "./chain.ts";

it("gives a blockHash filter the logs of that block alone", async (t) => {
  const chain = await start(t);
  const to = await chain.install("5f5fa0");
  const [first, second] = [await chain.mine({ to }), await chain.mine({ to })];
  for (const { blockHash, logs } of [first, second]) {
    const filter = await chain.rpc("eth_newFilter", { blockHash });
    await chain.send({ to });
    assert.deepEqual(await chain.rpc("eth_getLogs", { blockHash }), logs);
    assert.deepEqual(await chain.rpc("eth_getFilterLogs", filter), logs);
    assert.deepEqual((await chain.rpc("eth_getFilterChanges", filter)).filter((log: any) => log.blockHash !== blockHash), []);
  }
  await chain.error("eth_getLogs", { blockHash: word(1) });
});

it("sends a subscriber the receipts of each block, or those that it asked for", async (t) => {
  const chain = await start(t, "--no-mining");
  const hashes = [await chain.send({ to: BOB }), await chain.send({ to: await chain.install("5f5fa0") })];
  const socket = new WebSocket(chain.node.ws);
  t.after(() => socket.terminate());
  const messages: any[] = [];
  socket.on("message", (text) => messages.push(JSON.parse(String(text))));
  await once(socket, "open");
  const cases = [[[], hashes], [[{ transactionHashes: [] }], hashes], [[{ transactionHashes: [hashes[1]] }], [hashes[1]]]] as const;
  for (const [id, [filter, wanted]] of cases.entries()) {
    socket.send(JSON.stringify({ jsonrpc: "2.0", id, method: "eth_subscribe", params: ["transactionReceipts", ...filter] }));
    const { result } = await until(() => messages.find((message) => message.id === id));
    const snapshot = await chain.rpc("evm_snapshot");
    await chain.rpc("evm_mine");
    const { params } = await until(() => messages.find((message) => message.params?.subscription === result));
    assert.deepEqual(params.result, await Promise.all(wanted.map((hash) => chain.receipt(hash))));
    await chain.rpc("evm_revert", snapshot);
  }
});

it("keeps passphrases and keys out of the verbose log", async (t) => {
  const { node } = await start(t, "--verbose");
  const [passphrase, key] = ["open-sesame", word(0xfeedc0de)];
  for (const [method, ...params] of [
    ["personal_newAccount", passphrase],
    ["personal_importRawKey", key, passphrase],
    ["personal_unlockAccount", ALICE, passphrase, 0],
    ["personal_sendTransaction", { from: ALICE, to: BOB }, passphrase],
    ["personal_sign", "0x00", ALICE, passphrase],
    ["personal_importRawKey", BOB_KEY, [passphrase]],
    ["evm_addAccount", BOB, passphrase],
    ["evm_removeAccount", BOB, passphrase],
  ] as const) {
    await node.reply(method, ...params);
  }
  await node.rpc("eth_getBalance", BOB, "earliest");
  await until(() => node.output().includes("earliest"));
  assert.doesNotMatch(node.output(), /open-sesame|feedc0de/);
});
