// `forge coverage` and devnode on one Foundry project and the same calls. docs/coverage.md explains each difference.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { differences } from "../harness/differences.ts";
import { newFolder } from "../harness/folders.ts";
import { foundryProgram } from "../harness/foundry.ts";
import { byCode, marksOf, readLcov } from "./lcov.ts";
import { CALLS, FUNCTIONS, SOURCE } from "./meter.ts";
import { Deployed, inTests, readIn, run, withNode, writeIn, type Call } from "./project.ts";

const PATH = "src/Meter.sol";

function statementOf([signature, argument, outcome]: Call): string {
  const data = signature ? `abi.encodeWithSignature("${signature}"${argument === undefined ? "" : `, ${argument}`})` : '""';
  return `(ok,) = meter.call(${data}); require(ok == ${outcome !== "fails"});`;
}

const folder = newFolder();
writeIn(folder, "foundry.toml", readIn(inTests("foundry/project"), "foundry.toml"));
writeIn(folder, PATH, SOURCE);
writeIn(
  folder,
  "test/Meter.t.sol",
  `pragma solidity ^0.8.13;
import {Meter} from "../${PATH}";
contract MeterTest {
    function test_calls() external {
        address meter = address(new Meter());
        bool ok;
        ${CALLS.map(statementOf).join("\n        ")}
    }
}`,
);

const forge = (...args: string[]): Promise<string> =>
  run(folder, foundryProgram(inTests("foundry/"), "forge"), args, { FOUNDRY_SOLC: inTests("foundry/solc.mjs") });

await forge("coverage", "--report", "lcov", "--report-file", "forge.info");
await forge("build");
await withNode(folder, ["--coverage", "devnode.info"], async (node) => {
  const meter = await Deployed.create(node.http, JSON.parse(readIn(folder, "out/Meter.sol/Meter.json")).bytecode.object);
  await meter.send(...CALLS);
});
const [ours, theirs] = ["devnode.info", "forge.info"].map((file) => readLcov(join(folder, file)));


test("both list the source, and not the test", () => {
  assert.deepEqual([Object.keys(ours), Object.keys(theirs)], [[PATH], [PATH]]);
});

test("devnode's counts of forge's build are those that the source marks", () => {
  assert.deepEqual(ours[PATH], { ...marksOf(SOURCE), functions: FUNCTIONS });
});

test("functions differ only in that forge leaves out an empty one", () => {
  assert.deepEqual(differences(ours[PATH].functions, theirs[PATH].functions), [["Meter.receive", 1, undefined]]);
});

test("six lines differ", () => {
  assert.deepEqual(differences(byCode(SOURCE, ours[PATH].lines), byCode(SOURCE, theirs[PATH].lines)), [
    ["delete total;", 0, undefined],
    ["continue;", 2, 5],
    ["assembly {", 3, undefined],
    ["receive() external payable {}", 1, undefined],
    ["} catch {", undefined, 1],
    ["total +", undefined, 1],
  ]);
});

test("branches differ in their arms", () => {
  const [mine, forges] = [ours, theirs].map((files) => byCode(SOURCE, files[PATH].branches));
  assert.deepEqual(Object.keys({ ...mine, ...forges }).map((code) => [code, mine[code], forges[code]]), [
    ["return amount > cap ? cap : amount;", [1, 2], undefined],
    ['require(code != 0, "no code");', [2, 1], [1, 2]],
    ['require(amount > 0, "nothing to add");', [4, 1], [1, 4]],
    ["if (amount > 1000) {", [1, 3], [1]],
    ["if (amount < 10) {", [2, 1], [2, 0]],
    ["} else if (amount < 1000) {", [1, 0], [1, 0]],
    ["if (i == 1) {", [2, 3], [5]],
    ["try gate.pass(code) returns (uint256 doubled) {", [2, 1], [3]],
    ["assert(total >= least);", [1, 1], undefined],
    ["if gt(amount, 7) {", [1, 2], [1]],
    ['require(isSure, "not sure");', [0, 0], [0, 0]],
    ["} catch {", undefined, [1]],
  ]);
});
