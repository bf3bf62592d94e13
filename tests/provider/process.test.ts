// How a provider lives with its process: when that exits, and how the event loop is shared.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ALICE, BOB, starter } from "./libraries.ts";
import { printedBy } from "./program.ts";
import { scratchFolder } from "./scratch.ts";

/** Jumps back until the gas is gone. */
const SPIN = { data: "0x5b600056", gas: 500_000_000 };
const SPINNING = { quiet: true, callGasLimit: SPIN.gas };
const TRANSFER = JSON.stringify({ from: ALICE, to: BOB });

const ENDING: [name: string, script: string, printed: string][] = [
  [
    "an unused provider",
    `library.provider({ quiet: true }).on("connect", () => console.log("connected"))`,
    "connected",
  ],
  ["the default logger", `await library.provider().send("eth_chainId")`, "eth_chainId"],
  [
    "a block that is awaited after a strict send",
    `const provider = library.provider({ quiet: true, deterministic: true, instamine: "strict" });
     await provider.send("eth_subscribe", ["newHeads"]);
     for (let count = 0; count < 20; count++) {
       await provider.send("eth_sendTransaction", [${TRANSFER}]);
       await provider.once("message");
     }
     console.log(await provider.send("eth_blockNumber"))`,
    "0x14",
  ],
  [
    "a disconnect",
    `const provider = library.provider({ quiet: true });
     await provider.send("eth_chainId");
     await provider.disconnect();
     console.log("ended")`,
    "ended",
  ],
  [
    "a server, which alone keeps it alive until it is closed",
    `const server = library.server({ quiet: true });
     await server.listen(0, "127.0.0.1");
     setTimeout(() => server.close().then(() => console.log("closed")), 300).unref()`,
    "closed",
  ],
];

for (const [name, script, printed] of ENDING) {
  test(`the process ends after ${name}, as with Ganache`, () => {
    // Ganache may first say that it has no native server for this Node.
    assert.equal(printedBy(`const library = require("ganache"); ${script}`).split("\n").at(-1), printed);
    assert.equal(printedBy(`const library = require("devnode"); ${script}`), printed);
  });
}

test("the process ends with interval mining and a subscription", () => {
  const script = `const provider = require("devnode").provider({ quiet: true, blockTime: 0.01 });
    provider.on("message", () => {});
    console.log(await provider.send("eth_subscribe", ["newHeads"]))`;
  assert.equal(printedBy(script), "0x1");
});

test("a failed start that nobody waits for ends the process quietly", () => {
  const options = "{ unlocked_accounts: [99] }";
  assert.equal(
    printedBy(
      `require("devnode").provider(${options}).once("connect", () => {}); require("devnode").server(${options})`,
    ),
    "",
  );
});

test("process.exit does not wait for a long call", () => {
  const script = `const provider = require("devnode").provider({ quiet: true, callGasLimit: 1e12 });
    await provider.once("connect");
    provider.send("eth_call", [{ data: "${SPIN.data}" }]).catch(() => console.log("answered"));
    setTimeout(() => process.exit(), 50)`;
  assert.equal(printedBy(script), "");
});

test("fake timers, installed first, neither end nor stall the process", () => {
  const script = `const fake = require("@sinonjs/fake-timers");
    fake.install({ toFake: Object.keys(fake.timers) });
    const provider = require("devnode").provider(${JSON.stringify(SPINNING)});
    await provider.send("eth_subscribe", ["newHeads"]);
    await provider.send("eth_call", [${JSON.stringify(SPIN)}]).catch(() => {});
    await new Promise((done) => provider.send({ method: "evm_mine" }, done));
    const { data } = await provider.once("message");
    await provider.disconnect();
    require("node:fs").writeSync(1, data.result.number)`;
  assert.equal(printedBy(script), "0x1");
});

test("what a listener or a callback throws is uncaught, and the provider goes on", () => {
  const script = `process.on("uncaughtException", (error) => console.log(error.message));
    const provider = require("devnode").provider({ quiet: true });
    provider.on("connect", () => { throw new Error("listener") });
    provider.send({ method: "eth_chainId" }, () => { throw new Error("callback") });
    console.log(await provider.send("eth_chainId"))`;
  assert.deepEqual(printedBy(script).split("\n").sort(), ["0x539", "callback", "listener"]);
});

test("a provider that is dropped frees its database, and one with a subscription is kept", () => {
  const script = `const start = (options) => require("devnode").provider({ quiet: true, ...options });
    const db_path = ${JSON.stringify(scratchFolder())};
    await start({ db_path }).send("evm_mine");
    let blocks = 0;
    await (async (provider) => {
      provider.on("message", () => blocks++);
      await provider.send("eth_subscribe", ["newHeads"]);
    })(start({ blockTime: 0.02 }));
    let number;
    while (!number || blocks < 20) {
      await require("node:timers/promises").setTimeout(10);
      gc();
      number ??= await start({ db_path }).send("eth_blockNumber").catch(() => {});
    }
    console.log(number)`;
  assert.equal(printedBy(script, "--expose-gc"), "0x1");
});

test("worker threads have chains of their own, and may be ended in the middle of a call", () => {
  const inWorker = `const { parentPort, workerData } = require("node:worker_threads");
    const provider = require("devnode").provider({ ...${JSON.stringify(SPINNING)}, chainId: workerData });
    provider.send("eth_chainId").then((id) => {
      if (workerData === 3) provider.on("ganache:vm:tx:step", () => parentPort.postMessage(id));
      return workerData === 3 ? provider.send("eth_call", [${JSON.stringify(SPIN)}]) : parentPort.postMessage(id);
    });`;
  const script = `const { once } = require("node:events"), { Worker } = require("node:worker_threads");
    const ids = [1, 2, 3].map(async (workerData) => {
      const worker = new Worker(${JSON.stringify(inWorker)}, { eval: true, workerData });
      const [[id]] = await Promise.all([once(worker, "message").finally(() => workerData === 3 && worker.terminate()), once(worker, "exit")]);
      return id;
    });
    console.log(...(await Promise.all(ids)), await require("devnode").provider({ quiet: true }).send("eth_chainId"))`;
  assert.equal(printedBy(script), "0x1 0x2 0x3 0x539");
});

/** The share of `work`'s time that the longest wait of a timer took. */
async function longestStall(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  let [last, longest] = [began, 0];
  const tick = () => ([longest, last] = [Math.max(longest, performance.now() - last), performance.now()]);
  const timer = setInterval(tick, 1);
  await work().finally(() => clearInterval(timer));
  tick();
  return longest / (last - began);
}

test("timers run during a long call", async (t) => {
  const provider = starter(t)(SPINNING);
  assert.ok((await longestStall(() => assert.rejects(provider.send("eth_call", [SPIN]), /out of gas/))) < 0.25);
});

test("timers run during a loop of quick requests", async (t) => {
  const provider = starter(t)();
  const loop = async () => {
    for (let count = 0; count < 50_000; count++) await provider.send("eth_blockNumber");
  };
  assert.ok((await longestStall(loop)) < 0.25);
});

test("timers run during a flood of steps", async (t) => {
  const provider = starter(t)();
  provider.on("ganache:vm:tx:step", () => {});
  assert.ok(
    (await longestStall(() => assert.rejects(provider.send("eth_call", [{ ...SPIN, gas: 2e6 }]), /out of gas/))) < 0.25,
  );
});
