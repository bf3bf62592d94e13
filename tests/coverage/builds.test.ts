// The same calls on each kind of build, against the marks in the source.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { VYPER_BUILDS, type Build } from "../stack-traces/builds.ts";
import { byCode, marksOf, readLcov, type FileCoverage } from "./lcov.ts";
import { BUILDS, CALLS, FUNCTIONS, PATH, PLAIN, SOURCE } from "./meter.ts";
import { Deployed, creationCode, inTests, newProject, withNode, type Call } from "./project.ts";

async function cover(build: Build, contract: string, calls: Call[]): Promise<Record<string, FileCoverage>> {
  const folder = newProject(build);
  await withNode(folder, ["--coverage", "lcov.info"], async (node) => (await Deployed.create(node.http, creationCode(build, contract))).send(...calls));
  return readLcov(join(folder, "lcov.info"));
}

/** What is listed must be as expected, and at least `share` of what is expected must be listed. */
function assertPart<T>(seen: Record<string, T>, expected: Record<string, T>, share: number): void {
  assert.deepEqual(seen, Object.fromEntries(Object.entries(expected).filter(([key]) => key in seen)));
  const missing = Object.keys(expected).filter((key) => !(key in seen));
  assert.ok(missing.length <= Object.keys(expected).length * (1 - share), `not listed: ${missing.join(", ")}`);
}

const marks = marksOf(SOURCE);

for (const build of BUILDS) {
  test(`${build.name} ${build.isPlain ? "has every count" : "has the right count of what it lists"}`, async () => {
    const { lines, branches, functions } = (await cover(build, "Meter", CALLS))[PATH];
    assertPart(byCode(SOURCE, lines), byCode(SOURCE, marks.lines), build.isPlain ? 1 : 0.75);
    assertPart(byCode(SOURCE, branches), byCode(SOURCE, marks.branches), build.isPlain ? 1 : 0.5);
    assertPart(functions, FUNCTIONS, build.isPlain ? 1 : 0.8);
    assert.equal(functions["Meter.reset"], 0, "a function that nobody called must show as a miss");
  });
}

const LOOPS = readFileSync(inTests("coverage/contracts/Loops.sol"), "utf8");

for (const settings of BUILDS.filter(({ version }) => version === PLAIN.version)) {
  const build = { ...settings, name: settings.name.replace("meter", "loops"), sources: { "contracts/Loops.sol": LOOPS } };
  test(`${build.name} counts each pass of a loop`, async () => {
    const calls = ["countDown", "atLeastOnce", "endless", "nested", "recurse"].map((name): Call => [`${name}(uint256)`, 3]);
    const { lines, branches } = (await cover(build, "Loops", calls))["contracts/Loops.sol"];
    const expected = { lines: byCode(LOOPS, marksOf(LOOPS).lines), branches: byCode(LOOPS, marksOf(LOOPS).branches) };
    // Even the plain build has no instruction for this `break`, as solc folds it into the loop's jump. So its choice is not listed either.
    if (build.isPlain) {
      delete expected.lines["break;"];
      delete expected.branches["if (--limit == 0) {"];
    }
    // A known limit: this build's source map does not show that the return runs.
    if (build.name.endsWith("viaIR")) [expected.lines["return 1;"], expected.branches["if (n == 1) {"]] = [0, [0, 3]];
    assertPart(byCode(LOOPS, lines), expected.lines, build.isPlain ? 1 : 0.75);
    assertPart(byCode(LOOPS, branches), expected.branches, build.isPlain ? 1 : 0);
  });
}

const TALLY = readFileSync(inTests("coverage/contracts/Tally.vy"), "utf8");
const TALLY_CALLS: Call[] = [
  ["add(uint256)", 1],
  ["add(uint256)", 2],
  ["add(uint256)", 50],
  ["add(uint256)", 0, "fails"],
  ["repeat(uint256)", 1],
];

for (const settings of VYPER_BUILDS) {
  // A loop's variable has no type in Vyper 0.3.
  const source = settings.version.startsWith("0.3") ? TALLY.replace("i: uint256 in", "i in") : TALLY;
  const build = { ...settings, name: `tally-${settings.name}`, sources: { "contracts/Tally.vy": source } };
  test(`${build.name} has every count`, async () => {
    const functions = { _double: 1, add: 4, repeat: 1, reset: 0 };
    assert.deepEqual(await cover(build, "Tally", TALLY_CALLS), { "contracts/Tally.vy": { ...marksOf(source), functions } });
  });
}
