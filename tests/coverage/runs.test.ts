// Which executions and which sources count, and how runs add up in one file.
import assert from "node:assert/strict";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { RunningNode } from "../harness/node.ts";
import { byCode, readLcov, readWithGenhtml } from "./lcov.ts";
import { PATH, PLAIN, SOURCE } from "./meter.ts";
import { Deployed, creationCode, newProject, readIn, withNode, writeIn, type Call, type Ending } from "./project.ts";

type Work = (meter: Deployed, node: RunningNode) => Promise<unknown>;

const ADD: Call = ["add(uint256)", 1];
const addOnce: Work = (meter) => meter.send(ADD);

function cover(folder: string, work: Work, ...flags: string[]): Promise<Ending> {
  const code = creationCode(PLAIN, "Meter");
  return withNode(folder, ["--coverage", "lcov.info", ...flags], async (node) => work(await Deployed.create(node.http, code), node));
}

const addsIn = (folder: string): number => readLcov(join(folder, "lcov.info"))[PATH].functions["Meter.add"];

async function addsOf(work: Work): Promise<number> {
  const folder = newProject(PLAIN);
  assert.equal((await cover(folder, work)).status, 0);
  return addsIn(folder);
}

test("a transaction counts though a revert has undone it", async () => {
  const adds = await addsOf(async (meter, node) => {
    for (let round = 0; round < 3; round++) {
      const snapshot = await node.rpc("evm_snapshot");
      await meter.send(ADD);
      assert.equal(await node.rpc("evm_revert", snapshot), true);
    }
  });
  assert.equal(adds, 3);
});

test("branches count, dropped or not, and what they inherit counts once", async () => {
  const adds = await addsOf(async (meter, node) => {
    await meter.send(ADD);
    await Promise.all(["kept", "dropped"].map((name) => meter.onBranch(name).send(ADD, ADD)));
    await node.rpc("devnode_dropBranch", "dropped");
  });
  assert.equal(adds, 5);
});

test("a call counts, and so does one that fails", async () => {
  const adds = await addsOf(async (meter, node) => {
    await node.rpc("eth_call", await meter.request(ADD));
    await assert.rejects(node.rpc("eth_call", await meter.request(["add(uint256)", 0])), /nothing to add/);
  });
  assert.equal(adds, 2);
});

test("estimates, traces and the debugger do not count", async () => {
  const adds = await addsOf(async (meter, node) => {
    const request = await meter.request(ADD);
    const hash = await node.rpc("eth_sendTransaction", request);
    for (const method of ["eth_estimateGas", "eth_createAccessList", "debug_traceCall"]) await node.rpc(method, request, "latest");
    for (const method of ["debug_traceTransaction", "devnode_debugOpen", "devnode_gasProfile"]) await node.rpc(method, hash);
  });
  assert.equal(adds, 1);
});

test("a transaction counts when it is mined, and not while it is pending", async () => {
  const adds = await addsOf(async (meter, node) => {
    const send = async (): Promise<unknown> => node.rpc("eth_sendTransaction", { ...(await meter.request(ADD)), gas: 100_000 });
    await node.rpc("evm_setAutomine", false);
    await send();
    await send();
    await node.rpc("eth_getBlockByNumber", "pending", true);
    await node.rpc("evm_mine");
    await send();
    await node.rpc("eth_getBlockByNumber", "pending", true);
  });
  assert.equal(adds, 2);
});

test("devnode_coverage gives what the file will hold", async () => {
  const folder = newProject(PLAIN);
  let lines: { line: number; hits: number }[] = [];
  await cover(folder, async (meter, node) => {
    await meter.send(ADD, ADD);
    ({ lines } = (await node.rpc<{ file: { lines: typeof lines } }>("devnode_coverage", PATH)).file);
  });
  const live = Object.fromEntries(lines.map(({ line, hits }) => [line, hits]));
  assert.equal(byCode(SOURCE, live)["emit Added(amount);"], 2);
  assert.deepEqual(readLcov(join(folder, "lcov.info"))[PATH].lines, live);
});

test("a second run replaces the file, unless it appends", async () => {
  const folder = newProject(PLAIN);
  await cover(folder, (meter) => meter.send(ADD, ADD));
  await cover(folder, addOnce);
  assert.equal(addsIn(folder), 1);
  await cover(folder, addOnce, "--coverage-append");
  assert.equal(addsIn(folder), 2);
});

test("six processes that stop together lose no count", async () => {
  const [folder, processes] = [newProject(PLAIN), 6];
  let [waiting, release] = [processes, (): void => {}];
  const allHaveSent = new Promise<void>((resolve) => (release = resolve));
  const work: Work = async (meter) => {
    await meter.send(ADD, ADD, ["add(uint256)", 0, "fails"]).finally(() => --waiting || release());
    await allHaveSent;
  };
  const endings = await Promise.all(Array.from({ length: processes }, () => cover(folder, work, "--coverage-append")));

  assert.deepEqual(endings.map(({ status }) => status), Array(processes).fill(0));
  const { functions, branches } = (await readWithGenhtml(join(folder, "lcov.info"), folder))[PATH];
  assert.equal(functions["Meter.add"], 3 * processes);
  assert.deepEqual(byCode(SOURCE, branches)['require(amount > 0, "nothing to add");'], [2 * processes, processes]);
  assert.deepEqual(readdirSync(folder).sort(), ["artifacts", "contracts", "lcov.info"]);
});

test("appending keeps another tool's records, saved with a byte-order mark and CRLF", async () => {
  const folder = newProject(PLAIN);
  writeIn(folder, "lcov.info", "\ufeffTN:\r\nSF:app.js\r\nFN:1,main\r\nFNDA:4,main\r\nDA:1,4\r\nBRDA:1,0,0,-\r\nend_of_record\r\n");
  await cover(folder, addOnce, "--coverage-append");
  assert.deepEqual(readLcov(join(folder, "lcov.info"))["app.js"], { lines: { 1: 4 }, branches: { 1: [0] }, functions: { main: 4 } });
  assert.equal(addsIn(folder), 1);
});

test("appending to a file that is not LCOV fails, and leaves it as it was", async () => {
  const folder = newProject(PLAIN);
  writeIn(folder, "lcov.info", "TN:\nmy notes\n");
  const { status, output } = await cover(folder, addOnce, "--coverage-append");
  assert.equal(status, 1);
  assert.match(output, /lcov\.info: its line 2 is not LCOV/);
  assert.equal(readIn(folder, "lcov.info"), "TN:\nmy notes\n");
});

test("a source that has changed since its build, or is gone, is not listed", async () => {
  const changes = [(folder: string): void => writeIn(folder, PATH, `\n${SOURCE}`), (folder: string): void => rmSync(join(folder, PATH))];
  for (const change of changes) {
    const folder = newProject(PLAIN);
    change(folder);
    assert.match((await cover(folder, addOnce)).output, /there is no coverage to write/);
    assert.deepEqual(readLcov(join(folder, "lcov.info")), {});
  }
});

test("Ctrl-C writes the file, and SIGKILL cannot", async () => {
  for (const signal of ["SIGINT", "SIGKILL"] as const) {
    const folder = newProject(PLAIN);
    await cover(folder, async (meter, node) => {
      await meter.send(ADD);
      await new Promise((resolve) => node.process.once("exit", resolve).kill(signal));
    });
    assert.equal(existsSync(join(folder, "lcov.info")) && addsIn(folder), signal === "SIGINT" && 1);
  }
});
