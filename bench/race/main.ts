// Everyday work on devnode and its peers, as the table that docs/performance.md holds.
import { NODES, type NodeName } from "../nodes/start.ts";
import { startWorker } from "../nodes/worker.ts";
import { choose, readOptions } from "../options.ts";
import { NONE, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { atLeast, conclude } from "../report/verdict.ts";
import { median } from "../timing.ts";
import { bareCost, measure, type Cell } from "./cell.ts";
import { SIZES, WORK, type Work } from "./work.ts";

const options = readOptions("race", {
  only: [Object.keys(WORK).join(), "The rows"],
  nodes: [Object.keys(NODES).join(), "The columns"],
  rounds: [1, "How often the nodes take turns at a row; a cell is the median"],
  seconds: [1, "For how long a cell's steps are timed"],
  limit: [30, "The seconds after which a cell is given up, its set-up included"],
  slots: [SIZES.slots, "The state of big, revert and memory"],
  blocks: [SIZES.blocks, "The history of logs and past"],
  busy: [0, "Busy processes to run beside the race, which then has its goals for a busy machine"],
  hold: [false, "Exit with 1 if a goal is missed"],
});
const [rows, names] = [choose(options.only, WORK), choose(options.nodes, NODES)];

/** A row's figure for each node. */
type Costs = (name: NodeName) => number;

const summary = (samples: number[]) => (samples.some(Number.isNaN) ? NaN : median(samples));

async function race(work: Work): Promise<{ bare: number; wall: Costs; processor?: Costs }> {
  const cells: Record<NodeName, Cell[]> = { devnode: [], anvil: [], hardhat: [] };
  const bare: number[] = [];
  for (let round = 0; round < options.rounds; round++) {
    for (const name of names) {
      // A node that has never finished would only use up the limit again.
      if (round > 0 && !cells[name].some(({ cost }) => Number.isFinite(cost))) continue;
      const { recording, ...cell } = await measure(name, work, options);
      cells[name].push(cell);
      if (name === "devnode" && recording) bare.push(await bareCost(recording, options.seconds));
    }
  }
  const wall: Costs = (name) => summary(cells[name].map(({ cost }) => cost));
  // A cell that failed or was given up shows as such in both tables.
  const processor: Costs = (name) => summary(cells[name].map((cell) => cell.processor ?? cell.cost));
  const hasSteps = Object.values(cells).flat().some((cell) => cell.processor !== undefined);
  return { bare: summary(bare), wall, processor: hasSteps ? processor : undefined };
}

function leadOf(cost: Costs): number {
  const peers = [cost("anvil"), cost("hardhat")].filter(Number.isFinite);
  return peers.length && Number.isFinite(cost("devnode")) ? Math.min(...peers) / cost("devnode") : NaN;
}

const show = (cost: number) => (Number.isNaN(cost) ? "failed" : cost === Infinity ? `over ${options.limit} s` : figure(cost));
const columns = (cost: Costs) => [...names.map((name) => show(cost(name))), times(leadOf(cost))];

await printSetting(names);
await Promise.all(Array.from({ length: options.busy }, () => startWorker(new URL("busy.ts", import.meta.url)).ask({})));
if (options.busy) console.log(`- Busy processes beside the race: ${options.busy}`);

const heads = [...names.map((name) => NODES[name]), "Lead"];
const rounds = options.rounds > 1 ? `, as the median of ${options.rounds} rounds` : "";
const processorRows: string[][] = [];
printHead(`Mean milliseconds of a step${rounds}. Bare is the same client against recorded replies.`, "Work", "Bare", ...heads, "Goal");
for (const work of rows.map((row) => WORK[row])) {
  const { bare, wall, processor } = await race(work);
  const lead = leadOf(wall);
  const goal = atLeast(lead, options.busy ? (work.busyGoal ?? 1) : work.goal);
  printRow(work.title(options), figure(bare), ...columns(wall), Number.isNaN(lead) ? NONE : goal);
  if (processor) processorRows.push([work.title(options), ...columns(processor)]);
}
if (processorRows.length) printHead(`Mean milliseconds of the node's processor time for a step, on all its threads${rounds}.`, "Work", ...heads);
for (const row of processorRows) printRow(...row);
conclude(options.hold);
