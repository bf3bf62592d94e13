// A stop admits nothing more, finishes what it has admitted, and saves it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import devnode, { type EthereumProvider } from "devnode";
import { until } from "../harness/until.ts";
import { overHttp, overWebSocket, throughProvider, type Send } from "./channels.ts";
import { ALICE, BOB, USUAL, starter } from "./libraries.ts";
import { scratchFolder } from "./scratch.ts";

const TRANSFER = { from: ALICE, to: BOB };
const SENDERS_PER_CHANNEL = 4;

/** Sends one transfer after another, and adds the hashes to `acknowledged`. It returns the error that ends this. */
async function sendUntilRefused(send: Send, acknowledged: string[]): Promise<Error> {
  try {
    for (;;) acknowledged.push(await send("eth_sendTransaction", [TRANSFER]));
  } catch (error) {
    return error as Error;
  }
}

async function withoutReceipt(provider: EthereumProvider, hashes: string[]): Promise<string[]> {
  const receipts = await Promise.all(hashes.map((hash) => provider.send("eth_getTransactionReceipt", [hash])));
  await provider.disconnect();
  return hashes.filter((_, index) => receipts[index] === null);
}

test("20 stops under load leave every acknowledged transaction in the dump and in the database", async (t) => {
  const start = starter(t);
  for (let round = 0; round < 20; round++) {
    const database = { dbPath: scratchFolder() };
    const dump = join(scratchFolder(), "dump.json");
    const instamine = round % 4 < 2 ? "eager" : "strict";
    const server = devnode.server({ ...USUAL, database, dumpState: dump, instamine });
    t.after(() => server.provider.disconnect());
    await server.listen(0);

    const channels = [(await throughProvider(server)).send, overHttp(server), (await overWebSocket(server)).send];
    const acknowledged = channels.map((): string[] => []);
    const senders = channels.flatMap((send, index) =>
      Array.from({ length: SENDERS_PER_CHANNEL }, () => sendUntilRefused(send, acknowledged[index])),
    );
    await until(() => acknowledged.every((hashes) => hashes.length > round));
    await (round % 2 === 0 ? server.close() : server.provider.disconnect());
    for (const { message } of await Promise.all(senders))
      assert.match(message, /disconnected|stopping|fetch failed|WebSocket is closed/);

    const hashes = acknowledged.flat();
    assert.deepEqual(await withoutReceipt(start({ loadState: dump }), hashes), [], `the dump of round ${round}`);
    assert.deepEqual(await withoutReceipt(start({ database }), hashes), [], `the database of round ${round}`);
  }
});

test("disconnect finishes and saves the writes that were sent before it, also during the start", async (t) => {
  const start = starter(t);
  const database = { dbPath: scratchFolder() };
  const provider = start({ database });
  const sends = Array.from({ length: 100 }, () => provider.send("eth_sendTransaction", [TRANSFER]));
  const stopped = provider.disconnect();
  await assert.rejects(provider.send("eth_sendTransaction", [TRANSFER]), { code: 4900 });
  await Promise.all([...sends, stopped]);
  assert.equal(Number(await start({ database }).send("eth_getTransactionCount", [ALICE])), 100);
});

test("disconnect fails a send that waits for its receipt, and saves its transaction in the pool", async (t) => {
  const start = starter(t);
  const options = { database: { dbPath: scratchFolder() }, miner: { manual: true } };
  const provider = start(options);
  await Promise.all([assert.rejects(provider.send("eth_sendTransactionSync", [TRANSFER])), provider.disconnect()]);
  assert.equal(await start(options).send("eth_getTransactionCount", [ALICE, "pending"]), "0x1");
});
