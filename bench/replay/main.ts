// Real projects' test suites, played back on devnode and on Hardhat.
import { existsSync } from "node:fs";
import { startWorker } from "../nodes/worker.ts";
import { choose, readOptions, refuse } from "../options.ts";
import { count, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { atLeast, conclude, reportWrong } from "../report/verdict.ts";
import { within } from "../timing.ts";
import type { Job, Outcome } from "./player.ts";
import { filesOf } from "./recording.ts";
import { TARGETS, type TargetName } from "./targets.ts";

const SUITES = { safe: "Safe", openzeppelin: "OpenZeppelin" };
type Suite = keyof typeof SUITES;

// Memory is compared over HTTP, where a node's process does not hold the recording too.
const GOALS: { of: "seconds" | "peakMiB"; ours: TargetName; theirs: TargetName; lead: number; only?: Suite }[] = [
  { of: "seconds", ours: "devnode", theirs: "hardhat", lead: 4 },
  { of: "seconds", ours: "devnode-in-process", theirs: "hardhat-in-process", lead: 3 },
  { of: "seconds", ours: "devnode", theirs: "hardhat-in-process", lead: 1, only: "openzeppelin" },
  { of: "peakMiB", ours: "devnode", theirs: "hardhat", lead: 3, only: "openzeppelin" },
];

const options = readOptions(
  "replay",
  {
    only: [Object.keys(SUITES).join(), "The suites, each as NAME.jsonl.gz and NAME.failures.json in FOLDER"],
    nodes: [Object.keys(TARGETS).join(), "What to play them on"],
    limit: [300, "The seconds after which a suite on a node is given up"],
    hold: [false, "Exit with 1 if a goal is missed"],
  },
  "FOLDER",
);
const [folder = ""] = options.operands;
const [suites, targets] = [choose(options.only, SUITES), choose(options.nodes, TARGETS)];
const missing = suites.flatMap((suite) => Object.values(filesOf(folder, suite))).find((file) => !existsSync(file));
if (missing) refuse(`${missing} is missing: the recordings come from NomicFoundation/edr`);

async function play(job: Job): Promise<Outcome | undefined> {
  const [worker, where] = [startWorker(new URL("player.ts", import.meta.url)), `${job.suite} on ${job.target}`];
  try {
    const outcome = await within(options.limit, worker.ask<Outcome>(job));
    if (!outcome) throw new Error(`it took over ${options.limit} s`);
    for (const difference of outcome.differences.slice(0, 3)) reportWrong(where, difference);
    return outcome;
  } catch (error) {
    reportWrong(where, error);
  } finally {
    await worker.stop();
  }
}

await printSetting((["devnode", "hardhat"] as const).filter((name) => targets.includes(name)));
printHead("Recorded test suites. In process, the peak includes Node and the recording.", "Suite", "Node", "Requests", "Seconds", "Peak MiB", "Differ");
const comparisons = [];
for (const suite of suites) {
  const outcomes: Partial<Record<TargetName, Outcome>> = {};
  for (const target of targets) {
    const outcome = (outcomes[target] = await play({ folder, suite, target }));
    if (!outcome) continue;
    const { requests, seconds, peakMiB, differences } = outcome;
    printRow(SUITES[suite], TARGETS[target].title, count(requests), figure(seconds), count(peakMiB), count(differences.length));
  }
  for (const { of, ours, theirs, lead, only = suite } of GOALS) {
    const [mine, peer] = [outcomes[ours], outcomes[theirs]];
    if (only !== suite || !mine || !peer) continue;
    const [what, ratio] = [of === "seconds" ? "Time" : "Memory", peer[of] / mine[of]];
    comparisons.push([SUITES[suite], `${what} of ${TARGETS[ours].title}`, TARGETS[theirs].title, times(ratio), atLeast(ratio, lead)]);
  }
}
if (comparisons.length) printHead("A lead is Hardhat's figure over devnode's.", "Suite", "Figure", "Against", "Lead", "Goal");
for (const row of comparisons) printRow(...row);
conclude(options.hold);
