import assert from "node:assert/strict";
import { test } from "node:test";
import { newWindowsFolder, runInNode } from "./wine.ts";

test("a provider mines a transfer, and notifies of its block", async () => {
  assert.deepEqual(await runInNode("addon.mts", "provider"), { status: "0x1", head: "0x1" });
});

test("a provider frees its database at disconnect, for the next one", async () => {
  assert.deepEqual(await runInNode("addon.mts", "database", newWindowsFolder().windows), ["0x1", "0x2"]);
});

test("a server answers over HTTP, and closes", async () => {
  assert.deepEqual(await runInNode("addon.mts", "server"), { jsonrpc: "2.0", id: 1, result: "0x1" });
});

test("worker threads, one after another, each mine on a provider that they leave open", async () => {
  assert.deepEqual(await runInNode("addon.mts", "workers"), ["0x1", "0x1"]);
});
