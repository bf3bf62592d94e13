import assert from "node:assert/strict";
import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { RunningNode } from "../harness/node.ts";
import { DEVNODE_EXE, kill, newWindowsFolder, run, start } from "./wine.ts";

const PAYEE = `0x${"5e".repeat(20)}`;
const balance = async (node: RunningNode) => Number(await node.rpc("eth_getBalance", PAYEE, "latest"));

async function payOneWei(node: RunningNode): Promise<string> {
  const [from] = await node.rpc<string[]>("eth_accounts");
  return node.rpc("eth_sendTransaction", { from, to: PAYEE, value: "0x1" });
}

async function assertLocked(folder: string): Promise<void> {
  const { status, printed } = await run(DEVNODE_EXE, "--port", "0", "--db", folder);
  assert.equal(status, 1, printed);
  assert.match(printed, /the database .*Zoë's files.* is in use by another node/);
}

test("what was acknowledged survives a kill, twice", async (t) => {
  const { windows } = newWindowsFolder();
  const hashes: string[] = [];
  for (let session = 0; session < 2; session++) {
    const node = await start(t, "--db", windows);
    for (let i = 0; i < 10; i++) hashes.push(await payOneWei(node));
    await kill(node.process);
  }
  const node = await start(t, "--db", windows);
  assert.equal(await balance(node), 20);
  for (const [at, hash] of hashes.entries()) {
    assert.equal(Number((await node.rpc<{ blockNumber: string }>("eth_getTransactionReceipt", hash)).blockNumber), at + 1);
  }
});

test("a second node is refused, and the first goes on", async (t) => {
  const { windows } = newWindowsFolder();
  const node = await start(t, "--db", windows, "--database.sync");
  await payOneWei(node);
  await assertLocked(windows);
  await payOneWei(node);
  await kill(node.process);
  assert.equal(await balance(await start(t, "--db", windows)), 2);
});

test("a long journal is written anew at a start, and the new file is locked and kept up", async (t) => {
  const { unix, windows } = newWindowsFolder();
  const size = () => statSync(join(unix, "devnode.db")).size;
  const first = await start(t, "--db", windows, "--quiet");
  // docs/storage.md puts the limit at 10,000 frames.
  for (let done = 0; done < 10_100; done += 100) {
    const batch = Array.from({ length: 100 }, (_, id) => ({ jsonrpc: "2.0", id, method: "anvil_setBalance", params: [PAYEE, done + id + 1] }));
    await (await fetch(first.http, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(batch) })).json();
  }
  await kill(first.process);
  const before = size();

  const second = await start(t, "--db", windows);
  assert(size() < before / 10, `${before} bytes became ${size()}`);
  await assertLocked(windows);
  await payOneWei(second);
  await kill(second.process);
  assert.equal(await balance(await start(t, "--db", windows)), 10_101);
});

test("a damaged file is refused, and a repair keeps a copy and the blocks before the damage", async (t) => {
  const { unix, windows } = newWindowsFolder();
  const first = await start(t, "--db", windows);
  for (let i = 0; i < 3; i++) await payOneWei(first);
  await kill(first.process);
  const damaged = readFileSync(join(unix, "devnode.db"));
  damaged[damaged.length - 1] ^= 0xff;
  writeFileSync(join(unix, "devnode.db"), damaged);

  const { status, printed } = await run(DEVNODE_EXE, "--port", "0", "--db", windows);
  assert.equal(status, 1, printed);
  assert.match(printed, /--database\.repair/);
  assert.equal(await balance(await start(t, "--db", windows, "--database.repair")), 2);
  assert(readFileSync(join(unix, "devnode.db.damaged")).equals(damaged), readdirSync(unix).join());
});
