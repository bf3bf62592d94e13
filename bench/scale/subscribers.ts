// A worker with the crowd's WebSocket subscribers. Half of them follow heads, and half the shelf's logs.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket } from "ws";
import { answer } from "../nodes/worker.ts";

export interface Audience {
  port: number;
  subscribers: number;
  address: string;
  height: number;
}

/** How many events each subscriber of a kind is owed. */
export interface Expected {
  heads: number;
  logs: number;
}

export interface Tally {
  received: number;
  lost: number;
  disordered: number;
}

/** Milliseconds of silence after which the missing events count as lost. */
const PATIENCE = 5000;

/** The hex number that follows `mark`. Parsing all of each event would make the subscribers slower than the node. */
function numberAfter(event: Buffer, mark: Buffer, skip = 0): number {
  const found = event.indexOf(mark);
  const start = found + mark.length + skip;
  return found < 0 ? NaN : parseInt(event.toString("latin1", start, event.indexOf(QUOTE, start)), 16);
}

const QUOTE = 0x22;
const [NUMBER, BLOCK_NUMBER] = [Buffer.from('"number":"'), Buffer.from('"blockNumber":"')];
const [TOPICS, DATA] = [Buffer.from('"topics":["'), Buffer.from('"data":"')];
const FIRST_TOPIC = `0x${"00".repeat(32)}","`.length;

/** Each gives a test of whether an event comes after those before it. A gap shows later, in the count. */
const ORDER = {
  heads(last: number) {
    return (event: Buffer) => last < (last = numberAfter(event, NUMBER));
  },
  logs(lastBlock: number) {
    const lastValues = new Map<number, number>();
    return (event: Buffer) => {
      const [block, key, value] = [numberAfter(event, BLOCK_NUMBER), numberAfter(event, TOPICS, FIRST_TOPIC), numberAfter(event, DATA)];
      const isInOrder = block >= lastBlock && value > (lastValues.get(key) ?? 0);
      lastBlock = block;
      lastValues.set(key, value);
      return isInOrder;
    };
  },
};

async function subscribe(kind: keyof Expected, { port, address, height }: Audience) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`, { perMessageDeflate: false, skipUTF8Validation: true });
  await once(socket, "open");
  socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "eth_subscribe", params: kind === "heads" ? ["newHeads"] : ["logs", { address }] }));
  assert.match(String((await once(socket, "message"))[0]), /"result"/);
  const [subscriber, isInOrder] = [{ kind, received: 0, disordered: 0 }, ORDER[kind](height)];
  socket.on("error", (error) => console.error(`a subscriber failed: ${error.message}`));
  socket.on("message", (event: Buffer) => {
    subscriber.received++;
    if (!isInOrder(event)) subscriber.disordered++;
  });
  return subscriber;
}

const subscribers: Awaited<ReturnType<typeof subscribe>>[] = [];
const total = (of: (subscriber: (typeof subscribers)[number]) => number) => subscribers.reduce((sum, subscriber) => sum + of(subscriber), 0);

await answer(async (audience: Audience) => {
  while (subscribers.length < audience.subscribers) subscribers.push(await subscribe(subscribers.length % 2 ? "logs" : "heads", audience));
  return {};
});

await answer(async (expected: Expected): Promise<Tally> => {
  const missing = () => total(({ kind, received }) => Math.max(0, expected[kind] - received));
  for (let [before, heardAt] = [missing(), performance.now()]; before && performance.now() - heardAt < PATIENCE; ) {
    await sleep(50);
    if (missing() < before) [before, heardAt] = [missing(), performance.now()];
  }
  return { received: total(({ received }) => received), lost: missing(), disordered: total(({ disordered }) => disordered) };
});
