// `truffle test` on a project for each generation of Solidity. The assertions are in projects/*/test.
import assert from "node:assert/strict";
import { test } from "node:test";
import { openProject } from "./project.ts";

const SUITES = [
  { solidity: "0.4", tests: 2, shows: "throw and selfdestruct" },
  { solidity: "0.5", tests: 4, shows: "reasons, invalid opcodes and a test written in Solidity" },
  { solidity: "0.8", tests: 8, shows: "snapshots between suites, events and time travel" },
] as const;

for (const { solidity, tests, shows } of SUITES) {
  test(`truffle test passes on Solidity ${solidity}, with ${shows}`, async (t) => {
    const project = await openProject(solidity);
    t.after(project.node.stop);
    const printed = await project.truffle("test");
    assert.match(printed, new RegExp(`^# pass ${tests}\n# fail 0$`, "m"));
    // OpenZeppelin's helpers warn if they do not know the node by its version.
    assert.doesNotMatch(printed, /Assertions may yield false negatives/);
  });
}
