import assert from "node:assert/strict";
import { after, test } from "node:test";
import { PLAIN, assertRefused, testCommands } from "./commands.ts";
import { runCovered } from "./coverage.ts";
import { testParity } from "./parity.ts";
import { Project } from "./project.ts";
import { UPSTREAM_CHAIN_ID, startUpstream } from "./upstream.ts";

const project = new Project(2);
await project.run("compile");
const upstream = await startUpstream();
after(() => upstream.stop());

test("hardhat test passes with ethers and viem, and prints console.log", async () => {
  const output = await project.run("test");
  assert.match(output, /\b13 passing/);
  assert.equal(output.match(/tea costs 7/g)?.length, 1);
});

for (const line of ["test", "test --parallel"]) {
  test(`hardhat ${line} writes the coverage of all its tests`, async () => {
    const { output, hits } = await runCovered(project, line);
    assert.match(output, /\b13 passing/);
    // The tests with ethers send 9 buys and those with viem 2, and Ignition tries its own in a call. A send that fails is mined.
    assert.deepEqual(hits, { buy: 12, announce: 1, refuse: 0 });
  });
}

test("solidity-coverage runs on Hardhat's own network, and says so", async () => {
  const output = await project.run(`${PLAIN} run --no-compile scripts/coverage.js`);
  assert.match(output, /solidity-coverage needs Hardhat's own network/);
  assert.match(output, /\/edr\//);
});

test("a plugin that reaches for Hardhat's EVM is told how to get it", async () => {
  assert.match(await project.run(`${PLAIN} run --no-compile scripts/evm.js`, {}, 1), /needs the EVM.*HARDHAT_DEVNODE=off/);
});

testCommands(project);
testParity(project, upstream);

test("enableRip7212 before Osaka is refused", () =>
  assertRefused(project, "enableRip7212", { NETWORK: { hardfork: "cancun", enableRip7212: true } }));

test("a hardfork history for the forked chain is refused", () => {
  const chains = { [UPSTREAM_CHAIN_ID]: { hardforkHistory: { cancun: 0 } } };
  return assertRefused(project, `chains.${UPSTREAM_CHAIN_ID}.hardforkHistory`, { NETWORK: { forking: { url: upstream.url }, chains } });
});
