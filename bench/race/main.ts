// Everyday work on devnode and its peers, as the table that docs/performance.md holds.
import { NODES, type NodeName } from "../nodes/start.ts";
import { choose, readOptions } from "../options.ts";
import { NONE, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { atLeast, conclude } from "../report/verdict.ts";
import { median } from "../timing.ts";
import { bareCost, measure } from "./cell.ts";
import { SIZES, WORK, type Work } from "./work.ts";

const options = readOptions("race", {
  only: [Object.keys(WORK).join(), "The rows"],
  nodes: [Object.keys(NODES).join(), "The columns"],
  rounds: [1, "How often the nodes take turns at a row; a cell is the median"],
  seconds: [1, "For how long a cell's steps are timed"],
  limit: [30, "The seconds after which a cell is given up, its set-up included"],
  slots: [SIZES.slots, "The state of big, revert and memory"],
  blocks: [SIZES.blocks, "The history of logs and past"],
  hold: [false, "Exit with 1 if a goal is missed"],
});
const [rows, names] = [choose(options.only, WORK), choose(options.nodes, NODES)];

async function race(work: Work) {
  const samples: Record<NodeName | "bare", number[]> = { bare: [], devnode: [], anvil: [], hardhat: [] };
  for (let round = 0; round < options.rounds; round++) {
    for (const name of names) {
      // A node that has never finished would only use up the limit again.
      if (round > 0 && !samples[name].some(Number.isFinite)) continue;
      const { cost, recording } = await measure(name, work, options);
      samples[name].push(cost);
      if (name === "devnode" && recording) samples.bare.push(await bareCost(recording, options.seconds));
    }
  }
  return (column: keyof typeof samples) => (samples[column].some(Number.isNaN) ? NaN : median(samples[column]));
}

const show = (cost: number) => (Number.isNaN(cost) ? "failed" : cost === Infinity ? `over ${options.limit} s` : figure(cost));

await printSetting(names);
const caption = `Mean milliseconds of a step${options.rounds > 1 ? `, as the median of ${options.rounds} rounds` : ""}.`;
printHead(`${caption} Bare is the same client against recorded replies.`, "Work", "Bare", ...names.map((name) => NODES[name]), "Lead", "Goal");
for (const work of rows.map((row) => WORK[row])) {
  const cost = await race(work);
  const peers = [cost("anvil"), cost("hardhat")].filter(Number.isFinite);
  const lead = peers.length && Number.isFinite(cost("devnode")) ? Math.min(...peers) / cost("devnode") : NaN;
  const goal = atLeast(lead, work.goal);
  printRow(work.title(options), figure(cost("bare")), ...names.map((name) => show(cost(name))), times(lead), Number.isNaN(lead) ? NONE : goal);
}
conclude(options.hold);
