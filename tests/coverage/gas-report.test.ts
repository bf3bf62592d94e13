// The command's gas report, against the receipts of the same run.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { BINARY } from "../harness/node.ts";
import { contractsOf } from "../stack-traces/builds.ts";
import { PLAIN } from "./meter.ts";
import { Deployed, creationCode, newProject, readIn, withNode, writeIn, type Ending } from "./project.ts";

const CODE = creationCode(PLAIN, "Meter");

/** A run whose gas rises with `times`. */
async function repeat(folder: string, times: number, ...flags: string[]): Promise<Ending & { gas: number }> {
  let gas = NaN;
  const ending = await withNode(folder, flags, async (node) => {
    [gas] = await (await Deployed.create(node.http, CODE)).send(["repeat(uint256)", times]);
  });
  return { ...ending, gas };
}

test("the table and the JSON have the receipts' gas, of successful transactions on any chain", async () => {
  const folder = newProject(PLAIN);
  let [gas, deployment, size] = [[] as number[], NaN, NaN];
  const { status, output } = await withNode(folder, ["--quiet", "--gas-report", "--gas-report-json", "reports/gas.json"], async (node) => {
    const meter = await Deployed.create(node.http, CODE);
    deployment = Number(meter.deployment.gasUsed);
    size = ((await node.rpc<string>("eth_getCode", meter.deployment.contractAddress, "latest")).length - 2) / 2;
    const snapshot = await node.rpc("evm_snapshot");
    gas = await meter.send(["repeat(uint256)", 30], ["repeat(uint256)", 3]);
    await node.rpc("evm_revert", snapshot);
    gas.push(...(await meter.onBranch("other").send(["repeat(uint256)", 8], ["repeat(uint256)", 90])));
    await meter.send(["add(uint256)", 0, "fails"]);
    await node.rpc("eth_call", await meter.request(["sort(uint256)", 1]));
  });

  const [min, lower, upper, max] = gas.sort((a, b) => a - b);
  const median = Math.floor((lower + upper) / 2);
  assert.equal(status, 0);
  assert.deepEqual(JSON.parse(readIn(folder, "reports/gas.json")), {
    version: 1,
    functions: [{ contract: "Meter", function: "repeat(uint256)", calls: 4, min, median, max }],
    deployments: [{ contract: "Meter", count: 1, min: deployment, median: deployment, max: deployment, size }],
  });
  assert.deepEqual(output.slice(output.indexOf("Function")).replaceAll(/ +/g, " ").trimEnd().split("\n"), [
    "Function Calls Min Median Max",
    `Meter.repeat(uint256) 4 ${min} ${median} ${max}`,
    "",
    "Deployment Count Min Median Max Bytes",
    `Meter 1 ${deployment} ${deployment} ${deployment} ${size}`,
  ]);
});

test("a rise gives exit status 1, unless it is within the tolerance", async () => {
  const folder = newProject(PLAIN);
  const saved = await repeat(folder, 10, "--gas-report-json", "gas.json");
  const compare = ["--gas-report-compare", "gas.json"];
  assert.equal((await repeat(folder, 10, ...compare)).status, 0);
  assert.equal((await repeat(folder, 5, ...compare)).status, 0);

  const risen = await repeat(folder, 20, ...compare);
  const percent = ((risen.gas - saved.gas) * 100) / saved.gas;
  assert.equal(risen.status, 1);
  assert.ok(risen.output.includes(`Meter.repeat(uint256): ${saved.gas} to ${risen.gas} (+${percent.toFixed(2)}%)`), risen.output);
  assert.equal((await repeat(folder, 20, ...compare, "--gas-report-tolerance", String(percent - 0.01))).status, 1);
  assert.equal((await repeat(folder, 20, ...compare, "--gas-report-tolerance", String(percent + 0.01))).status, 0);
});

test("a run replaces the file that it compares with only if it passes", async () => {
  const folder = newProject(PLAIN);
  const both = ["--gas-report-json", "gas.json", "--gas-report-compare", "./gas.json"];
  const stored = (): number => JSON.parse(readIn(folder, "gas.json")).functions[0].median;
  const saved = await repeat(folder, 10, "--gas-report-json", "gas.json");
  assert.deepEqual([(await repeat(folder, 20, ...both)).status, stored()], [1, saved.gas]);
  assert.deepEqual([(await withNode(folder, both, async () => {})).status, stored()], [1, saved.gas]);
  const lower = await repeat(folder, 5, ...both);
  assert.deepEqual([lower.status, stored()], [0, lower.gas]);
});

test("a saved report without rows passes no run", async () => {
  const folder = newProject(PLAIN);
  await withNode(folder, ["--gas-report-json", "gas.json"], async () => {});
  assert.match((await repeat(folder, 10, "--gas-report-compare", "gas.json")).output, /gas was not compared/);
});

test("saved rows that did not run are named, and it is an error if none ran", async () => {
  const folder = newProject(PLAIN);
  await repeat(folder, 10, "--gas-report-json", "gas.json");
  const some = await withNode(folder, ["--gas-report-compare", "gas.json"], (node) => Deployed.create(node.http, CODE));
  assert.equal(some.status, 0);
  assert.match(some.output, /have not run: Meter\.repeat\(uint256\)$/m);

  const none = await withNode(folder, ["--gas-report-compare", "gas.json"], async () => {});
  assert.equal(none.status, 1);
  assert.match(none.output, /gas was not compared/);
});

test("a saved report that cannot be used stops the node at its start", () => {
  const folder = newFolder();
  writeIn(folder, "table.txt", "Function Calls");
  writeIn(folder, "package.json", '{ "name": "shop" }');
  writeIn(folder, "later.json", '{ "version": 2 }');
  const causes = { "absent.json": "No such file", "table.txt": "not JSON", "package.json": "not a gas report", "later.json": "version 2" };
  for (const [file, cause] of Object.entries(causes)) {
    const { status, stderr } = spawnSync(BINARY, ["--port", "0", "--gas-report-compare", file], { cwd: folder, encoding: "utf8", timeout: 30_000 });
    assert.equal(status, 1);
    assert.match(stderr, new RegExp(`cannot compare with .*${file}: .*${cause}`));
  }
});

test("a name with control characters stays text in the table and in a rise", async () => {
  const [folder, name] = [newFolder(), "Me\u001b[2Jter\nforged"];
  const { abi, evm } = contractsOf(PLAIN).Meter;
  writeIn(folder, "out/build.json", JSON.stringify({ contracts: { "Meter.sol": { [name]: { abi, evm } } } }));
  await repeat(folder, 10, "--gas-report-json", "gas.json");
  assert.equal(JSON.parse(readIn(folder, "gas.json")).functions[0].contract, name);

  const { output } = await repeat(folder, 20, "--gas-report", "--gas-report-compare", "gas.json");
  const escaped = String.raw`Me\u{1b}[2Jter\nforged.repeat(uint256)`;
  assert.ok(output.includes(`\n${escaped} `) && output.includes(`  ${escaped}: `), output);
  assert.ok(!output.includes("\u001b[2J") && !output.includes("\nforged"), output);
});
