// A fork's first call, whose state is all upstream.
import assert from "node:assert/strict";
import { word } from "../contracts/shelf.ts";
import { withNode, type Node } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { ALICE, hex, stranger } from "../rpc/transactions.ts";
import { median, time } from "../timing.ts";
import { atDistance } from "./distance.ts";

const DELAY = 50;
const SLOTS = Array.from({ length: 100 }, (_, slot) => slot);
const [PUSH0, PUSH1, SLOAD, ADD, RETURN_TOP] = ["5f", "60", "54", "01", "5f5260205ff3"];

// Slot n holds n + 1.
const READERS = [
  {
    keys: "In the code",
    to: stranger(1),
    code: SLOTS.map((slot) => PUSH1 + slot.toString(16).padStart(2, "0") + SLOAD + ADD).join(""),
    result: (SLOTS.length * (SLOTS.length + 1)) / 2,
  },
  { keys: "Each is the value before", to: stranger(2), code: SLOAD.repeat(SLOTS.length), result: SLOTS.length },
];

async function compare(upstream: Node, rounds: number): Promise<void> {
  for (const { to, code } of READERS) {
    await upstream.client.rpc("anvil_setCode", to, `0x${PUSH0}${code}${RETURN_TOP}`);
    for (const slot of SLOTS) await upstream.client.rpc("anvil_setStorageAt", to, hex(slot), word(slot + 1));
  }
  await upstream.client.rpc("evm_mine");
  const relay = await atDistance(upstream.port, DELAY);
  const flags = ["--fork-url", relay.url, "--no-storage-caching", "--no-rate-limit"];

  const caption = `A cold call that reads ${SLOTS.length} slots from an Anvil that is ${DELAY} ms away (the median of ${rounds}, each on a new fork).`;
  printHead(caption, "Keys", "devnode, ms", "Messages", "Anvil, ms", "Messages", "Lead");
  for (const { keys, to, result } of READERS) {
    const call = ({ client }: Node) => {
      relay.messages = 0;
      return time(async () => assert.equal(await client.rpc("eth_call", { from: ALICE, to }, "latest"), word(result)));
    };
    const measure = async (name: "devnode" | "anvil") => {
      const samples = [];
      while (samples.length < rounds) samples.push(await withNode(name, { [name]: flags }, call));
      return { taken: median(samples), cells: [figure(median(samples)), count(relay.messages)] };
    };
    const [ours, anvil] = [await measure("devnode"), await measure("anvil")];
    printRow(keys, ...ours.cells, ...anvil.cells, times(anvil.taken / ours.taken));
  }
  relay.stop();
}

export const coldCalls = (scaled: (count: number) => number) => withNode("anvil", {}, (upstream) => compare(upstream, scaled(3)));
