// A test's cost in Rust, where it takes a branch of a fixture, beside a mere transfer on each peer.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { NODES } from "../nodes/start.ts";
import { readOptions, refuse } from "../options.ts";
import { measure } from "../race/cell.ts";
import { SIZES, WORK } from "../race/work.ts";
import { NONE, figure } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { conclude, goal } from "../report/verdict.ts";

const MOST_SHARE = 0.1;
const PEERS = ["anvil", "hardhat"] as const;
const CARGO_ARGS = "run --release --locked --quiet -p devnode --no-default-features --example branch_cost".split(" ");

const options = readOptions("branch", {
  example: ["", "A build of the example branch_cost, in place of running cargo"],
  seconds: [2, "For how long a peer's transfers are timed"],
  limit: [30, "The seconds after which a peer is given up"],
  hold: [false, "Exit with 1 if the goal is missed"],
});

function runExample(): number {
  const [program, args] = options.example ? [resolve(options.example), []] : ["cargo", CARGO_ARGS];
  try {
    const printed = execFileSync(program, args, { cwd: new URL("../..", import.meta.url), encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
    if (Number(printed) > 0) return Number(printed);
    throw new Error(`it printed ${JSON.stringify(printed)}, not a time`);
  } catch (error) {
    refuse(`the example failed: ${(error as Error).message}`, 1);
  }
}

const ours = runExample();
await printSetting([...PEERS]);
const peers = [];
for (const name of PEERS) peers.push(1000 * (await measure(name, WORK.transfer, { ...SIZES, ...options })).cost);
const share = ours / Math.min(...peers);

const caption = "Mean microseconds of a branch and a transfer in Rust, and of a transfer and its receipt on a peer.";
printHead(caption, "devnode", ...PEERS.map((name) => NODES[name]), "Share of the better peer's", "Goal");
printRow(figure(ours), ...peers.map(figure), share > 0 ? share.toFixed(3) : NONE, goal(`under ${MOST_SHARE}`, share > 0 && share < MOST_SHARE));
conclude(options.hold);
