// The rows of the race: what a step does, and how its answers are checked.
import assert from "node:assert/strict";
import { mnemonicToAccount } from "viem/accounts";
import { MNEMONIC } from "../../tests/harness/node.ts";
import { deployPair, deployToken } from "../contracts/exchange.ts";
import { NEW_VALUE, PUT_EVENT, Shelf, scatter, stirred, word } from "../contracts/shelf.ts";
import { peakMiB } from "../nodes/memory.ts";
import { withNode, type Node, type NodeName, type Settings } from "../nodes/start.ts";
import { count } from "../report/figures.ts";
import type { Client } from "../rpc/client.ts";
import { ALICE, balance, blockAt, height, hex, payment, receiptOf, send, stranger } from "../rpc/transactions.ts";
import { median } from "../timing.ts";
import { encodeSwapTests, runSwapTest } from "./swap-test.ts";

export interface Sizes {
  slots: number;
  blocks: number;
}

export interface Steps {
  most: number;
  /** Given the same index and replies, it must pass again: that is how its bare cost is taken. */
  step: (client: Client, index: number) => Promise<unknown>;
  /** Checks the chain afterwards. */
  check?: (done: number) => Promise<void> | void;
}

export interface Work {
  title: (sizes: Sizes) => string;
  /** The lead over the better peer that devnode is to have. */
  goal: number;
  /** The same on a busy machine, where it is 1 unless given. */
  busyGoal?: number;
  settings?: Settings;
  /** Sets up a fresh node. Gives the steps to time, or the figure itself if it is not a step's time. */
  prepare: (node: Node, sizes: Sizes, name: NodeName) => Promise<Steps | number> | Steps;
}

export const SIZES: Sizes = { slots: 50_000, blocks: 2000 };
const STIR_ROUNDS = 20_000;
const EMPTY_BLOCKS = 10_000;
const HITS = 20;
const MORE_BLOCKS = 300;
const [TRACED_ROUNDS, TRACED_STEPS] = [492, 45_000];

const floor: Work = {
  title: () => "An `eth_chainId` round trip",
  goal: 1.1,
  async prepare({ client }) {
    const id = hex(Number(await client.rpc("net_version")));
    return { most: 50_000, step: async (client) => assert.equal(await client.rpc("eth_chainId"), id) };
  },
};

const start: Work = {
  title: () => "From spawn to first reply",
  goal: 4,
  async prepare(first, _sizes, name) {
    const samples = [first.startTime];
    await first.stop();
    while (samples.length < 5) samples.push(await withNode(name, {}, (node) => Promise.resolve(node.startTime)));
    return median(samples);
  },
};

const transfer: Work = {
  title: () => "A transfer and its receipt",
  goal: 5,
  busyGoal: 3,
  prepare: ({ client }) => ({
    most: 10_000,
    step: (client, index) => send(client, payment(stranger(index))),
    check: async (done) => assert.equal(await balance(client, stranger(done - 1)), 1),
  }),
};

const raw: Work = {
  title: () => "A signed ERC-20 transfer and its receipt",
  goal: 5,
  busyGoal: 3,
  async prepare({ client }) {
    const [token, signer, signed] = [await deployToken(client), mnemonicToAccount(MNEMONIC), [] as string[]];
    const terms = { chainId: Number(await client.rpc("eth_chainId")), gas: 100_000n, maxFeePerGas: 10n ** 10n, maxPriorityFeePerGas: 1n };
    const first = Number(await client.rpc("eth_getTransactionCount", ALICE, "latest"));
    for (let index = 0; index < 1500; index++) {
      const { to, data } = token.call("transfer", stranger(index), 1);
      signed.push(await signer.signTransaction({ ...terms, to, data, nonce: first + index }));
    }
    return {
      most: signed.length,
      async step(client, index) {
        const { logs } = await receiptOf(client, await client.rpc("eth_sendRawTransaction", signed[index]));
        assert.equal(logs.length, 1);
      },
      check: async (done) => assert.equal(await client.rpc("eth_call", token.call("balanceOf", stranger(done - 1)), "latest"), word(1)),
    };
  },
};

const suite: Work = {
  title: () => "One test: snapshot, Uniswap V2 swap with estimates, read, revert",
  goal: 2.5,
  busyGoal: 3,
  async prepare({ client }) {
    const tests = encodeSwapTests(await deployPair(client), 1500);
    return { most: tests.swaps.length, step: (client, index) => runSwapTest(client, tests, index) };
  },
};

const compute: Work = {
  title: () => `A call of ${count(STIR_ROUNDS)} rounds of arithmetic and hashing`,
  goal: 1.2,
  async prepare({ client }) {
    const most = 500;
    const [shelf, states] = [await Shelf.deploy(client), stirred(STIR_ROUNDS + most)];
    return {
      most,
      // No two calls are the same, so that no cache can answer.
      step: async (client, index) => assert.equal(await client.rpc("eth_call", shelf.stir(STIR_ROUNDS + index), "latest"), states[STIR_ROUNDS + index]),
    };
  },
};

const big: Work = {
  title: ({ slots }) => `A write and its block, with ${count(slots)} slots in state`,
  goal: 4,
  async prepare({ client }, { slots }) {
    const [shelf, roots] = [await Shelf.deploy(client, slots), new Set<string>()];
    return {
      most: 5000,
      async step(client, index) {
        const { blockNumber } = await send(client, shelf.put(index % slots, NEW_VALUE + index));
        roots.add((await blockAt(client, blockNumber)).stateRoot);
      },
      check: (done) => assert.equal(roots.size, done, "two blocks have the same state root"),
    };
  },
};

const revertWrite: Work = {
  title: ({ slots }) => `Snapshot, write and revert, with ${count(slots)} slots in state`,
  goal: 5,
  async prepare({ client }, { slots }) {
    const shelf = await Shelf.deploy(client, slots);
    return {
      most: 5000,
      step: (client, index) => shelf.putAndRevert(client, 0, NEW_VALUE + index),
      check: async () => assert.equal(await shelf.read(client, 0), 1),
    };
  },
};

const mine: Work = {
  title: () => `Mining ${count(EMPTY_BLOCKS)} empty blocks`,
  goal: 2,
  prepare: () => ({
    most: 50,
    async step(client, index) {
      await client.rpc("hardhat_mine", hex(EMPTY_BLOCKS));
      assert.equal((await blockAt(client, "latest")).number, hex((index + 1) * EMPTY_BLOCKS));
    },
  }),
};

/** Write n, from 0, is in block `first + n` and puts n + 1 under the key `n % keys`. */
async function writeHistory(client: Client, blocks: number) {
  const [shelf, keys] = [await Shelf.deploy(client), Math.ceil(blocks / HITS)];
  const first = (await height(client)) + 1;
  for (let write = 0; write < blocks; write++) await send(client, shelf.put(write % keys, write + 1));
  return { shelf, keys, first };
}

const logs: Work = {
  title: ({ blocks }) => `\`eth_getLogs\`, ${Math.min(HITS, blocks)} hits in ${count(blocks)} blocks`,
  goal: 4,
  async prepare({ client }, { blocks }) {
    const { shelf, keys } = await writeHistory(client, blocks);
    return {
      most: 10_000,
      async step(client, index) {
        const key = index % keys;
        const found = await client.rpc<{ data: string }[]>("eth_getLogs", { fromBlock: "0x0", address: shelf.address, topics: [PUT_EVENT, word(key)] });
        assert.equal(found.length, Math.ceil((blocks - key) / keys));
        assert.equal(found[0]?.data, word(key + 1));
      },
    };
  },
};

const past: Work = {
  title: ({ blocks }) => `A call at an old block of ${count(blocks)}`,
  goal: 3,
  async prepare({ client }, { blocks }) {
    const { shelf, keys, first } = await writeHistory(client, blocks);
    return {
      most: 20_000,
      async step(client, index) {
        const write = scatter(index, blocks);
        assert.equal(await shelf.read(client, write % keys, hex(first + write)), write + 1);
      },
    };
  },
};

const trace: Work = {
  title: () => `Struct logs of about ${count(TRACED_STEPS)} steps`,
  goal: 10,
  settings: { anvil: ["--steps-tracing"] },
  async prepare({ client }) {
    const { transactionHash } = await send(client, (await Shelf.deploy(client)).stir(TRACED_ROUNDS));
    const ask = (client: Client) => client.unparsed("debug_traceTransaction", transactionHash, { disableMemory: true, disableStorage: true });
    const sample = await ask(client);
    const steps = (JSON.parse(sample.toString()) as { result?: { structLogs: { op: string }[] } }).result?.structLogs ?? [];
    assert.ok(Math.abs(steps.length / TRACED_STEPS - 1) < 0.05, `the trace has ${steps.length} steps`);
    assert.equal(steps.filter(({ op }) => op === "MULMOD").length, TRACED_ROUNDS);
    return { most: 200, step: async (client) => assert.equal((await ask(client)).length, sample.length) };
  },
};

const memory: Work = {
  title: ({ slots }) => `Peak MiB after ${count(slots)} slots and ${MORE_BLOCKS} more blocks`,
  goal: 3,
  async prepare({ client, pid }, { slots }) {
    const shelf = await Shelf.deploy(client, slots);
    for (let block = 0; block < MORE_BLOCKS; block++) await send(client, shelf.put(block % slots, NEW_VALUE + block));
    return peakMiB(pid);
  },
};

export const WORK = { floor, start, transfer, raw, suite, compute, big, revert: revertWrite, mine, logs, past, trace, memory };
