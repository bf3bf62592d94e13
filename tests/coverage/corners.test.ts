// Less usual Solidity, in coverage and in the debugger: functions in assembly, a body that runs twice, and types that share a name.
import assert from "node:assert/strict";
import { lstatSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { RunningNode } from "../harness/node.ts";
import { marksOf, readLcov } from "./lcov.ts";
import { BUILDS, PLAIN } from "./meter.ts";
import { Deployed, creationCode, inTests, newProject, withNode, writeIn, type Call } from "./project.ts";

const PATH = "contracts/Corners.sol";
const sources = Object.fromEntries([PATH, "contracts/Shapes.sol"].map((path) => [path, readFileSync(inTests(`coverage/${path}`), "utf8")]));
const BUILD = { ...PLAIN, name: "corners", sources };
const lineOf = (code: string) => sources[PATH].split("\n").findIndex((line) => line.includes(code)) + 1;
const deploy = (node: RunningNode) => Deployed.create(node.http, creationCode(BUILD, "Corners"));

/** The debugger's state at each stop of a call, at a breakpoint on the line with `code` or at its failure. */
async function stopsOf(call: Call, code = "pragma") {
  const states: any[] = [];
  await withNode(newProject(BUILD), [], async (node) => {
    const target = { call: await (await deploy(node)).request(call) };
    const { id } = (await node.rpc<any>("devnode_debugOpen", target)).sources.find(({ path }: any) => path === PATH);
    const travel = { motion: "continue", breakpoints: [{ source: id, line: lineOf(code) }] };
    for (let stop = { step: 0, reason: "breakpoint" }; stop.reason === "breakpoint"; ) {
      stop = await node.rpc("devnode_debugMove", target, stop.step, travel);
      if (stop.reason !== "end") states.push(await node.rpc("devnode_debugState", target, stop.step));
    }
  });
  return states;
}

test("coverage counts each run of a function in assembly, and of a body that its modifier repeats", async () => {
  const folder = newProject(BUILD);
  await withNode(folder, ["--coverage", "lcov.info"], async (node) => (await deploy(node)).send(["bump()"], ["store(uint256)", 7]));
  const { lines, branches } = readLcov(join(folder, "lcov.info"))[PATH];
  const marks = marksOf(sources[PATH]);
  assert.deepEqual([Object.fromEntries(Object.keys(marks.lines).map((line) => [line, lines[Number(line)]])), branches], [marks.lines, marks.branches]);
});

for (const { name, settings } of BUILDS.filter(({ version, isPlain }) => version === PLAIN.version && !isPlain)) {
  test(`${name}: nothing of a function in assembly that has run is listed as missed`, async () => {
    const build = { ...BUILD, name: `corners-${name}`, isPlain: false, settings };
    const folder = newProject(build);
    await withNode(folder, ["--coverage", "lcov.info"], async (node) => (await Deployed.create(node.http, creationCode(build, "Corners"))).send(["store(uint256)", 7]));
    const { lines, functions } = readLcov(join(folder, "lcov.info"))[PATH];
    assert.equal(functions["Corners.store"], 1);
    assert.ok(![functions["Corners.put"], lines[lineOf("sstore(slot")]].includes(0));
  });
}

test("coverage is written through a link, which stays", async () => {
  const folder = newProject(BUILD);
  writeIn(folder, "kept/other", "");
  symlinkSync("kept/lcov.info", join(folder, "link.info"));
  await withNode(folder, ["--coverage", "link.info"], deploy);
  assert.ok(lstatSync(join(folder, "link.info")).isSymbolicLink() && PATH in readLcov(join(folder, "kept/lcov.info")));
});

test("the gas report counts a call without data for the fallback, if there is no receive", async () => {
  const { output } = await withNode(newProject(BUILD), ["--quiet", "--gas-report"], async (node) => (await deploy(node)).send([""]));
  assert.match(output, /^Corners\.fallback +1 /m);
});

test("a breakpoint stops at each run of a function in assembly, under its caller", async () => {
  const stacks = (await stopsOf(["store(uint256)", 7], "if word")).map(({ frames }) => frames.map(({ name, place }: any) => [name, place.line]));
  assert.deepEqual(stacks, ["put(1", "put(2"].map((call) => [["Corners.put", lineOf("if word")], ["Corners.store", lineOf(call)]]));
});

test("a breakpoint stops at each run of a body that its modifier repeats", async () => {
  assert.equal((await stopsOf(["bump()"], "total += 1")).length, 2);
});

test("a local has the type that its name stands for where it is declared", async () => {
  const [{ locals }] = await stopsOf(["name()"]);
  assert.deepEqual(Object.fromEntries(locals.map(({ name, text, unknown }: any) => [name, unknown ?? text.replace(/0x\S+,/, "0,")])), {
    qualified: "(fee: 3, status: Status.Closed)",
    own: "(owner: 0, isLive: true)",
    aliased: "(x: 1, y: 2)",
    ofModule: "Status.Draft",
    hiding: "(isWide: true)",
    inherited: "Step.Last",
  });
});

test("a local is not known if solc has dropped its assignment before a bare revert", async () => {
  const [{ locals }] = await stopsOf(["drop(uint256)", 7]);
  assert.deepEqual(locals.map(({ name, text }: any) => [name, text]), [["given", "7"], ["unread", null]]);
});

test("a local that points at the same bytes many times is cut short", async () => {
  const [{ locals }] = await stopsOf(["share()"]);
  const { value } = locals.find(({ name }: any) => name === "all");
  assert.deepEqual([value[0].length, value.at(-1)], [400_002, "…"]);
});
