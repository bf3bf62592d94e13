// The libraries that wrap a provider each tell its kind, and listen to it, in their own way.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { BrowserProvider, ContractFactory } from "ethers";
import { createPublicClient, custom } from "viem";
import { Web3 } from "web3-4";
import { Counter } from "../harness/contracts.ts";
import { ALICE, BOB, asInGanache, starter } from "./libraries.ts";

const Web3One = createRequire(import.meta.url)("web3-1");

asInGanache("web3.js 1 deploys, hears events, batches and reads a revert", async (start) => {
  const web3 = new Web3One(start());
  const sent = { from: ALICE, gas: 1e6 };
  const counter = await new web3.eth.Contract(Counter.abi)
    .deploy({ data: Counter.bytecode, arguments: [1] })
    .send(sent);
  const added = counter.events.Added();
  await new Promise((done) => added.on("connected", done));
  const [event] = await Promise.all([
    new Promise<any>((done) => added.on("data", done)),
    counter.methods.add(2).send(sent),
  ]);
  const count = await new Promise((done) => {
    const batch = new web3.BatchRequest();
    batch.add(counter.methods.count().call.request({}, (_: unknown, result: string) => done(result)));
    batch.execute();
  });
  return [
    event.returnValues.total,
    count,
    await counter.methods
      .failWithReason()
      .call()
      .catch((error: Error) => error.message),
  ];
});

test("web3.js 4 sends and subscribes", async (t) => {
  const web3 = new Web3(starter(t)() as any);
  const heads = await web3.eth.subscribe("newHeads");
  const head = new Promise<any>((done) => heads.on("data", done));
  const receipt = await web3.eth.sendTransaction({ from: ALICE, to: BOB, value: 1 });
  assert.equal((await head).hash, receipt.blockHash);
});

test("ethers 6 deploys, calls and reads a revert", async (t) => {
  const provider = new BrowserProvider(starter(t)());
  t.after(() => provider.destroy());
  const counter: any = await new ContractFactory(Counter.abi, Counter.bytecode, await provider.getSigner()).deploy(41);
  await (await counter.add(1)).wait();
  assert.equal(await counter.count(), 42n);
  await assert.rejects(counter.failWithReason.staticCall(), { reason: "counter says no" });
});

test("viem reads", async (t) => {
  const client = createPublicClient({ transport: custom(starter(t)()) });
  assert.equal(await client.getBalance({ address: ALICE }), 10n ** 21n);
});
