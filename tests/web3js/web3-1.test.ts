// web3.js 1.x, over each of its three transports.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import net from "node:net";
import { join } from "node:path";
import { after, before, describe, test, type TestContext } from "node:test";
import { promisify } from "node:util";
import { Counter } from "../harness/contracts.ts";
import { newFolder } from "../harness/folders.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { DIALECTS } from "./dialects.ts";

const Web3 = createRequire(import.meta.url)("web3-1");

type Transport = "HTTP" | "WebSocket" | "IPC";

interface Client {
  web3: any;
  from: string;
  to: string;
}

/** Starts a node for the enclosing suite. The client is filled in before its first test. */
function connect(transport: Transport, flags: string[]): Client {
  const client = {} as Client;
  let node: RunningNode;
  before(async () => {
    const socket = join(newFolder(), "node.ipc");
    node = await startDevnode(...flags, ...(transport === "IPC" ? ["--ipc", socket] : []));
    if (transport === "IPC") await until(() => existsSync(socket));
    client.web3 = new Web3({ HTTP: node.http, WebSocket: node.ws, IPC: socket }[transport], net);
    [client.from, client.to] = await client.web3.eth.getAccounts();
  });
  after(async () => {
    const provider = client.web3?.currentProvider;
    if (transport === "IPC") provider?.connection.destroy();
    else provider?.disconnect();
    await node.stop();
  });
  return client;
}

async function deployCounter({ web3, from }: Client, start: number) {
  const deployment = new web3.eth.Contract(Counter.abi).deploy({ data: Counter.bytecode, arguments: [start] });
  return deployment.send({ from, gas: await deployment.estimateGas({ from }) });
}

function requestTests(client: Client) {
  test("a transfer's receipt accounts for the sender's balance", async () => {
    const { web3, from, to } = client;
    const balance = BigInt(await web3.eth.getBalance(from));
    const receipt = await web3.eth.sendTransaction({ from, to, value: 1000 });
    assert.equal(receipt.gasUsed, 21_000);
    assert.equal(balance - BigInt(await web3.eth.getBalance(from)), 1000n + 21_000n * BigInt(receipt.effectiveGasPrice));
  });

  test("a contract's event is in the receipt and among the past events", async () => {
    const counter = await deployCounter(client, 5);
    const { events } = await counter.methods.add(2).send({ from: client.from });
    assert.equal(events.Added.returnValues.total, "7");
    assert.equal(await counter.methods.count().call(), "7");
    const past = await counter.getPastEvents("Added", { fromBlock: 0, filter: { by: client.from } });
    assert.deepEqual(past.map(({ id }: any) => id), [events.Added.id]);
  });

  test("a revert rejects a call with its reason, and a send with its receipt", async () => {
    const failing = (await deployCounter(client, 0)).methods.failWithReason();
    await assert.rejects(failing.call(), /counter says no/);
    await assert.rejects(failing.send({ from: client.from, gas: 100_000 }), ({ receipt }: any) => receipt.status === false);
  });

  test("a transaction signed by the client is mined under its own hash", async () => {
    const { web3, from, to } = client;
    const account = web3.eth.accounts.create();
    await web3.eth.sendTransaction({ from, to: account.address, value: web3.utils.toWei("1") });
    const signed = await account.signTransaction({ to, value: 1, gas: 21_000 });
    const receipt = await web3.eth.sendSignedTransaction(signed.rawTransaction);
    assert.equal(receipt.transactionHash, signed.transactionHash);
    assert.equal(receipt.from, account.address.toLowerCase());
  });

  test("each request of a batch gets its own answer, though one fails", async () => {
    const { web3, from } = client;
    const batch = new web3.BatchRequest();
    const add = (method: any, ...params: unknown[]) =>
      new Promise((settle) => {
        batch.add(method.request(...params, (error: unknown, result: unknown) => settle(error ? "failed" : result)));
      });
    const answers = [
      add(web3.eth.getTransactionCount, from, 0),
      add(web3.eth.getBalance, from, 1_000_000),
      add(web3.eth.getCode, from, "latest"),
    ];
    batch.execute();
    assert.deepEqual(await Promise.all(answers), [0, "failed", "0x"]);
  });
}

function subscriptionTests(client: Client) {
  /** Resolves once the node has confirmed the subscription, with the list that its notifications go to. */
  async function collect(t: TestContext, subscription: any): Promise<any[]> {
    const items: unknown[] = [];
    subscription.on("data", (item: unknown) => items.push(item));
    await once(subscription, "connected");
    t.after(() => subscription.unsubscribe());
    return items;
  }
  const transfer = () => client.web3.eth.sendTransaction({ from: client.from, to: client.to, value: 1 });

  test("newBlockHeaders gives each block in order", async (t) => {
    const headers = await collect(t, client.web3.eth.subscribe("newBlockHeaders"));
    const receipts = [await transfer(), await transfer()];
    await until(() => headers.length >= 2);
    assert.deepEqual(
      headers.map(({ number, hash }) => [number, hash]),
      receipts.map(({ blockNumber, blockHash }) => [blockNumber, blockHash]),
    );
  });

  test("pendingTransactions gives the hash of a send", async (t) => {
    const hashes = await collect(t, client.web3.eth.subscribe("pendingTransactions"));
    const { transactionHash } = await transfer();
    await until(() => hashes.length > 0);
    assert.deepEqual(hashes, [transactionHash]);
  });

  test("logs gives those of the named contract alone", async (t) => {
    const [watched, other] = [await deployCounter(client, 0), await deployCounter(client, 0)];
    const logs = await collect(t, client.web3.eth.subscribe("logs", { address: watched.options.address }));
    await other.methods.add(1).send({ from: client.from });
    const { transactionHash } = await watched.methods.add(1).send({ from: client.from });
    await until(() => logs.length > 0);
    assert.deepEqual(logs.map((log) => log.transactionHash), [transactionHash]);
  });

  test("a contract's event stream catches up from an old block, and then goes on", async (t) => {
    const counter = await deployCounter(client, 0);
    await counter.methods.add(1).send({ from: client.from });
    const events = await collect(t, counter.events.Added({ fromBlock: 0 }));
    await counter.methods.add(2).send({ from: client.from });
    await until(() => events.length >= 2);
    assert.deepEqual(events.map(({ returnValues }) => returnValues.total), ["1", "3"]);
  });

  test("syncing can be subscribed to and unsubscribed from", async () => {
    const subscription = client.web3.eth.subscribe("syncing");
    const [id] = await once(subscription, "connected");
    assert.match(id, /^0x[0-9a-f]+$/);
    assert.equal(await promisify(subscription.unsubscribe).call(subscription), true);
  });
}

function personalTests(client: Client) {
  async function fund(address: string) {
    await client.web3.eth.sendTransaction({ from: client.from, to: address, value: Web3.utils.toWei("1") });
    return { from: address, to: client.to, value: 1 };
  }

  test("a new account sends only between unlockAccount and lockAccount", async () => {
    const { eth } = client.web3;
    const address = await eth.personal.newAccount("secret");
    assert.ok((await eth.personal.getAccounts()).includes(address));
    const transfer = await fund(address);
    await assert.rejects(eth.sendTransaction({ ...transfer }), /authentication needed/);
    await assert.rejects(eth.personal.unlockAccount(address, "guess", 600), /could not decrypt key/);
    assert.equal(await eth.personal.unlockAccount(address, "secret", 600), true);
    assert.equal((await eth.sendTransaction({ ...transfer })).status, true);
    assert.equal(await eth.personal.lockAccount(address), true);
    await assert.rejects(eth.sendTransaction({ ...transfer }), /authentication needed/);
  });

  test("an imported key sends with its passphrase", async () => {
    const { eth } = client.web3;
    const { address, privateKey } = eth.accounts.create();
    assert.equal(await eth.personal.importRawKey(privateKey, "secret"), address.toLowerCase());
    const hash = await eth.personal.sendTransaction(await fund(address), "secret");
    assert.equal((await eth.getTransactionReceipt(hash)).from, address.toLowerCase());
  });

  test("sign gives the key's EIP-191 signature, and ecRecover gives its address", async () => {
    const { eth } = client.web3;
    const account = eth.accounts.create();
    await eth.personal.importRawKey(account.privateKey, "secret");
    const { signature } = account.sign("hello");
    assert.equal(await eth.personal.sign("hello", account.address, "secret"), signature);
    assert.equal(await eth.personal.ecRecover("hello", signature), account.address.toLowerCase());
  });
}

for (const [dialect, flags] of Object.entries(DIALECTS)) {
  for (const transport of ["HTTP", "WebSocket", "IPC"] as const) {
    describe(`web3.js 1.x over ${transport} in ${dialect}`, { timeout: 60_000 }, () => {
      const client = connect(transport, flags);
      requestTests(client);
      if (transport !== "HTTP") subscriptionTests(client);
    });
  }
  describe(`web3.js 1.x's personal in ${dialect}`, () => personalTests(connect("HTTP", flags)));
}
