// One pytest suite with web3.py, on devnode's fixture, on eth-tester and on Anvil.
import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { loadavg } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BINARY } from "../../tests/harness/node.ts";
import { freePort } from "../../tests/harness/ports.ts";
import { adopt, newFolder } from "../nodes/lifetime.ts";
import { readOptions, refuse } from "../options.ts";
import { figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { mean, median, time } from "../timing.ts";

const BACKENDS = { devnode: "devnode", "eth-tester": "eth-tester", anvil: "Anvil" };
const WORK = {
  test_read: "One read",
  test_transfer: "A transfer, its receipt and a balance",
  test_token: "Five ERC-20 transfers, their receipts and a balance",
  test_blocks: "Mining 20 blocks, one at a time",
  test_hashing: "A call that hashes 20,000 times",
};
const WHOLE = "whole";

type Backend = keyof typeof BACKENDS;
type Costs = Record<string, number>;

const options = readOptions("python", {
  tests: [30, "How many tests of each kind a run has"],
  rounds: [5, "How often the backends take turns; a cell is the median"],
});
if (options.tests < 2) refuse("--tests takes at least 2, as the first test of each kind is not counted");

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const bin = execFileSync(here("../../scripts/python-env"), [here("requirements.txt")], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

/** The milliseconds of a test of each kind, and of the whole command. */
async function runSuite(backend: Backend, tests: number): Promise<Costs> {
  const report = join(newFolder(), "times.json");
  const env = { ...process.env, DEVNODE: BINARY, ANVIL: here("../node_modules/.bin/anvil"), ANVIL_PORT: String(await freePort()) };
  const args = ["-B", "-m", "pytest", "--quiet", "--exitfirst", `--backend=${backend}`, `--tests=${tests}`, `--report=${report}`];
  const child = spawn(join(bin, "python"), args, { cwd: here("."), env, stdio: ["ignore", "pipe", "inherit"] });
  let printed = "";
  child.stdout.on("data", (chunk: Buffer) => (printed += chunk.toString()));
  // At SIGINT pytest tears its fixtures down, which stops Anvil.
  const whole = await time(() => adopt(child, "SIGINT"));
  if (child.exitCode !== 0) refuse(`the tests failed on ${BACKENDS[backend]}:\n${printed}`, 1);

  const samples = Object.entries(JSON.parse(readFileSync(report, "utf8")) as Record<string, number[]>);
  // The first test of a kind also pays for the session's fixtures.
  return { ...Object.fromEntries(samples.map(([work, each]) => [work, mean(each.slice(1))])), [WHOLE]: whole };
}

await printSetting(["devnode", "anvil"]);
const pins = readFileSync(here("requirements.txt"), "utf8").match(/^(web3|eth-tester|py-evm|pytest)==.*/gm) ?? [];
console.log(`- ${execFileSync(join(bin, "python"), ["--version"], { encoding: "utf8" }).trim()}: ${pins.join(", ")}`);

const backends = Object.keys(BACKENDS) as Backend[];
const runs: Record<Backend, Costs[]> = { devnode: [], "eth-tester": [], anvil: [] };
const loads = [];
for (let round = 0; round < options.rounds; round++) {
  for (const backend of backends) {
    runs[backend].push(await runSuite(backend, options.tests));
    loads.push(loadavg()[0] ?? NaN);
  }
}
console.log(`- Load average: ${Math.min(...loads).toFixed(1)} to ${Math.max(...loads).toFixed(1)}`);

const caption = `Mean milliseconds of a test, with its fixtures, as the median of ${options.rounds} rounds.`;
printHead(caption, "A test", ...Object.values(BACKENDS), "Lead over eth-tester", "Lead over Anvil");
const whole = `The whole command, with ${options.tests} tests of each kind`;
for (const [work, title] of Object.entries({ ...WORK, [WHOLE]: whole })) {
  const [ours = NaN, ...others] = backends.map((backend) => median(runs[backend].map((costs) => costs[work] ?? NaN)));
  printRow(title, figure(ours), ...others.map(figure), ...others.map((other) => times(other / ours)));
}
