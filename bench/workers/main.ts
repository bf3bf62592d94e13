// A parallel test suite on the branches of one devnode, beside an Anvil for each worker.
import { deployPair } from "../contracts/exchange.ts";
import { NODES, withNode } from "../nodes/start.ts";
import { readOptions } from "../options.ts";
import { encodeSwapTests } from "../race/swap-test.ts";
import { count, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { conclude, reportWrong } from "../report/verdict.ts";
import { median } from "../timing.ts";
import { runSuite, type Costs } from "./suite.ts";

const NAMES = ["devnode", "anvil"] as const;
const ROWS: [keyof Costs, string][] = [
  ["wall", "From the spawn to the last test, ms"],
  ["setUp", "Of that, until the last fixture is deployed, ms"],
  ["processor", "The nodes' processor time, ms"],
  ["workersProcessor", "The workers' processor time, ms"],
  ["peakMiB", "The nodes' peak memory, summed, MiB"],
  ["proportionalMiB", "The nodes' memory at the end, with shared pages counted once, MiB"],
];

const options = readOptions("workers", {
  workers: [8, "The test workers, each a process"],
  tests: [200, "The tests that each worker runs"],
  rounds: [5, "How often the nodes take turns; a cell is the median"],
  limit: [120, "The seconds after which a run is given up"],
});

await printSetting([...NAMES]);
// The fixture has the same addresses on every fresh node, so one deployment gives the calls for all runs.
const tests = encodeSwapTests(await withNode("devnode", {}, ({ client }) => deployPair(client)), options.tests);

const samples: Record<(typeof NAMES)[number], Costs[]> = { devnode: [], anvil: [] };
for (let round = 0; round < options.rounds; round++) {
  for (const name of NAMES) {
    try {
      samples[name].push(await runSuite(name, tests, options));
    } catch (error) {
      reportWrong(`the suite on ${NODES[name]}`, error);
      conclude(false);
    }
  }
}

const caption = `Workers: ${options.workers}, with ${count(options.tests)} tests each${options.rounds > 1 ? `, as the median of ${options.rounds} rounds` : ""}.`;
printHead(caption, "Cost", "One devnode, a branch each", "An Anvil each", "Lead");
for (const [cost, title] of ROWS) {
  const [ours = NaN, theirs = NaN] = NAMES.map((name) => median(samples[name].map((sample) => sample[cost])));
  printRow(title, figure(ours), figure(theirs), times(theirs / ours));
}
conclude(false);
