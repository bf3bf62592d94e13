import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import devnode, { ServerStatus, type EthereumProvider } from "devnode";
import { until } from "../harness/until.ts";
import { ALICE, BOB, USUAL, starter } from "./libraries.ts";
import { printedBy } from "./program.ts";
import { scratchFolder } from "./scratch.ts";

const STRANGER = `0x${"77".repeat(20)}`;
const PINNED = { blockNumber: 1, disableCache: true };

function branchOf(t: TestContext, parent: EthereumProvider): EthereumProvider {
  const branch = parent.branch();
  t.after(() => branch.disconnect());
  return branch;
}

function pay(provider: EthereumProvider, value: number): Promise<string> {
  return provider.send("eth_sendTransaction", [{ from: ALICE, to: STRANGER, value }]);
}

function balances(...providers: EthereumProvider[]): Promise<number[]> {
  return Promise.all(providers.map(async (provider) => Number(await provider.send("eth_getBalance", [STRANGER]))));
}

test("a branch has its parent's history, and later writes on either side stay there", async (t) => {
  const parent = starter(t)();
  const hash = await pay(parent, 1);
  const branch = branchOf(t, parent);
  const twig = branchOf(t, branch);
  await Promise.all([pay(parent, 10), pay(branch, 100), pay(twig, 1000)]);
  assert.deepEqual(await balances(parent, branch, twig), [11, 101, 1001]);
  assert.deepEqual(
    await branch.send("eth_getTransactionReceipt", [hash]),
    await parent.send("eth_getTransactionReceipt", [hash]),
  );
});

for (const instamine of ["eager", "strict"] as const) {
  test(`in ${instamine} mining, a branch has the writes that were sent before it, awaited or not`, async (t) => {
    const parent = starter(t)({ instamine });
    const sends: Promise<string>[] = [];
    const branches = Array.from({ length: 20 }, () => {
      const branch = branchOf(t, parent);
      sends.push(pay(parent, 1));
      return branch;
    });
    await Promise.all(sends);
    assert.deepEqual(await balances(...branches), [...branches.keys()]);
  });
}

test("a branch has its parent's accounts and options, and a wallet of its own", async (t) => {
  const parent = starter(t)({ seed: undefined, total_accounts: 2, chainId: 5 });
  const early = branchOf(t, parent);
  assert.deepEqual(early.getInitialAccounts(), parent.getInitialAccounts());
  assert.deepEqual(early.getOptions().wallet, parent.getOptions().wallet);

  const added = await parent.send("personal_newAccount", ["secret"]);
  const late = branchOf(t, parent);
  const initial = Object.keys(parent.getInitialAccounts());
  assert.deepEqual(await early.send("eth_accounts"), initial);
  assert.deepEqual(await late.send("eth_accounts"), [...initial, added]);
  assert.equal(await late.send("eth_chainId"), "0x5");
  await late.send("personal_newAccount", ["secret"]);
  assert.deepEqual(await parent.send("eth_accounts"), [...initial, added]);
});

test("a branch starts without its parent's snapshots", async (t) => {
  const parent = starter(t)();
  const snapshot = await parent.send("evm_snapshot");
  await pay(parent, 1);
  const branch = branchOf(t, parent);
  assert.equal(await branch.send("evm_revert", [snapshot]), false);
  assert.equal(await parent.send("evm_revert", [snapshot]), true);
  assert.deepEqual(await balances(parent, branch), [0, 1]);
});

test("a branch and its parent each have their own subscriptions and events", async (t) => {
  const record = (provider: EthereumProvider) => {
    const seen: string[] = [];
    for (const name of ["connect", "disconnect", "ganache:vm:tx:before"]) provider.on(name, () => seen.push(name));
    provider.on("ganache:vm:tx:step", ({ data }) => seen.push(data.opcode.name));
    provider.on("message", ({ data }) => seen.push(data.result.number));
    return seen;
  };
  const parent = starter(t)();
  const ofParent = record(parent);
  const inherited = await parent.send("eth_subscribe", ["newHeads"]);
  const branch = branchOf(t, parent);
  const ofBranch = record(branch);

  await branch.send("evm_mine");
  assert.equal(await branch.send("eth_unsubscribe", [inherited]), false);
  await branch.send("eth_subscribe", ["newHeads"]);
  await branch.send("eth_sendTransaction", [{ from: ALICE, data: "0x3000" }]);
  await parent.send("eth_sendTransaction", [{ from: ALICE, data: "0x3300" }]);
  await branch.disconnect();
  await parent.send("eth_chainId");
  assert.deepEqual(ofParent, ["connect", "ganache:vm:tx:before", "CALLER", "STOP", "0x1"]);
  assert.deepEqual(ofBranch, ["connect", "ganache:vm:tx:before", "ADDRESS", "STOP", "0x2", "disconnect"]);
});

test("a branch writes to its parent's logger, also after the parent's disconnect", async (t) => {
  const lines: string[] = [];
  const parent = starter(t)({ logger: { log: (line) => lines.push(line) } });
  const branch = branchOf(t, parent);
  const first = await pay(branch, 1);
  await until(() => lines.join().includes(first));
  await parent.disconnect();
  const second = await pay(branch, 1);
  await until(() => lines.join().includes(second));
});

test("a branch outlives its parent, and writes nothing to the parent's database", async (t) => {
  const start = starter(t);
  const database = { dbPath: scratchFolder() };
  const parent = start({ database });
  const paid = pay(parent, 1);
  const branch = branchOf(t, parent);
  await Promise.all([paid, pay(branch, 10), parent.disconnect()]);
  const reopened = start({ database });
  await pay(branch, 100);
  assert.deepEqual(await balances(reopened, branch), [1, 111]);
});

test("a branch's disconnect leaves its parent's server open", async (t) => {
  const server = devnode.server(USUAL);
  await server.listen(0);
  t.after(() => server.close());
  const branch = server.provider.branch();
  await branch.disconnect();
  await assert.rejects(branch.send("eth_chainId"), { code: 4900 });
  assert.equal(server.status, ServerStatus.open);
  await pay(server.provider, 1);
});

for (const isParentEnded of [false, true]) {
  test(`a branch of a fork reads fork.provider${isParentEnded ? " after its parent's disconnect" : ""}`, async (t) => {
    const start = starter(t);
    const upstream = start();
    await pay(upstream, 1000);
    const parent = start({ fork: { provider: upstream, ...PINNED } });
    const branch = branchOf(t, parent);
    if (isParentEnded) await parent.disconnect();
    await pay(branch, 1);
    assert.deepEqual(await balances(upstream, branch), [1000, 1001]);
    if (!isParentEnded) assert.deepEqual(await balances(parent), [1000]);
  });
}

test("a branch of a fork reads fork.provider when nothing refers to its parent", () => {
  const script = `const start = (options) => require("devnode").provider({ ...${JSON.stringify(USUAL)}, ...options });
    const upstream = start();
    await upstream.send("eth_sendTransaction", [{ from: "${ALICE}", to: "${STRANGER}", value: 7 }]);
    const fork = { provider: upstream, retries: 0, ...${JSON.stringify(PINNED)} };
    const branch = start({ fork }).branch().branch();
    await branch.once("connect");
    for (let count = 0; count < 5; count++) {
      await require("node:timers/promises").setTimeout(10);
      gc();
    }
    console.log(await branch.send("eth_getBalance", ["${STRANGER}"]))`;
  assert.equal(printedBy(script, "--expose-gc"), "0x7");
});

test("a branch of a provider that fails to start fails with the same reason", async (t) => {
  const parent = starter(t)({ unlocked_accounts: [99] });
  const reason = /there is no account 99/;
  const assertFails = async (branch: EthereumProvider) => {
    const error = branch.once("error");
    await Promise.all([branch.once("connect"), branch.send("eth_chainId")].map((wait) => assert.rejects(wait, reason)));
    assert.match((await error).message, reason);
    assert.throws(() => branch.getInitialAccounts(), reason);
  };
  await assertFails(branchOf(t, parent));
  // By now the parent has failed, where the first branch was made during its start.
  await assertFails(branchOf(t, parent));
});

test("branch throws once disconnect has been called", async (t) => {
  const parent = starter(t)();
  const stopped = parent.disconnect();
  assert.throws(() => parent.branch(), /Cannot branch, the provider is disconnected/);
  await stopped;
  assert.throws(() => parent.branch(), /Cannot branch, the provider is disconnected/);
});

test("the process waits for a branch's replies, and then ends without any disconnect", () => {
  const script = `const parent = require("devnode").provider(${JSON.stringify(USUAL)});
    parent.branch();
    const branch = parent.branch();
    await branch.send("eth_subscribe", ["newHeads"]);
    await branch.send("eth_sendTransaction", [{ from: "${ALICE}", to: "${BOB}" }]);
    console.log(await branch.send("eth_blockNumber"));
    await branch.send("evm_setIntervalMining", [1])`;
  assert.equal(printedBy(script), "0x1");
});
