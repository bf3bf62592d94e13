// Whether the first frame of a stack trace is the line that the corpus marks, on devnode and on Hardhat.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { SOLIDITY_BUILDS, VYPER_BUILDS } from "./builds.ts";
import { isRight, type Finding } from "./cases.ts";
import { findingsOfDevnode } from "./devnode.ts";
import { findingsOfHardhat } from "./hardhat.ts";

/** Hardhat has no lines for Vyper, so those builds are held to a fixed share. */
const VYPER_FLOOR = 0.9;

const table: Record<string, { cases: number; devnode: number; Hardhat?: number }> = {};
after(() => console.table(table));

const countRight = (findings: Finding[]): number => findings.filter(isRight).length;
const misses = (findings: Finding[]): string[] =>
  findings.filter((finding) => !isRight(finding)).map(({ name, seen, marked }) => `${name}: seen ${seen}, marked ${marked}`);

for (const build of SOLIDITY_BUILDS) {
  test(`${build.name}: devnode has at least as many right lines as Hardhat`, async () => {
    const [ours, theirs] = [await findingsOfDevnode(build), await findingsOfHardhat(build)];
    table[build.name] = { cases: ours.length, devnode: countRight(ours), Hardhat: countRight(theirs) };
    if (build.isPlain) {
      // This checks the marks, and that Hardhat has read the build. It gives no trace when a transaction itself runs out of gas.
      const traced = theirs.filter(({ name }) => !["out of gas in a loop", "out of gas at a store"].includes(name));
      assert.deepEqual(misses(traced), [], "Hardhat disagrees with the marks");
    }
    assert.ok(countRight(ours) >= countRight(theirs), `Hardhat has ${countRight(theirs)} right. devnode misses:\n${misses(ours).join("\n")}`);
  });
}

for (const build of VYPER_BUILDS) {
  test(`${build.name}: at least ${VYPER_FLOOR * 100}% of the lines are right`, async () => {
    const ours = await findingsOfDevnode(build);
    table[build.name] = { cases: ours.length, devnode: countRight(ours) };
    assert.ok(countRight(ours) >= VYPER_FLOOR * ours.length, `devnode misses:\n${misses(ours).join("\n")}`);
  });
}
