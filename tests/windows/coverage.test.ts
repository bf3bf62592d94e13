import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { newWindowsFolder, start } from "./wine.ts";

/** The selector of `climb(uint256)`. */
const CLIMB = "0xffd931f3";
const ladder = (name: string) => new URL(`../../fixtures/ladder/${name}`, import.meta.url);

test("nodes that stop together find the project's sources, and add up their coverage in one file", async (t) => {
  process.chdir(newWindowsFolder().unix);
  cpSync(ladder("Ladder.sol"), "Ladder.sol");
  cpSync(ladder("build.json"), "out/build.json");
  const { evm } = JSON.parse(readFileSync("out/build.json", "utf8")).output.contracts["Ladder.sol"].Ladder;

  const nodes = [];
  for (const rungs of [1, 2, 3]) {
    const node = await start(t, "--coverage", "reports\\lcov.info", "--coverage-append");
    const [from] = await node.rpc<string[]>("eth_accounts");
    const hash = await node.rpc("eth_sendTransaction", { from, data: `0x${evm.bytecode.object}` });
    const { contractAddress: to } = await node.rpc<{ contractAddress: string }>("eth_getTransactionReceipt", hash);
    await node.rpc("eth_sendTransaction", { from, to, data: CLIMB + String(rungs).padStart(64, "0") });
    nodes.push(node.process);
  }
  // Wine turns this signal into Ctrl-C.
  const exits = await Promise.all(nodes.map((node) => node.kill("SIGINT") && once(node, "exit")));
  assert.deepEqual(exits, Array(3).fill([0, null]));

  const line = readFileSync("Ladder.sol", "utf8").split("\n").findIndex((text) => text.includes("return next;")) + 1;
  const records = readFileSync("reports/lcov.info", "utf8").split("\n");
  assert.deepEqual(records.filter((record) => record.startsWith("SF:") || record.startsWith(`DA:${line},`)), ["SF:Ladder.sol", `DA:${line},${1 + 2 + 3}`]);
});
