import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { SHOW_CLIENT, assertRefused, testCommands } from "./commands.ts";
import { runCovered } from "./coverage.ts";
import { testParity } from "./parity.ts";
import { Project } from "./project.ts";
import { UPSTREAM_CHAIN_ID, startUpstream } from "./upstream.ts";

const project = new Project(3);
await project.run("compile");
const upstream = await startUpstream();
after(() => upstream.stop());

test("hardhat test passes under Mocha and node:test, and prints console.log", async () => {
  const output = await project.run("test");
  assert.match(output, /\b18 passing/);
  assert.equal(output.match(/tea costs 7/g)?.length, 1);
});

test("parallel Mocha workers and node:test pass, and write one coverage file", async () => {
  const { output, hits } = await runCovered(project, "test", { PARALLEL: "true" });
  assert.match(output, /\b18 passing/);
  // 6 buys succeed with ethers and 3 with viem, and Ignition tries its own in a call. One that fails stops at its estimate.
  assert.deepEqual(hits, { buy: 10, announce: 1, refuse: 0 });
});

test("the import works in a TypeScript config", async () => {
  writeFileSync(join(project.folder, "typed.config.ts"), 'import "hardhat-devnode";\nconst config: object = {};\nexport default config;\n');
  assert.match(await project.run("--config typed.config.ts run --no-compile scripts/client.js"), /\/devnode\//);
});

test("--gas-stats runs on Hardhat's own network, and says so", async () => {
  const output = await project.run(`--gas-stats ${SHOW_CLIENT}`);
  assert.match(output, /--gas-stats needs Hardhat's own network/);
  assert.match(output, /\/edr\//);
});

testCommands(project);
testParity(project, upstream);

test("a transactionGasCap of another size is refused", () =>
  assertRefused(project, "transactionGasCap", { NETWORK: { transactionGasCap: 1_000_000 } }));

test("a hardfork history for the forked chain is refused", () => {
  const CHAINS = { [UPSTREAM_CHAIN_ID]: { name: "upstream", hardforkHistory: { cancun: { blockNumber: 0 } } } };
  return assertRefused(project, `chainDescriptors.${UPSTREAM_CHAIN_ID}.hardforkHistory`, { NETWORK: { forking: { url: upstream.url } }, CHAINS });
});
