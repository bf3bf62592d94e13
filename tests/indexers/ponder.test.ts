// One Ponder follows two nodes: it polls one over HTTP, and subscribes to the other's heads. Each test goes on from the last.
import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { encodeFunctionData, getContractAddress, toHex, type Address } from "viem";
import { mnemonicToAccount } from "viem/accounts";
import { Calls } from "../harness/contracts.ts";
import { MNEMONIC, startDevnode, type RunningNode } from "../harness/node.ts";
import { startPonder, type Index } from "./ponder.ts";
import { callsAbi, counterAbi } from "./project/abis.ts";

const from = mnemonicToAccount(MNEMONIC).address;
const FACTORY = getContractAddress({ from, nonce: 0n });
const COUNTER = getContractAddress({ from: FACTORY, nonce: 1n });
const PAYEE: Address = `0x${"5e".repeat(20)}`;
/** Ponder takes a block for final once it is 30 deep, and reads final blocks in ranges. */
const PAST_FINALITY = 32;

const create = { from, to: FACTORY, data: encodeFunctionData({ abi: callsAbi, functionName: "create", args: [100n] }) };
const add = (amount: bigint) => ({ from, to: COUNTER, data: encodeFunctionData({ abi: counterAbi, functionName: "add", args: [amount] }) });
const pay = (wei: bigint) => ({ from, to: PAYEE, value: toHex(wei), data: "0x" as const });

/** The same call, made by the factory. Only a trace shows it. */
function inner({ to, data, ...rest }: ReturnType<typeof add> | ReturnType<typeof pay>): object {
  return { ...rest, to: FACTORY, gas: toHex(200_000), data: encodeFunctionData({ abi: callsAbi, functionName: "forward", args: [to, data] }) };
}

async function send(node: RunningNode, ...transactions: object[]): Promise<void> {
  for (const transaction of transactions) await node.rpc("eth_sendTransaction", transaction);
}

async function startWithHistory(dialect: string): Promise<RunningNode> {
  const node = await startDevnode("--compat", dialect, "--quiet");
  await send(node, { from, data: Calls.bytecode }, create, add(1n), inner(add(2n)), pay(3n), inner(pay(4n)));
  await node.rpc("hardhat_mine", PAST_FINALITY);
  return node;
}

async function blockHashes(node: RunningNode): Promise<string[]> {
  const numbers = Array.from({ length: Number(await node.rpc("eth_blockNumber")) + 1 }, (_, number) => toHex(number));
  return Promise.all(numbers.map(async (number) => (await node.rpc<{ hash: string }>("eth_getBlockByNumber", number, false)).hash));
}

const [polled, subscribed] = await Promise.all([startWithHistory("devnode"), startWithHistory("anvil")]);
const ponder = await startPonder({
  polled: { id: 1337, rpc: polled.http },
  subscribed: { id: 31337, rpc: subscribed.http, ws: subscribed.ws },
  factory: FACTORY,
  payee: PAYEE,
});
after(() => Promise.all([ponder.stop(), polled.stop(), subscribed.stop()]));

/** The index of a chain on which the counter, from 100, has had these additions, and the payee these payments. */
function expected(additions: number[], payments: number[], blocks: string[]): Index {
  const total = (last: number) => additions.slice(0, last + 1).reduce((sum, amount) => sum + amount, 100);
  return {
    logs: additions.map((amount, at) => `success: +${amount} = ${total(at)}`),
    calls: additions.map((amount, at) => `add(${amount}) = ${total(at)}`),
    payments: payments.map((wei) => `${wei} wei`),
    blocks,
  };
}

for (const { title, node, chainId } of [
  { title: "polling over HTTP", node: polled, chainId: 1337 },
  { title: "subscribed over WebSocket, in Anvil's dialect", node: subscribed, chainId: 31337 },
]) {
  async function assertIndexed(additions: number[], payments: number[]): Promise<void> {
    const blocks = await blockHashes(node);
    const index = await ponder.waitFor(chainId, (index) => index.blocks.at(-1) === blocks.at(-1));
    assert.deepEqual(index, expected(additions, payments, blocks));
  }

  describe(`Ponder, ${title}`, () => {
    test("indexes the history: a factory's child, logs, receipts, inner calls and payments, and bulk-mined blocks", async () => {
      await ponder.waitFor(chainId, ({ blocks }) => blocks.length > 0);
      // A subscriber reads the blocks that are not final at the next head that it hears of. Nothing shows when it listens.
      const mined: Promise<unknown>[] = [];
      const miner = setInterval(() => mined.push(node.rpc("evm_mine")), 1000);
      await ponder.waitFor(chainId, ({ blocks }) => blocks.length > PAST_FINALITY).finally(() => clearInterval(miner));
      await Promise.all(mined);
      await assertIndexed([1, 2], [3, 4]);
    });

    test("follows new blocks", async () => {
      await send(node, add(5n), inner(add(6n)), inner(pay(7n)));
      await assertIndexed([1, 2, 5, 6], [3, 4, 7]);
    });

    test("takes back the blocks of a reorg, and indexes those that replace them", async () => {
      await node.rpc("anvil_reorg", 2, [[pay(8n), 0], [add(9n), 1]]);
      await node.rpc("evm_mine");
      await assertIndexed([1, 2, 5, 9], [3, 4, 8]);
    });

    test("takes back what a revert to a snapshot discards", async () => {
      const snapshot = await node.rpc("evm_snapshot");
      await send(node, add(10n), pay(11n));
      await assertIndexed([1, 2, 5, 9, 10], [3, 4, 8, 11]);
      await node.rpc("evm_revert", snapshot);
      await send(node, add(12n));
      await node.rpc("hardhat_mine", 3);
      await assertIndexed([1, 2, 5, 9, 12], [3, 4, 8]);
    });
  });
}

test("Ponder finds fault with no reply", () => {
  assert.deepEqual(ponder.complaints.filter((line) => !/Detected reorg|No new block received/.test(line)), []);
});
