// Plays the same requests to Ganache 7.9.2 and to `devnode --compat ganache`, and compares the replies.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { before, describe, test } from "node:test";
import { startDevnode, startNode, type RunningNode } from "../harness/node.ts";
import { listProblems } from "./compare.ts";
import { DEVIATIONS } from "./deviations.ts";
import { Player, type Script } from "./player.ts";
import { blocks } from "./scripts/blocks.ts";
import { accountCheats, minerSettings, snapshots, time } from "./scripts/cheats.ts";
import { contracts } from "./scripts/contracts.ts";
import { executionFailures, lastRefusals, refusals, unknownBlocks } from "./scripts/failures.ts";
import { filters } from "./scripts/filters.ts";
import { freeGas, lockedWallet, steppedClock, strictInstamine, vmErrors } from "./scripts/flags.ts";
import { identity, stubs } from "./scripts/identity.ts";
import { pool } from "./scripts/pool.ts";
import { subscriptions } from "./scripts/subscriptions.ts";
import { traces } from "./scripts/traces.ts";
import { personal, signing } from "./scripts/wallet.ts";

const GANACHE = createRequire(import.meta.url).resolve("ganache/dist/node/cli.js");

async function play(starting: Promise<RunningNode>, scripts: Script[]): Promise<Player> {
  const player = new Player(await starting);
  try {
    for (const script of scripts) {
      // A script that an odd reply derails must not hide the differences in the others.
      await script(player).catch((error) => player.transcript.set(`derailed: ${script.name}`, String(error)));
    }
  } finally {
    await player.node.stop();
  }
  return player;
}

const steps = new Set<string>();

/** Declares the tests of one run. Returns a way to get at Ganache's side of it. */
function agreeOn(extraFlags: string[], scripts: Script[]): () => Player {
  const flags = ["-d", ...extraFlags];
  let ganache: Player;
  let devnode: Player;

  before(async () => {
    ganache = await play(startNode(process.execPath, [GANACHE, ...flags]), scripts);
    assert.deepEqual([...ganache.transcript].filter(([step]) => step.startsWith("derailed")), []);
    for (const step of ganache.transcript.keys()) steps.add(step);
    devnode = await play(startDevnode("--compat", "ganache", ...flags), scripts);
  });

  test("the replies differ in the listed deviations and nowhere else", () => {
    const problems = listProblems(ganache.transcript, devnode.transcript, DEVIATIONS);
    assert.ok(problems.length === 0, `${problems.length} problems:\n${problems.join("\n")}`);
  });
  return () => ganache;
}

describe("with default settings", () => {
  const ganache = agreeOn(
    [],
    [
      identity,
      stubs,
      blocks,
      contracts,
      filters,
      subscriptions,
      traces,
      signing,
      personal,
      accountCheats,
      unknownBlocks,
      refusals,
      executionFailures,
      pool,
      snapshots,
      minerSettings,
      time,
      lastRefusals,
    ],
  );

  test("the script asks for all 97 of Ganache's methods, in at least 150 requests", () => {
    assert.equal(ganache().methods.size, 97);
    assert.ok(ganache().transcript.size >= 150);
  });
});

const FLAGGED_RUNS: [string, Script][] = [
  ["--chain.vmErrorsOnRPCResponse", vmErrors],
  ["--miner.instamine strict", strictInstamine],
  ["--miner.timestampIncrement 10 --chain.time 2020-01-01T00:00:00Z", steppedClock],
  ["--secure --unlock 1 --unlock 0x00000000000000000000000000000000000dead1", lockedWallet],
  ["--hardfork berlin --gasPrice 0", freeGas],
];
for (const [flags, script] of FLAGGED_RUNS) {
  describe(`with ${flags}`, () => void agreeOn(flags.split(" "), [script]));
}

test("every listed deviation names a step of some run", () => {
  assert.deepEqual(DEVIATIONS.filter(({ step }) => !steps.has(step)), []);
});
