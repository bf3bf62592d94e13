// Runs the project's own Mocha tests as its author would.
import assert from "node:assert/strict";
import { test } from "node:test";
import { openProject } from "./project.ts";

interface MochaReport {
  passes: { fullTitle: string }[];
  failures: { fullTitle: string; err: { stack: string } }[];
  pending: unknown[];
}

const { hardhat, readBuilt } = await openProject();
await hardhat("compile");

for (const name of ["matchers", "network-helpers"]) {
  test(`hardhat test --network localhost passes with ${name}`, async (t) => {
    const run = hardhat("test", "--no-compile", "--network", "localhost", `test/${name}.cjs`);
    const failure = await run.then(() => undefined, (error: Error) => error);
    const report = await readBuilt<MochaReport>("report.json").catch((error) => assert.fail(failure ?? error));

    report.passes.forEach(({ fullTitle }) => t.diagnostic(fullTitle));
    assert.deepEqual(report.failures.map(({ fullTitle, err }) => `${fullTitle}: ${err.stack}`), []);
    assert.ifError(failure);
    assert.deepEqual(report.pending, []);
    assert.notEqual(report.passes.length, 0);
  });
}
