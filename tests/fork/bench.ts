// Ratios for the database, forks and branches, each from one run: npm run bench -- [--size 0.05] [transfers open calls branches]
// --size scales the counts of transfers, blocks, slots, branches and rounds. A cold call always reads 100 slots.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { pad, toHex } from "viem";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { startAnvil } from "./anvil.ts";
import { ALICE, BOB, STRANGER, height, type Receipt } from "./chain.ts";
import { newFolder } from "./folders.ts";
import { connect, type LeanClient } from "./lean-client.ts";
import { FaultyProxy } from "./proxy.ts";
import { READERS, SLOTS, installReaders } from "./readers.ts";

const { values, positionals } = parseArgs({ options: { size: { type: "string", default: "1" } }, allowPositionals: true });
const size = Number(values.size);
assert.ok(size > 0, "--size is a positive number, and 1 is the full size");

const UPSTREAM_DELAY = 50;
const TRANSFER = { from: ALICE, to: BOB, value: "0x1", gas: "0x5208" };
const scaled = (count: number) => Math.ceil(count * size);
const median = (samples: number[]) => samples.toSorted((a, b) => a - b)[samples.length >> 1];
const mean = (samples: number[]) => samples.reduce((sum, sample) => sum + sample) / samples.length;
const micros = (milliseconds: number) => `${(milliseconds * 1000).toFixed(0)} µs`;
const residentKiB = (node: RunningNode) => Number(execFileSync("ps", ["-o", "rss=", "-p", String(node.process.pid)], { encoding: "utf8" }));

async function time(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

async function open(...flags: string[]) {
  const node = await startDevnode("--quiet", ...flags);
  return { node, client: await connect(node.port) };
}

async function close({ node, client }: { node: RunningNode; client: LeanClient }) {
  client.close();
  await node.stop();
}

async function transfer(client: LeanClient, count: number) {
  for (let sent = 0; sent < count; sent++) {
    const receipt = await client.rpc<Receipt>("eth_getTransactionReceipt", await client.rpc("eth_sendTransaction", TRANSFER));
    assert.equal(receipt.status, "0x1");
  }
}

/** The nodes take turns, so that a change in the machine's load falls on all of them. */
async function transfers() {
  const [rounds, perRound] = [9, scaled(1000)];
  const setups = { "in memory": [], "--db": ["--db", newFolder()], "--db --database.sync": ["--db", newFolder(), "--database.sync"] };
  const runs = [];
  for (const [name, flags] of Object.entries(setups)) runs.push({ name, samples: [] as number[], ...(await open(...flags)) });
  for (const { client } of runs) await transfer(client, perRound);
  for (let round = 0; round < rounds; round++) {
    for (const { client, samples } of runs) samples.push((await time(() => transfer(client, perRound))) / perRound);
  }
  console.log(`A transfer and its receipt (median of ${rounds} rounds of ${perRound})`);
  for (const { name, samples } of runs) {
    console.log(`  ${name}: ${micros(median(samples))}, ${(median(samples) / median(runs[0].samples)).toFixed(2)}× in memory`);
  }
  await Promise.all(runs.map(close));
}

/** Opening lasts from the spawn to the first reply, which is polled for every 10 ms. */
async function opening() {
  const [blocks, folder] = [scaled(100_000), newFolder()];
  const first = await open("--db", folder);
  const sending = await time(async () => {
    for (let sent = 0; sent < blocks; sent++) await first.client.rpc("eth_sendTransaction", TRANSFER);
  });
  await close(first);
  const samples = [];
  for (let round = 0; round < 3; round++) {
    const began = performance.now();
    const node = await startDevnode("--quiet", "--db", folder);
    samples.push(performance.now() - began);
    assert.equal(await height(node), blocks);
    await node.stop();
  }
  console.log(`A database of ${blocks} blocks of transfers (${(statSync(join(folder, "devnode.db")).size / 2 ** 20).toFixed(1)} MiB)`);
  console.log(`  sending, without receipts: ${sending.toFixed(0)} ms`);
  console.log(`  opening (median of 3): ${median(samples).toFixed(0)} ms, ${(median(samples) / sending).toFixed(3)} of that`);
}

/** Each sample is the first call to a new node that has no cache. */
async function coldCalls() {
  const [rounds, upstream] = [scaled(3), await startAnvil("--quiet")];
  await installReaders(upstream);
  const proxy = Object.assign(await FaultyProxy.start(upstream.http), { delay: UPSTREAM_DELAY });
  const measure = async (start: typeof startAnvil, { to, result }: { to: string; result: string }) => {
    const samples = [];
    for (let round = 0; round < rounds; round++) {
      const node = await start("--quiet", "--fork-url", proxy.http, "--no-storage-caching", "--no-rate-limit");
      const client = await connect(node.port);
      proxy.trips = [];
      samples.push(await time(async () => assert.equal(await client.rpc("eth_call", { from: ALICE, to }, "latest"), result)));
      await close({ node, client });
    }
    return { taken: median(samples), text: `${median(samples).toFixed(0)} ms in ${proxy.trips.length} messages` };
  };
  console.log(`A cold call that reads ${SLOTS} slots, from an Anvil that is ${UPSTREAM_DELAY} ms away (median of ${rounds})`);
  for (const [reads, reader] of Object.entries(READERS)) {
    const [ours, anvil] = [await measure(startDevnode, reader), await measure(startAnvil, reader)];
    console.log(`  ${reads}: devnode ${ours.text}, Anvil ${anvil.text}, ${(anvil.taken / ours.taken).toFixed(1)}× faster`);
  }
  proxy.stop();
  await upstream.stop();
}

async function branches() {
  const [slots, count] = [scaled(50_000), scaled(1000)];
  const { node, client } = await open("--limits.branches", String(count));
  for (let slot = 1; slot <= slots; slot++) await client.rpc("anvil_setStorageAt", STRANGER, toHex(slot), pad(toHex(slot)));
  await transfer(client, 1);
  const [plain, first, before] = [[] as number[], [] as number[], residentKiB(node)];
  for (let branch = 0; branch < count; branch++) {
    plain.push(await time(() => client.rpc("eth_chainId")));
    first.push(await time(() => client.rpcAt(`/branch/b${branch}`, "eth_chainId")));
  }
  const grown = residentKiB(node) - before;
  assert.equal((await client.rpc<string[]>("devnode_branches")).length, count);
  assert.equal(await client.rpcAt("/branch/b0", "eth_getStorageAt", STRANGER, toHex(slots), "latest"), pad(toHex(slots)));
  console.log(`${count} new branches of ${slots} slots`);
  for (const average of [median, mean]) {
    const [cost, trip] = [average(first), average(plain)];
    console.log(`  first request (${average.name}): ${micros(cost)}, ${(cost / trip).toFixed(2)} round trips of ${micros(trip)}`);
  }
  console.log(`  resident memory: ${(grown / count).toFixed(1)} KiB each`);
  await close({ node, client });
}

const PARTS: Record<string, () => Promise<void>> = { transfers, open: opening, calls: coldCalls, branches };
for (const name of positionals.length ? positionals : Object.keys(PARTS)) {
  assert.ok(name in PARTS, `the parts are ${Object.keys(PARTS).join(", ")}`);
  await PARTS[name]();
}
