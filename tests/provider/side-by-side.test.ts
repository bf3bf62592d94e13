// The requests of one provider or one WebSocket: writes keep their order, and a slow request does not hold up the rest.
import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import devnode, { type ServerOptions } from "devnode";
import { until } from "../harness/until.ts";
import { overWebSocket, throughProvider } from "./channels.ts";
import { ALICE, BOB, USUAL, starter } from "./libraries.ts";

const TRANSFER = { from: ALICE, to: BOB, gas: "0x5208" };
const MANUAL = { miner: { manual: true } };
const SEQUENTIAL = { chain: { asyncRequestProcessing: false } };
const STALLED = `0x${"77".repeat(20)}`;

/** Makes a fork on which any request that touches `STALLED` is slow, because upstream answers only after `release`. */
function stallingFork(t: TestContext) {
  const upstream = starter(t)();
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  t.after(release);
  const request = async (args: any) => {
    if (JSON.stringify(args.params).includes(STALLED)) await released;
    return upstream.request(args);
  };
  return { fork: { provider: { request }, blockNumber: 0, disableCache: true }, release };
}

for (const [way, connect] of [
  ["through the provider", throughProvider],
  ["over a WebSocket", overWebSocket],
] as const) {
  /** `answered` lists the methods of the requests that have had their replies, in the order of those replies. */
  const open = async (t: TestContext, options?: ServerOptions) => {
    const server = devnode.server({ ...USUAL, ...options });
    await server.listen(0);
    t.after(() => server.close());
    const channel = await connect(server);
    const answered: string[] = [];
    const send = (method: string, params?: unknown[]) =>
      channel.send(method, params).finally(() => answered.push(method));
    return { ...channel, send, answered, server };
  };

  test(`${way}, evm_mine passes the sends that wait for their receipts`, async (t) => {
    const { send } = await open(t, MANUAL);
    const receipts = [1, 2, 3].map(() => send("eth_sendTransactionSync", [TRANSFER]));
    await send("evm_mine");
    assert.deepEqual(
      (await Promise.all(receipts)).map(({ blockNumber, transactionIndex }) => [blockNumber, transactionIndex]),
      [
        ["0x1", "0x0"],
        ["0x1", "0x1"],
        ["0x1", "0x2"],
      ],
    );
  });

  test(`${way}, a send that waits for its receipt holds up no notification`, async (t) => {
    const { send, onNotification } = await open(t, { miner: { manual: true, instamine: "strict" } });
    await send("eth_subscribe", ["newPendingTransactions"]);
    const announced = new Promise((resolve) => onNotification((_, hash) => resolve(hash)));
    const [receipt, hash] = await Promise.all([
      send("eth_sendTransactionSync", [TRANSFER]),
      announced.finally(() => send("evm_mine")),
    ]);
    assert.equal(receipt.transactionHash, hash);
  });

  test(`${way}, a read and a write pass a slow call`, async (t) => {
    const { fork, release } = stallingFork(t);
    const { send, answered } = await open(t, { fork });
    const call = send("eth_call", [{ to: STALLED }]);
    await send("eth_chainId");
    await send("evm_mine");
    release();
    assert.equal(await call, "0x");
    assert.deepEqual(answered, ["eth_chainId", "evm_mine", "eth_call"]);
  });

  test(`${way}, a read passes a slow write, and a write does not`, async (t) => {
    const { fork, release } = stallingFork(t);
    const { send, answered } = await open(t, { fork });
    const writes = [send("eth_sendTransaction", [{ ...TRANSFER, to: STALLED }]), send("eth_newBlockFilter")];
    const before = Number(await send("eth_blockNumber"));
    release();
    await Promise.all(writes);
    assert.deepEqual(answered, ["eth_blockNumber", "eth_sendTransaction", "eth_newBlockFilter"]);
    assert.equal(Number(await send("eth_blockNumber")), before + 1);
  });

  test(`${way}, writes take effect in the order of sending`, async (t) => {
    const { send } = await open(t);
    const indexes = Array.from({ length: 200 }, (_, index) => index);
    const hashes = await Promise.all(
      indexes.map(async () => (await Promise.all([send("eth_sendTransaction", [TRANSFER]), send("eth_gasPrice")]))[0]),
    );
    const transactions = await Promise.all(hashes.map((hash) => send("eth_getTransactionByHash", [hash])));
    assert.deepEqual(
      transactions.map(({ nonce }) => Number(nonce)),
      indexes,
    );
  });

  test(`${way}, a subscription's id comes before its first notification`, async (t) => {
    const { send, onNotification, server } = await open(t, { instamine: "strict" });
    const known = new Set<string>();
    const notified = new Set<string>();
    const early: string[] = [];
    onNotification((id) => (known.has(id) ? notified.add(id) : early.push(id)));
    // Another client keeps the chain changing while the subscriptions begin.
    const other = await overWebSocket(server);
    let isDone = false;
    const load = Promise.all(
      Array.from({ length: 8 }, async () => {
        while (!isDone) await other.send("eth_sendTransaction", [TRANSFER]);
      }),
    );
    for (let round = 0; round < 200; round++) {
      const id = await send("eth_subscribe", [round % 2 === 0 ? "newHeads" : "newPendingTransactions"]);
      known.add(id);
      if (round % 20 === 0) await until(() => notified.has(id));
      await send("eth_unsubscribe", [id]);
    }
    isDone = true;
    await load;
    assert.deepEqual(early, []);
  });

  test(`${way}, nothing passes a slow call without asyncRequestProcessing`, async (t) => {
    const { fork, release } = stallingFork(t);
    const { send, answered } = await open(t, { fork, ...SEQUENTIAL });
    const replies = [send("eth_call", [{ to: STALLED }]), send("eth_chainId"), send("evm_mine")];
    // The pause gives the later requests every chance to pass.
    await sleep(200);
    release();
    await Promise.all(replies);
    assert.deepEqual(answered, ["eth_call", "eth_chainId", "evm_mine"]);
  });

  test(`${way}, evm_mine waits for a send's timeout without asyncRequestProcessing`, async (t) => {
    const { send, answered } = await open(t, { ...MANUAL, ...SEQUENTIAL });
    await Promise.all([assert.rejects(send("eth_sendTransactionSync", [TRANSFER, 100]), { code: 4 }), send("evm_mine")]);
    assert.deepEqual(answered, ["eth_sendTransactionSync", "evm_mine"]);
  });
}
