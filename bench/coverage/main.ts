// What `--coverage` adds to a test suite's time.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { newFolder } from "../nodes/lifetime.ts";
import { start } from "../nodes/start.ts";
import { readOptions } from "../options.ts";
import { count, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost, conclude, reportWrong } from "../report/verdict.ts";
import { median, time } from "../timing.ts";
import { SWAPS_IN_A_TEST, copyProjects, runSuite, swapsIn } from "./uniswap.ts";

const GOAL = 1.5;
/** Linux's USER_HZ. */
const TICKS_IN_A_SECOND = 100;

const options = readOptions("coverage", {
  tests: [500, "The tests in the suite"],
  rounds: [5, "How often it runs with coverage, and without"],
  hold: [false, "Exit with 1 if the goal is missed"],
});

/** The processor time of all children that have ended: `cutime` and `cstime` in proc(5). */
function secondsOfChildren(): number {
  const fields = readFileSync("/proc/self/stat", "utf8").replace(/^.*\) /s, "").split(" ");
  return (Number(fields[13]) + Number(fields[14])) / TICKS_IN_A_SECOND;
}

const folder = newFolder();
const builds = copyProjects(folder).flatMap((file) => ["--artifacts", file]);
const tracefile = join(folder, "lcov.info");

/** It ends with the node's process, because counting may lag behind the requests. */
async function measure(...flags: string[]) {
  const before = secondsOfChildren();
  const wall = await time(async () => {
    const node = await start("devnode", { devnode: [...builds, ...flags] });
    await runSuite(node.client, options.tests).finally(() => node.stop("SIGTERM"));
  });
  return { wall: wall / 1000, processor: secondsOfChildren() - before };
}

await printSetting(["devnode"]);
const rounds = [];
for (let round = 0; round < options.rounds; round++) {
  rounds.push({ off: await measure(), on: await measure("--coverage", tracefile) });
  const [counted, made] = [swapsIn(tracefile), options.tests * SWAPS_IN_A_TEST];
  if (counted !== made) reportWrong("coverage", `it counts ${counted} swaps of ${made}`);
  rmSync(tracefile);
}

const caption = `${count(options.tests)} tests of Uniswap V2, from the node's start to its exit. Medians of ${options.rounds} rounds.`;
printHead(caption, "Seconds", "Off", "On", "Ratio", "Range of the ratio", "Goal");
for (const [kind, title] of [["wall", "Wall time"], ["processor", "The node's processor time"]] as const) {
  const [off, on] = [median(rounds.map(({ off }) => off[kind])), median(rounds.map(({ on }) => on[kind]))];
  const ratios = rounds.map(({ off, on }) => on[kind] / off[kind]);
  const range = `${times(Math.min(...ratios), 2)} to ${times(Math.max(...ratios), 2)}`;
  printRow(title, figure(off), figure(on), times(on / off, 2), range, atMost(on / off, GOAL));
}
conclude(options.hold);
