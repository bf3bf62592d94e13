// A Hardhat project's own tests, on Hardhat's network and through the plugin on devnode.
import { existsSync, mkdirSync } from "node:fs";
import { loadavg } from "node:os";
import { join, resolve } from "node:path";
import { newFolder } from "../nodes/lifetime.ts";
import { choose, readOptions, refuse } from "../options.ts";
import { NONE, count, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { atLeast, conclude, reportWrong } from "../report/verdict.ts";
import { PLUGIN, findCommand, runHardhat, type NetworkName, type Run } from "./command.ts";
import { readResults, surplus, type Results } from "./results.ts";

const NETWORKS = { hardhat: "Hardhat", devnode: "devnode" };
const PROVIDER_LEAD = 3;
const MOST_DIFFERENCES = 20;

type Outcome = Run & { results: Results };

const FIGURES: [title: string, of: (run: Run) => number, goal?: number][] = [
  ["The whole command, s", (run) => run.seconds],
  ["Its processor time, s", (run) => run.processorSeconds],
  ["Inside the provider, s", (run) => run.providerSeconds, PROVIDER_LEAD],
  ["Of that, starting networks, s", (run) => run.startSeconds],
  // The providers of several processes may run at once, so their sum is no part of the command's time.
  ["The tests' own and Hardhat's start, s", (run) => (run.processes === 1 ? run.seconds - run.providerSeconds : NaN)],
  ["Peak MiB", (run) => run.peakMiB],
];

const options = readOptions(
  "hardhat",
  {
    command: ["test", "Hardhat's arguments, such as 'test mocha' or 'test test/Token.js'"],
    nodes: [Object.keys(NETWORKS).join(), "What to run the tests on"],
    rounds: [1, "How often to run them on each, in turns. A figure is the median"],
    logs: ["", "A folder in which to keep each run's output"],
    hold: [false, "Exit with 1 if the goal is missed"],
  },
  "FOLDER",
);
const folder = resolve(options.operands[0] ?? "");
const networks = choose(options.nodes, NETWORKS);
const logs = options.logs || newFolder();
try {
  findCommand(folder);
} catch {
  refuse(`Hardhat is not installed in ${folder}: run npm install there`);
}
if (networks.includes("devnode") && !existsSync(PLUGIN)) refuse("the plugin is not built: run scripts/build-plugin");
mkdirSync(logs, { recursive: true });

async function runTests(network: NetworkName, round: number): Promise<Outcome> {
  const run = await runHardhat(folder, network, options.command.trim().split(/\s+/), join(logs, `${network}-${round}.log`));
  try {
    const results = readResults(run.output);
    const strangers = run.clients.filter((client) => client.includes("/devnode/") !== (network === "devnode"));
    if (run.clients.length === 0 || strangers.length > 0) throw new Error(`the tests ran on ${strangers[0] ?? "no network"}`);
    return { ...run, results };
  } catch (error) {
    refuse(`on ${NETWORKS[network]}, ${(error as Error).message}. The output ends:\n${run.output.slice(-2000)}`, 1);
  }
}

function median(runs: Run[], of: (run: Run) => number): number {
  const sorted = runs.map(of).sort((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

await printSetting([]);
const compiled = await runHardhat(folder, "hardhat", ["compile"], join(logs, "compile.log"));
if (compiled.exitCode !== 0) refuse(`the project does not compile:\n${compiled.output.slice(-2000)}`, 1);

const outcomes: Record<NetworkName, Outcome[]> = { hardhat: [], devnode: [] };
printHead("The load is the machine's, over the last minute of a run.", "Network", "Passed", "Failed", "Pending", "Networks", "Requests", "Seconds", "In the provider", "Load");
for (let round = 1; round <= options.rounds; round++) {
  for (const network of networks) {
    const outcome = await runTests(network, round);
    outcomes[network].push(outcome);
    const { passed, failed, pending } = outcome.results;
    const counts = [passed.length, failed.length, pending.length, outcome.networks, outcome.requests].map(count);
    printRow(`\`${outcome.clients.join()}\``, ...counts, ...[outcome.seconds, outcome.providerSeconds, loadavg()[0]].map(figure));
  }
}

printHead("A lead is Hardhat's figure over devnode's.", "Figure", "devnode", "Hardhat", "Lead", "Goal");
for (const [title, of, goal] of FIGURES) {
  const [ours, theirs] = [median(outcomes.devnode, of), median(outcomes.hardhat, of)];
  printRow(title, figure(ours), figure(theirs), times(theirs / ours), goal && networks.length > 1 ? atLeast(theirs / ours, goal) : NONE);
}

for (const [round, ours] of outcomes.devnode.entries()) {
  const theirs = outcomes.hardhat[round];
  if (!theirs) continue;
  const [gained, lost] = [surplus(ours.results, theirs.results), surplus(theirs.results, ours.results)];
  for (const result of gained.slice(0, MOST_DIFFERENCES)) reportWrong(`round ${round + 1}, only on devnode`, result);
  for (const result of lost.slice(0, MOST_DIFFERENCES)) reportWrong(`round ${round + 1}, only on Hardhat`, result);
  if (gained.length + lost.length === 0) console.log(`\nRound ${round + 1}: each test has the same result on both.`);
}
conclude(options.hold);
