import assert from "node:assert/strict";
import { test } from "node:test";
import { freePort } from "../harness/ports.ts";
import { until } from "../harness/until.ts";
import { DEVNODE_EXE, newWindowsFolder, run, runInNode, start } from "./wine.ts";

const NONE = "No detached instances found\n";
const devnode = (...args: string[]) => runInNode<{ status: number; stdout: string; stderr: string }>("capture.mts", DEVNODE_EXE, ...args);
const list = async () => (await run(DEVNODE_EXE, "instances", "list")).printed;

async function detach(...flags: string[]): Promise<{ name: string; port: number }> {
  const port = await freePort();
  const { status, stdout, stderr } = await devnode("--detach", "--port", String(port), ...flags);
  assert.equal(status, 0, stderr);
  assert.match(stdout, /^devnode_\w+\n$/);
  return { name: stdout.trim(), port };
}

test("a detached node answers, is listed, and saves its dump when it is stopped", async (t) => {
  const dump = `${newWindowsFolder().windows}\\state.json`;
  const { name, port } = await detach("--dump-state", dump);
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "anvil_mine", params: [3] });
  await (await fetch(`http://127.0.0.1:${port}`, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
  assert.match(await list(), new RegExp(`^\\d+ +${name} .* 127.0.0.1:${port} `, "m"));

  assert.deepEqual(await run(DEVNODE_EXE, "instances", "stop", name), { status: 0, printed: "Instance stopped\n" });
  assert.equal(await list(), NONE);
  assert.equal(await (await start(t, "--load-state", dump)).rpc("eth_blockNumber"), "0x3");
});

test("a detached node that is killed leaves the list", async () => {
  const { name } = await detach();
  const pid = new RegExp(`^(\\d+) +${name} `, "m").exec(await list())?.[1] ?? assert.fail(`${name} is not listed`);
  assert.equal((await run("taskkill", "/f", "/pid", pid)).status, 0);
  await until(async () => !(await list()).includes(name));
  assert.match((await run(DEVNODE_EXE, "instances", "stop", name)).printed, /no instance is named/);
});

test("--detach gives the error of a node whose port is in use", async (t) => {
  const { port } = await start(t);
  const { status, stderr } = await devnode("--detach", "--port", String(port));
  assert.equal(status, 1);
  assert.match(stderr, new RegExp(`port ${port} is already in use`));
});
